// SPDX-License-Identifier: GPL-2.0
/* Moving pages to and from the store.  Nothing else touches a bio. */
#include <linux/bio.h>
#include <linux/highmem.h>
#include <linux/random.h>
#include <linux/swap.h>
#include <linux/xxhash.h>

#include "core/base/log.h"
#include "mount/store/store.h"

#define MAX_SLOTS	(U32_MAX / 2)	/* with a checksum, a slot fits an xarray value */

struct store_bio {
	store_done_t done;
	void *private;
	unsigned int order;
	struct bio bio;
};

static struct bio_set store_bios;

/* Of the frame that starts at @page.  RAM is trusted. */
u64 store_checksum(const struct store *store, struct page *page)
{
	if (!store->dev.bdev)
		return 0;
	return xxh64(page_address(page), PAGE_SIZE << store->order, store->seed);
}

/* Is the frame at @page the same as @slot, whose checksum is @sum?  Does no I/O. */
bool store_matches(struct store *store, struct page *page, u32 slot, u64 sum)
{
	unsigned long first = (unsigned long)slot << store->order, i;

	if (slot == NO_SLOT)
		return !memchr_inv(page_address(page), 0, PAGE_SIZE << store->order);
	if (store->dev.bdev)
		return store_checksum(store, page) == sum;
	for (i = 0; i < BIT(store->order); i++) {
		struct page *copy = xa_load(&store->ram, first + i);

		if (!copy || memcmp(page_address(copy), page_address(page + i), PAGE_SIZE))
			return false;
	}
	return true;
}

static bool in_ram(struct store *store, u32 slot)
{
	return !store->dev.bdev || xa_load(&store->ram, (unsigned long)slot << store->order);
}

static int ram_transfer(struct store *store, blk_opf_t op, struct page *page, u32 slot)
{
	/* size= bounds a store in RAM.  Beside a disk, the one who asks pays. */
	const gfp_t gfp = (store->dev.bdev ? GFP_KERNEL_ACCOUNT : GFP_NOIO) | __GFP_NOWARN;
	const gfp_t effort = store->dev.bdev ? __GFP_RETRY_MAYFAIL : __GFP_NORETRY;
	unsigned long first = (unsigned long)slot << store->order, i;

	for (i = 0; i < BIT(store->order); i++) {
		struct page *copy = xa_load(&store->ram, first + i);

		if (op == REQ_OP_READ) {
			if (WARN_ON_ONCE(!copy))
				return -EIO;
			copy_highpage(page + i, copy);
			continue;
		}
		if (!copy) {
			copy = alloc_page(gfp | effort);
			if (!copy)
				return -ENOMEM;
			if (xa_insert(&store->ram, first + i, copy, gfp)) {
				__free_page(copy);
				return -ENOMEM;
			}
		}
		copy_highpage(copy, page + i);
	}
	return 0;
}

/* What @slot holds is no longer wanted. */
void store_discard(struct store *store, u32 slot)
{
	unsigned long first = (unsigned long)slot << store->order, i;

	if (!in_ram(store, slot))
		return;
	for (i = 0; i < BIT(store->order); i++) {
		struct page *copy = xa_erase(&store->ram, first + i);

		if (copy)
			__free_page(copy);
	}
}

static void store_end_io(struct bio *bio)
{
	struct store_bio *sbio = container_of(bio, struct store_bio, bio);
	int err = bio->bi_status ? -EIO : 0;
	struct bvec_iter_all iter;
	struct bio_vec *bvec;
	unsigned int n = 0;

	/* The last ->done() lets the arena go, so nothing of it is used here. */
	bio_for_each_segment_all(bvec, bio, iter)
		if (IS_ALIGNED(n++, BIT(sbio->order)))
			sbio->done(sbio->private, bvec->bv_page, err);
	bio_put(bio);
}

void store_io_submit(struct store_io *io)
{
	if (io->bio)
		submit_bio(io->bio);
	io->bio = NULL;
}

