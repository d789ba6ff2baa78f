// SPDX-License-Identifier: GPL-2.0
/*
 * The calls that the examples leave out.  A page whose left neighbour is resident goes to
 * the old end of list 1.  The victim is the second newest of that, and is written first.
 */
#include <pagelab/bpf.h>

void PL_OP(lists_insert, struct pl_bpf *pol, __u32 frame)
{
	bpf_pl_set_value(pol, frame, pol->ip);
	if (bpf_pl_neighbour(pol, frame, -1) != PL_BPF_NONE)
		bpf_pl_make_oldest(pol, 1, frame);
}

__u32 PL_OP(lists_victim, struct pl_bpf *pol, __u64 incoming)
{
	__u32 newest = bpf_pl_newest(pol, 1), frame;

	if (bpf_pl_length(pol, 1) < 2)
		return bpf_pl_oldest_evictable(pol, 0);
	frame = bpf_pl_older(pol, newest);
	if (bpf_pl_newer(pol, frame) != newest || bpf_pl_frame_age(pol, frame) > pol->ticks)
		return PL_BPF_NONE;
	if (bpf_pl_modified(pol, frame) && bpf_pl_schedule_write(pol, frame))
		return bpf_pl_writes_pending(pol) ? PL_BPF_WAIT : PL_BPF_NONE;
	return frame;
}

PAGELAB_POLICY(lists) = {
	.name = "bpf-lists",
	.insert = (void *)lists_insert,
	.victim = (void *)lists_victim,
};
