/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A policy that gives each page a counter, updates it from R at every tick, and
 * evicts the lowest.  Its data is a struct list_head: a queue in counter order,
 * so that choosing a victim is no search.
 *
 * Pages with equal counters keep the order that they had.  A page loaded since
 * the last tick has no count yet, so it goes after all others, and its first
 * tick counts as a use even if it was only prefetched.
 */
#ifndef PAGELAB_LIB_COUNTERS_H
#define PAGELAB_LIB_COUNTERS_H

#include "queue.h"

struct pl_counter {
	u64 value;
	bool counted;
};

/* For either value of @referenced, it must keep counters in order. */
typedef u64 (*pl_count_fn)(struct pl_policy *pol, u64 value, bool referenced);

static inline struct pl_counter *pl_counter(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct pl_counter);
}

void pl_counters_insert(struct pl_policy *pol, struct pl_frame *frame);
struct pl_frame *pl_counters_victim(struct pl_policy *pol, u64 incoming);
void pl_counters_tick(struct pl_policy *pol, pl_count_fn count);

#endif /* PAGELAB_LIB_COUNTERS_H */
