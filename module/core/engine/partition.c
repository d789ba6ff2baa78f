// SPDX-License-Identifier: GPL-2.0
/*
 * Starting and stopping policies.  Under global scope one holds every frame.
 * Otherwise each member has its own, and so its own hand, lists and ghosts.
 */
#include "internal.h"

/* Each may allocate for the whole arena, so further members share the common one. */
#define MAX_PARTITIONS	64
#define MAX_IDS		65536	/* pl_frame.owner has 16 bits */

int pl_param_find(const struct pl_policy_ops *ops, const char *name)
{
	int i;

	for (i = 0; i < PL_MAX_PARAMS && ops->params[i].name; i++)
		if (!strcmp(ops->params[i].name, name))
			return i;
	return -ENOENT;
}

void pl_param_defaults(const struct pl_policy_ops *ops, u64 *param)
{
	int i;

	for (i = 0; i < PL_MAX_PARAMS; i++)
		param[i] = ops->params[i].def;
}

/* Start @ops with the public fields of @like. */
int pl_partition_start(struct pl_engine *engine, const struct pl_policy_ops *ops,
		       const struct pl_policy *like, struct pl_partition **result)
{
	struct pl_partition *partition = pl_alloc(1, sizeof(*partition) + ops->data_size);
	struct pl_policy *pol;
	int err;

	if (!partition)
		return -ENOMEM;
	partition->ops = ops;
	partition->engine = engine;
	pol = &partition->pol;
	pol->data = partition + 1;
	memcpy(pol->param, like->param, sizeof(pol->param));
	pol->max_frames = like->max_frames;
	pol->capacity = like->capacity;
	pol->exact = like->exact;
	pol->explain = engine->host->explain;

	err = ops->start ? ops->start(pol) : 0;
	if (err)
		pl_free(partition);
	else
		*result = partition;
	return err;
}

void pl_partition_stop(struct pl_partition **partition)
{
	if (*partition && (*partition)->ops->stop)
		(*partition)->ops->stop(&(*partition)->pol);
	pl_free(*partition);
	*partition = NULL;
}

void pl_partitions_stop(struct pl_engine *engine)
{
	struct pl_member *member;
	u32 id;

	for_each_member(member, id, engine)
		pl_partition_stop(&member->partition);
	pl_partition_stop(&engine->common);
	engine->nr_partitions = 0;
}

/* Start everything anew over the resident pages, or else change nothing. */
int pl_engine_restart(struct pl_engine *engine, const struct pl_policy_ops *ops, const u64 *param,
		      bool exact, enum pl_scope scope, u32 limit)
{
	struct pl_partition *started[MAX_PARTITIONS + 1] = {};
	struct pl_policy like = {
		.max_frames = max(limit, engine->used),
		.capacity = limit,
		.exact = exact || (ops->flags & (PL_POLICY_EXACT | PL_POLICY_FUTURE)),
	};
	struct pl_member *member;
	struct pl_frame *frame;
	u32 n = 1, i, nr, id;
	int err = 0;

	if (param)
		memcpy(like.param, param, sizeof(like.param));
	else
		pl_param_defaults(ops, like.param);
	for_each_member(member, id, engine)
		n += scope != PL_SCOPE_GLOBAL && n <= MAX_PARTITIONS;
	for (i = 0; i < n && !err; i++)
		err = pl_partition_start(engine, ops, &like, &started[i]);
	if (err) {
		while (i--)
			pl_partition_stop(&started[i]);
		return err;
	}

	pl_partitions_stop(engine);
	engine->ops = ops;
	engine->exact = like.exact;
	memcpy(engine->param, like.param, sizeof(like.param));
	engine->common = started[0];
	for_each_member(member, id, engine)
		if (engine->nr_partitions + 1 < n)
			member->partition = started[++engine->nr_partitions];
	engine->restarting = true;
	for_each_resident(frame, nr, engine)
		policy_insert(engine, frame);
	engine->restarting = false;
	return 0;
}

int pl_engine_set_policy(struct pl_engine *engine, const struct pl_policy_ops *ops,
			 const u64 *param, bool exact)
{
	int err = pl_engine_restart(engine, ops, param, exact, engine->scope, engine->limit);

	if (!err)
		pl_engine_rebalance(engine);
	return err;
}

int pl_engine_set_scope(struct pl_engine *engine, enum pl_scope scope)
{
	int err = 0;

	if (scope == engine->scope)
		return 0;
	if (engine->ops && (scope == PL_SCOPE_GLOBAL || engine->scope == PL_SCOPE_GLOBAL))
		err = pl_engine_restart(engine, engine->ops, engine->param, engine->exact, scope,
					engine->limit);
	if (err)
		return err;
	engine->scope = scope;
	pl_quotas_reset(engine);
	return 0;
}

static int free_id(struct pl_engine *engine)
{
	struct pl_member **members;
	struct pl_donor *donors;
	u32 id;

	for (id = max(engine->lowest_gap, 1U); id < engine->nr_ids; id++)
		if (!engine->members[id])
			return id;
	if (id == MAX_IDS)
		return -ENOSPC;
	members = pl_alloc(2 * id, sizeof(*members));
	donors = pl_alloc(4 * id, sizeof(*donors));
	if (!members || !donors) {
		pl_free(members);
		pl_free(donors);
		return -ENOMEM;
	}
	pl_free(engine->donors);
	engine->donors = donors;
	engine->donors_ranked = false;
	memcpy(members, engine->members, id * sizeof(*members));
	pl_free(engine->members);
	engine->members = members;
	engine->nr_ids = 2 * id;
	return id;
}

int pl_engine_join(struct pl_engine *engine, struct pl_member *member)
{
	int id = free_id(engine), err;

	if (id < 0)
		return id;
	if (engine->ops && engine->scope != PL_SCOPE_GLOBAL &&
	    engine->nr_partitions < MAX_PARTITIONS) {
		err = pl_partition_start(engine, engine->ops, &engine->common->pol,
					 &member->partition);
		if (err)
			return err;
		engine->nr_partitions++;
	}
	member->id = id;
	member->rated_vtime = member->vtime;
	engine->members[id] = member;
	engine->lowest_gap = id + 1;
	pl_load_admit(engine, member);
	return 0;
}

void pl_engine_chown(struct pl_engine *engine, struct pl_frame *frame, struct pl_member *owner)
{
	struct pl_member *old = pl_engine_owner(engine, frame);
	bool moves = pl_engine_policy(engine, old) != pl_engine_policy(engine, owner);

	/* The page keeps its age, on the new owner's clock. */
	frame->last_used += owner->vtime - old->vtime;
	if (moves)
		policy_remove(engine, frame, false);
	frame->owner = owner->id;
	old->resident--;
	member_gain_frame(engine, owner);
	if (moves)
		policy_insert(engine, frame);
}

void pl_engine_leave(struct pl_engine *engine, struct pl_member *member)
{
	struct pl_frame *frame;
	u32 nr;

	for (nr = 0; member->resident && (frame = pl_engine_next_frame(engine, &nr)); nr++)
		if (frame->owner == member->id)
			pl_engine_chown(engine, frame, &engine->nobody);
	engine->nr_partitions -= !!member->partition;
	pl_partition_stop(&member->partition);
	engine->members[member->id] = NULL;
	engine->lowest_gap = min_t(u32, engine->lowest_gap, member->id);
	pl_engine_rebalance(engine);
}
