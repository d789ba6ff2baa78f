/* SPDX-License-Identifier: GPL-2.0 */
/* x86-64's part of arch.h. */
#ifndef PAGELAB_ARCH_X86_H
#define PAGELAB_ARCH_X86_H

/* Code, source and destination can each lie across two pages. */
#define ARCH_INSN_PAGES	6
#define ARCH_YOUNG_BIT	_PAGE_BIT_ACCESSED
#define ARCH_USER_WORDS	(offsetofend(struct pt_regs, ip) / sizeof(long))

/* With PCIDs, entries survive a switch to another address space. */
static inline void arch_tlb_mark_stale(struct mm_struct *mm, struct cpumask *stale)
{
	smp_mb();	/* pairs with the CR3 write after switch_mm() sets its bit */
	cpumask_or(stale, stale, boot_cpu_has(X86_FEATURE_PCID) ? cpu_online_mask : mm_cpumask(mm));
}

static inline void arch_tlb_switch_away(void)
{
	preempt_disable();
	leave_lazy_mm();
	preempt_enable();
}

/*
 * Writing CR3 would reach one PCID only, and under KPTI not even the one that user
 * space runs with.  These three ways reach them all.  Interrupts are off.
 */
static inline void flush_every_pcid(void)
{
#ifdef CONFIG_PARAVIRT
	/* One of the two below, or under Xen a hypercall. */
	__flush_tlb_global();
#else
	unsigned long cr4;

	if (boot_cpu_has(X86_FEATURE_INVPCID)) {
		invpcid_flush_all_nonglobals();
		return;
	}
	cr4 = native_read_cr4();
	asm volatile("mov %0, %%cr4; mov %1, %%cr4"
		     : : "r" (cr4 ^ X86_CR4_PGE), "r" (cr4) : "memory");
#endif
}

static inline void flush_this_cpu(void *unused)
{
	/* As cpuidle does: an idle CPU that lets go of its last mm is not disturbed again. */
	if (is_idle_task(current))
		leave_lazy_mm();
	flush_every_pcid();
}

static inline void arch_tlb_flush(const struct cpumask *stale, bool wait)
{
	on_each_cpu_mask(stale, flush_this_cpu, NULL, wait);
}

#endif /* PAGELAB_ARCH_X86_H */
