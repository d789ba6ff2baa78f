// SPDX-License-Identifier: GPL-2.0
/* Refused: a congestion control calls one of pagelab's kfuncs. */
#include <pagelab/bpf.h>

struct tcp_congestion_ops {
	void (*init)(void *sock);
};

SEC("struct_ops/intrude") void BPF_PROG(intrude, void *sock)
{
	bpf_pl_writes_pending(sock);
}

SEC(".struct_ops.link") struct tcp_congestion_ops intruder = { .init = (void *)intrude };

__u32 PL_OP(foreign_victim, struct pl_bpf *pol, __u64 incoming)
{
	return bpf_pl_oldest(pol, 0);
}

PAGELAB_POLICY(foreign) = { .name = "foreign", .victim = (void *)foreign_victim };
