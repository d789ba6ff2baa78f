// SPDX-License-Identifier: GPL-2.0
/* The clock tick: harvest R and M from every mapping, then tell the policy. */
#include <linux/freezer.h>
#include <linux/kthread.h>
#include <trace/events/pagelab.h>

#include "pagelab.h"

static unsigned long harvest(struct arena *arena)
{
	unsigned long ino, scanned = 0;
	struct arena_file *file;

	mutex_lock(&arena->inodes_lock);
	xa_for_each_marked(&arena->inodes, ino, file, INODE_MAPPED) {
		if (mapping_mapped(file->inode.i_mapping))
			scanned += ptes_scan_file(file, &arena->scan_stale_tlbs);
		cond_resched();
	}
	mutex_unlock(&arena->inodes_lock);
	ptes_flush(&arena->scan_stale_tlbs, true);
	return scanned;
}

/* Pass the page flags on to the engine; returns how many frames were used. */
static u32 report(struct arena *arena)
{
	struct frame *frame;
	u32 nr, referenced = 0;

	for (nr = 0; (frame = frame_next(arena, &nr)); nr++) {
		unsigned int bits = frame_collect(arena, frame);

		if (bits & (PL_R | ~frame->core.flags))
			pl_engine_touch(&arena->engine, &frame->core, bits);
		referenced += !!(bits & PL_R);
		arena_yield(arena, nr + 1);
	}
	return referenced;
}

static void scan(struct arena *arena)
{
	unsigned long scanned;
	u64 start, ticked, end;
	u32 referenced;

	lockdep_assert_held(&arena->scan_lock);
	start = local_clock();
	scanned = harvest(arena);
	members_measure(arena);

	mutex_lock(&arena->lock);
	window_empty(arena);
	referenced = report(arena);
	members_tick(arena);
	ticked = local_clock();
	pl_engine_tick(&arena->engine);
	end = local_clock();
	record(arena, 0, 0, PAGELAB_REF_TICK);
	quota_tick(arena);
	mutex_unlock(&arena->lock);

	count(arena, COUNT_SCANNER_NS, ticked - start);
	count(arena, COUNT_POLICY_NS, end - ticked);
	count(arena, COUNT_TICKS, 1);
	trace_pagelab_tick(arena->name, counted(arena, COUNT_TICKS), scanned, referenced,
			   end - start);
}

int scan_once(struct arena *arena)
{
	if (mutex_lock_killable(&arena->scan_lock))
		return -EINTR;
	scan(arena);
	load_tick(arena);
	mutex_unlock(&arena->scan_lock);
	return 0;
}

static bool tick_wanted(struct arena *arena)
{
	bool wanted;

	/* While faults wait for a slow recorder, ticks would only pile up. */
	mutex_lock(&arena->lock);
	wanted = arena->tick_ms && !record_full(arena);
	mutex_unlock(&arena->lock);
	return wanted;
}

/* The pause after a scan that took @cost ns: the period, or what the budget needs. */
static long pause_after(struct arena *arena, u32 tick_ms, u64 cost)
{
	u32 budget = READ_ONCE(arena->scan_budget);

	if (!tick_ms)
		return MAX_SCHEDULE_TIMEOUT;
	return max(msecs_to_jiffies(tick_ms), nsecs_to_jiffies(cost * (100 - budget) / budget));
}

int scanner_thread(void *data)
{
	struct arena *arena = data;
	u64 cost = 0, start;

	set_freezable();
	while (!kthread_should_stop()) {
		u32 tick_ms = READ_ONCE(arena->tick_ms);

		if (wait_event_freezable_timeout(arena->scanner_wait,
						 READ_ONCE(arena->tick_ms) != tick_ms ||
						 kthread_should_stop(),
						 pause_after(arena, tick_ms, cost)))
			continue;

		mutex_lock(&arena->scan_lock);
		start = local_clock();
		if (tick_wanted(arena))
			scan(arena);
		cost = local_clock() - start;
		load_tick(arena);
		mutex_unlock(&arena->scan_lock);
	}
	return 0;
}
