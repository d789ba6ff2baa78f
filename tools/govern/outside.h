/* SPDX-License-Identifier: GPL-2.0 */
/* What a process that is governed by its PID uses besides its frames. */
#ifndef PAGELAB_GOVERN_OUTSIDE_H
#define PAGELAB_GOVERN_OUTSIDE_H

#include <sys/types.h>

#include "arena/arena.h"

struct file_io {
	uint64_t read, written;		/* bytes, through any descriptor */
	uint64_t from_disk, to_disk;
};

struct outside_watch {
	pid_t pid;
	struct file_io before;
	uint64_t mapped;		/* pages, at the last look */
	bool told_mapped, told_cache;
};

void outside_begin(struct outside_watch *watch, pid_t pid);

/* Warns, once for each kind, of what is large beside the frames. */
void outside_check(struct outside_watch *watch, const struct arena_stats *counters);

#endif /* PAGELAB_GOVERN_OUTSIDE_H */
