// SPDX-License-Identifier: GPL-2.0
/*
 * The page tables that map a mount's files.
 *
 * The kernel exports no walker, so this one goes from a file to its VMAs, and
 * down their page tables with the inline helpers.  i_mmap_rwsem keeps the VMAs
 * and their tables in place.  Accessed and dirty bits are copied to the page's
 * own flags, where unmapping leaves them too, so it does not matter which comes
 * first.  Dirty bits are never cleared here: write-back unmaps the page.
 */
#include "core/base/tables.h"
#include "core/base/tlb.h"
#include "mount/frames/frames.h"

/**
 * struct walk - a walk over one VMA
 * @vma: the VMA
 * @clear: clear the accessed bits
 * @run: PTEs to visit in the current table
 * @present: result: PTEs that map the file's pages
 * @referenced: result: one of those pages has been accessed
 */
struct walk {
	struct vm_area_struct *vma;
	bool clear;
	unsigned long run;
	unsigned long present;
	bool referenced;
};

static void visit(struct walk *walk, struct address_space *mapping, pte_t *ptep)
{
	pte_t pte = ptep_get(ptep);
	struct page *page;

	if (!pte_present(pte) || pte_special(pte))
		return;
	page = pte_page(pte);
	if (page->mapping != mapping)
		return;		/* a private mapping's own copy */

	walk->present++;
	if (pte_dirty(pte) && !PageDirty(page))
		SetPageDirty(page);
	if (pte_young(pte)) {
		folio_set_referenced(page_folio(page));
		if (walk->clear)
			arch_pte_clear_young(ptep);
	}
	/* Even if a scan cleared the bit, it may not have flushed yet. */
	walk->referenced |= folio_test_referenced(page_folio(page));
}

static void visit_run(pte_t *ptep, void *data)
{
	struct walk *walk = data;
	struct address_space *mapping = walk->vma->vm_file->f_mapping;
	unsigned long i;

	for (i = 0; i < walk->run; i++)
		visit(walk, mapping, ptep + i);
}

/* Walk from @first up to @last or the end of one page table; returns the next. */
static pgoff_t walk_table(struct walk *walk, pgoff_t first, pgoff_t last)
{
	struct mm_struct *mm = walk->vma->vm_mm;
	unsigned long addr = vma_addr(walk->vma, first);
	pmd_t *pmdp = tables_find_pmd(mm, addr);

	walk->run = min(last - first + 1, PTRS_PER_PTE - pte_index(addr));
	if (pmdp)
		tables_with_ptes(mm, pmdp, addr, visit_run, walk);
	return first + walk->run;
}

static void walk_frame(struct walk *walk, struct arena *arena, struct frame *frame)
{
	pgoff_t first = max(frame_folio(frame)->index, vma_first(walk->vma));
	pgoff_t last = min(frame_folio(frame)->index + arena_unit(arena) - 1, vma_last(walk->vma));

	while (first <= last)
		first = walk_table(walk, first, last);
}

/* Visit only the page tables that can map a resident page. */
static void walk_resident(struct walk *walk, struct arena_file *file)
{
	unsigned int order = file_arena(file)->order;
	pgoff_t next = vma_first(walk->vma), last = vma_last(walk->vma);

	while (next <= last) {
		unsigned long index = next >> order;

		if (!xa_find(&file->pages, &index, last >> order, PAGE_RESIDENT))
			break;
		next = walk_table(walk, max(next, index << order), last);
		cond_resched();
	}
}

/*
 * After a walk that cleared accessed bits.  Returns true if the pages have to be
 * unmapped instead of flushed, which needs no help from the architecture.
 */
static bool mark_stale(const struct walk *walk, struct cpumask *stale)
{
	if (walk->referenced && tlb_flush_proven())
		arch_tlb_mark_stale(walk->vma->vm_mm, stale);
	return walk->referenced && !tlb_flush_proven();
}

