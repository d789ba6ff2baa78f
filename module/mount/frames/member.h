/* SPDX-License-Identifier: GPL-2.0 */
/* What a mount keeps of each process that uses it.  arena->lock covers it. */
#ifndef PAGELAB_FRAMES_MEMBER_H
#define PAGELAB_FRAMES_MEMBER_H

#include "core/runtime/members.h"

struct arena_file;
struct frame;

/**
 * struct mount_member - a member of a mount
 * @member: the core's part
 * @mm: its address space at its last reference; only ever compared
 * @sizing: the file whose mappings are being added to its size
 * @unsized: pages of that file that are not in its size yet
 * @saved: identities of its working set when it was swapped out, or NULL
 * @nr_saved: how many
 */
struct mount_member {
	struct member member;
	const struct mm_struct *mm;
	const struct arena_file *sizing;
	u64 unsized;
	u64 *saved;
	u32 nr_saved;
};

static inline struct mount_member *to_mount_member(struct member *member)
{
	return container_of(member, struct mount_member, member);
}

struct pl_member *member_current(struct arena *arena);
bool member_hand_on(struct arena *arena, struct frame *frame);
void member_bequeath(struct arena *arena, struct member *member);
void members_measure(struct arena *arena);

#endif /* PAGELAB_FRAMES_MEMBER_H */
