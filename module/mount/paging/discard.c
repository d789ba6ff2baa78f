// SPDX-License-Identifier: GPL-2.0
/* Throwing pages away: when they are truncated, or could not be read. */
#include "mount/paging/paging.h"

/* Throw away what a locked, resident frame holds. */
void frame_discard(struct arena *arena, struct frame *frame)
{
	frame_wait_faults(arena, frame);
	window_forget(arena, frame);
	if (frame_mapped(arena, frame))
		ptes_unmap(frame_file(frame), frame_index(frame), 1, false);
	pl_engine_remove(&arena->engine, &frame->core, false);
	frame_retire(arena, frame, false);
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
