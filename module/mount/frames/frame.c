// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a frame:
 *
 *	free -> frame_alloc -> frame_install -> frame_read -> frame_verify
 *	     <------------------------- frame_retire <------- resident
 *
 * A frame gets its base pages when it is first used, and keeps them from one
 * eviction to the next, so a fault in a full arena allocates no page.
 */
#include "mount/frames/frames.h"

#define LOADED_MS_MASK	(BIT(27) - 1)

void frames_init(struct frames *frames)
{
	mutex_init(&frames->inodes_lock);
	xa_init_flags(&frames->inodes, XA_FLAGS_ALLOC1);
}

static struct page *base_pages_alloc(struct arena *arena)
{
	unsigned int order = arena->order, i;
	struct page *page;

	page = alloc_pages(GFP_USER | __GFP_NOWARN | (order ? __GFP_RETRY_MAYFAIL : 0), order);
	if (!page)
		return NULL;
	split_page(page, order);
	for (i = 0; i < arena_unit(arena); i++) {
		folio_ref_add(page_folio(page + i), FRAME_REFS - 1);
		/* On an inactive page, a second folio_mark_accessed() undoes the first. */
		folio_set_active(page_folio(page + i));
	}
	return page;
}

/* Whoever still has a pin keeps that base page, which is never used again. */
static void base_pages_put(struct arena *arena, struct frame *frame)
{
	struct page *page;

	set_page_private(frame->page, 0);
	for_each_base_page(page, arena, frame) {
		folio_clear_active(page_folio(page));
		folio_put_refs(page_folio(page), FRAME_REFS);
	}
	frame->page = NULL;
	arena_frames(arena)->populated--;
}

/*
 * A free frame for @member, or NULL if it has to evict.  arena->lock may be
 * dropped, and then the answer is -EAGAIN.
 */
struct frame *frame_alloc(struct arena *arena, struct pl_member *member)
{
	struct pl_frame *core = pl_engine_alloc(&arena->engine, member);
	struct frame *frame;
	struct page *page;

	lockdep_assert_held(&arena->lock);
	if (!core)
		return NULL;
	frame = to_frame(core);
	if (frame->page && frame_poisoned(arena, frame))
		base_pages_put(arena, frame);
	if (frame->page)
		return frame;

	mutex_unlock(&arena->lock);
	page = base_pages_alloc(arena);
	mutex_lock(&arena->lock);
	frame->page = page;
	arena_frames(arena)->populated += !!page;
	pl_engine_free(&arena->engine, core);
	return ERR_PTR(page ? -EAGAIN : -ENOMEM);
}

/*
 * Put @frame in place of @entry, locked and with no contents yet, for the
 * caller to give to the engine.  On failure the frame is freed.
 */
int frame_install(struct arena *arena, struct frame *frame, struct arena_file *file,
		  pgoff_t index, void *entry)
{
	pgoff_t pgoff = index << arena->order;
	struct page *page;
	int err;

	err = file_store(file, index, frame);
	if (err) {
		pl_engine_free(&arena->engine, &frame->core);
		return err;
	}
	lock_page(frame->page);		/* a free frame is never held for long */
	for_each_base_page(page, arena, frame) {
		page->mapping = file->inode.i_mapping;
		page_folio(page)->index = pgoff++;
		set_mask_bits(folio_flags(page_folio(page), 0),
			      BIT(PG_uptodate) | BIT(PG_mappedtodisk) | BIT(PG_referenced) |
			      BIT(PG_dirty) | BIT(PG_checked), 0);
	}
	*frame_info(frame) = (struct frame_info){
		.slot = entry_slot(entry),
		.loaded_ms = jiffies_to_msecs(jiffies) & LOADED_MS_MASK,
	};
	frame->core.host = entry == UNUSED_ENTRY ? 0 : entry_sum(entry);
	arena->peak_resident = max(arena->peak_resident, arena->engine.used);
	return 0;
}

u32 frame_resident_ms(const struct frame *frame)
{
	return (jiffies_to_msecs(jiffies) - frame_info(frame)->loaded_ms) & LOADED_MS_MASK;
}

static void read_done(void *private, struct page *page, int err)
{
	unsigned long *flags = folio_flags(page_folio(page), 0);

	if (err)
		count(private, COUNT_IO_ERRORS, 1);
	else
		folio_set_mappedtodisk(page_folio(page));
	if (test_and_clear_bit(PG_private_2, flags))
		wake_up_bit(flags, PG_private_2);
	else
		unlock_page(page);
}

