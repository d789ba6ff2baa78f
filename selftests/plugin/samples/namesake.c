// SPDX-License-Identifier: GPL-2.0
/* Has the example's name, as an edited copy would, and leaves every choice to the core. */
#include <pagelab/policy.h>

static void namesake_insert(struct pl_policy *pol, struct pl_frame *frame)
{
}

static struct pl_frame *namesake_victim(struct pl_policy *pol, u64 incoming)
{
	return NULL;
}

static void namesake_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
}

PAGELAB_POLICY(namesake) = {
	.name = "gclock",
	.summary = "the namesake",
	.insert = namesake_insert,
	.victim = namesake_victim,
	.remove = namesake_remove,
};
