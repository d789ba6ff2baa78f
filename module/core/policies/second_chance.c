// SPDX-License-Identifier: GPL-2.0
/*
 * Second chance: FIFO, except that an oldest page with R set has it cleared and
 * goes to the back of the list, as if it had just been loaded.
 */
#include "lib/queue.h"

static struct pl_frame *second_chance_victim(struct pl_policy *pol, u64 incoming)
{
	u64 tries;

	/* A running program can set R again for ever, so the third look is the last. */
	for (tries = 2ULL * pol->nr_frames; tries; tries--) {
		struct pl_frame *oldest = pl_queue_head(pol);

		if (pl_test_and_clear_referenced(pol, oldest))
			pl_explain(pol, oldest,
				   "is first in the queue, but has R set: R is cleared, and it goes to the back");
		else if (pl_evictable(pol, oldest))
			return pl_explain(pol, oldest, "is first in the queue, and has R clear");
		pl_queue_rotate(pol);
	}
	return pl_queue_victim(pol, incoming);
}

PAGELAB_POLICY(second_chance) = {
	.name = "second-chance",
	.summary = "FIFO that spares a page whose R bit is set",
	.data_size = sizeof(struct list_head),
	.start = pl_queue_start,
	.insert = pl_queue_append,
	.victim = second_chance_victim,
	.remove = pl_queue_remove,
	.hand = pl_queue_head,
};
