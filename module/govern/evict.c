// SPDX-License-Identifier: GPL-2.0
/*
 * Taking a victim out of ordinary memory.  Each step first looks where the page
 * is now, since the program and the kernel go on meanwhile.
 *
 * A page that goes to swap:
 *
 *  1. The agent is ordered to page it out.  If it was clean, or the swap device
 *     is as quick as zram, that is all.
 *  2. Otherwise it is being written, and afterwards it lingers in the swap cache,
 *     still charged to the cgroup.  Left there, it would make the kernel reclaim,
 *     which takes pages of its own choosing along with it.
 *  3. So it is mapped again, which reads nothing, and paged out a second time.
 *     Now it is clean, and is freed at once.
 *
 * A page of a file is unmapped, written if it is dirty, and dropped from the page
 * cache.  That needs no agent.
 */
#include <linux/memory_hotplug.h>
#include <linux/sched/mm.h>
#include <trace/events/pagelab.h>

#include "govern/govern.h"

#define FILE_TRIES	4
#define SLOW_WRITES	32
#define SLOTS_LOST_MAX	8
#define HELD_PATIENCE	(HZ / 4)

/* What is to become of a victim after a step. */
enum outcome {
	OUTCOME_AGAIN,		/* take the next step now */
	OUTCOME_WAIT,		/* take it in a later round */
	OUTCOME_ORDER,		/* the agent is to page it out */
	OUTCOME_EVICTED,
	OUTCOME_LOST,		/* the kernel had evicted it already */
	OUTCOME_VOID,		/* there was no such page any more */
	OUTCOME_KEEP,		/* it cannot go at present */
	OUTCOME_SHARED,		/* only the kernel's reclaim can take it */
};

/* In jiffies.  The policy has no more use for a victim's private bytes. */
static unsigned long *chosen_at(struct tracked *frame)
{
	return pl_frame_priv(&frame->core, unsigned long);
}

static unsigned int host_sample(struct pl_engine *engine, struct pl_frame *core)
{
	struct governor *gov = to_governor(engine_arena(engine));
	struct tracked *frame = to_tracked(core);
	struct sighting seen;

	/* A policy may go round many times for one batch of victims; one look will do. */
	if (frame->sampled != gov->batch && track_probe(gov, frame, true, &seen) == PLACE_MEMORY &&
	    seen.pfn == frame->pfn)
		/* A huge page's accessed bit is not this frame's to clear: the scans read it. */
		frame->bits |= seen.traits & TRAIT_LARGE ? seen.bits & PL_M : seen.bits;
	frame->sampled = gov->batch;
	return tracked_take_bits(frame);
}

static bool host_locked(struct pl_engine *engine, struct pl_frame *core)
{
	return to_tracked(core)->stuck;
}

static struct pl_frame *host_neighbour(struct pl_engine *engine, struct pl_frame *core, int offset)
{
	struct tracked *frame = xa_load(&to_governor(engine_arena(engine))->by_id,
					core->page + offset);

	return frame ? &frame->core : NULL;
}

/*
 * The kernel cannot write an anonymous page and keep it.  So the write is put off until
 * the eviction, and to the policy the page is clean until it is used again.
 */
static bool host_schedule_write(struct pl_engine *engine, struct pl_frame *core)
{
	struct governor *gov = to_governor(engine_arena(engine));

	if (gov->nr_deferred == ARRAY_SIZE(gov->deferred))
		return false;
	gov->deferred[gov->nr_deferred++] = to_tracked(core);
	return true;
}

static void end_deferred_writes(struct governor *gov)
{
	while (gov->nr_deferred) {
		struct tracked *frame = gov->deferred[--gov->nr_deferred];

		frame->deferred = true;
		pl_engine_cleaned(&governor_arena(gov)->engine, &frame->core, true);
	}
}

const struct pl_host_ops evict_host_ops = {
	.sample = host_sample,
	.locked = host_locked,
	.neighbour = host_neighbour,
	.schedule_write = host_schedule_write,
};

