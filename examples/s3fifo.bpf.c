// SPDX-License-Identifier: GPL-2.0
/*
 * S3-FIFO in BPF, which shows two lists, ghosts and parameters.  It chooses as
 * module/core/policies/s3fifo.c does.  A frame's value is its number of hits.
 */
#include <pagelab/bpf.h>

#define MAX_USES	3

enum { SMALL_LIST, MAIN_LIST };
enum { SMALL, GHOSTS, THRESHOLD };

static __u32 percent(__u32 frames, __u64 share)
{
	return frames * share / 100;
}

int PL_OP(s3fifo_start, struct pl_bpf *pol)
{
	return bpf_pl_ghosts_init(pol, percent(pol->max_frames, pol->param[GHOSTS]));
}

void PL_OP(s3fifo_insert, struct pl_bpf *pol, __u32 frame)
{
	if (bpf_pl_ghost_take(pol, bpf_pl_page(pol, frame)) >= 0)
		bpf_pl_make_newest(pol, MAIN_LIST, frame);
}

void PL_OP(s3fifo_hit, struct pl_bpf *pol, __u32 frame)
{
	__u64 uses = bpf_pl_value(pol, frame);

	bpf_pl_set_value(pol, frame, uses < MAX_USES ? uses + 1 : uses);
}

/* Work through @list until a page has fewer than @needed hits. */
static __u32 drain(struct pl_bpf *pol, __u32 list, __u64 needed)
{
	__u32 step;

	pl_for(pol, step, (MAX_USES + 1ULL) * bpf_pl_length(pol, list)) {
		__u32 frame = bpf_pl_oldest_evictable(pol, list);
		__u64 uses;

		if (frame == PL_BPF_NONE)
			return frame;
		uses = bpf_pl_value(pol, frame);
		/* A hit since the last tick has not been reported yet. */
		if (uses < needed && !pol->exact && bpf_pl_test_and_clear_reuse(pol, frame))
			bpf_pl_set_value(pol, frame, ++uses);
		if (uses < needed)
			return frame;
		bpf_pl_set_value(pol, frame, list == MAIN_LIST ? uses - 1 : 0);
		bpf_pl_make_newest(pol, MAIN_LIST, frame);
	}
	return bpf_pl_oldest_evictable(pol, list);
}

__u32 PL_OP(s3fifo_victim, struct pl_bpf *pol, __u64 incoming)
{
	__u32 small_share = percent(pol->capacity, pol->param[SMALL]) ?: 1, frame = PL_BPF_NONE;

	if (bpf_pl_length(pol, MAIN_LIST) + small_share <= pol->capacity)
		frame = drain(pol, SMALL_LIST, pol->param[THRESHOLD]);
	if (frame == PL_BPF_NONE)
		frame = drain(pol, MAIN_LIST, 1);
	return frame == PL_BPF_NONE ? bpf_pl_oldest_evictable(pol, SMALL_LIST) : frame;
}

void PL_OP(s3fifo_remove, struct pl_bpf *pol, __u32 frame, bool evicted)
{
	if (evicted && bpf_pl_list_of(pol, frame) == SMALL_LIST)
		bpf_pl_ghost_add(pol, bpf_pl_page(pol, frame), 0,
				 percent(pol->capacity, pol->param[GHOSTS]));
}

PAGELAB_POLICY(s3fifo) = {
	.name = "bpf-s3fifo",
	.summary = "a small FIFO weeds out pages used once, ahead of a main FIFO with counts",
	.params = {
		[SMALL] = { "small", "the small list, in percent of the frames", 10, 1, 99 },
		[GHOSTS] = { "ghosts", "ghosts, in percent of the frames", 90, 1, 1000 },
		[THRESHOLD] = { "threshold", "hits that earn a place in the main list", 2, 1, MAX_USES },
	},
	.start = (void *)s3fifo_start,
	.insert = (void *)s3fifo_insert,
	.hit = (void *)s3fifo_hit,
	.victim = (void *)s3fifo_victim,
	.remove = (void *)s3fifo_remove,
};
