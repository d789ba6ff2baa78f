/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The cgroup's limit, at which the kernel takes over from the policy.  It follows the frames.
 * What returns an int gives 0, or -1 with the cause in arena_error().
 */
#ifndef PAGELAB_GOVERN_LIMIT_H
#define PAGELAB_GOVERN_LIMIT_H

#include "lineage.h"

struct limit {
	/* Set by the caller. */
	const struct lineage *lineage;
	const char *path;	/* of the cgroup */
	/*
	 * The cgroup is someone else's, so the limit is memory.high, which never kills, and is
	 * put back.  Otherwise it is memory.max.
	 */
	bool soft;
	int stop;		/* a descriptor that turns readable to end any wait */

	uint64_t frames;	/* what it was last set for, or 0 */

	/* Private, and for a soft limit.  Sizes are in pages. */
	uint64_t own;		/* memory.high as its owner last set it */
	uint64_t seen;		/* and as it stood when we last looked */
	uint64_t least_over;	/* how far the cgroup has been over it, since it last was not */
	unsigned int checks_over;	/* since that last fell */
};

/* limit_check() is to be called this often. */
#define LIMIT_CHECK_MS	250

/* Refuses @frames if they cannot work.  Otherwise frees what stands in their way unused. */
int limit_prepare(struct limit *limit, uint64_t frames);

/* Waits for the policy to bring the cgroup within @frames, and then sets the limit. */
int limit_set(struct limit *limit, uint64_t frames);

/* For a soft limit.  If it has come to hold the members up, lifts it and fails. */
int limit_check(struct limit *limit);

#endif /* PAGELAB_GOVERN_LIMIT_H */
