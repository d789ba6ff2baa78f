/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a policy in BPF, the module and the loader agree on.  Policies include
 * <pagelab/bpf.h>.  Compiled ones hold these structures, so they grow only at their ends.
 */
#ifndef UAPI_PAGELAB_BPF_H
#define UAPI_PAGELAB_BPF_H

#include <linux/types.h>

#define PL_BPF_PARAMS	8
#define PL_BPF_LISTS	8

#define PL_BPF_NONE	0xffffffffU	/* in place of a frame */
#define PL_BPF_WAIT	0xfffffffeU	/* from victim: as PL_WAIT */

#define PL_BPF_EXACT	0x1		/* a flag: as PL_POLICY_EXACT */

/**
 * struct pl_bpf - a running policy; the fields not named here are as in struct pl_policy
 * @data: the policy's own, zero at ``start``.  Nothing else can be written
 * @param: the value of each parameter
 * @id: no other running policy has it, so it can be a key in the policy's own maps
 * @ticks: since it started
 * @ip: during ``miss`` and ``insert``: as &pl_origin.ip
 * @mapping: and as &pl_origin.mapping
 * @max_frames: the most that it will hold
 * @capacity: frames that it can expect to fill
 * @nr_frames: frames that it holds
 * @exact: ``hit`` is called for every reference
 * @no_copy: unused.  For a structure of numbers alone, the verifier would let a program
 *	pass any memory of the same size to the module, such as a copy
 */
struct pl_bpf {
	__u64 data[16];
	__u64 param[PL_BPF_PARAMS];
	__u64 id;
	__u64 ticks;
	__u64 ip;
	__u64 mapping;
	__u32 max_frames;
	__u32 capacity;
	__u32 nr_frames;
	__u32 exact;
	void *no_copy;
};

struct pl_bpf_param {
	char name[32];
	char help[96];
	__u64 def, min, max;
};

/* As struct pl_policy_ops, with frames by number.  Only victim is required. */
struct pagelab_ops {
	char name[32];
	char summary[128];
	__u64 flags;
	struct pl_bpf_param params[PL_BPF_PARAMS];

	int (*start)(struct pl_bpf *pol);
	void (*stop)(struct pl_bpf *pol);
	void (*miss)(struct pl_bpf *pol, __u64 page);
	void (*insert)(struct pl_bpf *pol, __u32 frame);
	void (*hit)(struct pl_bpf *pol, __u32 frame);
	__u32 (*victim)(struct pl_bpf *pol, __u64 incoming);
	void (*remove)(struct pl_bpf *pol, __u32 frame, _Bool evicted);
	void (*tick)(struct pl_bpf *pol);
	__u32 (*hand)(struct pl_bpf *pol);
};

/* Behind pl_for(). */
struct bpf_iter_pl {
	__u64 opaque[2];
};

#endif /* UAPI_PAGELAB_BPF_H */
