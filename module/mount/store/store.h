/* SPDX-License-Identifier: GPL-2.0 */
/* The backing store: numbered slots of one frame each, on a disk or in RAM. */
#ifndef PAGELAB_STORE_H
#define PAGELAB_STORE_H

#include <linux/mutex.h>
#include <linux/xarray.h>

#include "core/base/compat.h"
#include "mount/store/extent.h"

/* Slot 0 covers the swap signature and is never used. */
#define NO_SLOT		0

/**
 * struct store - where evicted pages go
 * @dev: the disk, if there is one
 * @ram: a page for each base page stored; beside a disk, only for the slots
 *	that must be kept off it
 * @seed: of the checksums, so that an earlier arena's slots never match
 * @order: a slot is 2^@order base pages
 * @static_layout: each file has an extent of the slots; see paging/layout.c
 * @most: slots are numbered from 1 to at most this
 * @size: how many may be in use; new ones are numbered up to this
 * @lock: protects the rest, which the static layout does not use
 * @map: slots in use
 * @map_size: the last slot in @map, which never shrinks
 * @sharers: for a slot that clones share, the references beyond the first
 * @used: bits set in @map
 * @cursor: where the next search starts
 */
struct store {
	struct claimed_bdev dev;
	struct xarray ram;
	u64 seed;
	unsigned int order;
	bool static_layout;
	u32 most;
	u32 size;

	struct mutex lock;	/* see above */
	unsigned long *map;
	u32 map_size;
	struct xarray sharers;
	u32 used;
	u32 cursor;
};

struct store_usage {
	u32 used;
	u32 holes;
	u32 largest_hole;
};

/* Called once for each slot, perhaps in interrupt context. */
typedef void (*store_done_t)(void *private, struct page *page, int err);

/**
 * struct store_io - reads or writes, merged where their slots are adjacent
 * @store: the store
 * @op: REQ_OP_READ or REQ_OP_WRITE
 * @expected: how many slots are likely to be added
 * @done: completion
 * @private: for @done
 * @bio: private, the bio being filled
 */
struct store_io {
	struct store *store;
	blk_opf_t op;
	unsigned int expected;
	store_done_t done;
	void *private;
	struct bio *bio;
};

/* store.c */
int store_module_init(void);
void store_module_exit(void);
int store_open(struct store *store, const char *name, const char *path, u64 bytes,
	       unsigned int order);
long store_prepare(struct store *store, const char *name, u64 bytes);
void store_set_size(struct store *store, u32 size);
void store_close(struct store *store);
void store_io_add(struct store_io *io, struct page *page, u32 slot);
void store_io_submit(struct store_io *io);
u64 store_checksum(const struct store *store, struct page *page);
bool store_matches(struct store *store, struct page *page, u32 slot, u64 sum);
int store_write_copy(struct store *store, struct page *page, u32 slot, bool to_ram, u32 *sum);
int store_copy(struct store *store, u32 from, u32 to, u32 sum);
void store_discard(struct store *store, u32 slot);

/* slots.c */
u32 slot_alloc(struct store *store);
int slot_share(struct store *store, u32 slot);
void slot_put(struct store *store, u32 slot);
void slots_usage(struct store *store, struct store_usage *usage);

#endif /* PAGELAB_STORE_H */
