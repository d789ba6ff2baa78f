// SPDX-License-Identifier: GPL-2.0
/* First in, first out: the page that has been resident longest goes. */
#include "lib/queue.h"

static struct pl_frame *fifo_victim(struct pl_policy *pol, u64 incoming)
{
	return pl_explain(pol, pl_queue_victim(pol, incoming), "was loaded longest ago");
}

PAGELAB_POLICY(fifo) = {
	.name = "fifo",
	.summary = "the page loaded longest ago",
	.data_size = sizeof(struct list_head),
	.start = pl_queue_start,
	.insert = pl_queue_append,
	.victim = fifo_victim,
	.remove = pl_queue_remove,
	.hand = pl_queue_head,
};
