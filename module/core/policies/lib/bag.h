/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A policy that draws frames at random.  Its data begins with a struct pl_bag,
 * and its first parameter is the seed.  The bag is one array, cut into classes.
 */
#ifndef PAGELAB_LIB_BAG_H
#define PAGELAB_LIB_BAG_H

#include <pagelab/policy.h>

#define PL_BAG_CLASSES	4
#define PL_BAG_SEED	{ "seed", "of the random choices", 1, 0, U64_MAX }

struct pl_bag {
	struct pl_frame **frames;
	u32 start[PL_BAG_CLASSES + 1];	/* of each class, then the end */
	u64 random;
};

int pl_bag_start(struct pl_policy *pol);
void pl_bag_stop(struct pl_policy *pol);

/* Into the highest class. */
void pl_bag_insert(struct pl_policy *pol, struct pl_frame *frame);
void pl_bag_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted);
unsigned int pl_bag_class(struct pl_frame *frame);
void pl_bag_move(struct pl_policy *pol, struct pl_frame *frame, unsigned int class);

/* An evictable frame of @class, or NULL. */
struct pl_frame *pl_bag_draw(struct pl_policy *pol, unsigned int class);

#endif /* PAGELAB_LIB_BAG_H */
