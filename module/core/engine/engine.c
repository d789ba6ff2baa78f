// SPDX-License-Identifier: GPL-2.0
/* References, victims and ticks: the calls into the policy. */
#include "internal.h"

void pl_engine_miss(struct pl_engine *engine, struct pl_member *member, u64 page)
{
	struct pl_policy *pol = pl_engine_policy(engine, member);

	member->faults++;
	pass_origin(engine, pol);
	if (engine->ops->miss)
		engine->ops->miss(pol, page);
}

struct pl_frame *pl_engine_alloc(struct pl_engine *engine, struct pl_member *member)
{
	struct pl_frame *frame;

	if (engine->used >= engine->limit)
		return NULL;
	if (member->quota && member->resident >= member->quota && !member->overdraft)
		return NULL;
	frame = list_first_entry(&engine->free, struct pl_frame, link);
	list_del(&frame->link);
	engine->used++;
	return frame;
}

void pl_engine_free(struct pl_engine *engine, struct pl_frame *frame)
{
	frame->flags = 0;
	list_add(&frame->link, &engine->free);
	engine->used--;
}

void pl_engine_insert(struct pl_engine *engine, struct pl_frame *frame,
		      struct pl_member *owner, u64 page, unsigned int bits)
{
	frame->page = page;
	frame->owner = owner->id;
	frame->last_used = owner->vtime;
	frame->flags = PL_RESIDENT | PL_FRESH | (bits & PL_R ? bits | PL_USED : bits);
	owner->overdraft = false;
	insert_into(engine, pl_engine_policy(engine, owner), frame, engine->next_use);
	/* The faulting access completes only now, so it sets R again if insert() cleared it. */
	frame->flags |= PL_FRESH | (bits & PL_R);
	member_gain_frame(engine, owner);
}

void pl_engine_touch(struct pl_engine *engine, struct pl_frame *frame, unsigned int bits)
{
	struct pl_policy *pol;

	frame->flags |= bits & PL_R ? bits | PL_USED : bits;
	if (!(bits & PL_R) || !engine->exact || !engine->ops->hit || (frame->flags & PL_ASIDE))
		return;
	pol = policy_of(engine, frame);
	pol->next_use = engine->next_use;
	engine->ops->hit(pol, frame);
}

static void end_write(struct pl_engine *engine, struct pl_frame *frame)
{
	engine->writes_pending -= !!(frame->flags & PL_WRITING);
	frame->flags &= ~PL_WRITING;
}

void pl_engine_cleaned(struct pl_engine *engine, struct pl_frame *frame, bool clean)
{
	end_write(engine, frame);
	if (clean)
		frame->flags &= ~PL_M;
}

void pl_engine_remove(struct pl_engine *engine, struct pl_frame *frame, bool evicted)
{
	struct pl_member *owner = pl_engine_owner(engine, frame);

	policy_remove(engine, frame, evicted);
	owner->resident--;
	end_write(engine, frame);
	frame->flags &= ~(PL_RESIDENT | PL_ASIDE);
}

void pl_engine_set_aside(struct pl_engine *engine, struct pl_frame *frame, bool aside)
{
	if (aside == !!(frame->flags & PL_ASIDE))
		return;
	policy_remove(engine, frame, false);
	frame->flags ^= PL_RESIDENT | PL_ASIDE;
	policy_insert(engine, frame);
}

static bool usable(struct pl_engine *engine, struct pl_policy *pol, struct pl_frame *frame)
{
	return frame && frame != PL_WAIT && frame->nr < engine->nr_frames &&
	       frame == pl_engine_frame(engine, frame->nr) && policy_of(engine, frame) == pol &&
	       pl_evictable(pol, frame);
}

/* The first frame that can go, of @pol's unless that is NULL. */
static struct pl_frame *any_frame(struct pl_engine *engine, struct pl_policy *pol)
{
	struct pl_frame *frame;
	u32 nr;

	for_each_resident(frame, nr, engine)
		if (usable(engine, pol ?: policy_of(engine, frame), frame))
			return frame;
	return NULL;
}

static struct pl_frame *ask(struct pl_engine *engine, struct pl_policy *pol, u64 incoming)
{
	struct pl_frame *frame;

	if (!pol->nr_frames)
		return NULL;
	frame = engine->ops->victim(pol, incoming);
	if (frame == PL_WAIT ? engine->writes_pending : usable(engine, pol, frame))
		return frame;
	frame = any_frame(engine, pol);
	engine->fallbacks += !!frame;
	return frame;
}

struct pl_frame *pl_engine_victim(struct pl_engine *engine, struct pl_member *member,
				  u64 incoming)
{
	struct pl_member *donor = &engine->nobody;
	struct pl_frame *frame;

	if (engine->scope != PL_SCOPE_GLOBAL) {
		donor = pl_donor_for(engine, member);
		if (donor != member)
			incoming = PL_NO_PAGE;
	}
	frame = ask(engine, pl_engine_policy(engine, donor), incoming);
	if (!frame && engine->scope != PL_SCOPE_GLOBAL) {
		/* A quota must not stop a process that the arena has room for. */
		if (member)
			member->overdraft = true;
		frame = any_frame(engine, NULL);
	}
	if (frame && frame != PL_WAIT) {
		pl_engine_remove(engine, frame, true);
		engine->load.evictions++;
	}
	return frame;
}

static void tick_policy(struct pl_engine *engine, struct pl_partition *partition)
{
	if (!partition)
		return;
	partition->pol.ticks++;
	if (engine->ops->tick)
		engine->ops->tick(&partition->pol);
}

void pl_engine_tick(struct pl_engine *engine)
{
	bool sampled_hits = engine->ops->hit && !engine->exact;
	struct pl_member *member;
	struct pl_frame *frame;
	u32 nr, id, left;

	engine->ticking = true;
	engine->nobody.working_set = 0;
	for_each_member(member, id, engine)
		member->working_set = 0;

	for_each_resident(frame, nr, engine) {
		member = pl_engine_owner(engine, frame);
		if (frame->flags & PL_USED)
			frame->last_used = member->vtime;
		frame->flags &= ~PL_USED;
		member->working_set += (u32)member->vtime - frame->last_used <= engine->ws_window;
		if (sampled_hits && (frame->flags & (PL_R | PL_ASIDE)) == PL_R &&
		    pl_test_and_clear_reuse(pl_engine_policy(engine, member), frame))
			engine->ops->hit(pl_engine_policy(engine, member), frame);
	}

	tick_policy(engine, engine->common);
	for_each_partitioned(member, id, left, engine)
		tick_policy(engine, member->partition);
	pl_load_tick(engine);
	pl_quotas_tick(engine);
	engine->ticking = false;
}
