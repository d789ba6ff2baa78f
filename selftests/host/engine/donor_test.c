// SPDX-License-Identifier: GPL-2.0
/* Who gives up a frame under local scope, against a plain search of the members. */
#include "../../lib/harness.h"
#include "machine.h"

#define MEMBERS	37
#define FRAMES	90	/* fewer than their quotas come to, so that all are short of frames */

/* Over its quota, or else the higher fault rate among those that fill it, or else the fuller. */
static bool gives_before(const struct pl_member *a, const struct pl_member *b)
{
	long over_a = (long)a->resident - a->quota, over_b = (long)b->resident - b->quota;
	u32 rate_a = -over_a > a->quota / 8 ? 0 : a->fault_rate;
	u32 rate_b = -over_b > b->quota / 8 ? 0 : b->fault_rate;

	return over_a > 0 || over_b > 0 || rate_a == rate_b ? over_a > over_b : rate_a > rate_b;
}

TEST(the_daemon_takes_from_the_member_that_a_search_finds)
{
	struct machine *machine = machine_new(policy_named("fifo"), FRAMES, false);
	struct pl_member members[MEMBERS] = {};
	unsigned int seed = 1, joined = 0;

	must(!pl_engine_set_scope(&machine->engine, PL_SCOPE_LOCAL));
	for (u32 page = 0; page < MACHINE_PAGES; page++) {
		struct pl_member *donor = NULL;
		u32 before;

		if (page % 100 == 0 && joined < MEMBERS)
			must(!pl_engine_join(&machine->engine, &members[joined++]));
		machine_access(machine, &members[rand_r(&seed) % joined],
			       &(struct ref){ .page = page, .tick = page % 23 == 0 });
		if (page % 5)
			continue;
		for (struct pl_member *member = members; member < members + joined; member++)
			if (member->resident && (!donor || gives_before(member, donor)))
				donor = member;
		before = donor->resident;
		machine_evict(machine, NULL, PL_NO_PAGE);
		ASSERT_EQ(before - 1, donor->resident);
	}
	machine_free(machine);
}

TEST_HARNESS_MAIN
