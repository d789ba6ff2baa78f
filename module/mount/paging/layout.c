// SPDX-License-Identifier: GPL-2.0
/*
 * The static layout: giving each file an extent of the store, and moving it to another.
 *
 * layout_lock is never held across I/O.  A move marks its file instead, which keeps
 * others from changing or freeing that file's extents, and so keeps the file alive.
 */
#include "mount/paging/paging.h"

void layout_init(struct paging *paging)
{
	mutex_init(&paging->layout_lock);
	INIT_LIST_HEAD(&paging->extents.all);
	init_waitqueue_head(&paging->move_wait);
}

/* Trade layout_lock for the file, frozen. */
static void begin_move(struct paging *paging, struct arena_file *file)
{
	file->moving = true;
	paging->moves_begun++;
	mutex_unlock(&paging->layout_lock);
	mutex_lock(&file->freeze_lock);
	file_freeze(file);
}

static void end_move(struct paging *paging, struct arena_file *file)
{
	file_thaw(file);
	mutex_unlock(&file->freeze_lock);
	mutex_lock(&paging->layout_lock);
	file->moving = false;
	WRITE_ONCE(paging->moves_ended, paging->moves_ended + 1);
	wake_up_all(&paging->move_wait);
}

/* Drop layout_lock until some move has ended.  Gives 0 or, if @state allows, -EINTR. */
static int wait_for_a_move(struct paging *paging, unsigned int state)
{
	unsigned long ended = paging->moves_ended;
	int err;

	mutex_unlock(&paging->layout_lock);
	err = wait_event_state(paging->move_wait, READ_ONCE(paging->moves_ended) != ended, state);
	mutex_lock(&paging->layout_lock);
	return err ? -EINTR : 0;
}

/* Will the frame be written anyway before its slot is read again? */
static bool needs_no_copy(struct arena *arena, struct frame *frame)
{
	/* A page that was stored before it was mlocked must not be stored again. */
	if (PageUptodate(frame->page) && !frame_poisoned(arena, frame) &&
	    ptes_mlocked(arena, frame))
		SetPageDirty(frame->page);
	return frame_dirty(arena, frame);
}

/* Copy one page of a frozen file to the extent at @start, if it is stored. */
static int copy_page_to(struct arena_file *file, pgoff_t index, void *entry, u32 start)
{
	struct arena *arena = file_arena(file);
	int err;

	/* A dirty page's slot is stale, and may be the remains of a failed write. */
	if (entry_slot(entry) == NO_SLOT || (!xa_is_value(entry) && needs_no_copy(arena, entry)))
		return 0;
	if (fatal_signal_pending(current))
		return -EINTR;
	err = store_copy(arena_store(arena), file_slot(file, index, SLOT_IN_EXTENT), start + index,
			 entry_sum(entry));
	if (err == -EIO)
		count(arena, COUNT_IO_ERRORS, 1);
	cond_resched();
	return err;
}

static void discard_slots(struct arena *arena, u32 start, u32 len)
{
	while (len--)
		store_discard(arena_store(arena), start++);
}

/* Move a file to a new extent.  If that fails, it stays where it was. */
static int relocate(struct arena_file *file, struct extent *to)
{
	struct arena *arena = file_arena(file);
	unsigned long index;
	void *entry;
	int err = 0;

	begin_move(arena_paging(arena), file);
	xa_for_each(&file->pages, index, entry) {
		err = copy_page_to(file, index, entry, to->start);
		if (err)
			break;
	}
	if (!err) {
		swap(file->extent, to);
		file->gap = 0;
	}
	if (to)
		discard_slots(arena, to->start, to->len);
	end_move(arena_paging(arena), file);

	if (to)
		extent_free(&arena_paging(arena)->extents, to);
	return err;
}

/*
 * Close the gap in a frozen file's extent.  The copy overwrites pages that
 * have already moved, so a failure cannot be undone: the gap stays where it is.
 */
static int close_gap(struct arena_file *file)
{
	struct extent *extent = file->extent;
	unsigned long index;
	void *entry;
	int err;

	if (!file->gap)
		return 0;
	xa_for_each_start(&file->pages, index, entry, file->split) {
		file->split = index;
		err = copy_page_to(file, index, entry, extent->start);
		if (err)
			return err;
		file_put_slot(file, index, SLOT_IN_EXTENT);
	}
	file->gap = 0;
	return 0;
}

/* Slide a file down over the hole before it, and give back its room to grow. */
static int slide(struct arena_file *file)
{
	struct paging *paging = arena_paging(file_arena(file));
	int err;

	begin_move(paging, file);
	err = close_gap(file);
	if (!err) {
		file->split = 0;
		mutex_lock(&paging->layout_lock);
		file->gap = extent_absorb_hole_before(&paging->extents, file->extent);
		mutex_unlock(&paging->layout_lock);
		err = close_gap(file);
	}
	end_move(paging, file);
	extent_shrink(&paging->extents, file->extent,
		      file->reserved + file->gap);
	return err;
}

/* Slide the files from slot *@from on, and advance it.  -EAGAIN at one that is moving. */
static int slide_from(struct paging *paging, u32 *from)
{
	struct extent *extent;
	int err;

	list_for_each_entry(extent, &paging->extents.all, link) {
		struct arena_file *file = extent->owner;

		if (!file || extent->start + extent->len <= *from)
			continue;
		err = file->moving ? -EAGAIN : slide(file);
		if (err)
			return err;
		*from = extent->start + extent->len;
	}
	return 0;
}

