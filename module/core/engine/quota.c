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

static u32 equal_share(struct pl_engine *engine)
{
	struct pl_member *member;
	u32 id, n = 0;

	for_each_member(member, id, engine)
		n += !member->held;
	return max(engine->limit / max(n, 1U), MIN_QUOTA);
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

static void set_capacities(struct pl_engine *engine)
{
	struct pl_member *member;
	u32 id;

	if (engine->common)
		engine->common->pol.capacity = engine->limit;
	for_each_member(member, id, engine)
		if (member->partition)
			member->partition->pol.capacity = member->quota;
}

void pl_engine_rebalance(struct pl_engine *engine)
{
	if (engine->scope == PL_SCOPE_LOCAL)
		share_out(engine);
	set_capacities(engine);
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
	set_capacities(engine);
}

/*
 * Raise @member's quota by up to @wanted: from frames that are promised to no
 * one, and then, as far as an equal share, from members that have more than that.
 */
static void raise_quota(struct pl_engine *engine, struct pl_member *member, u32 wanted)
{
	u32 fair = equal_share(engine), spare = engine->limit, id, taken;
	struct pl_member *other;

	for_each_member(other, id, engine)
		spare -= other->held ? 0 : min(spare, other->quota);
	taken = min(wanted, spare);
	member->quota += taken;
	wanted -= taken;

	for_each_member(other, id, engine) {
		if (member->quota >= fair || other->quota <= fair)
			continue;
		taken = min(wanted, min(fair - member->quota, other->quota - fair));
		other->quota -= taken;
		member->quota += taken;
		wanted -= taken;
	}
}

void pl_quotas_admit(struct pl_engine *engine, struct pl_member *member)
{
	if (engine->scope == PL_SCOPE_PFF) {
		raise_quota(engine, member, engine->limit);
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
	u32 id, floor;

	for_each_member(member, id, engine) {
		bool rarely = member->rated && member->fault_rate < engine->pff_low;

		floor = max(member->working_set, member->claim);
		floor += floor / 16 + MIN_QUOTA;
		if ((rarely || member_idle(member)) && member->quota > floor)
			member->quota -= DIV_ROUND_UP(member->quota - floor, 2);
	}
	/* More quota does nothing for a member that has not filled what it has. */
	for_each_member(member, id, engine)
		if (member->rated && member->fault_rate > engine->pff_high && !member->held &&
		    member->resident + member->quota / 8 >= member->quota)
			raise_quota(engine, member, member->quota / 2 + 1);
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

static s64 excess(const struct pl_member *member)
{
	return (s64)member->resident - member->quota;
}

/*
 * While the daemon keeps frames free, no one need be over quota.  Those frames
 * should then come from whoever is using them up, not from a quiet neighbour.
 */
static u32 appetite(const struct pl_member *member)
{
	return member_idle(member) || -excess(member) > member->quota / 8 ? 0 : member->fault_rate;
}

static bool gives_before(const struct pl_member *a, const struct pl_member *b)
{
	if (excess(a) > 0 || excess(b) > 0 || appetite(a) == appetite(b))
		return excess(a) > excess(b);
	return appetite(a) > appetite(b);
}

/* Who gives up a frame for @member: itself if at quota, or else the furthest over. */
struct pl_member *pl_quotas_donor(struct pl_engine *engine, struct pl_member *member)
{
	struct pl_member *donor = &engine->nobody, *other;
	u32 id;

	if (member && member->quota && member->resident >= member->quota)
		return member;
	if (donor->resident)
		return donor;
	for_each_member(other, id, engine)
		if (other->resident && (!donor->resident || gives_before(other, donor)))
			donor = other;
	return donor;
}
