// SPDX-License-Identifier: GPL-2.0
/* Belady's optimum: the page whose next use is furthest away goes.  A max-heap. */
#include <pagelab/policy.h>

struct opt {
	struct pl_frame **heap;
};

struct node {
	u64 next_use;
	u32 at;
};

static struct node *node(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct node);
}

static bool later(struct pl_frame *a, struct pl_frame *b)
{
	return node(a)->next_use > node(b)->next_use;
}

static void put(struct pl_frame **heap, struct pl_frame *frame, u32 at)
{
	heap[at] = frame;
	node(frame)->at = at;
}

/* Find @frame's place in a heap of @n, starting from the hole @at. */
static void sift(struct pl_frame **heap, u32 n, struct pl_frame *frame, u32 at)
{
	u32 child;

	for (; at && later(frame, heap[(at - 1) / 2]); at = (at - 1) / 2)
		put(heap, heap[(at - 1) / 2], at);
	for (; (child = 2 * at + 1) < n; at = child) {
		child += child + 1 < n && later(heap[child + 1], heap[child]);
		if (!later(heap[child], frame))
			break;
		put(heap, heap[child], at);
	}
	put(heap, frame, at);
}

static int opt_start(struct pl_policy *pol)
{
	struct opt *opt = pol->data;

	opt->heap = pl_alloc(pol->max_frames, sizeof(*opt->heap));
	return opt->heap ? 0 : -ENOMEM;
}

static void opt_stop(struct pl_policy *pol)
{
	struct opt *opt = pol->data;

	pl_free(opt->heap);
}

static void opt_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct opt *opt = pol->data;

	node(frame)->next_use = pol->next_use;
	sift(opt->heap, pol->nr_frames, frame, node(frame)->at);
}

static void opt_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	node(frame)->at = pol->nr_frames - 1;
	opt_hit(pol, frame);
}

static struct pl_frame *opt_victim(struct pl_policy *pol, u64 incoming)
{
	struct opt *opt = pol->data;
	struct pl_frame *best = NULL;
	u32 at;

	if (pl_evictable(pol, opt->heap[0]))
		return opt->heap[0];
	for (at = 1; at < pol->nr_frames; at++)
		if ((!best || later(opt->heap[at], best)) && pl_evictable(pol, opt->heap[at]))
			best = opt->heap[at];
	return best;
}

static void opt_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct opt *opt = pol->data;
	struct pl_frame *last = opt->heap[pol->nr_frames - 1];

	if (last != frame)
		sift(opt->heap, pol->nr_frames - 1, last, node(frame)->at);
}

static void opt_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	if (node(frame)->next_use == PL_NEVER)
		snprintf(buf, size, "never");
	else
		snprintf(buf, size, "next=%llu", node(frame)->next_use);
}

PAGELAB_POLICY(opt) = {
	.name = "opt",
	.summary = "the page whose next use is furthest away; needs the future",
	.flags = PL_POLICY_EXACT | PL_POLICY_FUTURE,
	.data_size = sizeof(struct opt),
	.start = opt_start,
	.stop = opt_stop,
	.insert = opt_insert,
	.hit = opt_hit,
	.victim = opt_victim,
	.remove = opt_remove,
	.show_frame = opt_show_frame,
};
