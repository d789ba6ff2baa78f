/* SPDX-License-Identifier: GPL-2.0 */
/* The points on which courses differ.  They exist in the simulator only. */
#ifndef PAGELAB_SIM_CONVENTIONS_H
#define PAGELAB_SIM_CONVENTIONS_H

#include <pagelab/policy.h>

#include "policy/registry.h"

/**
 * struct conventions - all false for those of the module
 * @load_clears_r: the reference that faults a page in leaves its R bit clear
 * @tick_clears_r: a tick clears R under second chance and the clocks too
 * @lowest_frame: of the pages that a policy ranks equal, the one in the lowest frame goes
 */
struct conventions {
	bool load_clears_r;
	bool tick_clears_r;
	bool lowest_frame;
};

/**
 * struct adapted_policy - a policy that keeps to some conventions
 * @ops: to give the engine
 * @plain: the policy as it is written
 * @rule: private: what is known about it
 */
struct adapted_policy {
	struct pl_policy_ops ops;
	const struct pl_policy_ops *plain;
	const struct textbook_rule *rule;
};

void conventions_adapt(const struct conventions *conventions, const struct pl_policy_ops *plain,
		       struct adapted_policy *adapted);

/* Says so if @policy cannot follow one of them, and exits if its parameters contradict one. */
void conventions_check(const struct conventions *conventions, const struct policy_spec *policy);

#endif /* PAGELAB_SIM_CONVENTIONS_H */
