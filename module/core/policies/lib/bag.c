// SPDX-License-Identifier: GPL-2.0
#include "bag.h"

struct place {
	u32 at;
	u32 class;
};

static struct place *place(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct place);
}

int pl_bag_start(struct pl_policy *pol)
{
	struct pl_bag *bag = pol->data;

	bag->random = pol->param[0];
	bag->frames = pl_alloc(pol->max_frames, sizeof(*bag->frames));
	return bag->frames ? 0 : -ENOMEM;
}

void pl_bag_stop(struct pl_policy *pol)
{
	struct pl_bag *bag = pol->data;

	pl_free(bag->frames);
}

static void put(struct pl_bag *bag, struct pl_frame *frame, u32 at)
{
	bag->frames[at] = frame;
	place(frame)->at = at;
}

static void exchange(struct pl_bag *bag, struct pl_frame *frame, u32 at)
{
	put(bag, bag->frames[at], place(frame)->at);
	put(bag, frame, at);
}

unsigned int pl_bag_class(struct pl_frame *frame)
{
	return place(frame)->class;
}

/* A frame changes class by going to the edge of its own, which then moves past it. */
void pl_bag_move(struct pl_policy *pol, struct pl_frame *frame, unsigned int class)
{
	struct pl_bag *bag = pol->data;

	while (place(frame)->class < class)
		exchange(bag, frame, --bag->start[++place(frame)->class]);
	while (place(frame)->class > class)
		exchange(bag, frame, bag->start[place(frame)->class--]++);
}

void pl_bag_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_bag *bag = pol->data;

	place(frame)->class = PL_BAG_CLASSES - 1;
	put(bag, frame, bag->start[PL_BAG_CLASSES]++);
}

void pl_bag_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	pl_bag_move(pol, frame, PL_BAG_CLASSES);
}

/* The top half of Knuth's 64-bit linear congruential generator, scaled. */
static u32 random_below(struct pl_bag *bag, u32 n)
{
	bag->random = bag->random * 6364136223846793005ULL + 1442695040888963407ULL;
	return (bag->random >> 32) * n >> 32;
}

struct pl_frame *pl_bag_draw(struct pl_policy *pol, unsigned int class)
{
	struct pl_bag *bag = pol->data;
	struct pl_frame **frames = bag->frames + bag->start[class];
	u32 n = bag->start[class + 1] - bag->start[class], at, left;

	at = n ? random_below(bag, n) : 0;
	for (left = n; left; left--, at = (at + 1) % n)
		if (pl_evictable(pol, frames[at]))
			return frames[at];
	return NULL;
}
