// SPDX-License-Identifier: GPL-2.0
/* Looking at the frames, for the timer and for the statistics. */
#include "mount/frames/frames.h"
#include "core/base/tlb.h"

/* Move the accessed and dirty bits of every mapping to the page flags. */
unsigned long frames_harvest(struct arena *arena)
{
	unsigned long ino, scanned = 0;
	struct arena_file *file;

	mutex_lock(&arena_frames(arena)->inodes_lock);
	xa_for_each_marked(&arena_frames(arena)->inodes, ino, file, INODE_MAPPED) {
		if (mapping_mapped(file->inode.i_mapping))
			scanned += ptes_scan_file(file, &arena_frames(arena)->stale_tlbs);
		cond_resched();
	}
	mutex_unlock(&arena_frames(arena)->inodes_lock);
	tlb_flush(&arena_frames(arena)->stale_tlbs, true);
	return scanned;
}

/* Bytes of @frame that hold nothing that was asked for. */
static u32 wasted_bytes(struct arena *arena, struct frame *frame)
{
	loff_t left = i_size_read(&frame_file(frame)->inode) - folio_pos(frame_folio(frame));
	u32 wasted = 0;
	unsigned int i;

	for (i = 0; i < arena_unit(arena); i++, left -= PAGE_SIZE) {
		if (PageChecked(frame->page + i) || frame_info(frame)->prefetched)
			wasted += PAGE_SIZE - clamp_t(loff_t, left, 0, PAGE_SIZE);
		else
			wasted += PAGE_SIZE;
	}
	return wasted;
}

/* @referenced and @dirty are those of the page flags, once the PTEs' bits are in them. */
struct frame_facts frame_inspect(struct arena *arena, struct frame *frame)
{
	struct frame_facts facts = ptes_inspect(arena, frame);
	unsigned int i;

	for (i = 0; i < arena_unit(arena); i++)
		facts.referenced |= folio_test_referenced(page_folio(frame->page + i));
	facts.dirty = frame_dirty(arena, frame);
	facts.pinned = frame_pinned(arena, frame);
	facts.wasted_bytes = wasted_bytes(arena, frame);
	return facts;
}

/* The files' indexes as if dense, and the store's bitmap. */
u64 frames_metadata_bytes(struct arena *arena)
{
	u64 nodes = DIV_ROUND_UP(READ_ONCE(arena_frames(arena)->claimed), XA_CHUNK_SIZE);

	return nodes * sizeof(struct xa_node) + BITS_TO_BYTES(arena_store(arena)->size + 1);
}
