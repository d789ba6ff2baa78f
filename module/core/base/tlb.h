/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Making the CPUs notice accessed bits that were cleared.
 *
 * A CPU sets the bit only when it loads a TLB entry, so the old entry has to go:
 * clear the bits, call arch_tlb_mark_stale() for their mm, and then tlb_flush().
 */
#ifndef PAGELAB_BASE_TLB_H
#define PAGELAB_BASE_TLB_H

#include "core/base/arch.h"

int tlb_module_init(void);
bool tlb_flush_proven(void);
void tlb_flush(struct cpumask *stale, bool wait);

#endif /* PAGELAB_BASE_TLB_H */
