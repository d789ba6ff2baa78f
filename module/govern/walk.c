// SPDX-License-Identifier: GPL-2.0
/*
 * The page tables of ordinary memory, and the page cache behind a mapped file.
 * Nothing here changes anything but accessed bits.
 *
 * Each base page of a huge page is reported by itself.  They share the one
 * accessed bit, so only a walk over all of them may clear it.
 */
#include <linux/memcontrol.h>
#include <linux/pagemap.h>
#include <linux/swap.h>

#include "core/base/arena.h"
#include "core/base/tables.h"
#include "core/base/tlb.h"
#include "govern/walk.h"

/* A page's identity has no room for a higher address. */
#define ADDR_LIMIT	BIT_ULL(PAGELAB_INDEX_BITS + PAGE_SHIFT)

/* Could the kernel's reclaim ever take a page from @vma? */
bool walk_wanted(struct vm_area_struct *vma)
{
	return !(vma->vm_flags & (VM_IO | VM_PFNMAP | VM_HUGETLB)) && vma->vm_end <= ADDR_LIMIT;
}

/* To @memcg or one below it, or with NULL to any. */
bool folio_charged_to(struct folio *folio, struct mem_cgroup *memcg)
{
	struct mem_cgroup *owner;
	bool charged;

	rcu_read_lock();
	owner = page_memcg_check(&folio->page);
	charged = owner && (!memcg || mem_cgroup_is_descendant(owner, memcg));
	rcu_read_unlock();
	return charged;
}

/* A page that is charged to no cgroup is a driver's, or a frame of a mounted arena. */
static bool file_page_counts(struct walk *walk, struct folio *folio, unsigned int traits)
{
	bool counts = folio->mapping && folio_charged_to(folio, walk->memcg) &&
		      (walk->memcg || !(traits & TRAIT_SHARED));

	walk->foreign |= !counts;
	return counts;
}

/* @nr base pages of @folio, from @page on, are at @addr.  False if they do not count. */
static bool add_found(struct walk *walk, unsigned long addr, struct page *page, unsigned int nr,
		      unsigned int bits, unsigned int traits)
{
	unsigned long flags = walk->vma->vm_flags, pfn = page_to_pfn(page);
	struct folio *folio = page_folio(page);
	unsigned int order = folio_order(folio);

	if (folio_maybe_mapped_shared(folio) ||
	    ((traits & TRAIT_UNMAPPED) && !order && folio_mapped(folio)))
		traits |= TRAIT_SHARED;
	if (folio_test_anon(folio))
		traits |= TRAIT_ANON | TRAIT_SWAPPABLE;
	else if (!file_page_counts(walk, folio, traits))
		return false;
	else if (folio_test_swapbacked(folio))
		traits |= TRAIT_SWAPPABLE;

	if ((flags & VM_LOCKED) || folio_test_unevictable(folio) || folio_maybe_dma_pinned(folio))
		traits |= TRAIT_LOCKED;
	traits |= (order ? TRAIT_LARGE : 0) | (flags & VM_EXEC ? TRAIT_CODE : 0) |
		  (folio_test_writeback(folio) ? TRAIT_WRITEBACK : 0);
	/* A page that has no slot yet needs a write, whatever its dirty bits say. */
	if (folio_test_dirty(folio) ||
	    (folio_test_swapbacked(folio) && !folio_test_swapcache(folio)))
		bits |= PL_M;

	for (; nr--; addr += PAGE_SIZE)
		walk->found[walk->nr++] = (struct found_page){ addr, pfn++, bits, traits, order };
	return true;
}

/* While the kernel moves a page or splits a huge one, its PTEs look much as if it were in swap. */
static bool is_moving(pte_t pte)
{
#ifdef CONFIG_MIGRATION
	unsigned long type = __swp_type(__pte_to_swp_entry(pte));

	return type - SWP_MIGRATION_READ < SWP_MIGRATION_NUM;
#else
	return false;
#endif
}

