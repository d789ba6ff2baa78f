// SPDX-License-Identifier: GPL-2.0
/*
 * The TLB flush that follows the clearing of accessed bits, and its proof.
 *
 * The kernel exports no flush, so the module has its own.  If that missed an entry,
 * nothing would crash: the busiest pages would look unused, and every result would
 * be quietly wrong.  So it is tried on each CPU when the module loads.
 */
#include <linux/kthread.h>
#include <linux/mman.h>
#include <linux/module.h>
#include <linux/uaccess.h>

#include "core/base/tlb.h"

#define TRIALS		16
/* The kernel's own reclaim may clear the bit in the middle of one trial. */
#define MISSES_ALLOWED	1

static bool proven = true;
module_param_named(tlb_flush, proven, bool, 0444);
MODULE_PARM_DESC(tlb_flush, "Flush the TLB after clearing accessed bits; if N, unmap the pages");

/* If not, tlb_flush() cannot be relied on to have a cleared bit set again. */
bool tlb_flush_proven(void)
{
	return proven;
}

/*
 * Make the CPUs in @stale set accessed bits again.  Without @wait, only threads
 * that are running elsewhere at this moment can still miss one.
 */
void tlb_flush(struct cpumask *stale, bool wait)
{
	if (cpumask_empty(stale))
		return;
	arch_tlb_flush(stale, wait);
	cpumask_clear(stale);
}

/**
 * struct trial - a page in the process that loads the module
 * @mm: that process's
 * @addr: of the page
 * @young: its accessed bit, before take_young() cleared it
 * @stale: for the flush
 */
struct trial {
	struct mm_struct *mm;
	unsigned long addr;
	bool young;
	cpumask_var_t stale;
};

static int take_young(pte_t *pte, unsigned long addr, void *data)
{
	struct trial *trial = data;
	pte_t entry = ptep_get(pte);

	trial->young = pte_present(entry) && pte_young(entry);
	if (trial->young)
		arch_pte_clear_young(pte);
	return 0;
}

/* Read the page, which loads a TLB entry, and take the accessed bit. */
static bool read_is_seen(struct trial *trial)
{
	char byte;

	trial->young = false;
	if (copy_from_user(&byte, (void __user *)trial->addr, 1))
		return false;
	mmap_read_lock(trial->mm);
	apply_to_page_range(trial->mm, trial->addr, PAGE_SIZE, take_young, trial);
	mmap_read_unlock(trial->mm);
	return trial->young;
}

/*
 * Returns how many reads on this CPU went unseen.  In every other trial the mm is
 * not loaded during the flush, and its entries carry another tag than the CPU's
 * current one.  So do those of any process under KPTI.
 */
static long count_misses(void *data)
{
	struct trial *trial = data;
	long misses = 0;
	int i;

	kthread_use_mm(trial->mm);
	read_is_seen(trial);
	for (i = 0; i < TRIALS; i++) {
		arch_tlb_mark_stale(trial->mm, trial->stale);
		if (i % 2) {
			kthread_unuse_mm(trial->mm);
			arch_tlb_switch_away();
		}
		tlb_flush(trial->stale, true);
		if (i % 2)
			kthread_use_mm(trial->mm);
		misses += !read_is_seen(trial);
	}
	kthread_unuse_mm(trial->mm);
	return misses;
}

static void try_each_cpu(struct trial *trial)
{
	int cpu;

	for_each_online_cpu(cpu) {
		if (work_on_cpu(cpu, count_misses, trial) > MISSES_ALLOWED) {
			pr_warn("pagelab: the TLB flush failed its check on CPU %d\n", cpu);
			proven = false;
			return;
		}
	}
}

static int prove_flush(void)
{
	struct trial trial = { .mm = current->mm };
	struct page *page;
	int err = -ENOMEM;

	if (!zalloc_cpumask_var(&trial.stale, GFP_KERNEL))
		return err;
	trial.addr = vm_mmap(NULL, 0, PAGE_SIZE, PROT_READ | PROT_WRITE,
			     MAP_PRIVATE | MAP_ANONYMOUS, 0);
	if (IS_ERR_VALUE(trial.addr))
		goto out_mask;
	if (get_user_pages_fast(trial.addr, 1, FOLL_WRITE, &page) == 1) {
		try_each_cpu(&trial);
		put_page(page);
		err = 0;
	}
	vm_munmap(trial.addr, PAGE_SIZE);
out_mask:
	free_cpumask_var(trial.stale);
	return err;
}

int __init tlb_module_init(void)
{
	int err = proven ? prove_flush() : 0;

	if (!proven)
		pr_warn("pagelab: no TLB flush: arenas unmap the pages that they find used, at a minor fault each\n");
	return err;
}
