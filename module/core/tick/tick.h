/* SPDX-License-Identifier: GPL-2.0 */
/* The timer.  Each tick harvests R and M, and tells the policy. */
#ifndef PAGELAB_TICK_H
#define PAGELAB_TICK_H

#include "core/base/arena.h"

/**
 * struct ticker - this part of an arena
 * @tick_ms: the setting: time between ticks, or 0 for none
 * @scan_budget: the setting: most of a CPU that scans may take, in percent
 * @scanner: the thread
 * @scanner_wait: where it sleeps
 * @scan_lock: one scan at a time; covers @traced_thrashing
 * @traced_thrashing: what the last tracepoint said
 */
struct ticker {
	u32 tick_ms;
	u32 scan_budget;
	struct task_struct *scanner;
	wait_queue_head_t scanner_wait;
	struct mutex scan_lock;		/* see above */
	bool traced_thrashing;
};

void ticker_init(struct ticker *ticker);
int ticker_start(struct arena *arena);
void ticker_stop(struct arena *arena);
void ticker_set_period(struct arena *arena, u32 tick_ms);
int scan_once(struct arena *arena);

#endif /* PAGELAB_TICK_H */
