// SPDX-License-Identifier: GPL-2.0
/*
 * The pages of a file.  A page claims room in the store for as long as it
 * exists, so that evicting it can never run out of space.
 */
#include "pagelab.h"

/* In the static layout the file's extent has made sure of this already. */
int file_can_claim(struct arena_file *file, unsigned long nr)
{
	struct arena *arena = file_arena(file);

	lockdep_assert_held(&arena->lock);
	return nr <= arena->store.size - arena->claimed ? 0 : -ENOSPC;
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
	arena->claimed += added;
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
			err = file_can_claim(file, 1) ?: file_store(file, index, ZERO_ENTRY);
	}
	mutex_unlock(&arena->lock);
	return err;
}

static void remove_page(struct arena_file *file, pgoff_t index)
{
	struct arena *arena = file_arena(file);
	struct frame *frame;
	void *entry;

	while (entry = xa_load(&file->pages, index), !xa_is_value(entry)) {
		frame = entry;
		if (trylock_page(frame->page))
			frame_discard(arena, frame);
		else
			frame_wait(arena, frame, false);
	}
	file_put_slot(file, index, entry_slot(entry));
	file_store(file, index, NULL);
	record(arena, page_id(file, index), task_tgid_nr(current), PAGELAB_REF_DISCARD);
}

/* Remove the pages from @first to before @end. */
void file_remove_range(struct arena_file *file, pgoff_t first, pgoff_t end)
{
	struct arena *arena = file_arena(file);
	unsigned long index, n = 0;
	void *entry;

	lockdep_assert_held(&file->freeze_lock);
	if (first >= end)
		return;
	ptes_unmap(file, first, end - first, false);

	mutex_lock(&arena->lock);
	xa_for_each_range(&file->pages, index, entry, first, end - 1) {
		remove_page(file, index);
		arena_yield(arena, ++n);
	}
	arena_wake(arena);
	mutex_unlock(&arena->lock);
}

/* Wait for the faults and the I/O that are under way on the file's frames. */
void file_wait_idle(struct arena_file *file)
{
	struct arena *arena = file_arena(file);
	unsigned long index = 0, n = 0;
	struct frame *frame;

	mutex_lock(&arena->lock);
	while ((frame = xa_find(&file->pages, &index, ULONG_MAX, PAGE_RESIDENT))) {
		if (PageLocked(frame->page)) {
			frame_wait(arena, frame, false);
			continue;
		}
		frame_wait_faults(arena, frame);
		index++;
		arena_yield(arena, ++n);
	}
	mutex_unlock(&arena->lock);
}

static void set_frozen(struct arena_file *file, bool frozen)
{
	struct arena *arena = file_arena(file);

	lockdep_assert_held(&file->freeze_lock);
	mutex_lock(&arena->lock);
	file->frozen = frozen;
	arena_wake(arena);
	mutex_unlock(&arena->lock);
}

/* Hold the file's entries and slots still.  Pages that are mapped stay so. */
void file_freeze(struct arena_file *file)
{
	set_frozen(file, true);
	file_wait_idle(file);
}

void file_thaw(struct arena_file *file)
{
	set_frozen(file, false);
}
