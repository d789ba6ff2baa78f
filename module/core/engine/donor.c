// SPDX-License-Identifier: GPL-2.0
/*
 * Under local scope and PFF: which member gives up a frame.
 *
 * The members play a knock-out tournament, so that a fault need not look at them
 * all.  Node 1 has the winner, the children of node n are 2n and 2n + 1, and member
 * id is the leaf nr_ids + id.  A member that gains a frame plays again at once.  One
 * that loses a frame can only fall, which can wait until it is found to be the winner.
 */
#include "internal.h"

/* The low bits of a rank, which hold how near a member is to its quota. */
#define ROOM_BITS	30
#define MOST_ROOM	(BIT(ROOM_BITS) - 2)
#define OVER_QUOTA	BIT_ULL(63)

/*
 * The furthest over its quota gives first.  But while the daemon keeps frames free,
 * no one need be over.  Those frames should then come from whoever is using them
 * up, not from a quiet neighbour.  With no frame to give, the rank is 0.
 */
static u64 rank_of(const struct pl_member *member)
{
	u64 room, fault_rate;

	if (!member || !member->resident)
		return 0;
	if (member->resident > member->quota)
		return OVER_QUOTA | (member->resident - member->quota);
	room = member->quota - member->resident;
	fault_rate = member_idle(member) || !member_fills_quota(member) ? 0 : member->fault_rate;
	return fault_rate << ROOM_BITS | (MOST_ROOM + 1 - min_t(u64, room, MOST_ROOM));
}

static void enter(struct pl_engine *engine, u32 id)
{
	engine->donors[engine->nr_ids + id] =
		(struct pl_donor){ id ? rank_of(engine->members[id]) : 0, id };
}

/* The lower id wins a draw. */
static void play(struct pl_donor *donors, u32 node)
{
	donors[node] = donors[2 * node + (donors[2 * node + 1].rank > donors[2 * node].rank)];
}

void pl_donors_replay(struct pl_engine *engine, u32 id)
{
	u32 node;

	enter(engine, id);
	for (node = (engine->nr_ids + id) / 2; node; node /= 2)
		play(engine->donors, node);
}

static void rank_all(struct pl_engine *engine)
{
	u32 i;

	for (i = 0; i < engine->nr_ids; i++)
		enter(engine, i);
	while (--i)
		play(engine->donors, i);
	engine->donors_ranked = true;
}

/* Who gives up a frame for @member: itself if at quota, then nobody, then the winner. */
struct pl_member *pl_donor_for(struct pl_engine *engine, struct pl_member *member)
{
	const struct pl_donor *winner;

	if (member && member->quota && member->resident >= member->quota)
		return member;
	if (engine->nobody.resident || !engine->donors)
		return &engine->nobody;
	if (!engine->donors_ranked)
		rank_all(engine);
	winner = &engine->donors[1];
	while (winner->rank != rank_of(engine->members[winner->id]))
		pl_donors_replay(engine, winner->id);
	return engine->members[winner->id];
}
