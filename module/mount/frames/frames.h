/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Frames, and the files whose pages they hold.
 *
 * Each file keeps an xarray with an entry for every page that exists: a frame
 * while the page is resident, otherwise the number of its slot in the store and
 * its checksum.  The slot of a page that is all zeroes is NO_SLOT.  Here a "page"
 * is the unit of replacement, and an "index" counts in that unit.
 *
 * arena->lock covers the xarrays.  A frame's own lock covers its contents and its
 * slot, is held across I/O, and keeps its file from being freed.
 */
#ifndef PAGELAB_FRAMES_H
#define PAGELAB_FRAMES_H

#include <linux/pagemap.h>

#include "mount/frames/member.h"
#include "mount/frames/span.h"
#include "mount/parts.h"
#include "mount/store/store.h"

/**
 * struct frames - this part of an arena; arena->lock covers it down to @spans
 * @populated: frames that have base pages
 * @claimed: pages that exist
 * @readahead: the setting: most pages to read ahead
 * @spans: for each thread, by hash, the frames that its instruction needs
 * @stale_tlbs: CPUs to flush after the scan; its scan_lock covers this
 * @inodes_lock: keeps the entries of @inodes alive
 * @inodes: the files, by number
 */
struct frames {
	u32 populated;
	u32 claimed;
	u32 readahead;
	struct span spans[64];

	struct cpumask stale_tlbs;
	struct mutex inodes_lock;	/* see above */
	struct xarray inodes;
};

#define INODE_MAPPED	XA_MARK_1	/* in frames->inodes: was ever mapped */
#define PAGE_RESIDENT	XA_MARK_0	/* in file->pages: the entry is a frame */

/**
 * struct frame - a frame
 * @core: the engine's part; its host word is half the checksum of the page's slot
 * @page: first of its base pages, which are contiguous; NULL until needed
 *
 * The base pages are outside the page cache and the LRU, so that their flags
 * are ours.  PG_referenced and PG_dirty collect what leaves the PTEs, and
 * PG_checked marks a base page as touched since it was loaded.  On the first,
 * PG_private_2 says that a fault awaits the read, PG_mappedtodisk that the read
 * succeeded, and PG_uptodate that the contents are verified.  From then on,
 * PG_mappedtodisk marks a base page that was dirtied while it was mlocked.
 *
 * The first also holds the frame's struct frame_info, and the whole checksum.
 */
struct frame {
	struct pl_frame core;
	struct page *page;
};

/*
 * References that a frame holds to each of its base pages.  With only one, a page
 * would look like an idle page of the page cache, and after a memory error the
 * kernel would try to remove it from there, for example in __do_fault().
 */
#define FRAME_REFS	2

#define for_each_base_page(p, arena, frame) \
	for (p = (frame)->page; p < (frame)->page + arena_unit(arena); p++)

/**
 * struct frame_info - the rest of a frame, kept in its page's private word
 * @slot: holds a copy, unless the frame is dirty; see file_slot()
 * @loaded_ms: when the page came in
 * @prefetched: read ahead, and not referenced yet
 * @predicted: and it was the prefetcher that asked for it
 * @windowed: in the window
 * @exposed: a shared mapping has had it since it last matched its slot
 * @in_batch: locked for write-back or eviction
 */
struct frame_info {
	u32 slot;
	u32 loaded_ms:27;
	u32 prefetched:1;
	u32 predicted:1;
	u32 windowed:1;
	u32 exposed:1;
	u32 in_batch:1;
};

/**
 * struct arena_file - an inode
 * @pages: see the top of this file
 * @freeze_lock: held while the file is frozen, or loses pages
 * @frozen: no page may be accessed, written back or evicted
 * @sequential: POSIX_FADV_SEQUENTIAL is in force
 * @moving: to another place in the store; paging->layout_lock covers this
 * @extent: in the static layout, where its pages go
 * @reserved: slots of @extent that it was promised; the rest is room to grow
 * @split: see @gap
 * @gap: a move that failed midway left the pages from @split on this far up
 * @born: when it was made
 * @inode: the VFS's part
 */
struct arena_file {
	struct xarray pages;
	struct mutex freeze_lock;	/* see above */
	bool frozen;
	bool sequential;
	bool moving;
	struct extent *extent;
	u32 reserved;
	u32 split;
	u32 gap;
	struct timespec64 born;
	struct inode inode;
};

static inline struct arena_file *to_file(struct inode *inode)
{
	return container_of(inode, struct arena_file, inode);
}

static inline struct arena *file_arena(const struct arena_file *file)
{
	return file->inode.i_sb->s_fs_info;
}

static inline struct frame *to_frame(struct pl_frame *core)
{
	return container_of(core, struct frame, core);
}

/* Each base page is a folio of its own; this is the first. */
static inline struct folio *frame_folio(const struct frame *frame)
{
	return page_folio(frame->page);
}

static inline struct frame_info *frame_info(const struct frame *frame)
{
	BUILD_BUG_ON(sizeof(struct frame_info) > sizeof(frame->page->private));
	return (struct frame_info *)&frame->page->private;
}

