/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What "run --memory all" and "attach" need of the machine: swap, no swap readahead,
 * and a cgroup.  machine_return() gives it all back.
 */
#ifndef PAGELAB_TOOLS_HOST_H
#define PAGELAB_TOOLS_HOST_H

#include "arena/arena.h"

struct host {
	/* Set by the caller: an existing cgroup, or one to be made, or neither. */
	char cgroup[PATH_MAX];
	bool make_cgroup;

	int folder;		/* of @cgroup, open; or -1 */
};

/*
 * Takes the backing device and the readahead out of @options, which leaves those of
 * the arena itself.  Returns 0, or -1 with the cause in arena_error().
 */
int host_borrow(struct host *host, struct arena_options *options);

#endif /* PAGELAB_TOOLS_HOST_H */
