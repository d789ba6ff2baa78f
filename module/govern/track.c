// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping a frame for each resident page of the members.
 *
 * A fault tells of most pages as they arrive.  Each scan finds the rest, such as
 * those that a system call pinned, and frees the frames whose pages have gone.
 * A page that several members share has one frame, under the first address at
 * which it was seen; a use through any of them sets its R.
 */
#include <linux/delay.h>
#include <linux/sched/mm.h>

#include "core/base/tlb.h"
#include "govern/govern.h"

/* A fault on a file maps the cached pages this near to it. */
#define FAULT_AROUND	16
#define WINDOW_MOST	2048U
#define LOCK_TRIES	20

/* A fault waits this long for its address space, and is then left to the next scan. */
#define BUSY_PATIENCE	(HZ / 20)

/* How the news of a page came. */
enum news { NEWS_SCAN, NEWS_NEIGHBOUR, NEWS_MINOR_FAULT, NEWS_MAJOR_FAULT };

/* What is at the frame's address now?  With @clear, its accessed bit is consumed. */
enum place track_probe(struct governor *gov, struct tracked *frame, bool clear,
		       struct sighting *seen)
{
	struct walk walk = {
		.memcg = gov->memcg,
		.stale = clear ? &gov->stale_tlbs : NULL,
		.seen = seen,
		.room = 1,
	};
	enum place place;
	bool busy;

	walk.vma = vma_acquire(gov, id_holder(frame->core.page), tracked_addr(frame), &busy);
	if (!walk.vma)
		return busy ? PLACE_UNKNOWN : PLACE_NOWHERE;
	place = walk_one(&walk, tracked_addr(frame));
	vma_release(walk.vma->vm_mm);
	return place;
}

/* Free a frame that the policy does not hold. */
void track_free(struct governor *gov, struct tracked *frame)
{
	gov->file_frames -= frame->of_file;
	xa_erase(&gov->by_id, frame->core.page);
	pl_engine_free(&governor_arena(gov)->engine, &frame->core);
}

/* The page has gone without the policy's choosing it: to the disk, or for good. */
static void lose(struct governor *gov, struct tracked *frame, bool evicted)
{
	struct arena *arena = governor_arena(gov);

	count(arena, COUNT_KERNEL_EVICTIONS, evicted);
	xa_erase(&gov->by_pfn, frame->pfn);
	pl_engine_remove(&arena->engine, &frame->core, evicted);
	track_free(gov, frame);
}

/* Returns false if the frame's page has gone, and then frees it. */
static bool confirm(struct governor *gov, struct tracked *frame)
{
	struct sighting seen;
	enum place place = track_probe(gov, frame, false, &seen);

	if (place == PLACE_UNKNOWN || (place == PLACE_MEMORY && seen.pfn == frame->pfn))
		return true;
	lose(gov, frame, place == PLACE_DISK);
	return false;
}

static void note_use(struct governor *gov, struct space *space, struct tracked *frame,
		     unsigned int bits)
{
	struct arena *arena = governor_arena(gov);

	if (!(bits & PL_R) || record_full(arena))
		return;
	record_origin(arena, gov->origin);
	record(arena, frame->core.page, pid_nr(space->pid),
	       bits & PL_M ? PAGELAB_REF_WRITE : PAGELAB_REF_READ);
}

static void admit(struct governor *gov, struct space *space, u64 id, const struct sighting *seen,
		  enum news news)
{
	struct arena *arena = governor_arena(gov);
	struct pl_engine *engine = &arena->engine;
	struct member *member = member_of(arena, space->pid);
	struct pl_member *owner = member ? &member->core : &engine->nobody;
	unsigned int bits = seen->bits;
	struct tracked *frame;
	struct pl_frame *core;

	if (news >= NEWS_MINOR_FAULT) {
		engine->origin = gov->origin;
		pl_engine_miss(engine, owner, id);
		bits |= PL_R;
	} else if (news == NEWS_NEIGHBOUR) {
		bits &= ~PL_R;	/* the kernel maps it as if it had been used */
	}
	core = pl_engine_alloc(engine, owner);
	if (!core) {
		gov->unplaced++;
		return;
	}
	frame = to_tracked(core);
	*frame = (struct tracked){
		.core = *core, .pfn = seen->pfn, .scan = gov->scan, .traits = seen->traits,
		.of_file = !(seen->traits & TRAIT_ANON),
	};
	gov->file_frames += frame->of_file;
	core->page = id;
	core->host = jiffies;
	if (xa_insert(&gov->by_id, id, frame, GFP_KERNEL) ||
	    xa_insert(&gov->by_pfn, seen->pfn, frame, GFP_KERNEL)) {
		track_free(gov, frame);
		return;
	}
	engine->origin = gov->origin;
	pl_engine_insert(engine, core, owner, id, bits);
	pl_engine_set_aside(engine, core, seen->traits & TRAIT_LOCKED);
	arena->peak_resident = max(arena->peak_resident, engine->used);
	note_use(gov, space, frame, bits);
}

