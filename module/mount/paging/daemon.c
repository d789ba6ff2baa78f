// SPDX-License-Identifier: GPL-2.0
/* The threads that do a mount's runs of the paging daemon. */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <linux/sched/signal.h>

#include "mount/paging/paging.h"

/* A smaller arena has no daemon: its free frames would be too large a share. */
#define DAEMON_LEAST	128

/* Victims for which it is worth waking a helper. */
#define HELPER_LEAST	8

/* How long to leave a store that fails, or an arena that is all pinned, alone. */
#define DAEMON_BACKOFF	(HZ / 10)

/*
 * Each run of the daemon costs a TLB refill, and each free frame some faults.
 * Two readaheads can be under way, and they need free frames too.
 */
static u32 default_daemon_run(struct arena *arena)
{
	u32 share = arena->engine.limit / 64;

	return min_t(u32, share, DAEMON_BATCH) +
	       min3(2 * arena_frames(arena)->readahead, share, 192U);
}

void daemon_default_watermarks(struct arena *arena)
{
	u32 frames = arena->engine.limit;

	arena->free_low = frames < DAEMON_LEAST ? 0 : clamp(frames / 512, 2U, 256U);
	arena->free_high = frames < DAEMON_LEAST ? 0 : arena->free_low + default_daemon_run(arena);
}

void daemon_wake(struct arena *arena)
{
	WRITE_ONCE(arena_paging(arena)->daemon.woken, true);
	wake_up(&arena_paging(arena)->daemon.wait);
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
	struct daemon *daemon = &arena_paging(arena)->daemon;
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
	unsigned long failed = arena_paging(arena)->write_failed;

	return failed && time_before(jiffies, failed + DAEMON_BACKOFF);
}

/* The daemon's step: see arena_ops.reclaim. */
int daemon_reclaim(struct arena *arena, unsigned long nr)
{
	struct reclaim request = {
		.incoming = PL_NO_PAGE,
		.nr = min_t(unsigned long, nr, READ_ONCE(arena_paging(arena)->daemon.batch)),
		.async = true,
		.clean_only = store_failing(arena),
	};

	return reclaim(arena, &request);
}

static int helper_thread(void *data)
{
	struct daemon_helper *helper = data;

	set_freezable();
	sched_set_fifo_low(current);
	while (!kthread_freezable_should_stop(NULL)) {
		if (xchg(&helper->sent, false))
			daemon_run(helper->arena);
		set_current_state(TASK_IDLE | TASK_FREEZABLE);
		if (!READ_ONCE(helper->sent) && !kthread_should_stop())
			schedule();
		__set_current_state(TASK_RUNNING);
	}
	return 0;
}

static bool helper_ready(struct arena *arena, int cpu)
{
	struct daemon_helper *helper = &arena_paging(arena)->daemon.helpers[cpu];
	struct task_struct *task;

	if (helper->task)
		return true;
	helper->arena = arena;
	task = kthread_run(helper_thread, helper, "pagelab-%d/%s", cpu, arena->name);
	if (!IS_ERR(task))
		smp_store_release(&helper->task, task);		/* see daemon_runtime_ns() */
	return helper->task;
}

/*
 * If other threads of a process are running, each eviction would still interrupt them
 * and wait.  But a CPU that runs a kernel thread is left out of shootdowns, and
 * flushes once when it goes back.  So each of those CPUs gets a helper, with an equal
 * share of the run.  A run then costs one wake-up and one flush for each.
 */
static void send_helpers(struct arena *arena)
{
	struct daemon *daemon = &arena_paging(arena)->daemon;
	long wanted = daemon_shortfall(arena, READ_ONCE(arena->free_high));
	int cpu, here = raw_smp_processor_id(), crew = 1;

	for_each_online_cpu(cpu) {
		if (!cpumask_test_and_clear_cpu(cpu, &daemon->threaded) || cpu == here ||
		    wanted < (crew + 1) * HELPER_LEAST || !helper_ready(arena, cpu))
			continue;
		crew++;
		WRITE_ONCE(daemon->batch, min_t(long, DIV_ROUND_UP(wanted, crew), DAEMON_BATCH));
		WRITE_ONCE(daemon->helpers[cpu].sent, true);
		wake_on(daemon->helpers[cpu].task, cpu);
	}
	if (crew == 1)
		WRITE_ONCE(daemon->batch, DAEMON_BATCH);
}

static bool run_if_needed(struct arena *arena)
{
	if (!daemon_needed(arena))
		return true;
	send_helpers(arena);
	return daemon_run(arena);
}

static int daemon_thread(void *data)
{
	struct arena *arena = data;
	struct daemon *daemon = &arena_paging(arena)->daemon;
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
	struct daemon *daemon = &arena_paging(arena)->daemon;
	struct task_struct *task = daemon->task;
	u64 total;
	int cpu;

	if (!task)
		return 0;
	total = READ_ONCE(task->se.sum_exec_runtime);
	for_each_possible_cpu(cpu) {
		task = smp_load_acquire(&daemon->helpers[cpu].task);	/* see helper_ready() */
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
	struct daemon *daemon = &arena_paging(arena)->daemon;
	struct task_struct *task;

	daemon->helpers = kcalloc(nr_cpu_ids, sizeof(*daemon->helpers), GFP_KERNEL);
	if (!daemon->helpers)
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
	struct daemon *daemon = &arena_paging(arena)->daemon;
	int cpu;

	if (daemon->task) {
		kthread_stop(daemon->task);
		for_each_possible_cpu(cpu)
			if (daemon->helpers[cpu].task)
				kthread_stop(daemon->helpers[cpu].task);
	}
	kfree(daemon->helpers);
	batch_drain();
}
