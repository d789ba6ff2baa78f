// SPDX-License-Identifier: GPL-2.0
/*
 * A convention wraps one operation of a policy.  So the policies themselves, and
 * the module's fault path, know nothing of it and pay nothing for it.
 */
#include <pagelab/engine.h>

#include "../../module/core/policies/lib/counters.h"
#include "../../module/core/policies/lib/tally.h"
#include "base/util.h"
#include "conventions.h"

/* The standing of a page that ties with no other. */
#define NO_TIE	U64_MAX

/**
 * struct textbook_rule - what the conventions need to know of a built-in policy
 * @name: the policy's
 * @is_ring: a hand goes round its frames, and only the hand clears R
 * @standing: pages are tied if this is the same for them; NULL if no two can be
 * @why: what is true of the victim and of the pages that tie with it
 */
struct textbook_rule {
	const char *name;
	bool is_ring;
	u64 (*standing)(struct pl_policy *pol, struct pl_frame *frame);
	const char *why;
};

static u64 by_next_use(struct pl_policy *pol, struct pl_frame *frame)
{
	return pl_ranked(frame)->rank == PL_NEVER ? 0 : NO_TIE;
}

static u64 by_count(struct pl_policy *pol, struct pl_frame *frame)
{
	return pl_tally_is_spared(frame) ? NO_TIE : pl_tally_count(pol->data, frame);
}

static u64 by_counter(struct pl_policy *pol, struct pl_frame *frame)
{
	return pl_counter(frame)->value + pl_counter(frame)->counted;
}

static u64 by_class(struct pl_policy *pol, struct pl_frame *frame)
{
	return 2 * pl_referenced(pol, frame) + pl_modified(pol, frame);
}

/* Pages with R set are told apart by M, and the others by their age, up to tau + 1. */
static u64 by_age(struct pl_policy *pol, struct pl_frame *frame)
{
	u64 tau = pol->param[0];

	if (pl_referenced(pol, frame))
		return pl_modified(pol, frame);
	return 2 + min_t(u64, pl_frame_age(pol, frame), tau + 1);
}

static const struct textbook_rule rules[] = {
	{ "second-chance", .is_ring = true },
	{ "clock", .is_ring = true },
	{ "enhanced-second-chance", .is_ring = true },
	{ "opt", .standing = by_next_use, "is never used again" },
	{ "lfu", .standing = by_count, "has the lowest count" },
	{ "mfu", .standing = by_count, "has the highest count" },
	{ "nfu", .standing = by_counter, "has the lowest counter (new pages with none come last)" },
	{ "aging", .standing = by_counter, "has the lowest counter (new pages with none come last)" },
	{ "nru", .standing = by_class, "is in the lowest class that has a page" },
	{ "ws", .standing = by_age, "is outside the working set, or else the nearest to leaving it" },
	{ "fifo" }, { "lru" }, { "mru" }, { "wsclock" },
};

/* NULL for a plug-in, even one with a built-in policy's name. */
static const struct textbook_rule *rule_of(const struct pl_policy_ops *ops)
{
	for (const struct textbook_rule *rule = rules; rule < rules + ARRAY_SIZE(rules); rule++)
		if (ops == policy_find(rule->name))
			return rule;
	return NULL;
}

static struct pl_partition *partition_of(struct pl_policy *pol)
{
	return container_of(pol, struct pl_partition, pol);
}

static const struct adapted_policy *adapted_of(struct pl_policy *pol)
{
	return container_of(partition_of(pol)->ops, struct adapted_policy, ops);
}

/* Aging and NFU would count the load as a use at the first tick, whatever R is. */
static void insert_at_zero(struct pl_policy *pol, struct pl_frame *frame)
{
	static const u64 zero;
	const u64 *given = pol->counter;

	pol->counter = given ?: &zero;
	adapted_of(pol)->plain->insert(pol, frame);
	pol->counter = given;
}

/* One turn, which ends where it began.  Each page is put back, so that the policy sees its R. */
static void clear_round_the_ring(struct pl_policy *pol)
{
	const struct pl_policy_ops *plain = adapted_of(pol)->plain;

	for (u32 left = pol->nr_frames; left; left--) {
		struct pl_frame *frame = plain->hand(pol);

		plain->remove(pol, frame, false);
		pl_test_and_clear_referenced(pol, frame);
		INIT_LIST_HEAD(&frame->link);
		plain->insert(pol, frame);
	}
}

static struct pl_frame *victim_in_lowest_frame(struct pl_policy *pol, u64 incoming)
{
	const struct adapted_policy *adapted = adapted_of(pol);
	struct pl_engine *engine = partition_of(pol)->engine;
	typeof(pol->explain) explain = pol->explain;
	struct pl_frame *frame;
	u64 standing;

	/* The policy would explain its own way with ties. */
	pol->explain = NULL;
	frame = adapted->plain->victim(pol, incoming);
	pol->explain = explain;
	standing = frame ? adapted->rule->standing(pol, frame) : NO_TIE;
	if (standing == NO_TIE)
		return explain ? adapted->plain->victim(pol, incoming) : frame;

	for (u32 nr = 0; (frame = pl_engine_next_frame(engine, &nr)); nr++)
		if (pl_engine_policy(engine, pl_engine_owner(engine, frame)) == pol &&
		    adapted->rule->standing(pol, frame) == standing && pl_evictable(pol, frame))
			break;
	return pl_explain(pol, frame, "%s, and no such page is in a lower frame", adapted->rule->why);
}

void conventions_adapt(const struct conventions *conventions, const struct pl_policy_ops *plain,
		       struct adapted_policy *adapted)
{
	*adapted = (struct adapted_policy){ .ops = *plain, .plain = plain };
	if (conventions->load_clears_r || conventions->tick_clears_r || conventions->lowest_frame)
		adapted->rule = rule_of(plain);
	if (!adapted->rule)
		return;
	if (conventions->load_clears_r && adapted->rule->standing == by_counter)
		adapted->ops.insert = insert_at_zero;
	if (conventions->tick_clears_r && adapted->rule->is_ring)
		adapted->ops.tick = clear_round_the_ring;
	if (conventions->lowest_frame && adapted->rule->standing)
		adapted->ops.victim = victim_in_lowest_frame;
}

void conventions_check(const struct conventions *conventions, const struct policy_spec *policy)
{
	int lru_ties = pl_param_find(policy->ops, "lru_ties");

	if (conventions->lowest_frame && lru_ties >= 0 && policy->param[lru_ties])
		die_usage("%s and --ties frame break ties in two different ways; choose one",
			  policy->label);
	if (conventions->lowest_frame && !rule_of(policy->ops))
		note("--ties frame does not apply to %s", policy->label);
	if (conventions->tick_clears_r && !rule_of(policy->ops))
		note("--r-on-tick clear does not apply to %s", policy->label);
}
