// SPDX-License-Identifier: GPL-2.0
#include <linux/memory_hotplug.h>
#include <linux/sched/mm.h>
#include <trace/events/pagelab.h>

#include "core/runtime/daemon.h"
#include "govern/evict.h"
#include "govern/file.h"

/* A file's page needs two: one to write it, and one to drop it.  It may be dirtied once more. */
#define FILE_TRIES	4

/* Fewer slow writes prove nothing: the kernel's reclaim may have been writing the same pages. */
#define SLOW_WRITES	32

/* A victim that is written to loses its slot too, but not so many in a row. */
#define SLOTS_LOST_MAX	8

/* How long to wait for a stray reference to a written page to be dropped. */
#define HELD_PATIENCE	(HZ / 4)

/* What is to become of a victim after a step. */
enum outcome {
	OUTCOME_AGAIN,		/* take the next step now */
	OUTCOME_WAIT,		/* take it in a later round */
	OUTCOME_ORDER,		/* the agent is to page it out */
	OUTCOME_EVICTED,
	OUTCOME_LINGERS,	/* evicted, but its copy in the swap cache cannot be freed */
	OUTCOME_LOST,		/* the kernel had evicted it already */
	OUTCOME_VOID,		/* there was no such page any more */
	OUTCOME_KEEP,		/* it cannot go at present */
	OUTCOME_SPARED,		/* nor can the rest of its folio, which the policy now knows */
	OUTCOME_SHARED,		/* only the kernel's reclaim can take it */
};

/* In jiffies.  The policy has no more use for a victim's private bytes. */
static unsigned long *chosen_at(struct tracked *frame)
{
	return pl_frame_priv(&frame->core, unsigned long);
}

/* The policy has just let go of @frame. */
void evict_begin(struct evictor *evictor, struct tracked *frame)
{
	xa_erase(&evictor->tracker->by_pfn, frame->pfn);
	frame->stage = STAGE_CHOSEN;
	*chosen_at(frame) = jiffies;
	list_add_tail(&frame->core.link, &evictor->victims);
	evictor->arena->leaving++;
}

