// SPDX-License-Identifier: GPL-2.0
/*
 * Not frequently used: each tick adds R to a page's counter, and the page with
 * the lowest counter goes.  For ties and new pages, see lib/counters.h.
 */
#include "lib/counters.h"

static u64 add(struct pl_policy *pol, u64 value, bool referenced)
{
	return value + referenced;
}

static void nfu_tick(struct pl_policy *pol)
{
	pl_counters_tick(pol, add);
}

static void nfu_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	snprintf(buf, size, "%llu", pl_counter(frame)->value);
}

PAGELAB_POLICY(nfu) = {
	.name = "nfu",
	.summary = "the page that was used in the fewest ticks",
	.flags = PL_POLICY_COUNTER,
	.data_size = sizeof(struct list_head),
	.start = pl_queue_start,
	.insert = pl_counters_insert,
	.victim = pl_counters_victim,
	.remove = pl_queue_remove,
	.tick = nfu_tick,
	.show_frame = nfu_show_frame,
};
