// SPDX-License-Identifier: GPL-2.0
/*
 * Seeing every reference.  Only the pages in a small window stay mapped, so a
 * reference to any other is a page fault, if only a minor one.  With a window
 * of one page, all that goes unseen is a repeat of the previous reference.
 *
 * A page that enters by a load is mapped writable all the same.  Whether it was
 * stored to shows when it leaves, in the dirty bit that unmapping harvests.
 */
#include "mount/observe/observe.h"

/* Pages whose fault is still in progress cannot leave, and overfill the window. */
#define WINDOW_SLOTS	(2 * WINDOW_MAX)

struct window_entry {
	struct frame *frame;
	pid_t pid;
	bool written;
};

/* The entries are in order of arrival. */
struct window {
	u32 size;
	u32 nr;
	struct window_entry entries[WINDOW_SLOTS];
};

struct window *window_alloc(void)
{
	return kvzalloc(sizeof(struct window), GFP_KERNEL);
}

static void report_store(struct arena *arena, struct window_entry *entry)
{
	if (entry->written || !frame_flagged_dirty(arena, entry->frame))
		return;
	record(arena, entry->frame->core.page, entry->pid, PAGELAB_REF_WRITE);
	entry->written = true;
}

/* For the pages that may never leave, because the program has finished. */
void window_report_stores(struct arena *arena)
{
	struct window *window = arena_observers(arena)->window;
	u32 i;

	lockdep_assert_held(&arena->lock);
	for (i = 0; window && i < window->nr; i++) {
		ptes_inspect(arena, window->entries[i].frame);
		report_store(arena, &window->entries[i]);
	}
}

static void leave(struct arena *arena, struct window_entry *entry)
{
	struct window *window = arena_observers(arena)->window;
	struct frame *frame = entry->frame;

	frame_wait_faults(arena, frame);
	ptes_unmap(frame_file(frame), frame_index(frame), 1, false);
	report_store(arena, entry);
	frame_info(frame)->windowed = false;
	window->nr--;
	memmove(entry, entry + 1, (window->entries + window->nr - entry) * sizeof(*entry));
}

static struct window_entry *find(struct window *window, struct frame *frame)
{
	struct window_entry *entry = window->entries + window->nr - 1;

	while (entry->frame != frame)
		entry--;
	return entry;
}

/* Let the oldest pages go until @keep remain, as far as they can. */
static void shrink(struct arena *arena, u32 keep, struct frame *spare, const struct span *span)
{
	struct window *window = arena_observers(arena)->window;
	u32 i = 0;

	while (window->nr > keep && i < window->nr) {
		struct frame *frame = window->entries[i].frame;

		if (frame == spare || span_has(span, frame) || PageLocked(frame->page))
			i++;
		else
			leave(arena, &window->entries[i]);
	}
}

/* Before a reference to @wanted, NULL if not resident.  False if it has to wait. */
bool window_make_room(struct arena *arena, struct frame *wanted, const struct span *span)
{
	struct window *window = arena_observers(arena)->window;

	lockdep_assert_held(&arena->lock);
	if (!window)
		return true;
	shrink(arena, window->size - !(wanted && frame_info(wanted)->windowed), wanted, span);
	return window->nr < WINDOW_SLOTS;
}

/* The current process refers to @frame, which it has locked. */
void window_reference(struct arena *arena, struct frame *frame, bool write)
{
	struct window *window = arena_observers(arena)->window;
	pid_t pid = task_tgid_nr(current);
	struct window_entry *entry;

	if (!window)
		return;
	record(arena, frame->core.page, pid, write ? PAGELAB_REF_WRITE : PAGELAB_REF_READ);
	if (frame_info(frame)->windowed) {
		entry = find(window, frame);
	} else {
		entry = &window->entries[window->nr++];
		*entry = (struct window_entry){ .frame = frame };
		frame_info(frame)->windowed = true;
		/* M remembers the old stores, so that the flag can show a new one. */
		if (frame_clear_dirty_flags(arena, frame))
			pl_engine_touch(&arena->engine, &frame->core, PL_M);
	}
	entry->pid = pid;
	entry->written |= write;
}

/* @frame, which the caller has locked, is about to lose its page. */
void window_forget(struct arena *arena, struct frame *frame)
{
	lockdep_assert_held(&arena->lock);
	if (frame_info(frame)->windowed)
		leave(arena, find(arena_observers(arena)->window, frame));
}

/* R is about to be cleared, so even a repeated reference has to be seen. */
void window_empty(struct arena *arena)
{
	lockdep_assert_held(&arena->lock);
	if (arena_observers(arena)->window)
		shrink(arena, 0, NULL, NULL);
}

/* Go over to the empty @window, or to none.  A new one needs window_unmap_all(). */
void window_replace(struct arena *arena, struct window *window, u32 size)
{
	struct window *old = arena_observers(arena)->window;

	window_empty(arena);
	while (old && old->nr)
		frame_info(old->entries[--old->nr].frame)->windowed = false;
	kvfree(old);
	if (window)
		window->size = size;
	WRITE_ONCE(arena_observers(arena)->window, window);
}

/*
 * For a fault whose frame is locked and has just been found up to date: did the
 * window open after its reference, so that it has to start over?
 */
bool window_missed(struct arena *arena, struct frame *frame)
{
	smp_mb__after_atomic();	/* setting PG_uptodate; pairs with wait_for_faults() */
	return READ_ONCE(arena_observers(arena)->window) && !frame_info(frame)->windowed;
}

/* Wait for the faults that are about to set a PTE.  The rest will see window_missed(). */
static void wait_for_faults(struct arena *arena)
{
	struct frame *frame;
	u32 nr = 0;

	mutex_lock(&arena->lock);
	smp_mb();	/* setting the window; pairs with window_missed() */
	while ((frame = frame_next(arena, &nr))) {
		if (PageUptodate(frame->page) && PageLocked(frame->page) &&
		    !frame_info(frame)->in_batch) {
			frame_wait(arena, frame, false);
			continue;
		}
		frame_wait_faults(arena, frame);
		arena_yield(arena, ++nr);
	}
	mutex_unlock(&arena->lock);
}

/* Take away the mappings that were made before there was a window. */
void window_unmap_all(struct arena *arena)
{
	struct arena_file *file;
	unsigned long ino;

	wait_for_faults(arena);
	mutex_lock(&arena_frames(arena)->inodes_lock);
	xa_for_each_marked(&arena_frames(arena)->inodes, ino, file, INODE_MAPPED)
		unmap_mapping_range(file->inode.i_mapping, 0, 0, false);
	mutex_unlock(&arena_frames(arena)->inodes_lock);
}
