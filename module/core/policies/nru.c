// SPDX-License-Identifier: GPL-2.0
/*
 * Not recently used: each tick clears R.  A page's class is 2R + M, and a random
 * page of the lowest class goes.
 *
 * Between ticks a class can only rise, so pages are filed by what was last seen,
 * and one that turns out to have risen when it is drawn is filed again.
 */
#include "lib/bag.h"

static unsigned int classify(struct pl_policy *pol, struct pl_frame *frame)
{
	return 2 * pl_referenced(pol, frame) + pl_modified(pol, frame);
}

static void nru_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	pl_bag_insert(pol, frame);
	pl_bag_move(pol, frame, classify(pol, frame));
}

static struct pl_frame *nru_victim(struct pl_policy *pol, u64 incoming)
{
	unsigned int class, now;
	struct pl_frame *frame;

	for (class = 0; class < PL_BAG_CLASSES; class++) {
		while ((frame = pl_bag_draw(pol, class))) {
			now = classify(pol, frame);
			if (now <= class)
				return pl_explain(pol, frame,
						  "is drawn from class %u (R=%u, M=%u), the lowest class that has a page",
						  now, now / 2, now % 2);
			pl_bag_move(pol, frame, now);
		}
	}
	return NULL;
}

/* Pages only move down here, which disturbs no place that is still to come. */
static void nru_tick(struct pl_policy *pol)
{
	struct pl_bag *bag = pol->data;
	u32 at;

	for (at = 0; at < pol->nr_frames; at++) {
		struct pl_frame *frame = bag->frames[at];

		pl_test_and_clear_referenced(pol, frame);
		pl_bag_move(pol, frame, min(classify(pol, frame), pl_bag_class(frame)));
	}
}

static void nru_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	snprintf(buf, size, "class%u", classify(pol, frame));
}

PAGELAB_POLICY(nru) = {
	.name = "nru",
	.summary = "a random page of the lowest class by R and M",
	.data_size = sizeof(struct pl_bag),
	.params = { PL_BAG_SEED },
	.start = pl_bag_start,
	.stop = pl_bag_stop,
	.insert = nru_insert,
	.victim = nru_victim,
	.remove = pl_bag_remove,
	.tick = nru_tick,
	.show_frame = nru_show_frame,
};
