// SPDX-License-Identifier: GPL-2.0
/*
 * The pages of a file.  A page claims room in the store for as long as it
 * exists, so that evicting it can never run out of space.
 *
 * In the dynamic layout each page remembers the slot that it was last given.  In
 * the static layout the slot follows from the page's index and the file's extent,
 * and the page remembers only that it has been written, as SLOT_IN_EXTENT.  So
 * moving a file changes no page.
 */
#include "mount/frames/frames.h"

/* In the static layout the file's extent has made sure of this already. */
int file_can_claim(struct arena_file *file, unsigned long nr)
{
	struct arena *arena = file_arena(file);

	lockdep_assert_held(&arena->lock);
	return nr <= arena_store(arena)->size - arena_frames(arena)->claimed ? 0 : -ENOSPC;
}

/* Every change to file->pages comes here.  A NULL @entry removes the page. */
int file_store(struct arena_file *file, pgoff_t index, void *entry)
{
	struct arena *arena = file_arena(file);
	XA_STATE(xas, &file->pages, index);
	void *old;
	int added;

	lockdep_assert_held(&arena->lock);
	do {
		xas_lock(&xas);
		old = xas_store(&xas, entry);
		if (entry && !xa_is_value(entry))
			xas_set_mark(&xas, PAGE_RESIDENT);
		else if (entry)
			xas_clear_mark(&xas, PAGE_RESIDENT);
		xas_unlock(&xas);
	} while (xas_nomem(&xas, GFP_NOIO | __GFP_NOWARN));
	if (xas_error(&xas))
		return xas_error(&xas);

	added = !!entry - !!old;
	arena_frames(arena)->claimed += added;
	file->inode.i_blocks += added * (long)BIT(arena_shift(arena) - SECTOR_SHIFT);
	return 0;
}

/* Make the pages from @first to before @end exist, as zeroes. */
int file_claim_range(struct arena_file *file, pgoff_t first, pgoff_t end)
{
	struct arena *arena = file_arena(file);
	unsigned long index, missing = end - first;
	void *entry;
	int err;

	xa_for_each_range(&file->pages, index, entry, first, end - 1)
		missing--;

	mutex_lock(&arena->lock);
	err = file_can_claim(file, missing);
	for (index = first; index < end && !err; index++) {
		arena_yield(arena, index);
		if (fatal_signal_pending(current))
			err = -EINTR;
		else if (!xa_load(&file->pages, index))
			err = file_can_claim(file, 1) ?: file_store(file, index, UNUSED_ENTRY);
	}
	mutex_unlock(&arena->lock);
	return err;
}

/* The slot meant by @slot, as the page at @index remembers it. */
u32 file_slot(struct arena_file *file, pgoff_t index, u32 slot)
{
	if (!arena_store(file_arena(file))->static_layout)
		return slot;
	return file->extent->start + index + (index >= file->split ? file->gap : 0);
}

/* Where in the store the page is, if it has been written. */
u32 frame_slot(const struct frame *frame)
{
	u32 slot = frame_info(frame)->slot;

	return slot == NO_SLOT ? NO_SLOT : file_slot(frame_file(frame), frame_index(frame), slot);
}

/* What a page should remember in place of @old when it is written again. */
u32 file_new_slot(struct arena_file *file, u32 old)
{
	struct store *store = arena_store(file_arena(file));

	if (store->static_layout)
		return SLOT_IN_EXTENT;
	if (old != NO_SLOT)
		slot_put(store, old);
	return slot_alloc(store);
}

void file_put_slot(struct arena_file *file, pgoff_t index, u32 slot)
{
	struct store *store = arena_store(file_arena(file));

	if (slot == NO_SLOT)
		return;
	if (store->static_layout)
		store_discard(store, file_slot(file, index, slot));
	else
		slot_put(store, slot);
}