static void visit_pte(struct walk *walk, unsigned long addr, pte_t *ptep)
{
	pte_t pte = ptep_get(ptep);

	if (!pte_present(pte)) {
		walk->swapped |= !pte_none(pte);
		walk->moving |= !pte_none(pte) && is_moving(pte);
		return;
	}
	if (!pte_special(pte) && pfn_valid(pte_pfn(pte)))
		add_found(walk, addr, pte_page(pte), 1,
			  (pte_young(pte) ? PL_R : 0) | (pte_dirty(pte) ? PL_M : 0), 0);
}

struct stretch {
	struct walk *walk;
	unsigned long addr;
	unsigned long end;
};

/*
 * All are read before any is cleared.  On arm64, the PTEs of a contiguous block each
 * read as accessed for as long as any one of them is.
 */
static void visit_table(pte_t *ptep, void *data)
{
	const struct stretch *stretch = data;
	struct walk *walk = stretch->walk;
	unsigned long i;

	for (i = 0; i < PFN_DOWN(stretch->end - stretch->addr); i++)
		visit_pte(walk, stretch->addr + i * PAGE_SIZE, ptep + i);
	for (i = 0; walk->stale && i < walk->nr; i++) {
		if (walk->found[i].bits & PL_R) {
			arch_pte_clear_young(ptep + PFN_DOWN(walk->found[i].addr - stretch->addr));
			walk->cleared = true;
		}
	}
}

static void visit_huge(struct walk *walk, pmd_t *pmdp, unsigned long addr, unsigned long end)
{
#ifdef CONFIG_TRANSPARENT_HUGEPAGE
	spinlock_t *ptl = pmd_lock(walk->vma->vm_mm, pmdp);	/* the PMD lock */
	bool last = IS_ALIGNED(end, PMD_SIZE) && end - addr > PAGE_SIZE;
	pmd_t pmd = *pmdp;

	if (pmd_present(pmd) && pmd_leaf(pmd) && pfn_valid(pmd_pfn(pmd)) &&
	    add_found(walk, addr, pfn_to_page(pmd_pfn(pmd) + pte_index(addr)),
		      (end - addr) >> PAGE_SHIFT,
		      (pmd_young(pmd) ? PL_R : 0) | (pmd_dirty(pmd) ? PL_M : 0), 0) &&
	    pmd_young(pmd) && walk->stale && last) {
		arch_pmd_clear_young(pmdp);
		walk->cleared = true;
	}
	spin_unlock(ptl);
#endif
}

/* Find the mapped pages from @addr on, to the end of one table at most.  Gives the next. */
unsigned long walk_ptes(struct walk *walk, unsigned long addr, unsigned long end)
{
	pmd_t *pmdp = tables_find_pmd(walk->vma->vm_mm, addr), pmd;

	walk->nr = 0;
	walk->cleared = false;
	if (!pmdp)
		return pud_addr_end(addr, end);
	pmd = READ_ONCE(*pmdp);
	end = pmd_addr_end(addr, end);
	if (!pmd_present(pmd))
		return end;

	end = min(end, addr + walk->room * PAGE_SIZE);
	if (pmd_leaf(pmd))
		visit_huge(walk, pmdp, addr, end);
	else
		tables_with_ptes(walk->vma->vm_mm, pmdp, addr, visit_table,
				 &(struct stretch){ walk, addr, end });
	if (walk->cleared)
		arch_tlb_mark_stale(walk->vma->vm_mm, walk->stale);
	return end;
}

static pgoff_t vma_index(struct vm_area_struct *vma, unsigned long addr)
{
	return vma->vm_pgoff + ((addr - vma->vm_start) >> PAGE_SHIFT);
}

