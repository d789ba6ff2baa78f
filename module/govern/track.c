// SPDX-License-Identifier: GPL-2.0
#include "core/runtime/members.h"
#include "core/runtime/record.h"
#include "govern/track.h"

/* A fault on a file maps the cached pages this near to it. */
#define FAULT_AROUND	16

/* Pages of readahead that a fault looks for: 8M, the most that the kernel sets by itself. */
#define READAHEAD_MOST	2048U

/* A fault waits this long for its address space, and is then left to the next scan. */
#define BUSY_PATIENCE	(HZ / 20)

/* What is at @addr of @vma now?  With @clear, its accessed bit is consumed. */
enum place track_look(struct tracker *tracker, struct vm_area_struct *vma, unsigned long addr,
		      bool clear, struct found_page *found)
{
	struct walk walk = {
		vma, tracker->spaces->memcg, clear ? &tracker->stale_tlbs : NULL, found, 1
	};

	return walk_one(&walk, addr);
}

/* The same for the frame's address, and it changes nothing. */
enum place track_probe(struct tracker *tracker, struct tracked *frame, struct found_page *found)
{
	struct vm_area_struct *vma;
	enum place place;
	bool busy;

	vma = vma_acquire(tracker->spaces, id_holder(frame->core.page), tracked_addr(frame), &busy);
	if (!vma)
		return busy ? PLACE_UNKNOWN : PLACE_NOWHERE;
	place = track_look(tracker, vma, tracked_addr(frame), false, found);
	vma_release(vma->vm_mm);
	return place;
}

/* The kernel's reclaim has taken the frame's page. */
void track_count_lost(struct tracker *tracker, const struct tracked *frame)
{
	if (!tracker->cache_watched || (frame->traits & TRAIT_SWAPPABLE))
		atomic_long_inc(&tracker->lost);
}

/* Free a frame that the policy does not hold. */
void track_free(struct tracker *tracker, struct tracked *frame)
{
	tracker->file_frames -= frame->of_file;
	xa_erase(&tracker->by_id, frame->core.page);
	pl_engine_free(&tracker->arena->engine, &frame->core);
}

/* The page has gone without the policy's choosing it: to the disk, or for good. */
static void lose(struct tracker *tracker, struct tracked *frame, bool evicted)
{
	if (evicted)
		track_count_lost(tracker, frame);
	xa_erase(&tracker->by_pfn, frame->pfn);
	pl_engine_remove(&tracker->arena->engine, &frame->core, evicted);
	track_free(tracker, frame);
}

/* Returns false if the frame's page has gone, and then frees it. */
bool track_confirm(struct tracker *tracker, struct tracked *frame)
{
	struct found_page found;
	enum place place = track_probe(tracker, frame, &found);

	if (place == PLACE_UNKNOWN || (place == PLACE_MEMORY && found.pfn == frame->pfn))
		return true;
	lose(tracker, frame, place == PLACE_DISK);
	return false;
}

static void note_use(struct tracker *tracker, struct space *space, struct tracked *frame,
		     unsigned int bits)
{
	struct arena *arena = tracker->arena;

	if (!(bits & PL_R) || record_full(arena))
		return;
	record_origin(arena, tracker->origin);
	record(arena, frame->core.page, pid_nr(space->pid),
	       bits & PL_M ? PAGELAB_REF_WRITE : PAGELAB_REF_READ);
}

static void admit(struct tracker *tracker, struct space *space, u64 id,
		  const struct found_page *found, enum found_by by)
{
	struct arena *arena = tracker->arena;
	struct pl_engine *engine = &arena->engine;
	struct member *member = member_of(arena, space->pid);
	struct pl_member *owner = member ? &member->core : &engine->nobody;
	unsigned int bits = found->bits;
	struct tracked *frame;
	struct pl_frame *core;

	if (by >= BY_MINOR_FAULT) {
		engine->origin = tracker->origin;
		pl_engine_miss(engine, owner, id);
		bits |= PL_R;
	}
	core = pl_engine_alloc(engine, owner);
	if (!core) {
		tracker->unplaced++;
		return;
	}
	frame = to_tracked(core);
	*frame = (struct tracked){
		.core = *core, .pfn = found->pfn, .scan = tracker->scan, .traits = found->traits,
		.of_file = !(found->traits & TRAIT_ANON),
	};
	tracker->file_frames += frame->of_file;
	core->page = id;
	core->host = jiffies;
	if (xa_insert(&tracker->by_id, id, frame, GFP_KERNEL) ||
	    xa_insert(&tracker->by_pfn, found->pfn, frame, GFP_KERNEL)) {
		track_free(tracker, frame);
		return;
	}
	engine->origin = tracker->origin;
	pl_engine_insert(engine, core, owner, id, bits);
	pl_engine_set_aside(engine, core, found->traits & TRAIT_LOCKED);
	arena->peak_resident = max(arena->peak_resident, engine->used);
	note_use(tracker, space, frame, bits);
}

