/* SPDX-License-Identifier: GPL-2.0 */
/*
 * arm64's part of arch.h.
 *
 * On a CPU that does not keep the accessed and dirty bits itself, the kernel sets
 * them in a fault that never reaches the module.  pte_dirty() knows both kinds.
 */
#ifndef PAGELAB_ARCH_ARM64_H
#define PAGELAB_ARCH_ARM64_H

/* Code is aligned.  A copy's source and destination can each lie across two pages. */
#define ARCH_INSN_PAGES	5
#define ARCH_YOUNG_BIT	const_ilog2(PTE_AF)
#define ARCH_USER_WORDS	(offsetofend(struct pt_regs, pc) / sizeof(long))

/* The hardware takes a flush to every CPU, so the mask only has to be non-empty. */
static inline void arch_tlb_mark_stale(struct mm_struct *mm, struct cpumask *stale)
{
	__cpumask_set_cpu(0, stale);
}

/* A flush does not depend on which ASID is loaded. */
static inline void arch_tlb_switch_away(void)
{
}

/* flush_tlb_mm() calls MMU notifiers through a function that is not exported. */
static inline void arch_tlb_flush(const struct cpumask *stale, bool wait)
{
	flush_tlb_all();
}

#endif /* PAGELAB_ARCH_ARM64_H */