/* Find the file's cached pages from @addr on, as many as fit.  Gives the next address. */
static unsigned long visit_cache(struct walk *walk, unsigned long addr, unsigned long end,
				 bool even_mapped)
{
	struct vm_area_struct *vma = walk->vma;
	pgoff_t index = vma_index(vma, addr), next = index, stop = vma_index(vma, end);
	struct folio_batch batch;
	unsigned int i, nr;

	walk->nr = 0;
	folio_batch_init(&batch);
	if (!vma->vm_file || !filemap_get_folios(vma->vm_file->f_mapping, &next, stop - 1, &batch))
		return end;
	for (i = 0; i < folio_batch_count(&batch) && walk->nr < walk->room; i++) {
		struct folio *folio = batch.folios[i];

		index = max(index, folio->index);
		next = min(folio->index + folio_nr_pages(folio), stop);
		nr = min_t(pgoff_t, next - min(index, next), walk->room - walk->nr);
		if (nr && (even_mapped || !folio_mapped(folio)))
			add_found(walk, vma_addr(vma, index),
				  folio_page(folio, index - folio->index), nr, 0, TRAIT_UNMAPPED);
		index += nr;
	}
	/* Not folio_batch_release(), which would drain this CPU's LRU batches each time. */
	for (i = 0; i < folio_batch_count(&batch); i++)
		folio_put(batch.folios[i]);
	return min(vma_addr(vma, index), end);
}

/* As walk_ptes(), for the pages that were read ahead and that no one has mapped. */
unsigned long walk_cache(struct walk *walk, unsigned long addr, unsigned long end)
{
	walk->nr = 0;
	return walk->memcg ? visit_cache(walk, addr, end, false) : end;
}

/* Where is the page at @addr?  If in memory, it is the walk's one result. */
enum place walk_one(struct walk *walk, unsigned long addr)
{
	struct file *file = walk->vma->vm_file;

	walk->swapped = false;
	walk->moving = false;
	walk->foreign = false;
	walk_ptes(walk, addr, addr + PAGE_SIZE);
	if (!walk->nr && !walk->swapped && !walk->foreign)
		visit_cache(walk, addr, addr + PAGE_SIZE, true);
	if (walk->nr)
		return PLACE_MEMORY;
	if (walk->moving)
		return PLACE_UNKNOWN;
	if (walk->foreign)
		return PLACE_NOWHERE;
	if (walk->swapped ||
	    (file && (loff_t)vma_index(walk->vma, addr) << PAGE_SHIFT <
		     i_size_read(file->f_mapping->host)))
		return PLACE_DISK;
	return PLACE_NOWHERE;
}

static void read_pte(pte_t *ptep, void *data)
{
	*(pte_t *)data = ptep_get(ptep);
}

/* Does @vma map some of @folio, which is its file's?  The caller has i_mmap_rwsem. */
bool walk_maps(struct vm_area_struct *vma, struct folio *folio)
{
	pgoff_t index = max(folio->index, vma_first(vma));
	pgoff_t last = min_t(pgoff_t, folio->index + folio_nr_pages(folio) - 1, vma_last(vma));

	for (; index <= last; index++) {
		pmd_t *pmdp = tables_find_pmd(vma->vm_mm, vma_addr(vma, index));
		pte_t pte = __pte(0);

		if (!pmdp)
			continue;
		if (pmd_leaf(READ_ONCE(*pmdp)))
			return true;
		tables_with_ptes(vma->vm_mm, pmdp, vma_addr(vma, index), read_pte, &pte);
		if (pte_present(pte) && pte_pfn(pte) - folio_pfn(folio) < folio_nr_pages(folio))
			return true;
	}
	return false;
}

/* The current process's entry for @addr.  As in fast GUP, no table goes while interrupts are off. */
pte_t walk_peek(unsigned long addr)
{
	pte_t pte = __pte(0);
	unsigned long flags;
	pmd_t *pmdp, pmd;

	local_irq_save(flags);
	pmdp = tables_find_pmd(current->mm, addr);
	pmd = pmdp ? READ_ONCE(*pmdp) : __pmd(0);
	if (pmd_present(pmd))
		pte = pmd_leaf(pmd) ? __pte(pmd_val(pmd)) : READ_ONCE(*pte_offset_kernel(&pmd, addr));
	local_irq_restore(flags);
	return pte;
}