static void refresh(struct tracker *tracker, struct space *space, struct tracked *frame,
		    const struct found_page *found, enum found_by by)
{
	frame->bits |= found->bits;
	note_use(tracker, space, frame, found->bits);
	if (frame->core.page != make_id(space->nr, found->addr >> PAGE_SHIFT))
		return;
	frame->traits = found->traits;
	pl_engine_set_aside(&tracker->arena->engine, &frame->core, found->traits & TRAIT_LOCKED);
	frame->scan = tracker->scan;
	frame->stuck &= by != BY_SCAN;
}

/* The kernel has copied the page, to move it or at a write.  To the policy it is the same. */
static bool repoint(struct tracker *tracker, struct tracked *frame, unsigned long pfn)
{
	if (xa_insert(&tracker->by_pfn, pfn, frame, GFP_KERNEL))
		return false;
	xa_erase(&tracker->by_pfn, frame->pfn);
	frame->pfn = pfn;
	return true;
}

/* Bring the frames up to date with one page.  Returns true if it is new to them. */
bool track_note(struct tracker *tracker, struct space *space, const struct found_page *found,
		enum found_by by)
{
	u64 id = make_id(space->nr, found->addr >> PAGE_SHIFT);
	struct tracked *frame = xa_load(&tracker->by_pfn, found->pfn);

	if (frame && (frame->core.page == id || (found->traits & TRAIT_SHARED) ||
		      track_confirm(tracker, frame))) {
		refresh(tracker, space, frame, found, by);
		return false;
	}

	frame = xa_load(&tracker->by_id, id);
	if (frame && frame->stage != STAGE_HELD) {
		frame->wanted |= by >= BY_MINOR_FAULT;
		return false;
	}
	if (frame && by != BY_MAJOR_FAULT) {
		/* A private copy hides the file's own page. */
		if (!(found->traits & TRAIT_UNMAPPED) && repoint(tracker, frame, found->pfn))
			refresh(tracker, space, frame, found, by);
		return false;
	}
	if (frame)
		lose(tracker, frame, true);
	admit(tracker, space, id, found, by);
	return true;
}

/*
 * A file's large folio is evicted whole, so a use of one page counts for them all.
 * The rest of an anonymous one stays when a page of it goes.
 */
void track_share_use(struct tracker *tracker, const struct walk *walk)
{
	const struct found_page *found;
	unsigned long pfn, first, done = 0;
	struct tracked *frame;

	for (found = walk->found; found < walk->found + walk->nr; found++) {
		first = found_first_pfn(found);
		if (!found->order || !(found->bits & PL_R) || (found->traits & TRAIT_SWAPPABLE) ||
		    first == done)
			continue;
		for_each_frame_of_folio(frame, pfn, tracker, found)
			frame->bits |= PL_R;
		done = first;
	}
}

/* Of the pages from @before below @addr to @after above it.  Returns how many are new. */
static u32 note_neighbours(struct tracker *tracker, struct space *space, struct vm_area_struct *vma,
			   walk_fn *step, unsigned long addr, unsigned long before,
			   unsigned long after)
{
	struct walk walk = track_walk(tracker, vma, tracker->found);
	unsigned long end = addr + min(after << PAGE_SHIFT, vma->vm_end - addr);
	u32 i, fresh = 0;

	addr -= min(before << PAGE_SHIFT, addr - vma->vm_start);
	while (addr < end) {
		addr = step(&walk, addr, end);
		for (i = 0; i < walk.nr; i++)
			fresh += track_note(tracker, space, &walk.found[i], BY_NEIGHBOUR);
		track_share_use(tracker, &walk);
	}
	return fresh;
}

/*
 * The fault at @addr may have brought more pages than its own.  The kernel maps those as if
 * they had been used.  By now they may have been, so they keep their R, as in a scan.
 * Returns how many are new.
 */
