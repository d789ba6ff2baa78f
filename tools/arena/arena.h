/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Arenas, seen from user space: mounting one and using its debugfs folder.
 *
 * Nothing here prints.  A function that fails returns -1 or NULL, and
 * arena_error() then has a message for the user that names the cause.
 */
#ifndef PAGELAB_TOOLS_ARENA_H
#define PAGELAB_TOOLS_ARENA_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "error.h"
#include "options.h"

#define ARENA_DEBUGFS		"/sys/kernel/debug/pagelab"
#define ARENA_MAX_STATS		96	/* the module has about 60 */

struct arena {
	char name[ARENA_NAME_MAX];
	char path[PATH_MAX];	/* mount point; empty after arena_attach_name() */
	bool temporary;
};

struct arena_stats {
	unsigned int count;
	struct {
		char name[32];
		uint64_t value;
	} entry[ARENA_MAX_STATS];
};

/* Succeeds if the module is loaded and this user can reach its debugfs folder. */
int arena_check_module(void);

/*
 * Mounts a temporary arena or, with @options->existing, attaches to that one
 * and applies the other options to it as settings.
 *
 * The caller moves to a mount namespace of its own before its first temporary
 * arena, so that the kernel unmounts the arena once the caller and its
 * descendants are gone, however they end.  Call it before starting threads.
 */
int arena_open(struct arena *arena, const struct arena_options *options);

/* As arena_open(), for a temporary tmpfs.  Only @arena->path and arena_close() apply to it. */
int arena_open_tmpfs(struct arena *arena, const char *mount_options);

int arena_attach(struct arena *arena, const char *mount_point);
int arena_attach_name(struct arena *arena, const char *name);

/* Unmounts a temporary arena.  If it is still in use, it goes with its last user. */
void arena_close(struct arena *arena);

/* Every arena on the machine, sorted by name.  Returns the count; free() @arenas. */
int arena_list(struct arena **arenas);

/* @file is relative to the arena's debugfs folder: "frames", "params/tau", "record". */
int arena_open_file(const struct arena *arena, const char *file, int flags);

/* The whole of @file without its last newline.  The caller frees it. */
char *arena_read(const struct arena *arena, const char *file);

/* On a refusal, arena_error() has the module's own reason. */
int arena_write(const struct arena *arena, const char *file, const char *value);

/* Changes an arena, either in all of @options or in none. */
int arena_configure(const struct arena *arena, const struct arena_options *options);

/* Switches to @policy, which may carry parameters. */
int arena_set_policy(const struct arena *arena, const char *policy);

/* The name of the current policy.  The caller frees it. */
char *arena_policy(const struct arena *arena);

/* If a policy has been replaced since @before, which may be NULL: why.  The caller frees it. */
char *arena_policy_failure(const struct arena *arena, const struct arena_stats *before,
			   const struct arena_stats *after);

int arena_read_stats(const struct arena *arena, struct arena_stats *stats);

/* Those of the stats that cost no walk over the frames: for polling during a run. */
int arena_read_counters(const struct arena *arena, struct arena_stats *stats);

/* The counter called @name, or 0 if the module has none. */
uint64_t arena_stat(const struct arena_stats *stats, const char *name);

/* How much that has grown since @before, which may be NULL. */
static inline uint64_t arena_growth(const struct arena_stats *before,
				    const struct arena_stats *after, const char *name)
{
	return arena_stat(after, name) - (before ? arena_stat(before, name) : 0);
}

#endif /* PAGELAB_TOOLS_ARENA_H */
