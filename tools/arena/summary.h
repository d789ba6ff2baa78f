/* SPDX-License-Identifier: GPL-2.0 */
/* What an arena has done over some time, on standard error. */
#ifndef PAGELAB_TOOLS_ARENA_SUMMARY_H
#define PAGELAB_TOOLS_ARENA_SUMMARY_H

#include "arena.h"

/* @before may be NULL, for all of the arena's life. */
void arena_summarize(const struct arena *arena, const struct arena_stats *before,
		     const struct arena_stats *after);

/* What even a quiet command has to say: that the policy failed. */
void arena_warn(const struct arena *arena, const struct arena_stats *before,
		const struct arena_stats *after);

#endif /* PAGELAB_TOOLS_ARENA_SUMMARY_H */
