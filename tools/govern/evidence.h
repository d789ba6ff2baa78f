/* SPDX-License-Identifier: GPL-2.0 */
/* Why the kernel evicted or killed, worked out from its own counters and the arena's. */
#ifndef PAGELAB_GOVERN_EVIDENCE_H
#define PAGELAB_GOVERN_EVIDENCE_H

#include "arena/arena.h"
#include "lineage.h"

/* How often a cgroup has reached its limits. */
struct limit_events {
	uint64_t high, max, oom;
};

struct evidence {
	/* Set by the caller, in a structure that is otherwise zeroes. */
	const struct lineage *lineage;
	const char *our_limit;	/* "memory.max", "memory.high" or NULL */

	/* As they were at evidence_begin(). */
	struct arena_stats counters;
	struct limit_events *events;	/* of each level, and then of all below the first */
	uint64_t swap_refusals, swap_failures;
	uint64_t global_steals, requested_steals;

	/* The worst that evidence_sample() has seen since. */
	struct swap_room least_room;
};

/* Only what happens from now on counts.  It may be called again. */
void evidence_begin(struct evidence *evidence, const struct arena_stats *counters);
void evidence_end(struct evidence *evidence);

/* Notes what leaves no trace in a counter. */
void evidence_sample(struct evidence *evidence);

/* Each of these gives words that can follow a colon.  The caller frees them. */
char *cause_of_kernel_evictions(const struct evidence *evidence, const struct arena_stats *now);

/* @locked is how many pages were locked at the time, as far as that is known. */
char *cause_of_kill(struct evidence *evidence, bool at_limit, uint64_t locked);

#endif /* PAGELAB_GOVERN_EVIDENCE_H */
