// SPDX-License-Identifier: GPL-2.0
/* FIFO, which counts to a large number before it names each victim. */
#include <pagelab/policy.h>

#define DAWDLE	100000

static int slow_start(struct pl_policy *pol)
{
	INIT_LIST_HEAD(pol->data);
	return 0;
}

static void slow_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	list_add_tail(&frame->link, pol->data);
}

static struct pl_frame *slow_victim(struct pl_policy *pol, u64 incoming)
{
	struct list_head *queue = pol->data;
	struct pl_frame *frame;
	int i;

	for (i = 0; i < DAWDLE; i++)
		asm volatile("");
	list_for_each_entry(frame, queue, link)
		if (pl_evictable(pol, frame))
			return frame;
	return NULL;
}

static void slow_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	list_del(&frame->link);
}

PAGELAB_POLICY(slow) = {
	.name = "slow",
	.summary = "FIFO, at its leisure",
	.data_size = sizeof(struct list_head),
	.start = slow_start,
	.insert = slow_insert,
	.victim = slow_victim,
	.remove = slow_remove,
};
