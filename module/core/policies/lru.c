// SPDX-License-Identifier: GPL-2.0
/* Least recently used: every reference sends its page to the back of the queue. */
#include "lib/queue.h"

static struct pl_frame *lru_victim(struct pl_policy *pol, u64 incoming)
{
	return pl_explain(pol, pl_queue_victim(pol, incoming), "was used longest ago");
}

PAGELAB_POLICY(lru) = {
	.name = "lru",
	.summary = "the page used longest ago; needs every reference",
	.flags = PL_POLICY_EXACT,
	.data_size = sizeof(struct list_head),
	.start = pl_queue_start,
	.insert = pl_queue_append,
	.hit = pl_queue_append,
	.victim = lru_victim,
	.remove = pl_queue_remove,
	.hand = pl_queue_head,
};
