// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>
#include <linux/sched/mm.h>

#include "core/base/tlb.h"
#include "govern/scan.h"

/* A member that is stuck with its mmap_lock holds up the others' scans for some 6 ms. */
#define LOCK_TRIES	20
#define LOCK_RETRY_US	200

/* Walk on from @addr until there are results, or others wait.  Gives the next, or ULONG_MAX. */
static unsigned long find_pages(struct walk *walk, struct mm_struct *mm, walk_fn *step,
				unsigned long addr)
{
	struct vm_area_struct *vma = NULL;

	walk->nr = 0;
	do {
		if (!vma || addr >= vma->vm_end)
			vma = find_vma(mm, addr);
		if (!vma)
			return ULONG_MAX;
		walk->vma = vma;
		addr = walk_wanted(vma) ? step(walk, max(addr, vma->vm_start), vma->vm_end) :
					  vma->vm_end;
	} while (!walk->nr && !need_resched() && !mmap_lock_is_contended(mm));
	return addr;
}

/*
 * Both locks are taken afresh for each batch, so that neither the agents nor the process's
 * own mmap() wait for long.  Returns how many pages it found.
 */
static unsigned long scan_space(struct tracker *tracker, struct space *space, walk_fn *step)
{
	struct walk walk = track_walk(tracker, NULL, tracker->found);
	struct arena *arena = tracker->arena;
	unsigned long addr = 0, scanned = 0;
	unsigned int i, tries = 0;

	while (addr != ULONG_MAX && tries < LOCK_TRIES && !READ_ONCE(space->gone)) {
		mutex_lock(&arena->lock);
		track_faults(tracker);
		if (!mmap_read_trylock(space->mm)) {
			mutex_unlock(&arena->lock);
			usleep_range(LOCK_RETRY_US, 2 * LOCK_RETRY_US);
			tries++;
			continue;
		}
		addr = find_pages(&walk, space->mm, step, addr);
		mmap_read_unlock(space->mm);

		for (i = 0; i < walk.nr; i++)
			track_note(tracker, space, &walk.found[i], BY_SCAN);
		track_share_use(tracker, &walk);
		mutex_unlock(&arena->lock);
		scanned += walk.nr;
		tries = 0;
		cond_resched();
	}
	return scanned;
}

/* Returns the number of PTEs. */
unsigned long scan_members(struct tracker *tracker)
{
	struct arena *arena = tracker->arena;
	unsigned long nr, scanned = 0;
	struct pl_frame *core;
	struct space *space;
	u32 i;

	mutex_lock(&arena->lock);
	spaces_update(tracker->spaces);
	tracker->scan++;
	tracker->unplaced = 0;
	mutex_unlock(&arena->lock);

	/* Only a scan frees a space, and there is one scan at a time. */
	xa_for_each(&tracker->spaces->by_nr, nr, space) {
		if (!mmget_not_zero(space->mm))
			continue;
		scanned += scan_space(tracker, space, walk_ptes);
		if (tracker->spaces->memcg)
			scan_space(tracker, space, walk_cache);
		mmput_async(space->mm);
	}

	mutex_lock(&arena->lock);
	track_faults(tracker);
	for (i = 0; (core = arena_next_frame(arena, &i)); i++) {
		if (to_tracked(core)->scan != tracker->scan)
			track_confirm(tracker, to_tracked(core));
		arena_yield(arena, i + 1);
	}
	tlb_flush(&tracker->stale_tlbs, true);
	mutex_unlock(&arena->lock);
	return scanned;
}
