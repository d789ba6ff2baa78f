// SPDX-License-Identifier: GPL-2.0
/* Belady's optimum: the page whose next use is furthest away goes. */
#include "lib/heap.h"

static int opt_start(struct pl_policy *pol)
{
	return pl_heap_init(pol->data, pol->max_frames);
}

static void opt_stop(struct pl_policy *pol)
{
	pl_heap_destroy(pol->data);
}

static void opt_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	pl_heap_add(pol->data, frame, pol->next_use);
}

static void opt_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	pl_heap_rerank(pol->data, frame, pol->next_use);
}

static struct pl_frame *opt_victim(struct pl_policy *pol, u64 incoming)
{
	struct pl_frame *frame = pl_heap_victim(pol, pol->data);

	return pl_explain(pol, frame, "%s", pl_ranked(frame)->rank == PL_NEVER ?
			  "is never used again" : "is the one whose next use is furthest away");
}

static void opt_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	pl_heap_remove(pol->data, frame);
}

static void opt_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	if (pl_ranked(frame)->rank == PL_NEVER)
		snprintf(buf, size, "never");
	else
		snprintf(buf, size, "next=%llu", pl_ranked(frame)->rank);
}

PAGELAB_POLICY(opt) = {
	.name = "opt",
	.summary = "the page whose next use is furthest away; needs the future",
	.flags = PL_POLICY_EXACT | PL_POLICY_FUTURE,
	.data_size = sizeof(struct pl_heap),
	.start = opt_start,
	.stop = opt_stop,
	.insert = opt_insert,
	.hit = opt_hit,
	.victim = opt_victim,
	.remove = opt_remove,
	.show_frame = opt_show_frame,
};
