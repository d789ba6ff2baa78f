// SPDX-License-Identifier: GPL-2.0
/* What a frame's base pages say of it: is it used or modified, and can it be evicted? */
#include "mount/frames/frames.h"

/* PL_R and PL_M as the page flags have them; the former is consumed. */
unsigned int frame_collect(struct arena *arena, struct frame *frame)
{
	unsigned int bits = 0;
	struct page *page;

	for_each_base_page(page, arena, frame) {
		if (folio_test_referenced(page_folio(page)) &&
		    folio_test_clear_referenced(page_folio(page)))
			bits |= PL_R;
		if (PageDirty(page))
			bits |= PL_M;
	}
	return bits;
}

bool frame_mapped(struct arena *arena, struct frame *frame)
{
	struct page *page;

	for_each_base_page(page, arena, frame)
		if (base_page_mapcount(page))
			return true;
	return false;
}

bool frame_flagged_dirty(struct arena *arena, struct frame *frame)
{
	struct page *page;

	for_each_base_page(page, arena, frame)
		if (PageDirty(page))
			return true;
	return false;
}

/* Returns whether any was set. */
bool frame_clear_dirty_flags(struct arena *arena, struct frame *frame)
{
	struct page *page;
	bool dirty = false;

	for_each_base_page(page, arena, frame)
		dirty |= TestClearPageDirty(page);
	return dirty;
}

/* Leaves out stores that only a PTE knows of. */
bool frame_dirty(struct arena *arena, struct frame *frame)
{
	/* M is set before the read, and a writer that is killed leaves it so. */
	return PageUptodate(frame->page) &&
	       ((READ_ONCE(frame->core.flags) & PL_M) || frame_flagged_dirty(arena, frame));
}

/*
 * Does a frame that seems clean differ from its slot?  A PTE that is writable
 * can be pinned for writing without a trace, and not every holder of such a pin
 * marks the page dirty: kTLS and AF_ALG do not.  Write-protecting clean pages
 * would show it, but then the kernel refuses long-term pins.  So compare.
 */
bool frame_changed(struct arena *arena, struct frame *frame)
{
	return frame_info(frame)->exposed && PageUptodate(frame->page) &&
	       !frame_poisoned(arena, frame) &&
	       !store_matches(arena_store(arena), frame->page, frame_slot(frame),
			      frame_checksum(frame));
}

/* Has the hardware found an error in it?  Off the LRU, memory_failure() only marks the page. */
bool frame_poisoned(struct arena *arena, struct frame *frame)
{
	struct page *page;

	for_each_base_page(page, arena, frame)
		if (PageHWPoison(page))
			return true;
	return false;
}

/* Is it pinned or mlocked?  One that needs writing and cannot be read has to stay too. */
bool frame_pinned(struct arena *arena, struct frame *frame)
{
	return pins_found(arena, frame) ||
	       (frame_poisoned(arena, frame) && frame_dirty(arena, frame)) ||
	       ptes_mlocked(arena, frame);
}

/* The kernel calls this as it removes a dirty PTE, while the page is still mlocked. */
bool frame_dirty_folio(struct address_space *mapping, struct folio *folio)
{
	if (folio_test_mlocked(folio))
		folio_set_mappedtodisk(folio);
	return noop_dirty_folio(mapping, folio);
}

static bool was_mlocked(struct arena *arena, struct frame *frame)
{
	struct page *page;

	for_each_base_page(page, arena, frame)
		if (PageUptodate(page) && folio_test_mappedtodisk(page_folio(page)))
			return true;
	return false;
}

/*
 * Was it mlocked, and is its file about to go?  A process that ends loses its
 * mappings before its files, and in between this would be an ordinary dirty page.
 */
bool frame_doomed(struct arena *arena, struct frame *frame)
{
	struct inode *inode = &frame_file(frame)->inode;

	lockdep_assert_held(&arena->lock);
	if (inode->i_nlink || mapping_mapped(inode->i_mapping) || !was_mlocked(arena, frame))
		return false;
	return !atomic_read(&inode->i_count) ||
	       member_ending(arena, pl_engine_owner(&arena->engine, &frame->core));
}
