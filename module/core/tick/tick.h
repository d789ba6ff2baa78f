/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The timer.  Each tick harvests R and M, tells the policy, and then carries out
 * what the engine has decided about quotas and load control.
 */
#ifndef PAGELAB_TICK_H
#define PAGELAB_TICK_H

#include "mount/paging/paging.h"

/**
 * struct ticker - this part of an arena
 * @tick_ms: the setting: time between ticks, or 0 for none
 * @scan_budget: the setting: most of a CPU that scans may take, in percent
 * @prepage: the setting: a process that is let go reads its working set back
 * @scanner: the thread
 * @scanner_wait: where it sleeps
 * @scan_lock: one scan at a time; covers @traced_thrashing
 * @traced_thrashing: what the last tracepoint said
 * @held_wait: where the processes that load control holds sleep
 */
struct ticker {
	u32 tick_ms;
	u32 scan_budget;
	u32 prepage;
	struct task_struct *scanner;
	wait_queue_head_t scanner_wait;
	struct mutex scan_lock;		/* see above */
	bool traced_thrashing;
	wait_queue_head_t held_wait;
};

/* load.c */
void load_tick(struct arena *arena);
void load_set_control(struct arena *arena, bool on);
bool load_holds_fault(struct arena *arena);
int load_wait(struct arena *arena);
u32 load_nr_held(struct arena *arena);

/* quota.c */
void quota_set_sharing(struct arena *arena, bool proportional);
int quota_set_fixed(struct arena *arena, u32 nr, u32 frames);
void quota_tick(struct arena *arena);

/* scan.c */
void ticker_init(struct ticker *ticker);
int ticker_start(struct arena *arena);
void ticker_stop(struct arena *arena);
void ticker_set_period(struct arena *arena, u32 tick_ms);
int scan_once(struct arena *arena);

#endif /* PAGELAB_TICK_H */