/* Queue the read of a frame just installed.  It ends unlocked, but see page_in(). */
void frame_read(struct store_io *io, struct frame *frame)
{
	struct arena *arena = file_arena(frame_file(frame));

	io->store = arena_store(arena);
	io->op = REQ_OP_READ;
	io->done = read_done;
	io->private = arena;
	count(arena, COUNT_PAGE_INS, 1);
	store_io_add(io, frame->page, frame_slot(frame));
}

static bool read_is_good(struct arena *arena, struct frame *frame)
{
	u64 sum;

	if (!folio_test_mappedtodisk(page_folio(frame->page)))
		return false;
	folio_clear_mappedtodisk(frame_folio(frame));
	sum = store_checksum(arena_store(arena), frame->page);
	if ((u32)sum == frame->core.host) {
		frame_set_checksum(frame, sum);
		return true;
	}
	pr_err_ratelimited("pagelab: %s: slot %u does not match its checksum\n", arena->name,
			   frame_slot(frame));
	count(arena, COUNT_CHECKSUM_ERRORS, 1);
	count(arena, COUNT_IO_ERRORS, 1);
	return false;
}

/* Make a locked frame's contents usable, unless its read went wrong. */
bool frame_verify(struct arena *arena, struct frame *frame)
{
	struct page *page;

	if (PageUptodate(frame->page))
		return true;
	if (frame_info(frame)->slot == NO_SLOT) {
		for_each_base_page(page, arena, frame)
			clear_highpage(page);
	} else if (!read_is_good(arena, frame)) {
		return false;
	}
	for_each_base_page(page, arena, frame) {
		/* If the new contents are code, the instruction cache may have the old. */
		flush_dcache_page(page);
		SetPageUptodate(page);
	}
	return true;
}

/* The base page of a locked frame that is about to be used for @pgoff. */
struct page *frame_touch(struct frame *frame, pgoff_t pgoff, bool write)
{
	struct page *page = frame->page + (pgoff - frame_folio(frame)->index);

	SetPageChecked(page);
	if (write)
		SetPageDirty(page);
	return page;
}

/*
 * Unlock and free a frame that is unmapped and that the policy has let go of.
 * Its page is left as its slot has it.  Pass @keep_pages only if no one else
 * can have a use for them.
 */
void frame_retire(struct arena *arena, struct frame *frame, bool keep_pages)
{
	struct page *page;

	lockdep_assert_held(&arena->lock);
	if (frame_info(frame)->prefetched) {
		count(arena, COUNT_PREFETCH_WASTED, 1);
		if (frame_info(frame)->predicted)
			pl_engine_wasted(&arena->engine, &frame->core);
	}
	/* Replacing an entry allocates nothing. */
	WARN_ON_ONCE(file_store(frame_file(frame), frame_index(frame), entry_as_stored(frame)));
	for_each_base_page(page, arena, frame)
		page->mapping = NULL;
	unlock_page(frame->page);
	if (!keep_pages || arena_frames(arena)->populated > arena->engine.limit)
		base_pages_put(arena, frame);
	pl_engine_free(&arena->engine, &frame->core);
}

/* Give the base pages of free frames back to the kernel. */
void frames_trim(struct arena *arena)
{
	u32 nr;

	for (nr = 0; nr < arena->engine.nr_frames; nr++) {
		struct frame *frame = to_frame(pl_engine_frame(&arena->engine, nr));

		if (frame->page && !frame->page->mapping)
			base_pages_put(arena, frame);
		cond_resched();
	}
}

/* Drop arena->lock until @frame is unlocked.  It may hold another page by then. */
int frame_wait(struct arena *arena, struct frame *frame, bool killable)
{
	struct folio *folio = page_folio(frame->page);
	int err = 0;

	folio_get(folio);
	mutex_unlock(&arena->lock);
	if (killable)
		err = folio_wait_locked_killable(folio);
	else
		folio_wait_locked(folio);
	folio_put(folio);
	mutex_lock(&arena->lock);
	return err;
}

/*
 * A fault on a later base page trades the frame's lock for that page's, and
 * holds it until the PTE is set.  With the frame locked, wait these out.
 */
void frame_wait_faults(struct arena *arena, struct frame *frame)
{
	struct page *page;

	for_each_base_page(page, arena, frame)
		if (page != frame->page)
			folio_wait_locked(page_folio(page));
}

/* As arena_next_frame(). */
struct frame *frame_next(struct arena *arena, u32 *nr)
{
	struct pl_frame *core = arena_next_frame(arena, nr);

	return core ? to_frame(core) : NULL;
}
