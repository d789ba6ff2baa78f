// SPDX-License-Identifier: GPL-2.0
/* The paging daemon keeps the number of free frames between the watermarks. */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <linux/sched/signal.h>
#include <trace/events/pagelab.h>

#include "mount/paging/paging.h"

#define DAEMON_BATCH	64

/* Victims for which it is worth waking a deputy. */
#define DEPUTY_LEAST	8

/*
 * A fault in a governing arena cannot wait for the daemon, so some frames are always
 * free.  Each costs reads, so there are few while a page is gone as soon as it is paged out.
 * A disk needs more.  Twice the least is still less than what a CPU would take of a cgroup
 * in advance.  With the ample number, the writes of a run take far less time for each.
 */
#define GOVERNED_FEW	20U
#define GOVERNED_LEAST	30U
#define GOVERNED_AMPLE	96U

/* How long to leave a store that fails, or an arena that is all pinned, alone. */
#define DAEMON_BACKOFF	(HZ / 10)

/*
 * Each run of the daemon costs a TLB refill, and each free frame some faults.
 * Two readaheads can be under way, and they need free frames too.
 */
static u32 default_daemon_run(struct arena *arena)
{
	u32 share = arena->engine.limit / 64;

	return min_t(u32, share, DAEMON_BATCH) + min3(2 * arena->frames->readahead, share, 192U);
}

/* The limit, the readahead or slow_writes has changed. */
void watermarks_update(struct arena *arena)
{
	struct daemon *daemon = &arena->paging->daemon;
	u32 frames = arena->engine.limit;

	lockdep_assert_held(&arena->lock);
	if (!daemon->watermarks_set && arena_governs(arena)) {
		u32 slack = daemon->slow_writes ? clamp(frames / 88, GOVERNED_LEAST, GOVERNED_AMPLE) :
						  GOVERNED_FEW;

		daemon->free_low = min(frames / 8, clamp(frames / 512, slack, 1024U));
		daemon->free_high = 2 * daemon->free_low;
	} else if (!daemon->watermarks_set) {
		daemon->free_low = frames < 128 ? 0 : clamp(frames / 512, 2U, 256U);
		daemon->free_high = frames < 128 ? 0 : daemon->free_low + default_daemon_run(arena);
	} else if (daemon->free_high >= frames) {
		daemon->free_high = frames / 2;
		daemon->free_low = min(daemon->free_low, daemon->free_high);
	}
}

/* Frames to evict so that @target will be free once the writes under way end. */
static long shortfall(const struct arena *arena, u32 target)
{
	return (long)target + READ_ONCE(arena->engine.used) + READ_ONCE(arena->withheld) -
	       READ_ONCE(arena->leaving) - READ_ONCE(arena->engine.limit);
}

bool daemon_needed(const struct arena *arena)
{
	return shortfall(arena, READ_ONCE(arena->paging->daemon.free_low)) > 0;
}

void daemon_wake(struct arena *arena)
{
	WRITE_ONCE(arena->paging->daemon.woken, true);
	wake_up(&arena->paging->daemon.wait);
}

/* A real-time thread wakes where it last ran, so it has to be brought only once. */
static void wake_on(struct task_struct *task, int cpu)
{
	bool elsewhere = task_cpu(task) != cpu;

	if (elsewhere)
		set_cpus_allowed_ptr(task, cpumask_of(cpu));
	wake_up_process(task);
	if (elsewhere)
		set_cpus_allowed_ptr(task, cpu_possible_mask);
}

/*
 * The current process has taken frames; arena->lock is not held.
 *
 * A module can only unmap with a TLB shootdown for each run of pages.  From
 * another CPU, each would interrupt the process and wait for its answer, which
 * costs both more than the eviction does.  So the daemon comes to this CPU and
 * runs at once: behind the process's read, if that is a slow one.
 *
 * Neither it nor the process stays bound to the CPU.  If a task of higher priority
 * takes that, they have to be able to move, with whatever locks they hold.
 */
void daemon_poke(struct arena *arena)
{
	struct daemon *daemon = &arena->paging->daemon;
	int cpu = raw_smp_processor_id();

	if (!thread_group_empty(current) && !cpumask_test_cpu(cpu, &daemon->threaded))
		cpumask_set_cpu(cpu, &daemon->threaded);
	if (!daemon_needed(arena) || READ_ONCE(daemon->woken) || xchg(&daemon->woken, true))
		return;
	wake_on(daemon->task, cpu);
	cond_resched();
}

static bool store_failing(const struct arena *arena)
{
	unsigned long failed = arena->paging->write_failed;

	return failed && time_before(jiffies, failed + DAEMON_BACKOFF);
}

/* Returns false if it found nothing to evict.  It does not chase a moving target. */
bool daemon_run(struct arena *arena)
{
	struct reclaim request = { .incoming = PL_NO_PAGE, .async = true };
	u64 start = local_clock();
	struct daemon *daemon = &arena->paging->daemon;
	long wanted, freed = 0, most;
	int ret = 0;

	mutex_lock(&arena->lock);
	most = shortfall(arena, daemon->free_high);
	while (ret >= 0 && freed < most && (wanted = shortfall(arena, daemon->free_high)) > 0 &&
	       !arena->dying && !freezing(current)) {
		request.nr = min_t(long, wanted, READ_ONCE(daemon->batch));
		request.clean_only = store_failing(arena);
		ret = arena->ops->reclaim(arena, &request);
		freed += max(ret, 0);
		cond_resched();
	}
	mutex_unlock(&arena->lock);

	count(arena, COUNT_DAEMON_RUNS, 1);
	trace_pagelab_daemon(arena->name, freed, arena_free(arena), local_clock() - start);
	return ret >= 0;
}