/* The policy has just let go of @frame. */
static void condemn(struct governor *gov, struct tracked *frame)
{
	xa_erase(&gov->by_pfn, frame->pfn);
	frame->stage = STAGE_CHOSEN;
	*chosen_at(frame) = jiffies;
	list_add_tail(&frame->core.link, &gov->victims);
	governor_arena(gov)->leaving++;
}

/* For the daemon, as reclaim().  The victims wait in gov->victims. */
int evict_choose(struct arena *arena, struct reclaim *request)
{
	struct governor *gov = to_governor(arena);
	u64 start = local_clock();
	struct pl_frame *core;
	unsigned int nr;

	gov->batch = (u16)(gov->batch + 1) ?: 1;
	for (nr = 0; nr < request->nr; nr++) {
		do {
			core = pl_engine_victim(&arena->engine, NULL, PL_NO_PAGE);
			end_deferred_writes(gov);
		} while (core == PL_WAIT);
		if (!core)
			break;
		condemn(gov, to_tracked(core));
	}
	count(arena, COUNT_POLICY_NS, local_clock() - start);
	return nr ?: -EBUSY;
}

/* The steps that can sleep for I/O, or that other mappings notice. */
enum act { ACT_UNMAP = 1, ACT_MAP = 2, ACT_WRITE = 4, ACT_DROP = 8 };

static void act_on_file(struct vm_area_struct *vma, unsigned long addr, unsigned int acts)
{
	struct address_space *mapping = vma->vm_file->f_mapping;
	pgoff_t first = linear_page_index(vma, addr), nr = 1;
	struct folio *folio = filemap_get_folio(mapping, first);

	/* The page cache drops a large folio whole, or not at all. */
	if (!IS_ERR_OR_NULL(folio)) {
		first = acts & ACT_DROP ? folio->index : first;
		nr = acts & ACT_DROP ? folio_nr_pages(folio) : 1;
		folio_put(folio);
	}
	if (acts & ACT_UNMAP)
		unmap_mapping_pages(mapping, first, nr, false);
	if (acts & ACT_WRITE)
		filemap_fdatawrite_range(mapping, (loff_t)first << PAGE_SHIFT,
					 ((loff_t)(first + nr) << PAGE_SHIFT) - 1);
	if (acts & ACT_DROP)
		invalidate_mapping_pages(mapping, first, first + nr - 1);
}

/* arena->lock is dropped meanwhile. */
static void act(struct governor *gov, struct tracked *frame, unsigned int acts)
{
	struct arena *arena = governor_arena(gov);
	unsigned long addr = tracked_addr(frame);
	struct vm_area_struct *vma;
	struct mm_struct *mm;
	bool busy;

	vma = vma_acquire(gov, id_holder(frame->core.page), addr, &busy);
	if (!vma)
		return;
	mm = vma->vm_mm;
	mutex_unlock(&arena->lock);
	if (vma->vm_file && (acts & ~ACT_MAP))
		act_on_file(vma, addr, acts);
	if (acts & ACT_MAP)
		fixup_user_fault(mm, addr, FAULT_FLAG_REMOTE, NULL);
	vma_release(mm);
	mutex_lock(&arena->lock);
}

/* With a reference, or NULL.  The memory may have gone to another page meanwhile. */
static struct folio *get_folio(unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);
	struct folio *folio = page ? page_folio(page) : NULL;

	if (!folio || !folio_try_get(folio))
		return NULL;
	if (page_folio(page) == folio)
		return folio;
	folio_put(folio);
	return NULL;
}

/* The rest of a file's large folio goes with the victim, and that is not the kernel's doing. */
static void take_along(struct governor *gov, struct tracked *victim)
{
	struct folio *folio = get_folio(victim->pfn);
	unsigned long pfn, end;

	if (!folio)
		return;
	pfn = folio_pfn(folio);
	end = pfn + folio_nr_pages(folio);
	folio_put(folio);
	for (; pfn < end; pfn++) {
		struct tracked *frame = xa_load(&gov->by_id, victim->core.page + pfn - victim->pfn);

		if (!frame || frame->pfn != pfn)
			continue;
		if (frame->stage == STAGE_HELD) {
			pl_engine_remove(&governor_arena(gov)->engine, &frame->core, true);
			condemn(gov, frame);
		}
		frame->stage = STAGE_ORDERED;
	}
}

