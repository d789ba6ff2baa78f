/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PAGELAB_ENGINE_INTERNAL_H
#define PAGELAB_ENGINE_INTERNAL_H

#include <pagelab/engine.h>

#define for_each_resident(frame, nr, engine)						\
	for (nr = 0; (frame = pl_engine_next_frame(engine, &nr)); nr++)

/* Every member but nobody. */
#define for_each_member(member, id, engine)						\
	for (id = 1; (member = next_member(engine, &id)); id++)

/* Those with a policy of their own; @left counts down, so that the rest need no visit. */
#define for_each_partitioned(member, id, left, engine)					\
	for (id = 1, left = (engine)->nr_partitions;					\
	     left && (member = next_member(engine, &id)); id++, left -= !!member->partition)

/* A node of the tournament in donor.c. */
struct pl_donor {
	u64 rank;
	u32 id;
};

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

/* To within an eighth, since the daemon keeps some frames free. */
static inline bool member_fills_quota(const struct pl_member *member)
{
	return member->resident + member->quota / 8 >= member->quota;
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

static inline void insert_into(struct pl_engine *engine, struct pl_policy *pol,
			       struct pl_frame *frame, u64 next_use)
{
	INIT_LIST_HEAD(&frame->link);
	memset(frame->priv, 0, sizeof(frame->priv));
	pol->nr_frames++;
	pol->next_use = next_use;
	pass_origin(engine, pol);
	engine->ops->insert(pol, frame);
}

/* Give a frame that was resident already to its owner's policy, unless it is set aside. */
static inline void policy_insert(struct pl_engine *engine, struct pl_frame *frame)
{
	if (!(frame->flags & PL_ASIDE))
		insert_into(engine, policy_of(engine, frame), frame, PL_NEVER);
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
struct pl_member *pl_donor_for(struct pl_engine *engine, struct pl_member *member);
void pl_donors_replay(struct pl_engine *engine, u32 id);

static inline void member_gain_frame(struct pl_engine *engine, struct pl_member *member)
{
	member->resident++;
	if (unlikely(engine->donors_ranked))
		pl_donors_replay(engine, member->id);
}

#endif /* PAGELAB_ENGINE_INTERNAL_H */