/* Off the LRU, a folio's list head is its owner's, but for the low bits of the first word. */
static inline u64 frame_checksum(const struct frame *frame)
{
	return (unsigned long)frame_folio(frame)->lru.prev;
}

static inline void frame_set_checksum(struct frame *frame, u64 sum)
{
	frame->core.host = sum;
	frame_folio(frame)->lru.prev = (void *)(unsigned long)sum;
}

static inline struct arena_file *frame_file(const struct frame *frame)
{
	return to_file(frame_folio(frame)->mapping->host);
}

static inline u64 page_id(const struct arena_file *file, pgoff_t index)
{
	return make_id(file->inode.i_ino, index);
}

static inline pgoff_t frame_index(const struct frame *frame)
{
	return id_index(frame->core.page);
}

/* The entry of a page that is not resident. */
static inline void *stored_entry(u32 slot, u32 sum)
{
	return xa_mk_value((unsigned long)slot << 32 | sum);
}

#define ZERO_ENTRY	stored_entry(NO_SLOT, 0)

/* Zeroes too, from fallocate(), and never referenced: a hole, to SEEK_HOLE. */
#define UNUSED_ENTRY	stored_entry(NO_SLOT, 1)

static inline u32 entry_slot(void *entry)
{
	return entry && !xa_is_value(entry) ? frame_info(entry)->slot : xa_to_value(entry) >> 32;
}

static inline u32 entry_sum(void *entry)
{
	struct frame *frame = entry;

	return entry && !xa_is_value(entry) ? frame->core.host : xa_to_value(entry);
}

/* What the store has of the page, whether or not it is resident. */
static inline void *entry_as_stored(void *entry)
{
	return stored_entry(entry_slot(entry), entry_sum(entry));
}

/* census.c */
unsigned long frames_harvest(struct arena *arena);
struct frame_facts frame_inspect(struct arena *arena, struct frame *frame);
u64 frames_metadata_bytes(struct arena *arena);

/* frame.c */
void frames_init(struct frames *frames);
struct frame *frame_alloc(struct arena *arena, struct pl_member *member);
int frame_install(struct arena *arena, struct frame *frame, struct arena_file *file,
		  pgoff_t index, void *entry);
void frame_read(struct store_io *io, struct frame *frame);
bool frame_verify(struct arena *arena, struct frame *frame);
struct page *frame_touch(struct frame *frame, pgoff_t pgoff, bool write);
void frame_retire(struct arena *arena, struct frame *frame, bool keep_pages);
void frames_trim(struct arena *arena);
int frame_wait(struct arena *arena, struct frame *frame, bool killable);
void frame_wait_faults(struct arena *arena, struct frame *frame);
u32 frame_resident_ms(const struct frame *frame);
struct frame *frame_next(struct arena *arena, u32 *nr);

/* freeze.c */
void file_freeze(struct arena_file *file);
void file_thaw(struct arena_file *file);

/* pages.c */
#define SLOT_IN_EXTENT	1

int file_can_claim(struct arena_file *file, unsigned long nr);
int file_store(struct arena_file *file, pgoff_t index, void *entry);
int file_claim_range(struct arena_file *file, pgoff_t first, pgoff_t end);
u32 file_slot(struct arena_file *file, pgoff_t index, u32 slot);
u32 frame_slot(const struct frame *frame);
u32 file_new_slot(struct arena_file *file, u32 old);
void file_put_slot(struct arena_file *file, pgoff_t index, u32 slot);

/* ptes.c */
unsigned long ptes_scan_file(struct arena_file *file, struct cpumask *stale);
void ptes_harvest(struct arena *arena, struct frame *frame, struct cpumask *stale);
struct frame_facts ptes_inspect(struct arena *arena, struct frame *frame);
void ptes_each_vma(struct arena_file *file, struct frame *frame,
		   bool (*fn)(struct vm_area_struct *vma, bool present, void *data), void *data);
bool ptes_mlocked(struct arena *arena, struct frame *frame);
void ptes_unmap(struct arena_file *file, pgoff_t first, pgoff_t nr, bool even_cows);

/* state.c */
unsigned int frame_collect(struct arena *arena, struct frame *frame);
bool frame_mapped(struct arena *arena, struct frame *frame);
bool frame_flagged_dirty(struct arena *arena, struct frame *frame);
bool frame_clear_dirty_flags(struct arena *arena, struct frame *frame);
bool frame_dirty(struct arena *arena, struct frame *frame);
bool frame_changed(struct arena *arena, struct frame *frame);
bool frame_poisoned(struct arena *arena, struct frame *frame);
bool frame_pinned(struct arena *arena, struct frame *frame);
bool frame_dirty_folio(struct address_space *mapping, struct folio *folio);
bool frame_doomed(struct arena *arena, struct frame *frame);

/* pins.c */
bool pins_found(struct arena *arena, struct frame *frame);
void pins_module_init(void);
void pins_module_exit(void);

#endif /* PAGELAB_FRAMES_H */
