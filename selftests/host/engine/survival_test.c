// SPDX-License-Identifier: GPL-2.0
/* The engine keeps its books, whatever a policy answers and whatever changes under it. */
#include "../../lib/harness.h"
#include "machine.h"

#define PAGES	120
#define MEMBERS	70	/* more than get a policy of their own */

static struct ref refs[STRING_REFS];
static struct pl_frame *answer;

static void no_insert(struct pl_policy *pol, struct pl_frame *frame)
{
}

static void no_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
}

static struct pl_frame *stubborn_victim(struct pl_policy *pol, u64 incoming)
{
	return answer;
}

static int failing_start(struct pl_policy *pol)
{
	return -ENOMEM;
}

static const struct pl_policy_ops stubborn = {
	.name = "stubborn",
	.insert = no_insert,
	.victim = stubborn_victim,
	.remove = no_remove,
};

/* Pages 0 to 3 are resident in 8 frames, and page 0 is locked. */
static struct machine *half_full(const struct pl_policy_ops *ops)
{
	struct machine *machine = machine_new(ops, 8, false);

	for (u32 page = 0; page < 4; page++)
		machine_access(machine, NULL, &(struct ref){ .page = page });
	machine->ptes[0].locked = true;
	return machine;
}

TEST(a_useless_answer_is_replaced_and_counted)
{
	for (int i = 0; i < 6; i++) {
		struct machine *machine = half_full(&stubborn);
		struct pl_frame copy = *machine->ptes[2].frame, stray = { .nr = U32_MAX };
		struct pl_frame *answers[] = { NULL, PL_WAIT, machine->ptes[0].frame,
					       pl_engine_frame(&machine->engine, 7), &copy, &stray };

		answer = answers[i];
		EXPECT_EQ(1, machine_evict(machine, NULL, PL_NO_PAGE));
		EXPECT_EQ(1, machine->engine.fallbacks);
		machine_free(machine);
	}
}

TEST(a_policy_cannot_take_the_frame_of_another_member)
{
	struct machine *machine = machine_new(&stubborn, 8, false);
	struct pl_member a = {}, b = {};

	ASSERT_EQ(0, pl_engine_set_scope(&machine->engine, PL_SCOPE_LOCAL));
	ASSERT_EQ(0, pl_engine_join(&machine->engine, &a) ?: pl_engine_join(&machine->engine, &b));
	for (u32 page = 0; page < 8; page++)
		machine_access(machine, page < 4 ? &a : &b, &(struct ref){ .page = page });
	answer = machine->ptes[0].frame;
	EXPECT_EQ(4, machine_access(machine, &b, &(struct ref){ .page = 8 }));
	EXPECT_EQ(4, a.resident);
	machine_free(machine);
}

TEST(there_is_no_victim_when_every_frame_is_locked)
{
	for_each_policy(at) {
		struct machine *machine = half_full(*at);

		for (u32 page = 0; page < 4; page++)
			machine->ptes[page].locked = true;
		EXPECT_EQ(NO_VICTIM, machine_evict(machine, NULL, PL_NO_PAGE));
		machine->ptes[2].locked = false;
		EXPECT_EQ(2, machine_evict(machine, NULL, PL_NO_PAGE));
		EXPECT_EQ(0, machine->engine.fallbacks);
		machine_free(machine);
	}
}

TEST(no_policy_sees_a_frame_while_it_is_set_aside)
{
	for_each_policy(at) {
		struct machine *machine = half_full(*at);
		struct pl_engine *engine = &machine->engine;
		long looks;

		pl_engine_set_aside(engine, machine->ptes[0].frame, true);
		for (u32 page = 1; page < 4; page++)
			EXPECT_LT(0, machine_evict(machine, NULL, PL_NO_PAGE));
		looks = machine->looks;
		EXPECT_EQ(NO_VICTIM, machine_evict(machine, NULL, PL_NO_PAGE));
		EXPECT_EQ(looks, machine->looks);
		EXPECT_EQ(1, engine->nobody.resident);

		machine->ptes[0].locked = false;
		pl_engine_set_aside(engine, machine->ptes[0].frame, false);
		EXPECT_EQ(0, machine_evict(machine, NULL, PL_NO_PAGE));
		EXPECT_EQ(0, engine->fallbacks);
		machine_free(machine);
	}
}

TEST(a_policy_that_cannot_start_changes_nothing)
{
	struct machine *machine = half_full(policy_named("lru"));
	struct pl_policy_ops failing = stubborn;

	failing.start = failing_start;
	machine_access(machine, NULL, &(struct ref){ .page = 1 });
	EXPECT_EQ(-ENOMEM, pl_engine_set_policy(&machine->engine, &failing, NULL, false));
	EXPECT_EQ(2, machine_evict(machine, NULL, PL_NO_PAGE));
	machine_free(machine);
}

struct churn {
	struct machine *machine;
	struct pl_member members[MEMBERS];
	int nr_members;
	struct pl_frame *in_flight;	/* allocated, and with no policy */
	uint64_t seed;
};

static u64 below(struct churn *churn, u64 limit)
{
	return random_below(&churn->seed, limit);
}

