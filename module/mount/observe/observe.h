/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeing every reference, where a scan only samples them.  The window makes each
 * one a fault.
 */
#ifndef PAGELAB_OBSERVE_H
#define PAGELAB_OBSERVE_H

#include "core/runtime/future.h"
#include "core/runtime/record.h"
#include "mount/frames/frames.h"

#define WINDOW_MAX	1024

/**
 * struct observers - this part of an arena; arena->lock covers it
 * @window: or NULL, while references are only sampled
 * @window_size: the setting: its size, or 0 for one only when it is needed;
 *	control->lock covers this too
 * @origin_fixed: every reference is said to come from @origin, as in a replay
 * @origin: see there
 */
struct observers {
	struct window *window;
	u32 window_size;
	bool origin_fixed;
	struct pl_origin origin;
};

/* window.c */
struct window *window_alloc(void);
void window_replace(struct arena *arena, struct window *window, u32 size);
bool window_missed(struct arena *arena, struct frame *frame);
void window_unmap_all(struct arena *arena);
bool window_make_room(struct arena *arena, struct frame *wanted, const struct span *span);
void window_reference(struct arena *arena, struct frame *frame, bool write);
void window_forget(struct arena *arena, struct frame *frame);
void window_empty(struct arena *arena);
void window_report_stores(struct arena *arena);

/* Of a frame's bits, those that are news: a window has reported each reference already. */
static inline unsigned int window_unreported(struct arena *arena, unsigned int bits)
{
	return arena_observers(arena)->window ? bits & ~PL_R : bits;
}

#endif /* PAGELAB_OBSERVE_H */
