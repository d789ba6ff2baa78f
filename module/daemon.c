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

void daemon_poke(struct arena *arena)
{
	if (daemon_needed(arena) && wq_has_sleeper(&arena->daemon_wait))
		wake_up(&arena->daemon_wait);
}

static bool store_failing(const struct arena *arena)
{
	return arena->write_failed && time_before(jiffies, arena->write_failed + DAEMON_BACKOFF);
}

/* Returns false if it fell short. */
static bool daemon_run(struct arena *arena)
{
	struct reclaim request = { .incoming = PL_NO_PAGE, .async = true };
	u64 start = local_clock();
	int ret = 0;
	u32 freed = 0;
	long wanted;

	mutex_lock(&arena->lock);
	while (ret >= 0 && (wanted = shortfall(arena, arena->free_high)) > 0 &&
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

	set_freezable();
	for (;;) {
		wait_event_freezable(arena->daemon_wait,
				     daemon_needed(arena) || kthread_should_stop());
		if (kthread_freezable_should_stop(NULL))
			return 0;
		if (!daemon_run(arena))
			wait_event_freezable_timeout(arena->daemon_wait, kthread_should_stop(),
						     DAEMON_BACKOFF);
	}
}
