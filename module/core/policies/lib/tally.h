/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A policy that counts the references to each resident page, and evicts by that
 * count.  Its data is a struct pl_tally, and its parameters are PL_TALLY_PARAMS.
 *
 * An instruction can need several pages at once, and with the lowest counts they
 * would evict each other for ever.  So unless every reference is seen, the last
 * few pages loaded are spared: they count, but wait on a list outside the heap.
 */
#ifndef PAGELAB_LIB_TALLY_H
#define PAGELAB_LIB_TALLY_H

#include "heap.h"

enum { PL_TALLY_LRU_TIES, PL_TALLY_SPARE };

#define PL_TALLY_PARAMS									\
	{ "lru_ties", "among equal counts, 0: the first loaded goes; 1: the least recently used", \
	  0, 0, 1 },									\
	{ "spare", "pages loaded last that are kept, unless run exactly", 8, 4, 65536 }

struct pl_tally {
	struct pl_heap heap;
	struct list_head spared;
	u64 clock;		/* advances at each load, and with lru_ties at each hit */
	bool highest;		/* the highest count goes, not the lowest */
};

static inline bool pl_tally_is_spared(struct pl_frame *frame)
{
	return !list_empty(&frame->link);
}

u64 pl_tally_count(struct pl_tally *tally, struct pl_frame *frame);
int pl_tally_start(struct pl_policy *pol, bool highest);
void pl_tally_stop(struct pl_policy *pol);
void pl_tally_insert(struct pl_policy *pol, struct pl_frame *frame);
void pl_tally_hit(struct pl_policy *pol, struct pl_frame *frame);
struct pl_frame *pl_tally_victim(struct pl_policy *pol, u64 incoming);
void pl_tally_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted);
void pl_tally_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size);

#endif /* PAGELAB_LIB_TALLY_H */
