/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paging daemon keeps the number of free frames between the watermarks.  This is
 * its rule.  Each kind of arena brings the threads, and evicts in its own way.
 */
#ifndef PAGELAB_DAEMON_H
#define PAGELAB_DAEMON_H

#include "core/base/arena.h"

/* Most victims to choose at a time.  Faults wait for arena->lock meanwhile. */
#define DAEMON_BATCH	64

/* Frames to evict so that @target will be free once the writes under way end. */
static inline long daemon_shortfall(const struct arena *arena, u32 target)
{
	return (long)target + READ_ONCE(arena->engine.used) + READ_ONCE(arena->withheld) -
	       READ_ONCE(arena->leaving) - READ_ONCE(arena->engine.limit);
}

static inline bool daemon_needed(const struct arena *arena)
{
	return daemon_shortfall(arena, READ_ONCE(arena->free_low)) > 0;
}

bool daemon_run(struct arena *arena);
void watermarks_update(struct arena *arena);

#endif /* PAGELAB_DAEMON_H */
