/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PAGELAB_ENGINE_INTERNAL_H
#define PAGELAB_ENGINE_INTERNAL_H

#include <pagelab/engine.h>

#define for_each_resident(frame, nr, engine)						\
	for (nr = 0; (frame = pl_engine_next_frame(engine, &nr)); nr++)

/* Every member but nobody. */
#define for_each_member(member, id, engine)						\
	for (id = 1; (member = next_member(engine, &id)); id++)

static inline struct pl_member *next_member(struct pl_engine *engine, u32 *id)
{
	for (; *id < engine->nr_ids; ++*id)
		if (engine->members[*id])
			return engine->members[*id];
	return NULL;
}

/* It has not run for two of load control's periods. */
static inline bool member_idle(const struct pl_member *member)
{
	return member->quiet >= 2;
}

static inline struct pl_engine *engine_of(struct pl_policy *pol)
{
	return container_of(pol, struct pl_partition, pol)->engine;
}

static inline struct pl_policy *policy_of(struct pl_engine *engine, struct pl_frame *frame)
{
	return pl_engine_policy(engine, pl_engine_owner(engine, frame));
}

static inline void pass_origin(struct pl_engine *engine, struct pl_policy *pol)
{
	pol->origin = engine->origin;
	engine->origin = (struct pl_origin){};
}

/* Give a resident frame to its owner's policy, unless it is set aside. */
static inline void policy_insert(struct pl_engine *engine, struct pl_frame *frame, u64 next_use)
{
	struct pl_policy *pol = policy_of(engine, frame);

	if (frame->flags & PL_ASIDE)
		return;
	INIT_LIST_HEAD(&frame->link);
	memset(frame->priv, 0, sizeof(frame->priv));
	pol->nr_frames++;
	pol->next_use = next_use;
	pass_origin(engine, pol);
	engine->ops->insert(pol, frame);
}

static inline void policy_remove(struct pl_engine *engine, struct pl_frame *frame, bool evicted)
{
	struct pl_policy *pol = policy_of(engine, frame);

	if (frame->flags & PL_ASIDE)
		return;
	engine->ops->remove(pol, frame, evicted);
	pol->nr_frames--;
}

int pl_engine_restart(struct pl_engine *engine, const struct pl_policy_ops *ops, const u64 *param,
		      bool exact, enum pl_scope scope, u32 limit);
void pl_load_admit(struct pl_engine *engine, struct pl_member *member);
void pl_load_tick(struct pl_engine *engine);
int pl_partition_start(struct pl_engine *engine, const struct pl_policy_ops *ops,
		       const struct pl_policy *like, struct pl_partition **result);
void pl_partition_stop(struct pl_partition **partition);
void pl_partitions_stop(struct pl_engine *engine);
void pl_quotas_reset(struct pl_engine *engine);
void pl_quotas_admit(struct pl_engine *engine, struct pl_member *member);
void pl_quotas_withdraw(struct pl_engine *engine, struct pl_member *member);
void pl_quotas_tick(struct pl_engine *engine);
struct pl_member *pl_quotas_donor(struct pl_engine *engine, struct pl_member *member);

#endif /* PAGELAB_ENGINE_INTERNAL_H */
