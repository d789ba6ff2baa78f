/* SPDX-License-Identifier: GPL-2.0 */
/* The processes that use an arena.  arena->lock covers them. */
#ifndef PAGELAB_MEMBERS_H
#define PAGELAB_MEMBERS_H

#include <linux/hashtable.h>

#include "core/base/arena.h"

/**
 * struct members - all of them
 * @table: by their struct pid
 * @ticked_ms: when the timer last advanced virtual time
 */
struct members {
	DECLARE_HASHTABLE(table, 6);
	u64 ticked_ms;
};

/**
 * struct member - a process that uses the arena
 * @core: the engine's part
 * @node: in members.table
 * @pid: its thread group
 * @runtime_ns: CPU time already added to its virtual time
 * @traced_quota: its quota at the last tick
 * @held: it waits at its next reference; follows @core.held
 */
struct member {
	struct pl_member core;
	struct hlist_node node;
	struct pid *pid;
	u64 runtime_ns;
	u32 traced_quota;
	bool held;
};

static inline struct member *to_member(struct pl_member *core)
{
	return container_of(core, struct member, core);
}

#define for_each_arena_member(member, bucket, arena) \
	hash_for_each((arena)->members->table, bucket, member, node)

struct member *member_of(struct arena *arena, struct pid *pid);
bool member_ending(struct arena *arena, struct pl_member *core);
pid_t member_pid(struct arena *arena, struct pl_member *core);
u32 members_held(struct arena *arena);
void members_reap(struct arena *arena);
void members_tick(struct arena *arena, u32 tick_ms);
void members_destroy(struct arena *arena);

#endif /* PAGELAB_MEMBERS_H */
