// SPDX-License-Identifier: GPL-2.0
/* Refused: this is what bpf_for() comes to. */
#include <pagelab/bpf.h>

struct bpf_iter_num;

int *bpf_iter_num_next(struct bpf_iter_num *it) __ksym;

__u32 PL_OP(iterates_victim, struct pl_bpf *pol, __u64 incoming)
{
	__u64 it = 0;

	while (bpf_iter_num_next((void *)&it))
		;
	return 0;
}

PAGELAB_POLICY(iterates) = { .name = "iterates", .victim = (void *)iterates_victim };