/* @acts are FILE_*.  With @map, the page is then mapped.  arena->lock is dropped meanwhile. */
static void act(struct evictor *evictor, struct vm_area_struct *vma, struct tracked *frame,
		unsigned int acts, bool map)
{
	unsigned long addr = tracked_addr(frame);

	mutex_unlock(&evictor->arena->lock);
	if (acts)
		file_page_act(vma, addr, acts);
	if (map)
		fixup_user_fault(vma->vm_mm, addr, FAULT_FLAG_REMOTE, NULL);
	mutex_lock(&evictor->arena->lock);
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
static void take_along(struct evictor *evictor, struct tracked *victim,
		       const struct found_page *found)
{
	unsigned long pfn = found_first_pfn(found), end = pfn + BIT(found->order);

	for (; pfn < end; pfn++) {
		u64 id = victim->core.page + pfn - victim->pfn;
		struct tracked *frame = xa_load(&evictor->tracker->by_id, id);

		if (!frame || frame->pfn != pfn)
			continue;
		if (frame->stage == STAGE_HELD) {
			pl_engine_remove(&evictor->arena->engine, &frame->core, true);
			evict_begin(evictor, frame);
		}
		frame->stage = STAGE_ORDERED;
	}
}

static enum outcome spare_folio(struct evictor *evictor, const struct found_page *found)
{
	struct tracked *frame;
	unsigned long pfn;

	for_each_frame_of_folio(frame, pfn, evictor->tracker, found)
		frame->stuck = true;
	return OUTCOME_SPARED;
}

/* There is no page at the victim's address any more, or another one. */
static enum outcome vanished(const struct tracked *frame)
{
	return frame->stage == STAGE_CHOSEN ? OUTCOME_VOID : OUTCOME_EVICTED;
}

static enum outcome step_file(struct evictor *evictor, struct vm_area_struct *vma,
			      struct tracked *frame, const struct found_page *found)
{
	if (found->traits & TRAIT_WRITEBACK)
		return OUTCOME_WAIT;
	if (frame->tries++ == FILE_TRIES)
		return OUTCOME_KEEP;
	if (frame->stage == STAGE_CHOSEN && (found->traits & TRAIT_LARGE))
		take_along(evictor, frame, found);
	frame->stage = STAGE_ORDERED;
	frame->written |= !!(found->bits & PL_M);
	act(evictor, vma, frame, FILE_UNMAP | (found->bits & PL_M ? FILE_WRITE : FILE_DROP), false);
	return OUTCOME_AGAIN;
}

static enum outcome step_resident(struct evictor *evictor, struct vm_area_struct *vma,
				  struct tracked *frame, const struct found_page *found)
{
	bool elsewhere = found->traits & (TRAIT_SHARED | TRAIT_UNMAPPED);
	int err;

	if (found->pfn != frame->pfn)
		return vanished(frame);
	frame->traits = found->traits;
	if (found->traits & TRAIT_LOCKED)
		return OUTCOME_KEEP;
	if (!(found->traits & TRAIT_ANON) && (elsewhere || found->order)) {
		err = file_page_may_go(evictor->spaces, vma, found->addr);
		if (err == -EAGAIN)
			return OUTCOME_WAIT;
		if (err)
			return found->order ? spare_folio(evictor, found) : OUTCOME_KEEP;
	}
	if (!(found->traits & TRAIT_SWAPPABLE))
		return step_file(evictor, vma, frame, found);
	if (frame->stage != STAGE_CHOSEN) {
		count(evictor->arena, COUNT_STUCK_VICTIMS, 1);
		return OUTCOME_KEEP;
	}

	/* MADV_PAGEOUT takes a page only from its one and only mapping. */
	if (elsewhere && (found->traits & TRAIT_ANON))
		return OUTCOME_SHARED;
	if (elsewhere)
		act(evictor, vma, frame, FILE_UNMAP, true);
	frame->stage = STAGE_ORDERED;
	frame->written = found->bits & PL_M;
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

static enum outcome step_swapped(struct evictor *evictor, struct vm_area_struct *vma,
				 struct tracked *frame)
{
	enum cache_state state;

	if (frame->stage == STAGE_CHOSEN)
		return OUTCOME_LOST;
	state = frame->traits & TRAIT_SWAPPABLE ? in_swap_cache(frame->pfn) : CACHE_NOT;
	if (state == CACHE_NOT)
		return OUTCOME_EVICTED;
	if (frame->stage == STAGE_RELEASED)
		return OUTCOME_LINGERS;
	if (state == CACHE_WRITING ||
	    (state == CACHE_HELD && time_before(jiffies, *chosen_at(frame) + HELD_PATIENCE)))
		return OUTCOME_WAIT;
	/* A tmpfs frees the slot of each page that it maps again, so that would be dirty. */
	if (state == CACHE_HELD || !(frame->traits & TRAIT_ANON) ||
	    time_in_range(jiffies, evictor->swap_crowded, evictor->swap_crowded + HZ))
		return OUTCOME_LINGERS;

	act(evictor, vma, frame, 0, true);
	/* Once swap is half full, a page that is mapped loses its slot and is written again. */
	evictor->slots_lost = in_swap_cache(frame->pfn) == CACHE_NOT ? evictor->slots_lost + 1 : 0;
	if (evictor->slots_lost >= SLOTS_LOST_MAX)
		evictor->swap_crowded = jiffies;
	frame->stage = STAGE_RELEASED;
	return OUTCOME_ORDER;
}

/* The VMA is held from the look to the act, so that both are of the same memory. */
static enum outcome step(struct evictor *evictor, struct tracked *frame)
{
	unsigned long addr = tracked_addr(frame);
	struct vm_area_struct *vma;
	struct found_page found;
	enum outcome outcome;
	bool busy;

	if (frame->wanted)
		return vanished(frame);
	vma = vma_acquire(evictor->spaces, id_holder(frame->core.page), addr, &busy);
	if (!vma)
		return busy ? OUTCOME_WAIT : vanished(frame);

	switch (track_look(evictor->tracker, vma, addr, false, &found)) {
	case PLACE_MEMORY:
		outcome = step_resident(evictor, vma, frame, &found);
		break;
	case PLACE_DISK:
		outcome = step_swapped(evictor, vma, frame);
		break;
	case PLACE_NOWHERE:
		outcome = vanished(frame);
		break;
	default:
		outcome = OUTCOME_WAIT;
	}
	vma_release(vma->vm_mm);
	return outcome;
}

static void give_back(struct evictor *evictor, struct tracked *frame)
{
	struct pl_engine *engine = &evictor->arena->engine;
	struct pl_frame *core = &frame->core;

	if (xa_insert(&evictor->tracker->by_pfn, frame->pfn, frame, GFP_KERNEL)) {
		track_free(evictor->tracker, frame);
		return;
	}
	frame->stage = STAGE_HELD;
	frame->tries = 0;
	frame->written = false;
	frame->stuck = true;
	pl_engine_insert(engine, core, pl_engine_owner(engine, core), core->page,
			 PL_R | (core->flags & PL_M));
}

/* @slow: if it was written, that outlasted the call that began it. */
static void count_eviction(struct evictor *evictor, struct tracked *frame, bool slow)
{
	struct arena *arena = evictor->arena;
	struct pl_frame *core = &frame->core;

	count(arena, COUNT_EVICTIONS, 1);
	count(arena, COUNT_PAGE_OUTS, frame->written);
	trace_pagelab_evict(arena->name, arena->engine.ops->name, id_holder(core->page),
			    id_index(core->page), core->nr, frame->written,
			    jiffies_to_msecs((u32)jiffies - core->host));
	evictor->failures = 0;

	if (frame->written && slow && !evictor->waits_for_disk &&
	    ++evictor->slow_writes == SLOW_WRITES) {
		evictor->waits_for_disk = true;
		watermarks_update(arena);
	}
}

static void finish(struct evictor *evictor, struct tracked *frame, enum outcome outcome)
{
	struct space *space = space_numbered(evictor->spaces, id_holder(frame->core.page));
	struct arena *arena = evictor->arena;
	unsigned long addr = tracked_addr(frame);
	bool wanted = frame->wanted, cgroup = evictor->spaces->memcg;

	list_del(&frame->core.link);
	arena->leaving--;
	switch (outcome) {
	case OUTCOME_KEEP:
		evictor->failures++;
		fallthrough;
	case OUTCOME_SPARED:
		give_back(evictor, frame);
		return;
	case OUTCOME_SHARED:
		count(arena, COUNT_SHARED_VICTIMS, 1);
		evictor->left_to_kernel += cgroup;
		evictor->failures += !cgroup;
		give_back(evictor, frame);
		return;
	case OUTCOME_LINGERS:
		count(arena, COUNT_LINGERING_VICTIMS, 1);
		count_eviction(evictor, frame, true);
		break;
	case OUTCOME_EVICTED:
		count_eviction(evictor, frame,
			       frame->stage == STAGE_RELEASED || !(frame->traits & TRAIT_SWAPPABLE));
		break;
	case OUTCOME_LOST:
		track_count_lost(evictor->tracker, frame);
		break;
	default:
		break;
	}
	track_free(evictor->tracker, frame);
	if (wanted && space)
		track_fault(evictor->tracker, space, &(struct fault){ .addr = addr });
}

/**
 * evict_advance() - take each victim as far as it can go now
 * @evictor: the arena's
 * @victims: the caller's own list; those that get an order stay on it
 * @round: its @count grows
 * @orders: room for PAGELAB_MAX_ORDERS
 *
 * Context: arena->lock is held on entry and on return, and dropped in between.
 */
void evict_advance(struct evictor *evictor, struct list_head *victims, struct pagelab_round *round,
		   struct pagelab_order *orders)
{
	struct tracked *frame, *next;
	unsigned long checked = 0;
	enum outcome outcome;
	struct space *space;

	list_for_each_entry_safe(frame, next, victims, core.link) {
		unsigned long nr = id_holder(frame->core.page);

		if (nr != checked)
			space_check(evictor->spaces, space_numbered(evictor->spaces, nr));
		checked = nr;
		do {
			outcome = round->count < PAGELAB_MAX_ORDERS ? step(evictor, frame) :
								      OUTCOME_WAIT;
		} while (outcome == OUTCOME_AGAIN);

		space = space_numbered(evictor->spaces, nr);
		if (outcome == OUTCOME_ORDER && space)
			orders[round->count++] = (struct pagelab_order){
				.space = nr,
				.pid = pid_vnr(space->pid),
				.addr = tracked_addr(frame),
			};
		else if (outcome == OUTCOME_WAIT)
			list_move_tail(&frame->core.link, &evictor->victims);
		else
			finish(evictor, frame, outcome);
	}
}

void evict_init(struct evictor *evictor, struct tracker *tracker)
{
	evictor->arena = tracker->arena;
	evictor->spaces = tracker->spaces;
	evictor->tracker = tracker;
	evictor->swap_crowded = jiffies - 2 * HZ;
	INIT_LIST_HEAD(&evictor->victims);
}