static enum outcome step_file(struct governor *gov, struct tracked *frame,
			      const struct sighting *seen)
{
	if (seen->traits & TRAIT_WRITEBACK)
		return OUTCOME_WAIT;
	if (frame->tries++ == FILE_TRIES)
		return OUTCOME_KEEP;
	if (frame->stage == STAGE_CHOSEN && (seen->traits & TRAIT_LARGE))
		take_along(gov, frame);
	frame->stage = STAGE_ORDERED;
	frame->written |= !!(seen->bits & PL_M);
	act(gov, frame, ACT_UNMAP | (seen->bits & PL_M ? ACT_WRITE : ACT_DROP));
	return OUTCOME_AGAIN;
}

static enum outcome step_resident(struct governor *gov, struct tracked *frame,
				  const struct sighting *seen)
{
	if (seen->pfn != frame->pfn)
		return frame->stage == STAGE_CHOSEN ? OUTCOME_VOID : OUTCOME_EVICTED;
	frame->traits = seen->traits;
	if (seen->traits & TRAIT_LOCKED)
		return OUTCOME_KEEP;
	if (!(seen->traits & TRAIT_SWAPPABLE))
		return step_file(gov, frame, seen);
	if (frame->stage != STAGE_CHOSEN)
		return OUTCOME_KEEP;

	/* MADV_PAGEOUT takes a page only from its one and only mapping. */
	if (seen->traits & (TRAIT_SHARED | TRAIT_UNMAPPED)) {
		if (seen->traits & TRAIT_ANON)
			return OUTCOME_SHARED;
		act(gov, frame, ACT_UNMAP | ACT_MAP);
	}
	frame->stage = STAGE_ORDERED;
	frame->written = seen->bits & PL_M;
	return OUTCOME_ORDER;
}

enum cache_state { CACHE_NOT, CACHE_WRITING, CACHE_HELD, CACHE_CLEAN };

/* If the memory has gone to another page, the worst that follows is one needless read. */
static enum cache_state in_swap_cache(unsigned long pfn)
{
	struct folio *folio = get_folio(pfn);
	enum cache_state state;

	if (!folio)
		return CACHE_NOT;
	if (!folio_test_swapcache(folio))
		state = CACHE_NOT;
	else if (folio_test_writeback(folio))
		state = CACHE_WRITING;
	else if (folio_ref_count(folio) > folio_nr_pages(folio) + 1)
		state = CACHE_HELD;	/* as a rule by a CPU's batch, at the end of the write */
	else
		state = CACHE_CLEAN;
	folio_put(folio);
	return state;
}

static enum outcome step_swapped(struct governor *gov, struct tracked *frame)
{
	enum cache_state state;

	if (frame->stage == STAGE_CHOSEN)
		return OUTCOME_LOST;
	if (!(frame->traits & TRAIT_SWAPPABLE) || frame->stage == STAGE_RELEASED)
		return OUTCOME_EVICTED;
	state = in_swap_cache(frame->pfn);
	if (state == CACHE_WRITING ||
	    (state == CACHE_HELD && time_before(jiffies, *chosen_at(frame) + HELD_PATIENCE)))
		return OUTCOME_WAIT;
	if (state != CACHE_CLEAN || time_in_range(jiffies, gov->swap_crowded, gov->swap_crowded + HZ))
		return OUTCOME_EVICTED;

	act(gov, frame, ACT_MAP);
	/* Once swap is half full, a page that is mapped loses its slot and is written again. */
	gov->slots_lost = in_swap_cache(frame->pfn) == CACHE_NOT ? gov->slots_lost + 1 : 0;
	if (gov->slots_lost >= SLOTS_LOST_MAX)
		gov->swap_crowded = jiffies;
	frame->stage = STAGE_RELEASED;
	return OUTCOME_ORDER;
}

static enum outcome step(struct governor *gov, struct tracked *frame)
{
	struct sighting seen;