static int deputy_thread(void *data)
{
	struct deputy *deputy = data;

	set_freezable();
	sched_set_fifo_low(current);
	while (!kthread_freezable_should_stop(NULL)) {
		if (xchg(&deputy->sent, false))
			daemon_run(deputy->arena);
		set_current_state(TASK_IDLE | TASK_FREEZABLE);
		if (!READ_ONCE(deputy->sent) && !kthread_should_stop())
			schedule();
		__set_current_state(TASK_RUNNING);
	}
	return 0;
}

static bool deputy_ready(struct arena *arena, int cpu)
{
	struct deputy *deputy = &arena->paging->daemon.deputies[cpu];
	struct task_struct *task;

	if (deputy->task)
		return true;
	deputy->arena = arena;
	task = kthread_run(deputy_thread, deputy, "pagelab-%d/%s", cpu, arena->name);
	if (!IS_ERR(task))
		smp_store_release(&deputy->task, task);		/* see daemon_runtime_ns() */
	return deputy->task;
}

/*
 * If other threads of a process are running, each eviction would still interrupt them
 * and wait.  But a CPU that runs a kernel thread is left out of shootdowns, and
 * flushes once when it goes back.  So each of those CPUs gets a deputy, with an equal
 * share of the run.  A run then costs one wake-up and one flush for each.
 */
static void send_deputies(struct arena *arena)
{
	struct daemon *daemon = &arena->paging->daemon;
	long wanted = shortfall(arena, READ_ONCE(daemon->free_high));
	int cpu, here = raw_smp_processor_id(), crew = 1;

	for_each_online_cpu(cpu) {
		if (!cpumask_test_and_clear_cpu(cpu, &daemon->threaded) || cpu == here ||
		    wanted < (crew + 1) * DEPUTY_LEAST || !deputy_ready(arena, cpu))
			continue;
		crew++;
		WRITE_ONCE(daemon->batch, min_t(long, DIV_ROUND_UP(wanted, crew), DAEMON_BATCH));
		WRITE_ONCE(daemon->deputies[cpu].sent, true);
		wake_on(daemon->deputies[cpu].task, cpu);
	}
	if (crew == 1)
		WRITE_ONCE(daemon->batch, DAEMON_BATCH);
}

static bool run_if_needed(struct arena *arena)
{
	if (!daemon_needed(arena))
		return true;
	send_deputies(arena);
	return daemon_run(arena);
}

static int daemon_thread(void *data)
{
	struct arena *arena = data;
	struct daemon *daemon = &arena->paging->daemon;
	long pause = MAX_SCHEDULE_TIMEOUT;

	set_freezable();
	sched_set_fifo_low(current);	/* to preempt the process that wakes it */
	for (;;) {
		wait_event_freezable_timeout(daemon->wait,
					     (READ_ONCE(daemon->woken) &&
					      pause != DAEMON_BACKOFF) || kthread_should_stop(),
					     pause);
		if (kthread_freezable_should_stop(NULL))
			return 0;

		pause = run_if_needed(arena) ? 1 : DAEMON_BACKOFF;
		smp_store_mb(daemon->woken, false);	/* against a missed poke */
		if (!daemon_needed(arena))
			pause = MAX_SCHEDULE_TIMEOUT;
	}
}

u64 daemon_runtime_ns(struct arena *arena)
{
	struct daemon *daemon = &arena->paging->daemon;
	struct task_struct *task = daemon->task;
	u64 total;
	int cpu;

	if (!task)
		return atomic64_read(&daemon->lent_ns);
	total = READ_ONCE(task->se.sum_exec_runtime);
	for_each_possible_cpu(cpu) {
		task = smp_load_acquire(&daemon->deputies[cpu].task);	/* see deputy_ready() */
		total += task ? READ_ONCE(task->se.sum_exec_runtime) : 0;
	}
	return total;
}

void daemon_init(struct daemon *daemon)
{
	init_waitqueue_head(&daemon->wait);
	daemon->batch = DAEMON_BATCH;
}

int daemon_start(struct arena *arena)
{
	struct daemon *daemon = &arena->paging->daemon;
	struct task_struct *task;

	daemon->deputies = kcalloc(nr_cpu_ids, sizeof(*daemon->deputies), GFP_KERNEL);
	if (!daemon->deputies)
		return -ENOMEM;
	task = kthread_run(daemon_thread, arena, "pagelabd/%s", arena->name);
	if (IS_ERR(task))
		return PTR_ERR(task);
	daemon->task = task;
	return 0;
}

/* Once this returns, no eviction is under way. */
void daemon_stop(struct arena *arena)
{
	struct daemon *daemon = &arena->paging->daemon;
	int cpu;

	if (daemon->task) {
		kthread_stop(daemon->task);
		for_each_possible_cpu(cpu)
			if (daemon->deputies[cpu].task)
				kthread_stop(daemon->deputies[cpu].task);
	}
	kfree(daemon->deputies);
	batch_drain();
}
