// SPDX-License-Identifier: GPL-2.0
/*
 * Least frequently used: a page's count is 1 when it is loaded, and each hit adds
 * one.  The page with the lowest count goes, and its count is forgotten.
 */
#include "lib/tally.h"

static int lfu_start(struct pl_policy *pol)
{
	return pl_tally_start(pol, false);
}

PAGELAB_POLICY(lfu) = {
	.name = "lfu",
	.summary = "the page with the fewest references since it was loaded",
	.flags = PL_POLICY_COUNTER,
	.data_size = sizeof(struct pl_tally),
	.params = { PL_TALLY_PARAMS },
	.start = lfu_start,
	.stop = pl_tally_stop,
	.insert = pl_tally_insert,
	.hit = pl_tally_hit,
	.victim = pl_tally_victim,
	.remove = pl_tally_remove,
	.show_frame = pl_tally_show_frame,
};
