/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Getting from a file to its VMAs, and from a VMA to a page table: the kernel exports no
 * walker for either.  The caller keeps the VMA in place, by mmap_lock or i_mmap_rwsem.
 */
#ifndef PAGELAB_BASE_TABLES_H
#define PAGELAB_BASE_TABLES_H

#include <linux/interval_tree_generic.h>
#include <linux/mm.h>

static inline pgoff_t vma_first(struct vm_area_struct *vma)
{
	return vma->vm_pgoff;
}

static inline pgoff_t vma_last(struct vm_area_struct *vma)
{
	return vma->vm_pgoff + vma_pages(vma) - 1;
}

INTERVAL_TREE_DEFINE(struct vm_area_struct, shared.rb, unsigned long, shared.rb_subtree_last,
		     vma_first, vma_last, static __maybe_unused, vma_tree)

/* The VMAs that cover some of a file's pages from @first to @last, under i_mmap_rwsem. */
#define for_each_mapping_vma(vma, mapping, first, last)				\
	for (vma = vma_tree_iter_first(&(mapping)->i_mmap, first, last); vma;	\
	     vma = vma_tree_iter_next(vma, first, last))

static inline unsigned long vma_addr(struct vm_area_struct *vma, pgoff_t pgoff)
{
	return vma->vm_start + ((pgoff - vma->vm_pgoff) << PAGE_SHIFT);
}

/* NULL if there is no table of PMDs for @addr. */
static inline pmd_t *tables_find_pmd(struct mm_struct *mm, unsigned long addr)
{
	pgd_t *pgd = pgd_offset(mm, addr);
	p4d_t *p4d;
	pud_t *pud;

	if (!pgd_present(READ_ONCE(*pgd)))
		return NULL;
	p4d = p4d_offset(pgd, addr);
	if (!p4d_present(READ_ONCE(*p4d)))
		return NULL;
	pud = pud_offset(p4d, addr);
	if (!pud_present(READ_ONCE(*pud)) || pud_leaf(READ_ONCE(*pud)))
		return NULL;
	return pmd_offset(pud, addr);
}

/*
 * Call @fn with the PTE for @addr, under its table's lock, if @pmdp has a table.
 * As in pte_offset_map_lock(), the table can be taken away until it is locked.
 */
static __always_inline void tables_with_ptes(struct mm_struct *mm, pmd_t *pmdp, unsigned long addr,
					     void (*fn)(pte_t *ptep, void *data), void *data)
{
	spinlock_t *ptl;	/* the PTE lock */
	pmd_t pmd, now;

	rcu_read_lock();
	pmd = READ_ONCE(*pmdp);
	if (pmd_present(pmd) && !pmd_leaf(pmd)) {
		ptl = pte_lockptr(mm, &pmd);
		spin_lock(ptl);
		now = READ_ONCE(*pmdp);
		if (pmd_present(now) && pmd_page_vaddr(pmd) == pmd_page_vaddr(now))
			fn(pte_offset_kernel(&pmd, addr), data);
		spin_unlock(ptl);
	}
	rcu_read_unlock();
}

#endif /* PAGELAB_BASE_TABLES_H */
