// SPDX-License-Identifier: GPL-2.0
/* Refused: nothing could end these loops. */
#include <pagelab/bpf.h>

static long nothing(__u32 index, void *unused)
{
	return 0;
}

__u32 PL_OP(helper_victim, struct pl_bpf *pol, __u64 incoming)
{
	return bpf_loop(1 << 23, nothing, NULL, 0);
}

PAGELAB_POLICY(helper) = { .name = "helper", .victim = (void *)helper_victim };
