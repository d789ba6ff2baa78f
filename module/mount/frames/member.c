// SPDX-License-Identifier: GPL-2.0
/*
 * The processes that use a mount, and their pages.
 *
 * A page belongs to the process that brought it in.  When that one exits or is
 * swapped out, the page is handed on to another that maps it.  If there is none
 * at exit, it is nobody's until the next process refers to it.
 */
#include "mount/frames/frames.h"

static struct member *member_using(struct arena *arena, const struct mm_struct *mm)
{
	struct member *member;
	unsigned int bucket;

	for_each_arena_member(member, bucket, arena)
		if (to_mount_member(member)->mm == mm)
			return member;
	return NULL;
}

struct heir_search {
	struct arena *arena;
	bool users_only;
	struct member *heir;
};

static bool consider_heir(struct vm_area_struct *vma, bool present, void *data)
{
	struct heir_search *search = data;
	struct member *member;

	if (!present && (search->users_only || search->heir))
		return false;
	member = member_using(search->arena, vma->vm_mm);
	if (!member || member->core.held)
		return false;
	search->heir = member;
	return present;
}

/*
 * Give @frame, whose owner is held or gone, to a member that has used it.  If the
 * owner is gone, one that only maps it will do.  Returns false if there is none.
 */
bool member_hand_on(struct arena *arena, struct frame *frame)
{
	struct heir_search search = {
		.arena = arena,
		.users_only = pl_engine_owner(&arena->engine, &frame->core)->held,
	};

	lockdep_assert_held(&arena->lock);
	if (mapping_mapped(frame->page->mapping))
		ptes_each_vma(frame_file(frame), frame, consider_heir, &search);
	if (search.heir)
		pl_engine_chown(&arena->engine, &frame->core, &search.heir->core);
	return search.heir;
}

/* @member has exited. */
void member_bequeath(struct arena *arena, struct member *member)
{
	u32 nr, left = member->core.resident;
	struct frame *frame;

	for (nr = 0; left && (frame = frame_next(arena, &nr)); nr++) {
		if (frame->core.owner != member->core.id)
			continue;
		member_hand_on(arena, frame);
		left--;
		cond_resched();
	}
	pl_free(to_mount_member(member)->saved);
}

/* Lasts as long as the process.  One that cannot join counts as nobody. */
struct pl_member *member_current(struct arena *arena)
{
	struct member *member;

	member = current->flags & PF_KTHREAD ? NULL : member_of(arena, task_tgid(current));
	if (!member)
		return &arena->engine.nobody;
	to_mount_member(member)->mm = current->mm;
	return &member->core;
}

static bool add_to_size(struct vm_area_struct *vma, bool present, void *data)
{
	struct arena_file *file = data;
	struct arena *arena = file_arena(file);
	struct member *member = member_using(arena, vma->vm_mm);
	u64 pages = arena_pages(arena, vma->vm_end - vma->vm_start);
	struct mount_member *own;

	if (!member)
		return false;
	own = to_mount_member(member);
	if (own->sizing != file) {
		own->sizing = file;
		own->unsized = file->inode.i_blocks >> (arena_shift(arena) - SECTOR_SHIFT);
	}
	pages = min(pages, own->unsized);
	own->unsized -= pages;
	member->core.size += pages;
	return false;
}

/* A process's size is what it maps of each file, up to the pages that the file has. */
void members_measure(struct arena *arena)
{
	struct arena_file *file;
	struct member *member;
	unsigned int bucket;
	unsigned long ino;

	if (!READ_ONCE(arena->engine.proportional))
		return;
	mutex_lock(&arena_frames(arena)->inodes_lock);
	mutex_lock(&arena->lock);
	for_each_arena_member(member, bucket, arena) {
		member->core.size = 0;
		to_mount_member(member)->sizing = NULL;
	}
	xa_for_each_marked(&arena_frames(arena)->inodes, ino, file, INODE_MAPPED)
		ptes_each_vma(file, NULL, add_to_size, file);
	for_each_arena_member(member, bucket, arena)
		member->core.size = max_t(u64, member->core.size, member->core.working_set);
	mutex_unlock(&arena->lock);
	mutex_unlock(&arena_frames(arena)->inodes_lock);
}