/* One that has not joined stands for nobody. */
static struct pl_member *some_member(struct churn *churn)
{
	struct pl_member *member = &churn->members[below(churn, churn->nr_members)];

	return member->id ? member : &churn->machine->engine.nobody;
}

static void join_or_leave(struct churn *churn)
{
	struct pl_member *member = &churn->members[below(churn, churn->nr_members)];
	struct pl_engine *engine = &churn->machine->engine;
	bool joined = member->id;

	if (joined)
		pl_engine_leave(engine, member);
	*member = (struct pl_member){ .size = below(churn, 100), .fixed_quota = below(churn, 2) * 9 };
	must(joined || !pl_engine_join(engine, member));
}

static struct pl_frame *frame_set_aside(struct churn *churn)
{
	for (struct pte *pte = churn->machine->ptes; pte < churn->machine->ptes + PAGES; pte++)
		if (pte->frame && (pte->frame->flags & PL_ASIDE))
			return pte->frame;
	return NULL;
}

/* A victim whose write fails comes back, perhaps to another policy or limit. */
static void take_off_or_land(struct churn *churn)
{
	struct pl_engine *engine = &churn->machine->engine;
	struct pte *pte = &churn->machine->ptes[below(churn, PAGES)];
	struct pl_frame *frame = churn->in_flight;

	churn->in_flight = frame || engine->limit < 2 || frame_set_aside(churn) ? NULL : pte->frame;
	if (churn->in_flight)
		pl_engine_remove(engine, pte->frame, true);
	if (frame)
		pl_engine_insert(engine, frame, pl_engine_owner(engine, frame), frame->page,
				 PL_R | PL_M);
}

/* With one more frame out of the policies' hands, a fault in two frames would find no victim. */
static void set_aside_or_back(struct churn *churn, struct pl_frame *frame)
{
	struct pl_frame *aside = frame_set_aside(churn);

	if (!churn->in_flight)
		pl_engine_set_aside(&churn->machine->engine, aside ?: frame, !aside);
}

static void disturb(struct churn *churn)
{
	struct pl_engine *engine = &churn->machine->engine;
	struct pte *pte = &churn->machine->ptes[below(churn, PAGES)];
	bool resident = pte->frame && pte->frame != churn->in_flight;

	switch (below(churn, 60)) {
	case 0:
		must(!pl_engine_set_policy(engine, policies[below(churn, nr_policies)], NULL,
					   below(churn, 2)));
		break;
	case 1:
		must(!pl_engine_resize(engine, 2 + below(churn, below(churn, 2) ? 6 : 100)));
		break;
	case 2:
		must(!pl_engine_set_scope(engine, below(churn, 3)));
		break;
	case 3:
		engine->proportional = below(churn, 2);
		pl_engine_set_load_control(engine, below(churn, 4));
		break;
	case 4:
		join_or_leave(churn);
		break;
	case 5 ... 7:
		take_off_or_land(churn);
		break;
	case 8 ... 10:
		machine_evict(churn->machine, NULL, PL_NO_PAGE);
		break;
	case 11 ... 13:
		if (resident)
			pl_engine_chown(engine, pte->frame, some_member(churn));
		break;
	case 14 ... 16:
		if (resident) {
			pl_engine_remove(engine, pte->frame, false);
			pl_engine_free(engine, pte->frame);
			*pte = (struct pte){};
		}
		break;
	case 17 ... 19:
		if (resident)
			set_aside_or_back(churn, pte->frame);
		break;
	}
}

static void audit(struct churn *churn)
{
	struct pl_engine *engine = &churn->machine->engine;
	u32 mapped = 0, owned = 0, in_policies = engine->common->pol.nr_frames;

	for (u32 page = 0; page < PAGES; page++)
		mapped += !!churn->machine->ptes[page].frame;
	for (u32 id = 0; id < engine->nr_ids; id++) {
		struct pl_member *member = engine->members[id];

		owned += member ? member->resident : 0;
		if (!member || !member->partition)
			continue;
		in_policies += member->partition->pol.nr_frames;
		must(member->partition->pol.capacity <= member->partition->pol.max_frames);
	}
	must(mapped == engine->used);
	must(owned + !!churn->in_flight == mapped);
	must(in_policies + !!frame_set_aside(churn) == owned);
	must(!engine->fallbacks && !engine->writes_pending);
}

TEST(switches_resizes_and_members_that_come_and_go_lose_no_frame)
{
	for (uint64_t seed = 1; seed <= 60; seed++) {
		struct churn churn = {
			.machine = machine_new(policies[0], 30, seed % 2),
			.nr_members = seed % 10 ? 4 : MEMBERS,
			.seed = seed,
		};

		churn.machine->engine.load.turn = 8;
		for (int i = 0; i < churn.nr_members; i++)
			must(!pl_engine_join(&churn.machine->engine, &churn.members[i]));
		make_string(refs, PAGES, seed);
		for (struct ref *ref = refs; ref < refs + STRING_REFS; ref++) {
			disturb(&churn);
			if (!churn.in_flight || churn.in_flight->page != ref->page)
				machine_access(churn.machine, some_member(&churn), ref);
			audit(&churn);
		}
		machine_free(churn.machine);
	}
}

TEST_HARNESS_MAIN
