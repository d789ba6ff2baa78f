// SPDX-License-Identifier: GPL-2.0
/* Refused: it calls the kernel's own kfuncs, as bpf_for() does. */
#include <pagelab/bpf.h>

void bpf_rcu_read_lock(void) __ksym;
void bpf_rcu_read_unlock(void) __ksym;

__u32 PL_OP(kfunc_victim, struct pl_bpf *pol, __u64 incoming)
{
	bpf_rcu_read_lock();
	bpf_rcu_read_unlock();
	return 0;
}

PAGELAB_POLICY(kfunc) = { .name = "kfunc", .victim = (void *)kfunc_victim };
