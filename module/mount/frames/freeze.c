// SPDX-License-Identifier: GPL-2.0
/* Holding a file still, for a snapshot or a move in the store. */
#include "mount/frames/frames.h"

/* Wait for the faults and the I/O that are under way on the file's frames. */
static void wait_idle(struct arena_file *file)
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
	wait_idle(file);
}

void file_thaw(struct arena_file *file)
{
	set_frozen(file, false);
}
