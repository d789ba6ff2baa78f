/* SPDX-License-Identifier: GPL-2.0 */
/* The processes that use an arena.  arena->lock covers them. */
#ifndef PAGELAB_FRAMES_MEMBER_H
#define PAGELAB_FRAMES_MEMBER_H

#include <linux/hashtable.h>

#include "core/base/arena.h"

struct arena_file;
struct frame;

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
 * @mm: its address space at its last reference; only ever compared
 * @runtime_ns: CPU time already added to its virtual time
 * @traced_quota: its quota at the last tick
 * @sizing: the file whose mappings are being added to its size
 * @unsized: pages of that file that are not in its size yet
 * @held: it waits at its next reference; follows @core.held
 * @saved: identities of its working set when it was swapped out, or NULL
 * @nr_saved: how many
 */
struct member {
	struct pl_member core;
	struct hlist_node node;
	struct pid *pid;
	const struct mm_struct *mm;
	u64 runtime_ns;
	u32 traced_quota;
	const struct arena_file *sizing;
	u64 unsized;
	bool held;
	u64 *saved;
	u32 nr_saved;
};

static inline struct member *to_member(struct pl_member *core)
{
	return container_of(core, struct member, core);
}

#define for_each_arena_member(member, bucket, arena) \
	hash_for_each((arena)->frames->members.table, bucket, member, node)

struct member *member_of(struct arena *arena, struct pid *pid);
struct pl_member *member_current(struct arena *arena);
bool member_ending(struct arena *arena, struct pl_member *core);
bool member_hand_on(struct arena *arena, struct frame *frame);
pid_t member_pid(struct arena *arena, struct pl_member *core);
void members_measure(struct arena *arena);
void members_reap(struct arena *arena);
void members_tick(struct arena *arena, u32 tick_ms);
void members_destroy(struct arena *arena);

#endif /* PAGELAB_FRAMES_MEMBER_H */
