// SPDX-License-Identifier: GPL-2.0
/* Refused: it would wait for a process's memory, and so perhaps for its own arena. */
#include <pagelab/bpf.h>

__u32 PL_OP(user_victim, struct pl_bpf *pol, __u64 incoming)
{
	__u32 frame = 0;

	bpf_copy_from_user(&frame, sizeof(frame), (void *)pol->ip);
	return frame;
}

PAGELAB_POLICY(user) = { .name = "user", .victim = (void *)user_victim };