/* Queue the transfer of the frame that starts at @page.  Errors go to ->done(). */
void store_io_add(struct store_io *io, struct page *page, u32 slot)
{
	struct store *store = io->store;
	sector_t sector = (sector_t)slot << (store->order + PAGE_SECTORS_SHIFT);
	unsigned int bytes = PAGE_SIZE << store->order;
	struct store_bio *sbio;

	if (WARN_ON_ONCE(slot == NO_SLOT || slot > store->most)) {
		io->done(io->private, page, -EIO);
		return;
	}
	if (in_ram(store, slot)) {
		io->done(io->private, page, ram_transfer(store, io->op, page, slot));
		return;
	}
	if (io->bio && bio_end_sector(io->bio) == sector && bio_add_page(io->bio, page, bytes, 0))
		return;

	store_io_submit(io);
	io->bio = bio_alloc_bioset(store->dev.bdev, bio_max_segs(io->expected ?: 1),
				   io->op | REQ_SYNC, GFP_NOIO, &store_bios);
	io->bio->bi_iter.bi_sector = sector;
	io->bio->bi_end_io = store_end_io;
	sbio = container_of(io->bio, struct store_bio, bio);
	sbio->done = io->done;
	sbio->private = io->private;
	sbio->order = store->order;
	__bio_add_page(io->bio, page, bytes, 0);
}

struct sync_io {
	struct completion done;
	int err;
};

static void sync_io_done(void *private, struct page *page, int err)
{
	struct sync_io *sync = private;

	sync->err = err;
	complete(&sync->done);
}

static int transfer_sync(struct store *store, blk_opf_t op, struct page *page, u32 slot)
{
	struct sync_io sync = { .done = COMPLETION_INITIALIZER_ONSTACK(sync.done) };
	struct store_io io = { .store = store, .op = op, .done = sync_io_done, .private = &sync };

	store_io_add(&io, page, slot);
	store_io_submit(&io);
	wait_for_completion_io(&sync.done);
	return sync.err;
}

static struct page *bounce_alloc(struct store *store)
{
	return alloc_pages(GFP_KERNEL | __GFP_NOWARN | __GFP_RETRY_MAYFAIL, store->order);
}

/*
 * Write a frame whose contents may be changing, and wait.  With @to_ram the copy
 * stays in memory for as long as the slot is in use, even if there is a disk.
 */
int store_write_copy(struct store *store, struct page *page, u32 slot, bool to_ram, u32 *sum)
{
	struct page *bounce;
	int err;

	/* A disk can have more slots than the machine has pages. */
	if (to_ram && si_mem_available() < totalram_pages() / 16)
		return -ENOMEM;
	bounce = bounce_alloc(store);
	if (!bounce)
		return -ENOMEM;
	memcpy(page_address(bounce), page_address(page), PAGE_SIZE << store->order);
	*sum = store_checksum(store, bounce);
	err = to_ram ? ram_transfer(store, REQ_OP_WRITE, bounce, slot) :
		       transfer_sync(store, REQ_OP_WRITE, bounce, slot);
	__free_pages(bounce, store->order);
	return err;
}

/* Fails unless what it reads has the checksum @sum. */
int store_copy(struct store *store, u32 from, u32 to, u32 sum)
{
	struct page *bounce = bounce_alloc(store);
	int err;

	if (!bounce)
		return -ENOMEM;
	err = transfer_sync(store, REQ_OP_READ, bounce, from);
	if (!err && (u32)store_checksum(store, bounce) != sum)
		err = -EIO;
	if (!err)
		err = transfer_sync(store, REQ_OP_WRITE, bounce, to);
	__free_pages(bounce, store->order);
	return err;
}

/* Check the signature, and give the size of the swap area in base pages. */
static long read_swap_header(struct block_device *bdev, const char *name, const char *path)
{
	struct page *page = alloc_page(GFP_KERNEL);
	union swap_header *header;
	struct bio_vec bvec;
	struct bio bio;
	long ret;

	if (!page)
		return -ENOMEM;
	header = page_address(page);
	bio_init(&bio, bdev, &bvec, 1, REQ_OP_READ);
	__bio_add_page(&bio, page, PAGE_SIZE, 0);

	if (submit_bio_wait(&bio))
		ret = refuse(name, -EIO, "backing: cannot read %s", path);
	else if (memcmp(header->magic.magic, "SWAPSPACE2", sizeof(header->magic.magic)) ||
		 header->info.version != 1)
		ret = refuse(name, -EINVAL, "backing: %s has no swap signature; see mkswap(8)",
			     path);
	else if (header->info.nr_badpages)
		ret = refuse(name, -EINVAL, "backing: %s has bad pages", path);
	else
		ret = min_t(u64, header->info.last_page + 1ULL, bdev_nr_bytes(bdev) >> PAGE_SHIFT);

	bio_uninit(&bio);
	__free_page(page);
	return ret;
}

