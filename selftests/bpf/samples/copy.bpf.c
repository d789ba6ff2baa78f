// SPDX-License-Identifier: GPL-2.0
/* Refused: it passes a copy of *pol to the module. */
#include <pagelab/bpf.h>

static struct pl_bpf copy_of_pol;

__u32 PL_OP(copy_victim, struct pl_bpf *pol, __u64 incoming)
{
	copy_of_pol.max_frames = pol->max_frames;
	return bpf_pl_oldest(&copy_of_pol, 0);
}

PAGELAB_POLICY(copy) = { .name = "copy", .victim = (void *)copy_victim };