static void refresh(struct governor *gov, struct space *space, struct tracked *frame,
		    const struct sighting *seen, enum news news)
{
	frame->bits |= seen->bits;
	note_use(gov, space, frame, seen->bits);
	if (frame->core.page != make_id(space->nr, seen->addr >> PAGE_SHIFT))
		return;
	frame->traits = seen->traits;
	pl_engine_set_aside(&governor_arena(gov)->engine, &frame->core, seen->traits & TRAIT_LOCKED);
	frame->scan = gov->scan;
	frame->stuck &= news != NEWS_SCAN;
}

/* The kernel has copied the page, to move it or at a write.  To the policy it is the same. */
static bool repoint(struct governor *gov, struct tracked *frame, unsigned long pfn)
{
	if (xa_insert(&gov->by_pfn, pfn, frame, GFP_KERNEL))
		return false;
	xa_erase(&gov->by_pfn, frame->pfn);
	frame->pfn = pfn;
	return true;
}

/* Bring the frames up to date with one page.  Returns true if it is new to them. */
static bool note(struct governor *gov, struct space *space, const struct sighting *seen,
		 enum news news)
{
	u64 id = make_id(space->nr, seen->addr >> PAGE_SHIFT);
	struct tracked *frame = xa_load(&gov->by_pfn, seen->pfn);

	if (frame && (frame->core.page == id || (seen->traits & TRAIT_SHARED) ||
		      confirm(gov, frame))) {
		refresh(gov, space, frame, seen, news);
		return false;
	}

	frame = xa_load(&gov->by_id, id);
	if (frame && frame->stage != STAGE_HELD) {
		frame->wanted |= news >= NEWS_MINOR_FAULT;
		return false;
	}
	if (frame && news != NEWS_MAJOR_FAULT) {
		/* A private copy hides the file's own page. */
		if (!(seen->traits & TRAIT_UNMAPPED) && repoint(gov, frame, seen->pfn))
			refresh(gov, space, frame, seen, news);
		return false;
	}
	if (frame)
		lose(gov, frame, true);
	admit(gov, space, id, seen, news);
	return true;
}

typedef unsigned long walk_fn(struct walk *walk, unsigned long addr, unsigned long end);

/* Of the pages from @before below @addr to @after above it.  Returns how many are new. */
static u32 note_neighbours(struct governor *gov, struct space *space, struct vm_area_struct *vma,
			   walk_fn *step, unsigned long addr, unsigned long before,
			   unsigned long after)
{
	struct walk walk = { vma, gov->memcg, &gov->stale_tlbs, gov->seen, SCAN_BATCH };
	unsigned long end = addr + min(after << PAGE_SHIFT, vma->vm_end - addr);
	u32 i, fresh = 0;

	addr -= min(before << PAGE_SHIFT, addr - vma->vm_start);
	while (addr < end) {
		addr = step(&walk, addr, end);
		for (i = 0; i < walk.nr; i++)
			fresh += note(gov, space, &walk.seen[i], NEWS_NEIGHBOUR);
	}
	return fresh;
}

/* The fault at @addr may have brought more pages than its own. */
static void look_around(struct governor *gov, struct space *space, struct vm_area_struct *vma,
			unsigned long addr, unsigned int traits)
{
	unsigned long window, nth = pte_index(addr);
	u32 fresh = 0;

	if (traits & TRAIT_LARGE)
		fresh = note_neighbours(gov, space, vma, walk_ptes, addr, nth, PTRS_PER_PTE - nth);
	else if (!(traits & TRAIT_ANON))
		fresh = note_neighbours(gov, space, vma, walk_ptes, addr, FAULT_AROUND, FAULT_AROUND);
	if (vma->vm_file && !(traits & TRAIT_SWAPPABLE)) {
		/* The kernel reads around a fault, or up to two windows ahead of a sequence. */
		window = min(READ_ONCE(vma->vm_file->f_ra.ra_pages), WINDOW_MOST);
		fresh += note_neighbours(gov, space, vma, walk_cache, addr, window / 2,
					 2 * window + FAULT_AROUND);
	}
	count(governor_arena(gov), COUNT_PREFETCHED, fresh);
	if (fresh && fresh >= governor_burst(gov)) {
		gov->burst = fresh;
		gov->burst_at = jiffies;
	}
}

