/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Policies that are BPF programs.
 *
 *	struct_ops.c  tells the verifier what such a program may do, and takes it in
 *	adapter.c     is a policy in C that passes each call on to one
 *	kfuncs.c      answers its calls
 *	fallback.c    puts clock in the place of one that fails or is detached
 *
 * The verifier keeps a program from touching memory that is not its own.  It does not
 * make it right, so the program holds no pointer to a frame, the lists are kept here,
 * and every number that it passes is checked.
 */
#ifndef PAGELAB_BPF_BPF_H
#define PAGELAB_BPF_BPF_H

#include <linux/btf.h>
#include <uapi/pagelab_bpf.h>

#include "core/debugfs/debugfs.h"
#include "core/policies/lib/ghosts.h"
#include "core/policies/lib/pool.h"

/**
 * struct adapter - a policy that has been loaded
 * @ops: what the registry has
 * @programs: its operations, which the kernel keeps until it is detached
 * @link: in the list of all such
 */
struct adapter {
	struct pl_policy_ops ops;
	const struct pagelab_ops *programs;
	struct list_head link;
};

/**
 * struct instance - one of those as it runs; arena->lock covers it
 * @ghosts: with no table until the program asks for one
 * @view: what the program sees
 * @pol: what the engine sees
 * @programs: its operations
 * @lists: each frame is on one
 * @turns: of loops that are left to this call
 * @fallbacks: the engine's count of unusable victims, after the last answer
 * @strikes: such answers in a row
 * @running: it is between its start and its stop
 * @failed: the program is not called again
 */
struct instance {
	struct pl_ghosts ghosts;
	struct pl_bpf view;
	struct pl_policy *pol;
	const struct pagelab_ops *programs;
	struct pl_pool lists[PL_BPF_LISTS];
	u64 turns;
	u64 fallbacks;
	unsigned int strikes;
	bool running;
	bool failed;
};

static inline struct pl_partition *instance_partition(struct instance *instance)
{
	return container_of(instance->pol, struct pl_partition, pol);
}

static inline u32 frame_number(struct pl_frame *frame)
{
	return frame ? frame->nr : PL_BPF_NONE;
}

/* The word of a frame's private bytes that its list leaves free. */
static inline u64 *frame_value(struct pl_frame *frame)
{
	return &frame->priv[1];
}

/* adapter.c */
void adapter_init(struct adapter *adapter, const struct pagelab_ops *programs);
struct pl_frame *instance_frame(struct instance *instance, u32 nr);

/* fallback.c */
__printf(2, 3) void instance_fail(struct instance *instance, const char *format, ...);
void fallback_from(const struct pl_policy_ops *ops);
void fallback_drain(void);

/* kfuncs.c */
int kfuncs_register(btf_kfunc_filter_t filter);

#endif /* PAGELAB_BPF_BPF_H */
