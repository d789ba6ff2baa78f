/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A governing arena, and the threads that serve it: the agents, which page out, and the
 * monitor, which keeps the cgroup's limit at the frames and warns of trouble as it happens.
 * A failure leaves its cause in arena_error().
 */
#ifndef PAGELAB_TOOLS_GOVERNOR_H
#define PAGELAB_TOOLS_GOVERNOR_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/types.h>

#include "agent.h"
#include "arena/arena.h"
#include "evidence.h"
#include "kills.h"
#include "limit.h"
#include "outside.h"

/* Who is governed.  The caller is not among them. */
struct members {
	const char *cgroup;	/* the processes in this folder; or if NULL, */
	pid_t pid;		/* this one and its descendants, whom only the policy limits */
	bool borrowed;		/* the cgroup is someone else's: see limit.h */
	bool measured;		/* disturb them no more than is needed, and leave kills to the caller */
};

struct governor {
	struct arena arena;
	atomic_bool gave_up;	/* on a borrowed cgroup, whose limit it has lifted; it has said why */

	/* Private. */
	struct members members;
	int device;
	struct lineage lineage;
	struct agents agents;
	struct limit limit;
	struct kills kills;
	struct outside_watch outside;

	pthread_mutex_t lock;	/* for @evidence */
	struct evidence evidence;

	pthread_t monitor;
	bool monitoring;
	int stop;		/* an eventfd that ends the monitor */
	uint64_t reclaimed_before;	/* from the cgroup, when the arena was made */
	bool limit_met;
	bool told_stuck, told_lingering;
	struct arena_stats last_look;
};

int governor_start(struct governor *gov, const struct members *members,
		   const struct arena_options *options);

/* Ends the arena.  The members go on, with their pages wherever they are. */
void governor_stop(struct governor *gov);

/*
 * If the kernel has chosen too many of the victims since the limit was first met: why, in words
 * that can follow a colon.  Otherwise NULL.  The caller frees them.  It reads the arena's
 * counters and the cgroup's, so call it after a measured run, and before governor_stop().
 */
char *governor_kernel_cause(struct governor *gov);

/*
 * Ends the monitor, and prints the summary unless @quiet, and any warnings.  Returns whether
 * the kernel has killed a member.
 */
bool governor_report(struct governor *gov, bool quiet);

#endif /* PAGELAB_TOOLS_GOVERNOR_H */