	if (frame->wanted)
		return frame->stage == STAGE_CHOSEN ? OUTCOME_VOID : OUTCOME_EVICTED;
	switch (track_probe(gov, frame, false, &seen)) {
	case PLACE_MEMORY:
		return step_resident(gov, frame, &seen);
	case PLACE_DISK:
		return step_swapped(gov, frame);
	case PLACE_NOWHERE:
		return frame->stage == STAGE_CHOSEN ? OUTCOME_VOID : OUTCOME_EVICTED;
	default:
		return OUTCOME_WAIT;
	}
}

static void give_back(struct governor *gov, struct tracked *frame)
{
	struct pl_engine *engine = &governor_arena(gov)->engine;
	struct pl_frame *core = &frame->core;

	if (xa_insert(&gov->by_pfn, frame->pfn, frame, GFP_KERNEL)) {
		track_free(gov, frame);
		return;
	}
	frame->stage = STAGE_HELD;
	frame->tries = 0;
	frame->written = false;
	frame->stuck = true;
	pl_engine_insert(engine, core, pl_engine_owner(engine, core), core->page,
			 PL_R | (core->flags & PL_M));
}

/* A few prove nothing: the kernel's reclaim may have been writing the same pages. */
static void note_slow_write(struct governor *gov)
{
	struct arena *arena = governor_arena(gov);

	if (arena->paging->daemon.slow_writes || ++gov->slow_writes < SLOW_WRITES)
		return;
	arena->paging->daemon.slow_writes = true;
	watermarks_update(arena);
}

static void finish(struct governor *gov, struct tracked *frame, enum outcome outcome)
{
	struct arena *arena = governor_arena(gov);
	struct pl_frame *core = &frame->core;
	struct space *space = xa_load(&gov->spaces, id_holder(core->page));
	unsigned long addr = tracked_addr(frame);
	bool wanted = frame->wanted;

	list_del(&core->link);
	arena->leaving--;
	if (outcome == OUTCOME_KEEP || outcome == OUTCOME_SHARED) {
		give_back(gov, frame);
		return;
	}
	count(arena, COUNT_KERNEL_EVICTIONS, outcome == OUTCOME_LOST);
	if (outcome == OUTCOME_EVICTED) {
		count(arena, COUNT_EVICTIONS, 1);
		count(arena, COUNT_PAGE_OUTS, frame->written);
		if (frame->written &&
		    (frame->stage == STAGE_RELEASED || !(frame->traits & TRAIT_SWAPPABLE)))
			note_slow_write(gov);
		trace_pagelab_evict(arena->name, arena->engine.ops->name, id_holder(core->page),
				    id_index(core->page), core->nr, frame->written,
				    jiffies_to_msecs((u32)jiffies - core->host));
	}
	track_free(gov, frame);
	if (wanted && space)
		track_fault(gov, space, &(struct fault){ .addr = addr });
}

/**
 * evict_advance() - take each victim as far as it can go now
 * @gov: the arena
 * @victims: the caller's own list; those that get an order stay on it
 * @round: its @count grows
 * @orders: room for PAGELAB_MAX_ORDERS
 *
 * Context: arena->lock is held on entry and on return, and dropped in between.
 */
void evict_advance(struct governor *gov, struct list_head *victims, struct pagelab_round *round,
		   struct pagelab_order *orders)
{
	struct tracked *frame, *next;
	unsigned long checked = 0;
	enum outcome outcome;
	struct space *space;

	list_for_each_entry_safe(frame, next, victims, core.link) {
		unsigned long nr = id_holder(frame->core.page);

		if (nr != checked)
			space_check(gov, xa_load(&gov->spaces, nr));
		checked = nr;
		do {
			outcome = round->count < PAGELAB_MAX_ORDERS ? step(gov, frame) :
								      OUTCOME_WAIT;
		} while (outcome == OUTCOME_AGAIN);

		space = xa_load(&gov->spaces, nr);
		if (outcome == OUTCOME_ORDER && space)
			orders[round->count++] = (struct pagelab_order){
				.space = nr,
				.pid = pid_vnr(space->pid),
				.addr = tracked_addr(frame),
			};
		else if (outcome == OUTCOME_WAIT)
			list_move_tail(&frame->core.link, &gov->victims);
		else
			finish(gov, frame, outcome);
		gov->left_to_kernel += outcome == OUTCOME_SHARED;
	}
}
