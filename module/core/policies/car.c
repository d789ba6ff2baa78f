// SPDX-License-Identifier: GPL-2.0
/*
 * CAR (Bansal and Modha, FAST 2004): ARC with two clocks.  A hit only marks its
 * page.  T1's hand turns while T1 is at or above its target, and otherwise T2's.
 * A marked page loses its mark and goes behind T2's hand; an unmarked one goes.
 */
#include "lib/directory.h"

static void car_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_directory *dir = pol->data;
	u32 list;
	bool known = pl_ghosts_take(&dir->ghosts, frame->page, &list);

	if (known)
		pl_directory_adapt(pol, list);
	pl_directory_admit(pol, frame, known);
}

static struct pl_frame *car_victim(struct pl_policy *pol, u64 incoming)
{
	struct pl_directory *dir = pol->data;
	u64 left = 2ULL * pol->nr_frames;
	struct pl_frame *frame;

	for (;;) {
		if (dir->t1.nr >= dir->target)
			frame = pl_pools_victim(pol, &dir->t1, &dir->t2);
		else
			frame = pl_pools_victim(pol, &dir->t2, &dir->t1);
		if (!frame || !left-- || !pl_test_and_clear_mark(pol, frame))
			return frame;
		pl_pool_append(&dir->t2, frame);
	}
}

PAGELAB_POLICY(car) = {
	.name = "car",
	.summary = "arc with a clock in place of each LRU list",
	.data_size = sizeof(struct pl_directory),
	.start = pl_directory_start,
	.stop = pl_ghosts_stop,
	.miss = pl_ghosts_miss,
	.insert = car_insert,
	.hit = pl_mark,
	.victim = car_victim,
	.remove = pl_directory_remove,
	.show_frame = pl_pool_show_frame,
	.show = pl_directory_show,
};