static long open_disk(struct store *store, const char *name, const char *path)
{
	int err = bdev_claim(&store->dev, path);

	if (err == -EBUSY)
		return refuse(name, err, "backing: %s is in use", path);
	if (err == -ENOTBLK)
		return refuse(name, err, "backing: %s is not a block device", path);
	if (err)
		return refuse(name, err, "backing: cannot open %s for writing (%pe)", path,
			      ERR_PTR(err));
	if (bdev_read_only(store->dev.bdev) || bdev_is_zoned(store->dev.bdev) ||
	    bdev_logical_block_size(store->dev.bdev) > PAGE_SIZE)
		return refuse(name, -EINVAL, "backing: %s cannot be written page by page", path);
	return read_swap_header(store->dev.bdev, name, path);
}

/* Make room in the bitmap for the slots up to @size.  Callers take turns. */
static int grow_map(struct store *store, u32 size)
{
	unsigned long *map;

	if (size <= store->map_size)
		return 0;
	map = kvcalloc(BITS_TO_LONGS(size + 1), sizeof(*map), GFP_KERNEL);
	if (!map)
		return -ENOMEM;
	mutex_lock(&store->lock);
	if (store->map)
		bitmap_copy(map, store->map, store->map_size + 1);
	__set_bit(NO_SLOT, map);
	swap(store->map, map);
	store->map_size = size;
	mutex_unlock(&store->lock);
	kvfree(map);
	return 0;
}

/* Get ready to hold @bytes, or the default if that is 0.  Gives the slots, or -errno. */
long store_prepare(struct store *store, const char *name, u64 bytes)
{
	/* size= is a ceiling: a device's own size includes its signature. */
	u32 slots = min_t(u64, bytes >> (PAGE_SHIFT + store->order), store->most);

	if (!bytes)
		slots = store->dev.bdev ? store->most : store->most / 2;
	if (!slots)
		return refuse(name, -EINVAL, "size: the store has no room for a single page");
	return grow_map(store, slots) ?: (long)slots;
}

/* Slots beyond a smaller @size stay good until their pages are written again. */
void store_set_size(struct store *store, u32 size)
{
	mutex_lock(&store->lock);
	WRITE_ONCE(store->size, size);
	mutex_unlock(&store->lock);
}

/* Without @path the store is in RAM; @bytes may be 0.  Close it even if this fails. */
int store_open(struct store *store, const char *name, const char *path, u64 bytes,
	       unsigned int order)
{
	long slots;
	u64 most;

	mutex_init(&store->lock);
	xa_init(&store->ram);
	xa_init(&store->sharers);
	store->order = order;
	store->seed = get_random_u64();

	if (path) {
		long pages = open_disk(store, name, path);

		if (pages < 0)
			return pages;
		most = max(pages >> order, 1L) - 1;
	} else {
		most = totalram_pages() >> order;
	}
	store->most = min_t(u64, most, MAX_SLOTS);
	slots = store_prepare(store, name, bytes);
	if (slots < 0)
		return slots;
	store_set_size(store, slots);
	return 0;
}

void store_close(struct store *store)
{
	unsigned long i;
	struct page *page;

	xa_for_each(&store->ram, i, page)
		__free_page(page);
	xa_destroy(&store->ram);
	WARN_ON_ONCE(store->used || !xa_empty(&store->sharers));
	kvfree(store->map);
	if (store->dev.bdev)
		bdev_unclaim(&store->dev);
}

int __init store_module_init(void)
{
	return bioset_init(&store_bios, BIO_POOL_SIZE, offsetof(struct store_bio, bio),
			   BIOSET_NEED_BVECS);
}

void store_module_exit(void)
{
	/* An interrupt may still be between its last ->done() and bio_put(). */
	synchronize_rcu();
	bioset_exit(&store_bios);
}
