/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Taking a victim out of ordinary memory.  Each step first looks where the page
 * is now, since the program and the kernel go on meanwhile.
 *
 * A page that goes to swap:
 *
 *  1. The agent is ordered to page it out.  If it was clean, or the swap device
 *     is as quick as zram, that is all.
 *  2. Otherwise it is being written, and afterwards it lingers in the swap cache,
 *     still charged to the cgroup.  Left there, it would make the kernel reclaim,
 *     which takes pages of its own choosing along with it.
 *  3. So it is mapped again, which reads nothing, and paged out a second time.
 *     Now it is clean, and is freed at once.
 *
 * A page of a file is unmapped, written if it is dirty, and dropped from the page
 * cache.  That needs no agent.
 */
#ifndef PAGELAB_GOVERN_EVICT_H
#define PAGELAB_GOVERN_EVICT_H

#include "govern/track.h"

/**
 * struct evictor - the victims of a governing arena; arena->lock covers them
 * @arena: the arena
 * @spaces: its members
 * @tracker: its frames
 * @victims: those that are in no agent's hands
 * @left_to_kernel: victims that processes share, which no agent has reported yet
 * @failures: victims that had to stay, since the last that went
 * @slow_writes: victims so far whose write outlasted the call that began it
 * @waits_for_disk: there have been enough of those to be sure
 * @slots_lost: victims in a row that lost their swap slot when mapped again
 * @swap_crowded: when that last showed that swap is over half full, in jiffies
 */
struct evictor {
	struct arena *arena;
	struct spaces *spaces;
	struct tracker *tracker;
	struct list_head victims;
	u32 left_to_kernel;
	unsigned long failures;
	unsigned int slow_writes;
	bool waits_for_disk;
	unsigned int slots_lost;
	unsigned long swap_crowded;
};

void evict_init(struct evictor *evictor, struct tracker *tracker);
void evict_begin(struct evictor *evictor, struct tracked *frame);
void evict_advance(struct evictor *evictor, struct list_head *victims, struct pagelab_round *round,
		   struct pagelab_order *orders);

#endif /* PAGELAB_GOVERN_EVICT_H */
