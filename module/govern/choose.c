// SPDX-License-Identifier: GPL-2.0
#include "core/runtime/daemon.h"
#include "govern/choose.h"

/* Each round goes through all the victims that are waiting, and has orders for only so many. */
#define WAITING_MOST	(4 * PAGELAB_MAX_ORDERS)

/*
 * After this many victims in a row have had to stay, as they do without swap, none is
 * chosen for a while.  Then one batch is tried at a time, and the pause doubles, until a
 * victim goes.  The longest keeps the cost of trying below 1% of a CPU.
 */
#define FAILURES_MOST	(2 * PAGELAB_MAX_ORDERS)
#define PAUSE_LEAST	(HZ / 50)
#define PAUSE_MOST	HZ

/* A huge page has one accessed bit, so taking it must be a look at every page of the folio. */
static void sample_folio(struct chooser *chooser, struct vm_area_struct *vma,
			 const struct found_page *one)
{
	struct tracker *tracker = chooser->evictor->tracker;
	struct walk walk = track_walk(tracker, vma, chooser->found);
	unsigned long pfn, before = (one->pfn - found_first_pfn(one)) * PAGE_SIZE;
	unsigned long addr = one->addr - min(before, one->addr - vma->vm_start);
	unsigned long end = min(one->addr - before + (PAGE_SIZE << one->order), vma->vm_end);
	struct tracked *frame;
	unsigned int i;

	while (addr < end) {
		addr = walk_ptes(&walk, addr, end);
		for (i = 0; i < walk.nr; i++) {
			frame = xa_load(&tracker->by_pfn, walk.found[i].pfn);
			if (frame)
				frame->bits |= walk.found[i].bits;
		}
		track_share_use(tracker, &walk);
	}
	for_each_frame_of_folio(frame, pfn, tracker, one)
		frame->sampled = chooser->batch;
}

static void sample(struct chooser *chooser, struct tracked *frame)
{
	struct tracker *tracker = chooser->evictor->tracker;
	bool busy, large = frame->traits & TRAIT_LARGE;
	unsigned long addr = tracked_addr(frame);
	struct vm_area_struct *vma;
	struct found_page found;

	vma = vma_acquire(tracker->spaces, id_holder(frame->core.page), addr, &busy);
	if (!vma)
		return;
	if (track_look(tracker, vma, addr, !large, &found) == PLACE_MEMORY &&
	    found.pfn == frame->pfn) {
		frame->bits |= found.bits;
		if (large)
			sample_folio(chooser, vma, &found);
	}
	vma_release(vma->vm_mm);
}

/* A policy may go round many times for one batch of victims; one look will do. */
unsigned int choose_sample(struct chooser *chooser, struct tracked *frame)
{
	if (frame->sampled != chooser->batch)
		sample(chooser, frame);
	frame->sampled = chooser->batch;
	return tracked_take_bits(frame);
}

/*
 * The kernel cannot write an anonymous page and keep it.  So the write is put off until
 * the eviction, and to the policy the page is clean until it is used again.  As in a
 * mount, only a search for a victim can schedule one: nothing else would end it.
 */
bool choose_defer_write(struct chooser *chooser, struct tracked *frame)
{
	if (!chooser->choosing || chooser->nr_deferred == ARRAY_SIZE(chooser->deferred))
		return false;
	chooser->deferred[chooser->nr_deferred++] = frame;
	return true;
}

static struct pl_frame *next_victim(struct chooser *chooser, struct pl_engine *engine)
{
	struct pl_frame *core;

	do {
		chooser->choosing = true;
		core = pl_engine_victim(engine, NULL, PL_NO_PAGE);
		chooser->choosing = false;
		while (chooser->nr_deferred) {
			struct tracked *frame = chooser->deferred[--chooser->nr_deferred];

			frame->deferred = true;
			pl_engine_cleaned(engine, &frame->core, true);
		}
	} while (core == PL_WAIT);
	return core;
}

/* No victim has gone since the last pause. */
static bool on_trial(const struct chooser *chooser)
{
	return chooser->pause &&
	       chooser->evictions == counted(chooser->evictor->arena, COUNT_EVICTIONS);
}

static int start_pause(struct chooser *chooser)
{
	unsigned long pause = on_trial(chooser) ? 2 * chooser->pause : PAUSE_LEAST;

	chooser->evictions = counted(chooser->evictor->arena, COUNT_EVICTIONS);
	chooser->evictor->failures = 0;
	WRITE_ONCE(chooser->pause, min_t(unsigned long, pause, PAUSE_MOST));
	WRITE_ONCE(chooser->paused_at, jiffies);
	return -EBUSY;
}

bool choose_has_room(const struct chooser *chooser)
{
	const struct arena *arena = chooser->evictor->arena;
	u32 most = on_trial(chooser) ? DAEMON_BATCH : max_t(u32, arena->free_high, WAITING_MOST);

	return !choose_paused(chooser) && arena->leaving < most;
}

/* As arena_ops.reclaim.  The victims wait in evictor->victims. */
int choose_victims(struct chooser *chooser, unsigned long nr)
{
	struct evictor *evictor = chooser->evictor;
	struct arena *arena = evictor->arena;
	u64 start = local_clock();
	struct pl_frame *core;
	int chosen = 0;

	if (!choose_has_room(chooser))
		return -EBUSY;
	if (evictor->failures >= (on_trial(chooser) ? DAEMON_BATCH : FAILURES_MOST))
		return start_pause(chooser);

	chooser->batch = (u16)(chooser->batch + 1) ?: 1;
	for (; chosen < min_t(unsigned long, nr, DAEMON_BATCH); chosen++) {
		core = next_victim(chooser, &arena->engine);
		if (!core)
			break;
		evict_begin(evictor, to_tracked(core));
	}
	count(arena, COUNT_POLICY_NS, local_clock() - start);
	if (!chosen)
		return arena->leaving || !arena->engine.used ? -EBUSY : start_pause(chooser);
	return chosen;
}
