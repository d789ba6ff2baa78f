// SPDX-License-Identifier: GPL-2.0
/*
 * Snapshots, by FICLONE and FICLONERANGE.  Frames are never shared.  The source
 * is frozen, unmapped and written back, and the destination gets references to
 * its slots.  A page that is written again always takes a new slot, so that is
 * all the copy-on-write there is to do, and nothing is read.
 *
 * An mlocked page must not reach the disk, so its copy gets a slot in memory.
 */
#include "mount/fs/fs.h"

/* Write-back passes over a pinned page, so its slot may be behind. */
static bool slot_is_current(struct arena *arena, void *entry)
{
	struct frame *frame = entry;

	return xa_is_value(entry) || !PageUptodate(frame->page) ||
	       !(frame_dirty(arena, frame) || frame_info(frame)->exposed ||
		 frame_pinned(arena, frame));
}

/* An entry with what @entry holds, for the destination.  May drop arena->lock. */
static int snapshot_entry(struct arena *arena, void *entry, void **copy)
{
	struct frame *frame = entry;
	u32 slot = entry_slot(entry), sum;
	bool mlocked;
	int err;

	if (slot_is_current(arena, entry)) {
		*copy = entry_as_stored(entry);
		return slot == NO_SLOT ? 0 : slot_share(arena_store(arena), slot);
	}
	if (frame_poisoned(arena, frame))
		return -EIO;
	mlocked = ptes_mlocked(arena, frame);
	slot = slot_alloc(arena_store(arena));
	mutex_unlock(&arena->lock);
	err = store_write_copy(arena_store(arena), frame->page, slot, mlocked, &sum);
	if (!mlocked)
		count(arena, err ? COUNT_IO_ERRORS : COUNT_PAGE_OUTS, 1);
	mutex_lock(&arena->lock);
	if (err)
		slot_put(arena_store(arena), slot);
	else
		*copy = stored_entry(slot, sum);
	return err;
}

static int clone_page(struct arena_file *dst, pgoff_t index, void *entry)
{
	void *copy;
	int err;

	/* Claim first: only that makes sure of a slot. */
	err = file_can_claim(dst, 1) ?: file_store(dst, index, ZERO_ENTRY);
	return err ?: snapshot_entry(file_arena(dst), entry, &copy) ?: file_store(dst, index, copy);
}

static unsigned long count_pages(struct arena_file *file, pgoff_t first, pgoff_t nr)
{
	unsigned long index, total = 0;
	void *entry;

	xa_for_each_range(&file->pages, index, entry, first, first + nr - 1) {
		total++;
		cond_resched();
	}
	return total;
}

static int clone_frozen(struct arena_file *src, pgoff_t from, struct arena_file *dst, pgoff_t to,
			pgoff_t nr)
{
	unsigned long added = count_pages(src, from, nr), freed = count_pages(dst, to, nr);
	struct arena *arena = file_arena(src);
	unsigned long index, n = 0;
	void *entry;
	int err;

	mutex_lock(&arena->lock);
	err = file_can_claim(dst, added - min(added, freed));
	mutex_unlock(&arena->lock);
	if (err)
		return err;

	ptes_unmap(src, from, nr, false);
	err = reclaim_range(src, from, from + nr, false);
	if (err)
		return err;
	file_remove_range(dst, to, to + nr);

	mutex_lock(&arena->lock);
	xa_for_each_range(&src->pages, index, entry, from, from + nr - 1) {
		err = clone_page(dst, index - from + to, entry);
		if (err)
			break;
		arena_yield(arena, ++n);
	}
	mutex_unlock(&arena->lock);
	return err;
}

static int clone_pages(struct arena_file *src, pgoff_t from, struct arena_file *dst, pgoff_t to,
		       pgoff_t nr)
{
	int err;

	/* Both inodes are locked, so no one else takes these two together. */
	mutex_lock(&src->freeze_lock);
	file_freeze(src);
	if (dst != src) {
		mutex_lock_nested(&dst->freeze_lock, SINGLE_DEPTH_NESTING);
		file_freeze(dst);
	}
	err = clone_frozen(src, from, dst, to, nr);
	if (dst != src) {
		file_thaw(dst);
		mutex_unlock(&dst->freeze_lock);
	}
	file_thaw(src);
	mutex_unlock(&src->freeze_lock);
	return err;
}

loff_t arena_remap_range(struct file *in, loff_t pos_in, struct file *out, loff_t pos_out,
			 loff_t len, unsigned int flags)
{
	struct inode *src = file_inode(in), *dst = file_inode(out);
	struct arena *arena = file_arena(to_file(src));
	unsigned int shift = arena_shift(arena);
	int err;

	/* copy_file_range() comes with CAN_SHORTEN, and is better served by copying. */
	if (flags || arena_store(arena)->static_layout)
		return -EOPNOTSUPP;

	lock_two_nondirectories(src, dst);
	/* This allows whole pages only, or the source's last if it ends the destination too. */
	err = generic_remap_file_range_prep(in, pos_in, out, pos_out, &len, flags);
	if (!err && len) {
		err = clone_pages(to_file(src), pos_in >> shift, to_file(dst), pos_out >> shift,
				  arena_pages(arena, len));
		if (!err && pos_out + len > dst->i_size)
			i_size_write(dst, pos_out + len);
	}
	unlock_two_nondirectories(src, dst);
	return err ?: len;
}
