/* SPDX-License-Identifier: GPL-2.0 */
/* The rules for a policy in BPF, which cannot run in user space and can do the module no harm. */
#ifndef PAGELAB_CHECK_LIVE_H
#define PAGELAB_CHECK_LIVE_H

#include "arena/arena.h"

struct live_rule {
	const char *name;
	const char *summary;
	const char *setting;	/* for the arena, or NULL */

	/* What is done to the arena, and to its mapped file, between rounds of references. */
	void (*disturb)(const struct arena *arena, char *map, unsigned int round);
};

/* The last has no name. */
extern const struct live_rule live_rules[];

/* NULL if the loaded @policy keeps @rule, or else what happened, for the caller to free. */
char *live_breach(const struct live_rule *rule, const char *policy, bool exact);

#endif /* PAGELAB_CHECK_LIVE_H */
