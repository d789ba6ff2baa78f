// SPDX-License-Identifier: GPL-2.0
/* Choosing what to evict, and answering the policy's questions meanwhile. */
#include "core/base/tlb.h"
#include "mount/paging/paging.h"

/* Most writes that one request for victims can schedule. */
#define CLEANING_MAX	240
#define RANGE_BATCH	128

static unsigned int host_sample(struct pl_engine *engine, struct pl_frame *core)
{
	struct arena *arena = engine_arena(engine);

	ptes_harvest(arena, to_frame(core), &arena_paging(arena)->stale_tlbs);
	return window_unreported(arena, frame_collect(arena, to_frame(core)));
}

static bool host_locked(struct pl_engine *engine, struct pl_frame *core)
{
	struct arena *arena = engine_arena(engine);
	struct reclaim *request = arena_paging(arena)->reclaim;
	struct frame *frame = to_frame(core);

	if (PageLocked(frame->page) || frame_file(frame)->frozen)
		return true;
	if (request && span_has(request->span, frame))
		return true;
	if (request && request->clean_only) {
		ptes_inspect(arena, frame);
		if (frame_dirty(arena, frame))
			return true;
	}
	/* In this order, since a frame goes from mlocked to doomed at any time. */
	return frame_pinned(arena, frame) || frame_doomed(arena, frame);
}

static struct pl_frame *host_neighbour(struct pl_engine *engine, struct pl_frame *core, int offset)
{
	struct frame *frame = to_frame(core);

	frame = xa_load(&frame_file(frame)->pages, frame_index(frame) + offset);
	return frame && !xa_is_value(frame) ? &frame->core : NULL;
}

static bool host_schedule_write(struct pl_engine *engine, struct pl_frame *core)
{
	struct arena *arena = engine_arena(engine);
	struct reclaim *request = arena_paging(arena)->reclaim;

	if (!request || host_locked(engine, core))
		return false;
	if (!request->cleaning)
		request->cleaning = batch_alloc(arena, CLEANING_MAX, false,
						GFP_NOWAIT | __GFP_NOWARN);
	return request->cleaning && batch_add(request->cleaning, to_frame(core));
}

const struct pl_host_ops reclaim_host_ops = {
	.sample = host_sample,
	.locked = host_locked,
	.neighbour = host_neighbour,
	.schedule_write = host_schedule_write,
};

/* Fill @batch.  Returns what the engine said instead of a frame, or the last frame. */
static struct pl_frame *choose(struct arena *arena, struct reclaim *request, struct batch *batch)
{
	struct pl_engine *engine = &arena->engine;
	u64 start = local_clock();
	struct pl_frame *core;

	arena_paging(arena)->reclaim = request;
	do {
		core = pl_engine_victim(engine, request->member, request->incoming);
		if (!core || core == PL_WAIT)
			break;
		if (!batch_add(batch, to_frame(core))) {
			/* A write fault on a read-only PTE locks the page unannounced. */
			pl_engine_insert(engine, core, pl_engine_owner(engine, core), core->page,
					 core->flags & (PL_R | PL_M));
			break;
		}
		window_forget(arena, to_frame(core));
	} while (!batch_full(batch));
	arena_paging(arena)->reclaim = NULL;

	tlb_flush(&arena_paging(arena)->stale_tlbs, false);
	count(arena, COUNT_POLICY_NS, local_clock() - start);
	return core;
}

/**
 * reclaim() - evict the policy's next victims
 * @arena: the arena
 * @request: how many, and for whom
 *
 * 1. choose() asks the policy for victims, and locks them into a batch.
 * 2. batch_run() starts any writes that the policy scheduled meanwhile.
 * 3. batch_run() evicts the victims.
 *
 * Context: arena->lock is held on entry and on return, and dropped in between.
 * Return: the number evicted, or on their way; 0 if it is worth asking again;
 * -EBUSY if every frame is locked; -EIO, -ENOMEM or -EINTR.
 */
int reclaim(struct arena *arena, struct reclaim *request)
{
	struct batch *batch = batch_alloc(arena, request->nr, true, GFP_NOIO | __GFP_NOWARN);
	unsigned long progress = arena->progress;
	int cleaned = 0, evicted;
	struct pl_frame *last;

	lockdep_assert_held(&arena->lock);
	if (!batch)
		return -ENOMEM;
	request->cleaning = NULL;
	last = choose(arena, request, batch);

	/* The victims go last, so that the caller has first call on their frames. */
	if (request->cleaning)
		cleaned = batch_run(request->cleaning, arena->free_high > 0);
	evicted = batch_run(batch, request->async);

	if (evicted || cleaned < 0)
		return evicted ?: cleaned;
	if (progress != arena->progress)
		return 0;
	if (last == PL_WAIT)
		return arena_wait(arena);
	return last ? 0 : -EBUSY;
}

/*
 * Evict the pages from @first to before @end, or else write back those that
 * have changed, and wait.  Pages that are busy or pinned are passed over.
 */
int reclaim_range(struct arena_file *file, pgoff_t first, pgoff_t end, bool evict)
{
	struct arena *arena = file_arena(file);
	unsigned long index = first;
	struct batch *batch;
	struct frame *frame;
	int ret = 0;

	while (index < end && ret >= 0) {
		batch = batch_alloc(arena, RANGE_BATCH, evict, GFP_KERNEL);
		if (!batch)
			return -ENOMEM;

		mutex_lock(&arena->lock);
		for (; index < end && !batch_full(batch); index++) {
			frame = xa_find(&file->pages, &index, end - 1, PAGE_RESIDENT);
			if (!frame) {
				index = end;
				break;
			}
			if (evict ? host_locked(&arena->engine, &frame->core) :
				    !frame_dirty(arena, frame) && !frame_info(frame)->exposed)
				continue;
			if (batch_add(batch, frame) && evict) {
				window_forget(arena, frame);
				pl_engine_remove(&arena->engine, &frame->core, true);
			}
		}
		ret = batch_run(batch, false);
		mutex_unlock(&arena->lock);
		if (fatal_signal_pending(current))
			return -EINTR;
	}
	return min(ret, 0);
}
