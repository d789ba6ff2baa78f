// SPDX-License-Identifier: GPL-2.0
/*
 * How many frames each member may own.
 *
 * Local scope shares them out equally, by size or by hand.  Page-fault frequency
 * starts equal and then moves them at each tick: away from members that fault
 * rarely, though never out of their working set, and to those that fault often.
 * A member that load control holds has no share.
 */
#include "internal.h"

/* Enough for any instruction, in most cases. */
#define MIN_QUOTA	3U

/* Virtual time over which a fault rate is measured. */
#define RATE_INTERVAL	10

static u32 least_quota(struct pl_engine *engine)
{
	return min(MIN_QUOTA, engine->limit);
}

static u64 weight(struct pl_engine *engine, struct pl_member *member)
{
	return engine->proportional ? clamp_t(u64, member->size, 1, U32_MAX) : 1;
}

static u32 fixed_quota(struct pl_engine *engine, struct pl_member *member)
{
	if (member->held)
		return least_quota(engine);
	return engine->scope == PL_SCOPE_LOCAL ? min(member->fixed_quota, engine->limit) : 0;
}

static void share_out(struct pl_engine *engine)
{
	u32 id, left = engine->limit, share;
	struct pl_member *member;
	u64 weights = 0;

	for_each_member(member, id, engine) {
		member->quota = fixed_quota(engine, member);
		left -= member->held ? 0 : min(left, member->quota);
		weights += member->quota ? 0 : weight(engine, member);
	}
	for_each_member(member, id, engine) {
		if (member->quota)
			continue;
		share = div64_u64(left * weight(engine, member), weights);
		member->quota = max(share, least_quota(engine));
		left -= share;
		weights -= weight(engine, member);
	}
}

/* The quotas or the fault rates may have changed. */
static void publish_quotas(struct pl_engine *engine)
{
	struct pl_member *member;
	u32 id, left;

	engine->donors_ranked = false;
	if (engine->common)
		engine->common->pol.capacity = engine->limit;
	for_each_partitioned(member, id, left, engine)
		if (member->partition)
			member->partition->pol.capacity = member->quota;
}

void pl_engine_rebalance(struct pl_engine *engine)
{
	if (engine->scope == PL_SCOPE_LOCAL)
		share_out(engine);
	publish_quotas(engine);
}

/* The scope or the limit has changed. */
void pl_quotas_reset(struct pl_engine *engine)
{
	struct pl_member *member;
	u32 id;

	for_each_member(member, id, engine)
		member->quota = 0;
	if (engine->scope != PL_SCOPE_GLOBAL)
		share_out(engine);
	publish_quotas(engine);
}

/**
 * struct supply - where the frames for larger quotas come from
 * @fair: an equal share
 * @spare: frames that are promised to no one
 * @next: no member with a lower id has more than @fair
 */
struct supply {
	u32 fair;
	u32 spare;
	u32 next;
};

static struct supply find_supply(struct pl_engine *engine)
{
	struct supply supply = { .spare = engine->limit, .next = 1 };
	struct pl_member *member;
	u32 id, running = 0;

	for_each_member(member, id, engine) {
		if (member->held)
			continue;
		running++;
		supply.spare -= min(supply.spare, member->quota);
	}
	supply.fair = max(engine->limit / max(running, 1U), MIN_QUOTA);
	return supply;
}

/*
 * Raise @member's quota by up to @wanted: from frames that are promised to no
 * one, and then, as far as an equal share, from members that have more than that.
 */
static void raise_quota(struct pl_engine *engine, struct supply *supply, struct pl_member *member,
			u32 wanted)
{
	u32 fair = supply->fair, taken = min(wanted, supply->spare);
	struct pl_member *other;

	supply->spare -= taken;
	member->quota += taken;
	wanted -= taken;

	while (wanted && member->quota < fair && (other = next_member(engine, &supply->next))) {
		if (other->quota <= fair) {
			supply->next++;
			continue;
		}
		taken = min(wanted, min(fair - member->quota, other->quota - fair));
		other->quota -= taken;
		member->quota += taken;
		wanted -= taken;
	}
}

void pl_quotas_admit(struct pl_engine *engine, struct pl_member *member)
{
	if (engine->scope == PL_SCOPE_PFF) {
		struct supply supply = find_supply(engine);

		raise_quota(engine, &supply, member, engine->limit);
		member->quota = max(member->quota, least_quota(engine));
	}
	pl_engine_rebalance(engine);
}

void pl_quotas_withdraw(struct pl_engine *engine, struct pl_member *member)
{
	if (engine->scope == PL_SCOPE_PFF)
		member->quota = least_quota(engine);
	pl_engine_rebalance(engine);
}

static void rate(struct pl_member *member)
{
	u64 elapsed = member->vtime - member->rated_vtime, now;

	member->rated = elapsed >= RATE_INTERVAL;
	if (!member->rated)
		return;
	now = min_t(u64, div64_u64((member->faults - member->rated_faults) * 1000, elapsed),
		    U32_MAX);
	/* A quarter of the old rate stays, so that a quiet process is soon seen to be. */
	member->fault_rate = (3 * now + member->fault_rate) / 4;
	member->rated_vtime = member->vtime;
	member->rated_faults = member->faults;
}

static void adjust_pff(struct pl_engine *engine)
{
	struct pl_member *member;
	struct supply supply;
	u32 id, floor;

	for_each_member(member, id, engine) {
		bool rarely = member->rated && member->fault_rate < engine->pff_low;

		floor = max(member->working_set, member->claim);
		/* A little room, or a working set that grows by a page would fault at once. */
		floor += floor / 16 + MIN_QUOTA;
		if ((rarely || member_idle(member)) && member->quota > floor)
			member->quota -= DIV_ROUND_UP(member->quota - floor, 2);
	}
	supply = find_supply(engine);
	/* More quota does nothing for a member that has not filled what it has. */
	for_each_member(member, id, engine)
		if (member->rated && member->fault_rate > engine->pff_high && !member->held &&
		    member_fills_quota(member))
			raise_quota(engine, &supply, member, member->quota / 2 + 1);
}

void pl_quotas_tick(struct pl_engine *engine)
{
	struct pl_member *member;
	u32 id;

	for_each_member(member, id, engine)
		rate(member);
	if (engine->scope == PL_SCOPE_PFF)
		adjust_pff(engine);
	pl_engine_rebalance(engine);
}
