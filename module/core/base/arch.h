/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the module needs of the architecture and the kernel does not export.
 * Each architecture's header defines:
 *
 * ARCH_INSN_PAGES		the most pages that one instruction needs at once
 * ARCH_YOUNG_BIT		the accessed bit's number in a PTE or a PMD
 * ARCH_USER_WORDS		the words of pt_regs up to and with the program counter
 * arch_tlb_mark_stale()	add the CPUs that may have TLB entries of an mm to a mask
 * arch_tlb_flush()		have those CPUs drop the entries of every process
 * arch_tlb_switch_away()	unload the mm that this kernel thread has stopped using
 */
#ifndef PAGELAB_ARCH_H
#define PAGELAB_ARCH_H

#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/sched/task_stack.h>
#include <asm/tlbflush.h>

#include "core/base/compat.h"

#if defined(CONFIG_X86_64)
#include "core/base/arch_x86.h"
#elif defined(CONFIG_ARM64)
#include "core/base/arch_arm64.h"
#else
#error "pagelab runs on x86-64 and arm64 only: a port needs the helpers listed above"
#endif

/* These are atomic, because the CPU may be marking the entry dirty. */
static inline void arch_pte_clear_young(pte_t *pte)
{
	clear_bit(ARCH_YOUNG_BIT, (unsigned long *)pte);
}

static inline void arch_pmd_clear_young(pmd_t *pmd)
{
	clear_bit(ARCH_YOUNG_BIT, (unsigned long *)pmd);
}

/* Stays the same for as long as the current thread completes no instruction. */
static inline u64 arch_user_state(void)
{
	struct pt_regs *regs = task_pt_regs(current);
	const unsigned long *words = (const unsigned long *)regs;
	u64 state = user_stack_pointer(regs);
	unsigned int i;

	for (i = 0; i < ARCH_USER_WORDS; i++)
		state = (rol64(state, 29) ^ words[i]) * GOLDEN_RATIO_64;
	return state;
}

#endif /* PAGELAB_ARCH_H */
