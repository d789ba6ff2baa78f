/* SPDX-License-Identifier: GPL-2.0 */
/* Noticing that the kernel has killed a member for want of memory. */
#ifndef PAGELAB_GOVERN_KILLS_H
#define PAGELAB_GOVERN_KILLS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#include "arena/arena.h"

struct kills {
	uint64_t count;
	int log;		/* readable when there may be news; or -1 */

	/* What the kernel's log said of the last. */
	bool at_limit;		/* a cgroup's, and not the end of the machine's memory */
	uint64_t locked;	/* pages */

	/* Private. */
	int cgroup;
	uint64_t before;
	pid_t root;
	char *members;		/* the arena's "processes" */
};

/* The members are in the open folder @cgroup or, if that is -1, are @root and its descendants. */
void kills_open(struct kills *kills, int cgroup, pid_t root);
void kills_close(struct kills *kills);

/* Notes who the descendants are.  Once one has been killed, it may be too late to ask. */
void kills_note_members(struct kills *kills, const struct arena *arena);

/* Returns how many have been killed since the last call. */
uint64_t kills_check(struct kills *kills);

#endif /* PAGELAB_GOVERN_KILLS_H */