/* Gives 1 for the first touch of an anonymous page, 0 for any other, or -EBUSY. */
int track_fault(struct governor *gov, struct space *space, const struct fault *fault)
{
	unsigned long addr = fault->addr;
	struct sighting seen;
	struct walk walk = { .memcg = gov->memcg, .seen = &seen, .room = 1 };
	bool busy, fresh = false;

	walk.vma = vma_acquire(gov, space->nr, addr, &busy);
	if (!walk.vma)
		return busy ? -EBUSY : 0;
	walk_ptes(&walk, addr, addr + PAGE_SIZE);
	if (walk.nr) {
		gov->origin = (struct pl_origin){ fault->ip, walk.vma->vm_start };
		fresh = note(gov, space, &seen, fault->major ? NEWS_MAJOR_FAULT : NEWS_MINOR_FAULT);
		gov->origin = (struct pl_origin){};
		look_around(gov, space, walk.vma, addr, seen.traits);
	}
	vma_release(space->mm);
	return fresh && (seen.traits & TRAIT_ANON) && (seen.bits & PL_M);
}

/* Take in the faults that are queued, in the order that they ended. */
void track_faults(struct governor *gov)
{
	struct arena *arena = governor_arena(gov);
	unsigned int left = kfifo_len(&gov->queue);
	struct space *space;
	struct fault fault;
	int filled;

	lockdep_assert_held(&arena->lock);
	smp_rmb();	/* pairs with the smp_wmb() in kfifo_put() */
	while (left-- && kfifo_peek(&gov->queue, &fault)) {
		space = space_of_fault(gov, &fault);
		filled = space ? track_fault(gov, space, &fault) : 0;
		if (filled == -EBUSY && time_before32(jiffies, fault.time + BUSY_PATIENCE))
			break;
		kfifo_skip(&gov->queue);
		if (fault.major)
			continue;
		count(arena, filled > 0 ? COUNT_ZERO_FILLS : COUNT_MINOR_FAULTS, 1);
		count(arena, COUNT_FAULTS, filled > 0);
	}
}

/* Under arena->lock for a batch at a time, so that what was seen is still so. */
static unsigned long scan_vma(struct governor *gov, struct space *space,
			      struct vm_area_struct *vma, walk_fn *step)
{
	struct walk walk = { vma, gov->memcg, &gov->stale_tlbs, gov->seen, SCAN_BATCH };
	struct arena *arena = governor_arena(gov);
	unsigned long addr = vma->vm_start, scanned = 0;
	unsigned int i;

	while (addr < vma->vm_end && !READ_ONCE(space->gone)) {
		mutex_lock(&arena->lock);
		track_faults(gov);
		do {
			addr = step(&walk, addr, vma->vm_end);
		} while (!walk.nr && addr < vma->vm_end && !need_resched());
		for (i = 0; i < walk.nr; i++)
			note(gov, space, &walk.seen[i], NEWS_SCAN);
		mutex_unlock(&arena->lock);
		scanned += walk.nr;
		cond_resched();
	}
	return scanned;
}

/* A member that is stuck with its mmap_lock must not hold up the others' scans, or a detach. */
static bool lock_soon(struct mm_struct *mm)
{
	int tries;

	for (tries = 0; tries < LOCK_TRIES; tries++) {
		if (mmap_read_trylock(mm))
			return true;
		usleep_range(200, 400);
	}
	return false;
}

/* mmap_lock is taken afresh for each VMA, so that the process's own calls get their turn. */
static unsigned long scan_space(struct governor *gov, struct space *space)
{
	unsigned long addr = 0, scanned = 0;
	struct mm_struct *mm = space->mm;
	struct vm_area_struct *vma;

	if (!mmget_not_zero(mm))
		return 0;
	while (addr < ULONG_MAX && lock_soon(mm)) {
		vma = find_vma(mm, addr);
		addr = vma ? vma->vm_end : ULONG_MAX;
		if (vma && walk_wanted(vma)) {
			scanned += scan_vma(gov, space, vma, walk_ptes);
			if (vma->vm_file)
				scan_vma(gov, space, vma, walk_cache);
		}
		mmap_read_unlock(mm);
	}
	mmput_async(mm);
	return scanned;
}

/* Harvest R and M from every member; returns the number of PTEs. */
unsigned long track_scan(struct governor *gov)
{
	struct arena *arena = governor_arena(gov);
	unsigned long nr, scanned = 0;
	struct pl_frame *core;
	struct space *space;
	u32 i;

	mutex_lock(&arena->lock);
	spaces_update(gov);
	gov->scan++;
	gov->unplaced = 0;
	mutex_unlock(&arena->lock);

	/* Only a scan frees a space, and there is one scan at a time. */
	xa_for_each(&gov->spaces, nr, space)
		scanned += scan_space(gov, space);

	mutex_lock(&arena->lock);
	track_faults(gov);
	for (i = 0; (core = arena_next_frame(arena, &i)); i++) {
		if (to_tracked(core)->scan != gov->scan)
			confirm(gov, to_tracked(core));
		arena_yield(arena, i + 1);
	}
	tlb_flush(&gov->stale_tlbs, true);
	mutex_unlock(&arena->lock);
	return scanned;
}
