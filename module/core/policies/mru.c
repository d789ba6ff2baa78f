// SPDX-License-Identifier: GPL-2.0
/*
 * Most recently used: in a loop, the page just used is the one needed last.
 *
 * An instruction can need several pages at once, and they would evict each other
 * for ever.  So unless every reference is seen, the last few loaded are spared.
 */
#include "lib/pool.h"

enum { SPARE };

struct mru {
	struct pl_pool spared, used;
};

static int mru_start(struct pl_policy *pol)
{
	struct mru *mru = pol->data;

	pl_pool_init(&mru->spared, "spared");
	pl_pool_init(&mru->used, "used");
	return 0;
}

static void mru_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct mru *mru = pol->data;

	pl_pool_append(&mru->spared, frame);
	if (mru->spared.nr > (pol->exact ? 0 : pol->param[SPARE]))
		pl_pool_append(&mru->used, pl_pool_oldest(&mru->spared));
}

static void mru_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct mru *mru = pol->data;

	if (pl_pool_has(&mru->used, frame))
		pl_pool_append(&mru->used, frame);
}

static struct pl_frame *mru_victim(struct pl_policy *pol, u64 incoming)
{
	struct mru *mru = pol->data;
	u32 left;

	for (left = mru->used.nr; left; left--) {
		struct pl_frame *frame = list_last_entry(&mru->used.frames, struct pl_frame, link);

		if (pl_evictable(pol, frame))
			return pl_explain(pol, frame, "was used last");
		list_move(&frame->link, &mru->used.frames);
	}
	return pl_pool_victim(pol, &mru->spared);
}

PAGELAB_POLICY(mru) = {
	.name = "mru",
	.summary = "the page used last; for loops larger than memory",
	.data_size = sizeof(struct mru),
	.params = {
		[SPARE] = { "spare", "pages loaded last that are kept, unless run exactly",
			    8, 4, 65536 },
	},
	.start = mru_start,
	.insert = mru_insert,
	.hit = mru_hit,
	.victim = mru_victim,
	.remove = pl_pool_remove,
	.show_frame = pl_pool_show_frame,
};