/* Harvest every mapping of @file; returns the number of PTEs. */
unsigned long ptes_scan_file(struct arena_file *file, struct cpumask *stale)
{
	struct address_space *mapping = file->inode.i_mapping;
	struct vm_area_struct *vma;
	unsigned long present = 0;
	bool unmap = false;

	i_mmap_lock_read(mapping);
	for_each_mapping_vma(vma, mapping, 0, ULONG_MAX) {
		struct walk walk = { .vma = vma, .clear = true };

		walk_resident(&walk, file);
		unmap |= mark_stale(&walk, stale);
		present += walk.present;
	}
	i_mmap_unlock_read(mapping);
	if (unmap)
		unmap_mapping_range(mapping, 0, 0, false);
	return present;
}

#define for_each_frame_vma(vma, arena, frame)						\
	for_each_mapping_vma(vma, (frame)->page->mapping, frame_folio(frame)->index,	\
			     frame_folio(frame)->index + arena_unit(arena) - 1)

/* Harvest every mapping of one frame. */
void ptes_harvest(struct arena *arena, struct frame *frame, struct cpumask *stale)
{
	struct vm_area_struct *vma;
	bool unmap = false;

	i_mmap_lock_read(frame->page->mapping);
	for_each_frame_vma(vma, arena, frame) {
		struct walk walk = { .vma = vma, .clear = true };

		walk_frame(&walk, arena, frame);
		unmap |= mark_stale(&walk, stale);
	}
	i_mmap_unlock_read(frame->page->mapping);
	if (unmap)
		ptes_unmap(frame_file(frame), frame_index(frame), 1, false);
}

/* Bring the frame's page flags up to date, and change no PTE.  Gives @code and @shared. */
struct frame_facts ptes_inspect(struct arena *arena, struct frame *frame)
{
	struct frame_facts found = {};
	struct mm_struct *mm = NULL;
	struct vm_area_struct *vma;

	i_mmap_lock_read(frame->page->mapping);
	for_each_frame_vma(vma, arena, frame) {
		struct walk walk = { .vma = vma };

		walk_frame(&walk, arena, frame);
		found.code |= !!(vma->vm_flags & VM_EXEC);
		if (walk.present) {
			found.shared |= mm && mm != vma->vm_mm;
			mm = vma->vm_mm;
		}
	}
	i_mmap_unlock_read(frame->page->mapping);
	return found;
}

/*
 * Call @fn, until it returns true, for each VMA of @file, or for those that cover
 * @frame unless that is NULL.  @present is whether the VMA has a PTE for @frame.
 */
void ptes_each_vma(struct arena_file *file, struct frame *frame,
		   bool (*fn)(struct vm_area_struct *vma, bool present, void *data), void *data)
{
	struct address_space *mapping = file->inode.i_mapping;
	struct arena *arena = file_arena(file);
	pgoff_t first = frame ? frame_folio(frame)->index : 0;
	pgoff_t last = frame ? first + arena_unit(arena) - 1 : ULONG_MAX;
	struct vm_area_struct *vma;

	i_mmap_lock_read(mapping);
	for_each_mapping_vma(vma, mapping, first, last) {
		struct walk walk = { .vma = vma };

		if (frame)
			walk_frame(&walk, arena, frame);
		if (fn(vma, walk.present, data))
			break;
	}
	i_mmap_unlock_read(mapping);
}

/* PG_mlocked will not do: off the LRU, the first munlock() of several clears it. */
bool ptes_mlocked(struct arena *arena, struct frame *frame)
{
	struct vm_area_struct *vma;

	i_mmap_lock_read(frame->page->mapping);
	for_each_frame_vma(vma, arena, frame)
		if (READ_ONCE(vma->vm_flags) & VM_LOCKED)
			break;
	i_mmap_unlock_read(frame->page->mapping);
	return vma;
}

void ptes_unmap(struct arena_file *file, pgoff_t first, pgoff_t nr, bool even_cows)
{
	unsigned int order = file_arena(file)->order;

	if (nr)
		unmap_mapping_pages(file->inode.i_mapping, first << order, nr << order, even_cows);
}
