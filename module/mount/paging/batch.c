// SPDX-License-Identifier: GPL-2.0
/*
 * Write-back and eviction, a batch of locked frames at a time.
 *
 * The order is what keeps stores from being lost.  Once a frame is locked and
 * unmapped, no CPU can write to it and its PTEs' dirty bits are in its page
 * flags.  If it then has no pin, nothing else can write to it either.  Only then
 * is it judged: by those flags, and if they say clean, by its contents.
 */
#include <linux/blkdev.h>
#include <linux/sort.h>
#include <trace/events/pagelab.h>

#include "mount/paging/paging.h"

enum fate { FATE_PINNED, FATE_CLEAN, FATE_WRITTEN };

struct batch_entry {
	struct frame *frame;
	enum fate fate;
};

/**
 * struct batch - frames to write back
 * @arena: their arena
 * @evict: free them afterwards; the policy has let go of them
 * @async: whoever ends the last write finishes the batch, through @work
 * @work: see @async
 * @done: otherwise, the last write has ended
 * @pending: writes under way, and one for the submitter
 * @error: of a write
 * @first_slot: of the writes
 * @nr_writes: how many
 * @nr: entries in use
 * @size: entries allocated
 * @entries: the frames
 */
struct batch {
	struct arena *arena;
	bool evict;
	bool async;
	struct work_struct work;
	struct completion done;
	atomic_t pending;
	int error;
	u32 first_slot;
	unsigned int nr_writes;
	unsigned int nr;
	unsigned int size;
	struct batch_entry entries[];
};

#define for_each_entry(e, batch) \
	for (e = (batch)->entries; e < (batch)->entries + (batch)->nr; e++)

static struct workqueue_struct *batch_wq;

struct batch *batch_alloc(struct arena *arena, unsigned int size, bool evict, gfp_t gfp)
{
	struct batch *batch = kmalloc(struct_size(batch, entries, size), gfp);

	if (batch)
		*batch = (struct batch){ .arena = arena, .evict = evict, .size = size };
	return batch;
}

bool batch_full(const struct batch *batch)
{
	return batch->nr == batch->size;
}

/* Lock @frame and add it, unless it is locked already. */
bool batch_add(struct batch *batch, struct frame *frame)
{
	lockdep_assert_held(&batch->arena->lock);
	if (batch_full(batch) || !trylock_page(frame->page))
		return false;
	batch->entries[batch->nr++].frame = frame;
	frame_info(frame)->in_batch = true;
	batch->arena->leaving += batch->evict;
	return true;
}

static int by_page(const void *a, const void *b)
{
	const struct batch_entry *x = a, *y = b;

	return x->frame->core.page < y->frame->core.page ? -1 : 1;
}

/* Neighbours share a TLB flush now, and adjacent slots later. */
static void unmap_frames(struct batch *batch)
{
	struct batch_entry *entry, *run = batch->entries, *end = run + batch->nr;

	sort(batch->entries, batch->nr, sizeof(*entry), by_page, NULL);
	for_each_entry(entry, batch) {
		frame_wait_faults(batch->arena, entry->frame);
		if (entry + 1 < end && entry[1].frame->core.page == entry->frame->core.page + 1)
			continue;
		ptes_unmap(frame_file(run->frame), frame_index(run->frame), entry + 1 - run, false);
		run = entry + 1;
	}
}

static enum fate decide(struct arena *arena, struct frame *frame)
{
	if (frame_pinned(arena, frame))
		return FATE_PINNED;
	smp_rmb();	/* pairs with the release in the pin holder's put_page() */
	if (!frame_dirty(arena, frame) && !frame_changed(arena, frame))
		return FATE_CLEAN;
	frame_clear_dirty_flags(arena, frame);
	if (!store_matches(arena_store(arena), frame->page, NO_SLOT, 0))
		return FATE_WRITTEN;

	/* A page of zeroes needs no slot, so it is neither written nor read. */
	file_put_slot(frame_file(frame), frame_index(frame), frame_info(frame)->slot);
	frame_info(frame)->slot = NO_SLOT;
	frame_set_checksum(frame, 0);
	count(arena, COUNT_ZERO_OUTS, 1);
	return FATE_CLEAN;
}

static void write_done(void *private, struct page *page, int err)
{
	struct batch *batch = private;

	if (err) {
		SetPageDirty(page);
		WRITE_ONCE(batch->error, err);
	}
	count(batch->arena, err ? COUNT_IO_ERRORS : COUNT_PAGE_OUTS, 1);
	if (!atomic_dec_and_test(&batch->pending))
		return;
	if (batch->async)
		queue_work(batch_wq, &batch->work);
	else
		complete(&batch->done);
}

/* Returns true if the writes have all ended already. */
static bool write_frames(struct batch *batch)
{
	struct store_io io = {
		.store = arena_store(batch->arena),
		.op = REQ_OP_WRITE,
		.expected = batch->nr_writes,
		.done = write_done,
		.private = batch,
	};
	struct batch_entry *entry;
	struct blk_plug plug;

	atomic_set(&batch->pending, batch->nr_writes + 1);
	blk_start_plug(&plug);
	for_each_entry(entry, batch) {
		struct frame *frame = entry->frame;
		struct frame_info *info = frame_info(frame);
		u32 slot;

		if (entry->fate != FATE_WRITTEN)
			continue;
		frame_set_checksum(frame, store_checksum(io.store, frame->page));
		info->slot = file_new_slot(frame_file(frame), info->slot);
		slot = frame_slot(frame);
		batch->first_slot = batch->first_slot ?: slot;
		store_io_add(&io, frame->page, slot);
	}
	store_io_submit(&io);
	blk_finish_plug(&plug);
	return atomic_dec_and_test(&batch->pending);
}

