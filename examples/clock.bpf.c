// SPDX-License-Identifier: GPL-2.0
/*
 * Clock, in BPF.  List 0 is the ring, with the hand on its oldest frame: moving the hand
 * on makes that frame the newest.  New pages are put there, just behind the hand.
 */
#include <pagelab/bpf.h>

__u32 PL_OP(clock_hand, struct pl_bpf *pol)
{
	return bpf_pl_oldest(pol, 0);
}

__u32 PL_OP(clock_victim, struct pl_bpf *pol, __u64 incoming)
{
	__u64 turn = pol->nr_frames;
	__u32 step;

	/* A running program can set R again for ever, so the third turn ignores it. */
	pl_for(pol, step, 3 * turn) {
		__u32 frame = bpf_pl_oldest(pol, 0);
		bool used = step < 2 * turn && bpf_pl_test_and_clear_referenced(pol, frame);

		if (!used && bpf_pl_evictable(pol, frame))
			return frame;
		bpf_pl_make_newest(pol, 0, frame);
	}
	return PL_BPF_NONE;
}

PAGELAB_POLICY(clock) = {
	.name = "bpf-clock",
	.summary = "a hand sweeps the frames, clearing R, and takes the first without it",
	.victim = (void *)clock_victim,
	.hand = (void *)clock_hand,
};
