// SPDX-License-Identifier: GPL-2.0
/* The paging daemon keeps the number of free frames between the watermarks. */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <trace/events/pagelab.h>

#include "pagelab.h"

#define DAEMON_BATCH	64

/* How long to leave a store that fails, or an arena that is all pinned, alone. */
#define DAEMON_BACKOFF	(HZ / 10)

/* Frames to evict so that @target will be free once the writes under way end. */
static long shortfall(const struct arena *arena, u32 target)
{
	return (long)target + READ_ONCE(arena->engine.used) - READ_ONCE(arena->leaving) -
	       READ_ONCE(arena->engine.limit);
}

static bool daemon_needed(const struct arena *arena)
{
	return shortfall(arena, READ_ONCE(arena->free_low)) > 0;
}

void daemon_wake(struct arena *arena)
{
	WRITE_ONCE(arena->daemon_woken, true);
	wake_up(&arena->daemon_wait);
}

/*
 * The current process has taken frames; arena->lock is not held.
 *
 * A module can only unmap with a TLB shootdown for each run of pages.  From
 * another CPU, each would interrupt the process and wait for its answer, which
 * costs both more than the eviction does.  So the daemon comes to this CPU and
 * runs at once: behind the process's read, if that is a slow one.
 */
void daemon_poke(struct arena *arena)
{
	const struct cpumask *here;

	if (!daemon_needed(arena) || READ_ONCE(arena->daemon_woken))
		return;
	migrate_disable();
	here = cpumask_of(smp_processor_id());
	if (!cpumask_equal(arena->daemon->cpus_ptr, here))
		set_cpus_allowed_ptr(arena->daemon, here);
	daemon_wake(arena);
	cond_resched();
	migrate_enable();
}

static bool store_failing(const struct arena *arena)
{
	return arena->write_failed && time_before(jiffies, arena->write_failed + DAEMON_BACKOFF);
}

/* Returns false if it found nothing to evict.  It does not chase a moving target. */
static bool daemon_run(struct arena *arena)
{
	struct reclaim request = { .incoming = PL_NO_PAGE, .async = true };
	u64 start = local_clock();
	long wanted, freed = 0, most;
	int ret = 0;

	mutex_lock(&arena->lock);
	most = shortfall(arena, arena->free_high);
	while (ret >= 0 && freed < most && (wanted = shortfall(arena, arena->free_high)) > 0 &&
	       !kthread_should_stop() && !freezing(current)) {
		request.nr = min_t(long, wanted, DAEMON_BATCH);
		request.clean_only = store_failing(arena);
		ret = reclaim(arena, &request);
		freed += max(ret, 0);
		cond_resched();
	}
	mutex_unlock(&arena->lock);

	count(arena, COUNT_DAEMON_RUNS, 1);
	trace_pagelab_daemon(arena->name, freed, arena_free(arena), local_clock() - start);
	return ret >= 0;
}

int daemon_thread(void *data)
{
	struct arena *arena = data;
	long pause = MAX_SCHEDULE_TIMEOUT;

	set_freezable();
	sched_set_fifo_low(current);	/* to preempt the process that wakes it */
	for (;;) {
		wait_event_freezable_timeout(arena->daemon_wait,
					     (READ_ONCE(arena->daemon_woken) &&
					      pause != DAEMON_BACKOFF) || kthread_should_stop(),
					     pause);
		if (kthread_freezable_should_stop(NULL))
			return 0;

		pause = !daemon_needed(arena) || daemon_run(arena) ? 1 : DAEMON_BACKOFF;
		smp_store_mb(arena->daemon_woken, false);	/* against a missed poke */
		if (!daemon_needed(arena))
			pause = MAX_SCHEDULE_TIMEOUT;
	}
}
