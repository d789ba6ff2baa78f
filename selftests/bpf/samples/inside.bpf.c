// SPDX-License-Identifier: GPL-2.0
/* Refused: it passes the module a pointer into the middle of *pol. */
#include <pagelab/bpf.h>

__u32 PL_OP(inside_victim, struct pl_bpf *pol, __u64 incoming)
{
	return bpf_pl_oldest((void *)pol->param, 0);
}

PAGELAB_POLICY(inside) = { .name = "inside", .victim = (void *)inside_victim };
