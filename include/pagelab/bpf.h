/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a policy in BPF includes.  <pagelab/kfuncs.h> lists what it can call, and
 * Documentation/bpf.rst is the guide.
 */
#ifndef PAGELAB_BPF_H
#define PAGELAB_BPF_H

#include <linux/bpf.h>
#include <stdbool.h>
#include <bpf/bpf_helpers.h>
#include <bpf/bpf_tracing.h>

#include <pagelab/kfuncs.h>

/* An operation: __u32 PL_OP(my_victim, struct pl_bpf *pol, __u64 incoming) { ... } */
#define PL_OP(name, ...)	SEC("struct_ops.s/" #name) BPF_PROG(name, __VA_ARGS__)

/* Ends the file: PAGELAB_POLICY(mine) = { .name = "mine", .victim = (void *)my_victim }; */
#define PAGELAB_POLICY(id)				\
	char pl_license[] SEC("license") = "GPL";	\
	SEC(".struct_ops.link") struct pagelab_ops pl_policy_##id

/*
 * A loop with the __u32 @i from 0 to @times - 1.  The module counts the turns, and ends
 * a search that would never end.  It cannot do that for bpf_for() and its like, so
 * those are refused.
 */
#define pl_for(pol, i, times)								\
	for (struct bpf_iter_pl pl_it __attribute__((cleanup(bpf_iter_pl_destroy))),	\
	     *pl_at = (bpf_iter_pl_new(&pl_it, pol, times), (void)bpf_iter_pl_destroy, &pl_it); \
	     ({ __u32 *pl_i = bpf_iter_pl_next(pl_at); pl_i && ((i) = *pl_i, true); });)

#endif /* PAGELAB_BPF_H */