int layout_compact(struct arena *arena)
{
	struct paging *paging = arena_paging(arena);
	u32 from = 0;
	int err;

	if (!arena_store(arena)->static_layout)
		return refuse(arena->name, -EINVAL, "compact: the layout is not static");
	mutex_lock(&paging->layout_lock);
	err = slide_from(paging, &from);
	while (err == -EAGAIN)
		err = wait_for_a_move(paging, TASK_KILLABLE) ?: slide_from(paging, &from);
	mutex_unlock(&paging->layout_lock);
	return err ? refuse(arena->name, err, "compact: stopped early (%pe)", ERR_PTR(err)) : 0;
}

/* -EAGAIN if it has to wait for a move. */
static int reserve(struct arena_file *file, u32 slots, bool appending)
{
	struct paging *paging = arena_paging(file_arena(file));
	struct extent_map *map = &paging->extents;
	struct extent *extent = file->extent;

	if (file->moving)
		return -EAGAIN;
	if (extent && (extent->len >= slots + file->gap ||
		       extent_grow(map, extent, slots + file->gap)))
		return 0;

	/* Files that grow by turns would otherwise move at every write. */
	extent = ERR_PTR(-ENOSPC);
	if (file->extent && appending)
		extent = extent_alloc(map, slots + slots / 2, file);
	if (IS_ERR(extent))
		extent = extent_alloc(map, slots, file);
	/* A file has more room while it moves than it will have afterwards. */
	if (extent == ERR_PTR(-ENOSPC) && paging->moves_begun != paging->moves_ended)
		return -EAGAIN;
	return IS_ERR(extent) ? PTR_ERR(extent) : relocate(file, extent);
}

/* In the static layout, see that the file's extent covers @bytes. */
int layout_grow(struct arena_file *file, loff_t bytes, bool appending)
{
	struct arena *arena = file_arena(file);
	pgoff_t slots = arena_pages(arena, bytes);
	int err;

	lockdep_assert_held_write(&file->inode.i_rwsem);
	if (!arena_store(arena)->static_layout || slots <= file->reserved)
		return 0;
	if (slots > arena_store(arena)->size)
		return -ENOSPC;
	mutex_lock(&arena_paging(arena)->layout_lock);
	err = reserve(file, slots, appending);
	while (err == -EAGAIN)
		err = wait_for_a_move(arena_paging(arena), TASK_KILLABLE) ?:
		      reserve(file, slots, appending);
	if (!err)
		file->reserved = slots;
	mutex_unlock(&arena_paging(arena)->layout_lock);
	return err;
}

/* The file has no page beyond @bytes any more. */
void layout_shrink(struct arena_file *file, loff_t bytes)
{
	struct arena *arena = file_arena(file);

	if (!file->reserved)
		return;
	mutex_lock(&arena_paging(arena)->layout_lock);
	while (file->moving)
		wait_for_a_move(arena_paging(arena), TASK_UNINTERRUPTIBLE);
	file->reserved = min_t(pgoff_t, file->reserved, arena_pages(arena, bytes));
	if (file->reserved) {
		extent_shrink(&arena_paging(arena)->extents, file->extent,
			      file->reserved + file->gap);
	} else {
		extent_free(&arena_paging(arena)->extents, file->extent);
		file->extent = NULL;
		file->gap = 0;
	}
	mutex_unlock(&arena_paging(arena)->layout_lock);
}

/* Change how much the store may hold, in either layout.  @bytes is as for store_open(). */
int layout_resize(struct arena *arena, u64 bytes)
{
	long slots = store_prepare(arena_store(arena), arena->name, bytes);
	int err = 0;

	if (slots < 0)
		return slots;
	mutex_lock(&arena_paging(arena)->layout_lock);
	mutex_lock(&arena->lock);
	if (slots < arena_frames(arena)->claimed)
		err = refuse(arena->name, -EINVAL, "size: %ld pages are fewer than the %u in use",
			     slots, arena_frames(arena)->claimed);
	else if (arena_store(arena)->static_layout)
		err = extent_map_resize(&arena_paging(arena)->extents, slots + 1);
	if (!err)
		store_set_size(arena_store(arena), slots);
	mutex_unlock(&arena->lock);
	mutex_unlock(&arena_paging(arena)->layout_lock);
	if (err == -ENOSPC)
		return refuse(arena->name, -EINVAL,
			      "size: a file lies beyond slot %ld; 'compact' may help", slots);
	return err;
}

void layout_usage(struct arena *arena, struct store_usage *usage)
{
	struct extent *extent;

	*usage = (struct store_usage){};
	if (!arena_store(arena)->static_layout) {
		slots_usage(arena_store(arena), usage);
		return;
	}
	mutex_lock(&arena_paging(arena)->layout_lock);
	list_for_each_entry(extent, &arena_paging(arena)->extents.all, link) {
		if (extent->owner) {
			usage->used += extent->len;
		} else {
			usage->holes++;
			usage->largest_hole = max(usage->largest_hole, extent->len);
		}
	}
	mutex_unlock(&arena_paging(arena)->layout_lock);
}

int layout_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	struct extent *extent;

	seq_puts(m, "   start    slots file\n");
	mutex_lock(&arena_paging(arena)->layout_lock);
	list_for_each_entry(extent, &arena_paging(arena)->extents.all, link) {
		struct arena_file *file = extent->owner;

		seq_printf(m, "%8u %8u ", extent->start, extent->len);
		if (file)
			seq_printf(m, "%lu\n", (unsigned long)file->inode.i_ino);
		else
			seq_puts(m, "-\n");
	}
	mutex_unlock(&arena_paging(arena)->layout_lock);
	return 0;
}