static u32 look_around(struct tracker *tracker, struct space *space, struct vm_area_struct *vma,
		       unsigned long addr, unsigned int traits)
{
	unsigned long window, nth = pte_index(addr);
	u32 fresh = 0;

	if (traits & TRAIT_LARGE)
		fresh = note_neighbours(tracker, space, vma, walk_ptes, addr, nth,
					PTRS_PER_PTE - nth);
	else if (!(traits & TRAIT_ANON))
		fresh = note_neighbours(tracker, space, vma, walk_ptes, addr, FAULT_AROUND,
					FAULT_AROUND);
	if (vma->vm_file && !(traits & TRAIT_SWAPPABLE)) {
		/* The kernel reads around a fault, or up to two windows ahead of a sequence. */
		window = min(READ_ONCE(vma->vm_file->f_ra.ra_pages), READAHEAD_MOST);
		fresh += note_neighbours(tracker, space, vma, walk_cache, addr, window / 2,
					 2 * window + FAULT_AROUND);
	}
	return fresh;
}

static void note_burst(struct tracker *tracker, u32 pages)
{
	count(tracker->arena, COUNT_PREFETCHED, pages);
	if (pages && pages >= track_burst(tracker)) {
		tracker->burst = pages;
		tracker->burst_at = jiffies;
	}
}

/* Gives 1 for the first touch of an anonymous page, 0 for any other, or -EBUSY. */
int track_fault(struct tracker *tracker, struct space *space, const struct fault *fault)
{
	unsigned long addr = fault->addr;
	struct found_page found;
	struct walk walk = { .memcg = tracker->spaces->memcg, .found = &found, .room = 1 };
	bool busy, fresh = false;
	u32 more;

	walk.vma = vma_acquire(tracker->spaces, space->nr, addr, &busy);
	if (!walk.vma)
		return busy ? -EBUSY : 0;
	walk_ptes(&walk, addr, addr + PAGE_SIZE);
	if (walk.nr) {
		tracker->origin = (struct pl_origin){ fault->ip, walk.vma->vm_start };
		fresh = track_note(tracker, space, &found,
				   fault->major ? BY_MAJOR_FAULT : BY_MINOR_FAULT);
		tracker->origin = (struct pl_origin){};
		more = look_around(tracker, space, walk.vma, addr, found.traits);
		/* If a file's page was there unknown to us, so were its neighbours. */
		if (fault->major || !fresh || (found.traits & TRAIT_ANON))
			note_burst(tracker, more);
	}
	vma_release(space->mm);
	return fresh && (found.traits & TRAIT_ANON) && (found.bits & PL_M);
}

/* Take in the faults that are queued, in the order that they ended. */
void track_faults(struct tracker *tracker)
{
	struct arena *arena = tracker->arena;
	unsigned int left = kfifo_len(&tracker->faults->queue);
	struct space *space;
	struct fault fault;
	int filled;

	lockdep_assert_held(&arena->lock);
	smp_rmb();	/* pairs with the smp_wmb() in kfifo_put() */
	while (left-- && kfifo_peek(&tracker->faults->queue, &fault)) {
		space = space_get(tracker->spaces, fault.mm, fault.tgid);
		filled = space ? track_fault(tracker, space, &fault) : 0;
		if (filled == -EBUSY && time_before32(jiffies, fault.time + BUSY_PATIENCE))
			break;
		kfifo_skip(&tracker->faults->queue);
		if (fault.major)
			continue;
		count(arena, filled > 0 ? COUNT_ZERO_FILLS : COUNT_MINOR_FAULTS, 1);
		count(arena, COUNT_FAULTS, filled > 0);
	}
}

/* Its lowest nodes, which are nearly all. */
static u64 index_bytes(struct xarray *xa)
{
	unsigned long index;
	u64 bytes = 0;

	for (index = 0; xa_find(xa, &index, ULONG_MAX, XA_PRESENT);
	     index = (index | XA_CHUNK_MASK) + 1) {
		bytes += sizeof(struct xa_node);
		cond_resched();
	}
	return bytes;
}

u64 track_metadata_bytes(struct tracker *tracker)
{
	return index_bytes(&tracker->by_id) + index_bytes(&tracker->by_pfn);
}

void track_init(struct tracker *tracker, struct spaces *spaces, struct faults *faults)
{
	tracker->arena = spaces->arena;
	tracker->spaces = spaces;
	tracker->faults = faults;
	xa_init(&tracker->by_id);
	xa_init(&tracker->by_pfn);
}

/* The members' pages stay wherever they are. */
void track_destroy(struct tracker *tracker)
{
	struct pl_engine *engine = &tracker->arena->engine;
	struct tracked *frame;
	unsigned long id;

	xa_for_each(&tracker->by_id, id, frame) {
		if (frame->stage == STAGE_HELD)
			pl_engine_remove(engine, &frame->core, false);
		pl_engine_free(engine, &frame->core);
		cond_resched();
	}
	xa_destroy(&tracker->by_id);
	xa_destroy(&tracker->by_pfn);
}
