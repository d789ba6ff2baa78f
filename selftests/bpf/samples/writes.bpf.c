// SPDX-License-Identifier: GPL-2.0
/* Refused: it writes to what is not its own. */
#include <pagelab/bpf.h>

__u32 PL_OP(writes_victim, struct pl_bpf *pol, __u64 incoming)
{
	pol->capacity = 1;
	return bpf_pl_oldest(pol, 0);
}

PAGELAB_POLICY(writes) = { .name = "writes", .victim = (void *)writes_victim };
