// SPDX-License-Identifier: GPL-2.0
/* The clock tick: harvest R and M from every mapping, then tell the policy. */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <trace/events/pagelab.h>

#include "core/runtime/members.h"
#include "core/runtime/record.h"
#include "core/tick/tick.h"

/* Pass the harvest on to the engine; returns how many frames were used. */
static u32 report(struct arena *arena)
{
	struct pl_frame *frame;
	u32 nr, referenced = 0;

	for (nr = 0; (frame = arena_next_frame(arena, &nr)); nr++) {
		unsigned int bits = arena->ops->collect(arena, frame);

		if (bits & (PL_R | ~frame->flags))
			pl_engine_touch(&arena->engine, frame, bits);
		referenced += !!(bits & PL_R);
		arena_yield(arena, nr + 1);
	}
	return referenced;
}

static void trace_quotas(struct arena *arena)
{
	struct member *member;
	unsigned int bucket;

	lockdep_assert_held(&arena->lock);
	for_each_arena_member(member, bucket, arena) {
		if (member->traced_quota == member->core.quota)
			continue;
		member->traced_quota = member->core.quota;
		count(arena, COUNT_QUOTA_CHANGES, 1);
		trace_pagelab_quota(arena->name, pid_nr(member->pid), member->core.quota,
				    member->core.fault_rate);
	}
}

static void scan(struct arena *arena)
{
	unsigned long scanned;
	u64 start, ticked, end;
	u32 referenced;

	lockdep_assert_held(&arena->ticker->scan_lock);
	start = local_clock();
	scanned = arena->ops->harvest(arena);

	mutex_lock(&arena->lock);
	if (arena->ops->before_collect)
		arena->ops->before_collect(arena);
	referenced = report(arena);
	members_tick(arena, READ_ONCE(arena->ticker->tick_ms));
	ticked = local_clock();
	pl_engine_tick(&arena->engine);
	end = local_clock();
	record(arena, 0, 0, PAGELAB_REF_TICK);
	trace_quotas(arena);
	mutex_unlock(&arena->lock);

	count(arena, COUNT_SCANNER_NS, ticked - start);
	count(arena, COUNT_POLICY_NS, end - ticked);
	count(arena, COUNT_TICKS, 1);
	trace_pagelab_tick(arena->name, counted(arena, COUNT_TICKS), scanned, referenced,
			   end - start);
}

static void after_tick(struct arena *arena)
{
	struct pl_engine *engine = &arena->engine;

	mutex_lock(&arena->lock);
	if (arena->ticker->traced_thrashing != engine->load.thrashing)
		trace_pagelab_load_control(arena->name, engine->load.thrashing ? "thrashing" : "calm",
					   0, engine->used);
	arena->ticker->traced_thrashing = engine->load.thrashing;
	mutex_unlock(&arena->lock);
	if (arena->ops->after_tick)
		arena->ops->after_tick(arena);
}

int scan_once(struct arena *arena)
{
	if (mutex_lock_killable(&arena->ticker->scan_lock))
		return -EINTR;
	scan(arena);
	after_tick(arena);
	mutex_unlock(&arena->ticker->scan_lock);
	return 0;
}

static bool tick_wanted(struct arena *arena)
{
	bool wanted;

	/* While faults wait for a slow recorder, ticks would only pile up. */
	mutex_lock(&arena->lock);
	wanted = arena->ticker->tick_ms && !record_full(arena);
	mutex_unlock(&arena->lock);
	return wanted;
}

/* The pause after a scan that took @cost ns: the period, or what the budget needs. */
static long pause_after(struct arena *arena, u32 tick_ms, u64 cost)
{
	u32 budget = READ_ONCE(arena->ticker->scan_budget);

	if (!tick_ms)
		return MAX_SCHEDULE_TIMEOUT;
	return max(msecs_to_jiffies(tick_ms), nsecs_to_jiffies(cost * (100 - budget) / budget));
}

/*
 * Returns false if the period changed, or the thread is to stop.  Load control acts
 * at ticks, so for its sake a stretched pause ends once a quarter of the frames have
 * been evicted.  Those evictions have cost far more than the scan will.
 */
static bool wait_for_tick(struct arena *arena, u64 cost)
{
	struct ticker *ticker = arena->ticker;
	u32 tick_ms = READ_ONCE(ticker->tick_ms);
	long left = pause_after(arena, tick_ms, cost), before = counted(arena, COUNT_EVICTIONS);
	long step = tick_ms && READ_ONCE(arena->engine.load.control) ? msecs_to_jiffies(tick_ms) :
								       left;

	do {
		if (wait_event_freezable_timeout(ticker->scanner_wait,
						 READ_ONCE(ticker->tick_ms) != tick_ms ||
						 kthread_should_stop(), min(left, step)))
			return false;
		left -= step;
	} while (left > 0 &&
		 counted(arena, COUNT_EVICTIONS) - before <= READ_ONCE(arena->engine.limit) / 4);
	return true;
}

static int scanner_thread(void *data)
{
	struct arena *arena = data;
	struct ticker *ticker = arena->ticker;
	u64 cost = 0, start;

	set_freezable();
	while (!kthread_should_stop()) {
		if (!wait_for_tick(arena, cost))
			continue;

		mutex_lock(&ticker->scan_lock);
		start = local_clock();
		if (tick_wanted(arena))
			scan(arena);
		cost = local_clock() - start;
		after_tick(arena);
		mutex_unlock(&ticker->scan_lock);
	}
	return 0;
}

/* Once this returns, no scan of the old period is running or to come. */
void ticker_set_period(struct arena *arena, u32 tick_ms)
{
	struct ticker *ticker = arena->ticker;

	mutex_lock(&ticker->scan_lock);
	WRITE_ONCE(ticker->tick_ms, tick_ms);
	mutex_unlock(&ticker->scan_lock);
	wake_up(&ticker->scanner_wait);
}

void ticker_init(struct ticker *ticker)
{
	mutex_init(&ticker->scan_lock);
	init_waitqueue_head(&ticker->scanner_wait);
}

int ticker_start(struct arena *arena)
{
	struct task_struct *task = kthread_run(scanner_thread, arena, "pagelab-scan/%s",
					       arena->name);

	if (IS_ERR(task))
		return PTR_ERR(task);
	arena->ticker->scanner = task;
	return 0;
}

void ticker_stop(struct arena *arena)
{
	if (arena->ticker->scanner)
		kthread_stop(arena->ticker->scanner);
}
