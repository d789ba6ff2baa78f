// SPDX-License-Identifier: GPL-2.0
/*
 * Most frequently used: pages are counted as in LFU, but the highest count goes.
 * The idea is that a page with a low count has only just come, and is still needed.
 */
#include "lib/tally.h"

static int mfu_start(struct pl_policy *pol)
{
	return pl_tally_start(pol, true);
}

PAGELAB_POLICY(mfu) = {
	.name = "mfu",
	.summary = "the page with the most references since it was loaded",
	.flags = PL_POLICY_COUNTER,
	.data_size = sizeof(struct pl_tally),
	.params = { PL_TALLY_PARAMS },
	.start = mfu_start,
	.stop = pl_tally_stop,
	.insert = pl_tally_insert,
	.hit = pl_tally_hit,
	.victim = pl_tally_victim,
	.remove = pl_tally_remove,
	.show_frame = pl_tally_show_frame,
};
