// SPDX-License-Identifier: GPL-2.0
/* Random: any page goes, with equal chance. */
#include "lib/bag.h"

static struct pl_frame *random_victim(struct pl_policy *pol, u64 incoming)
{
	return pl_explain(pol, pl_bag_draw(pol, PL_BAG_CLASSES - 1), "is drawn at random");
}

PAGELAB_POLICY(random) = {
	.name = "random",
	.summary = "any page, with equal chance",
	.data_size = sizeof(struct pl_bag),
	.params = { PL_BAG_SEED },
	.start = pl_bag_start,
	.stop = pl_bag_stop,
	.insert = pl_bag_insert,
	.victim = random_victim,
	.remove = pl_bag_remove,
};