/* Returns true if the frame has done what the batch is for. */
static bool settle(struct batch *batch, struct batch_entry *entry)
{
	struct arena *arena = batch->arena;
	struct pl_engine *engine = &arena->engine;
	struct frame *frame = entry->frame;
	struct pl_frame *core = &frame->core;
	bool written = entry->fate == FATE_WRITTEN;
	bool safe = entry->fate == FATE_CLEAN || (written && !PageDirty(frame->page));

	arena->leaving -= batch->evict;
	frame_info(frame)->in_batch = false;
	frame_info(frame)->exposed &= !safe;
	if (!batch->evict) {
		pl_engine_cleaned(engine, core, safe);
		unlock_page(frame->page);
	} else if (safe) {
		trace_pagelab_evict(arena->name, engine->ops->name, frame_file(frame)->inode.i_ino,
				    frame_index(frame), core->nr, written,
				    frame_resident_ms(frame));
		count(arena, COUNT_EVICTIONS, 1);
		frame_retire(arena, frame, true);
	} else {
		pl_engine_insert(engine, core, pl_engine_owner(engine, core), core->page,
				 frame_dirty(arena, frame) ? PL_R | PL_M : PL_R);
		unlock_page(frame->page);
	}
	return safe;
}

/* Frames that need no write should not wait for those that do. */
static void settle_unwritten(struct batch *batch)
{
	struct batch_entry *entry, *kept = batch->entries;

	mutex_lock(&batch->arena->lock);
	for_each_entry(entry, batch) {
		if (entry->fate == FATE_WRITTEN)
			*kept++ = *entry;
		else
			settle(batch, entry);
	}
	batch->nr = batch->nr_writes;
	arena_wake(batch->arena);
	mutex_unlock(&batch->arena->lock);
}

static int finish(struct batch *batch)
{
	struct arena *arena = batch->arena;
	struct batch_entry *entry;
	int done = 0, err = batch->error;

	lockdep_assert_held(&arena->lock);
	if (batch->nr_writes)
		trace_pagelab_writeback(arena->name, batch->first_slot, batch->nr_writes, err);
	if (err) {
		pr_err_ratelimited("pagelab: %s: write-back failed (%pe); the pages stay resident\n",
				   arena->name, ERR_PTR(err));
		arena_paging(arena)->write_failed = jiffies ?: 1;
	}
	for_each_entry(entry, batch)
		done += settle(batch, entry);
	arena_wake(arena);
	kfree(batch);
	return err ? -EIO : done;
}

static void finish_work(struct work_struct *work)
{
	struct batch *batch = container_of(work, struct batch, work);
	struct arena *arena = batch->arena;

	mutex_lock(&arena->lock);
	finish(batch);
	mutex_unlock(&arena->lock);
}

/**
 * batch_run() - unmap the frames, write the dirty ones, and free the batch
 * @batch: the batch
 * @async: do not wait for the writes
 *
 * 1. unmap_frames() removes their PTEs, so that no CPU can write to them.
 * 2. decide() finds each one pinned, clean, all zeroes, or in need of a write.
 * 3. write_frames() writes the last kind, each to a new slot.
 * 4. settle() frees each frame whose page is safe in the store, or only unlocks it
 *    if the batch does not evict.  The others go back to the policy.
 *
 * Context: arena->lock is held on entry and on return, and dropped in between.
 * Return: how many frames were evicted or cleaned, or will be if @async; -EIO
 * if a write is known to have failed.
 */
int batch_run(struct batch *batch, bool async)
{
	struct arena *arena = batch->arena;
	struct batch_entry *entry;
	int nr = batch->nr, ret;
	bool ended = true;

	if (!nr) {
		kfree(batch);
		return 0;
	}
	mutex_unlock(&arena->lock);

	unmap_frames(batch);
	for_each_entry(entry, batch) {
		entry->fate = decide(arena, entry->frame);
		batch->nr_writes += entry->fate == FATE_WRITTEN;
	}
	if (batch->nr_writes) {
		if (async && batch->nr_writes < nr)
			settle_unwritten(batch);
		batch->async = async;
		INIT_WORK(&batch->work, finish_work);
		init_completion(&batch->done);
		ended = write_frames(batch);
	}
	if (!ended && !async)
		wait_for_completion_io(&batch->done);

	mutex_lock(&arena->lock);
	if (!ended && async)
		return nr;
	ret = finish(batch);
	return async && ret >= 0 ? nr : ret;
}

/* Wait until no finished batch still uses its arena. */
void batch_drain(void)
{
	flush_workqueue(batch_wq);
}

int __init batch_module_init(void)
{
	/* Unbound: on the CPU of the interrupt, it would displace the process that is paging. */
	batch_wq = alloc_workqueue("pagelab", WQ_MEM_RECLAIM | WQ_UNBOUND, 0);
	return batch_wq ? 0 : -ENOMEM;
}

void batch_module_exit(void)
{
	destroy_workqueue(batch_wq);
}
