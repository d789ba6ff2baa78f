// SPDX-License-Identifier: GPL-2.0
/* Refused: it passes the module a loop that pl_for() did not begin. */
#include <pagelab/bpf.h>

__u32 PL_OP(loop_victim, struct pl_bpf *pol, __u64 incoming)
{
	struct bpf_iter_pl forged = { { 1, 2 } };

	return !bpf_iter_pl_next(&forged);
}

PAGELAB_POLICY(loop) = { .name = "loop", .victim = (void *)loop_victim };
