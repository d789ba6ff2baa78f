/* SPDX-License-Identifier: GPL-2.0 */
/* The frames that one instruction needs at once; span.c says why. */
#ifndef PAGELAB_FRAMES_SPAN_H
#define PAGELAB_FRAMES_SPAN_H

#include "core/base/arch.h"

struct arena;
struct frame;

/**
 * struct span - the pages that a thread's current instruction has faulted on
 * @state: tells one instruction from the next, see arch_user_state()
 * @nr: pages in use, oldest first
 * @pages: their identities
 * @setbacks: times that one of them had to go, to make room for another
 * @last: identity of the page of its last fault, or 0
 * @io: the thread's block I/O so far, when it last pinned a page
 * @submitted: that has grown since
 */
struct span {
	u64 state;
	unsigned int nr;
	u64 pages[ARCH_INSN_PAGES - 1];
	unsigned int setbacks;
	u64 last;
	unsigned long io;
	bool submitted;
};

void span_begin(struct arena *arena, struct span *span);
void span_end(struct arena *arena, const struct span *begun, struct frame *frame, bool user);
void span_end_pin(struct arena *arena, const struct span *begun, bool pinned);
bool span_has(const struct span *span, const struct frame *frame);
bool span_give_way(struct span *span, u64 wanted, bool user);

#endif /* PAGELAB_FRAMES_SPAN_H */
