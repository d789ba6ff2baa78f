/* SPDX-License-Identifier: GPL-2.0 */
/* The tracepoint pagelab_fault, for a member's faults. */
#ifndef PAGELAB_GOVERN_TRACER_H
#define PAGELAB_GOVERN_TRACER_H

#include "govern/spaces.h"

struct tracer *tracer_create(struct spaces *spaces);
void tracer_destroy(struct tracer *tracer);
void tracer_fault_began(struct tracer *tracer, unsigned long addr);
void tracer_fault_ended(struct tracer *tracer, unsigned long addr, bool major);

#endif /* PAGELAB_GOVERN_TRACER_H */
