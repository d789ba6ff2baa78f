// SPDX-License-Identifier: GPL-2.0
/*
 * Aging: each tick shifts a page's counter right and puts R on top, and the page
 * with the lowest counter goes.  For ties and new pages, see lib/counters.h.
 */
#include "lib/counters.h"

enum { WIDTH };

static u64 shift(struct pl_policy *pol, u64 value, bool referenced)
{
	return value >> 1 | (u64)referenced << (pol->param[WIDTH] - 1);
}

static void aging_tick(struct pl_policy *pol)
{
	pl_counters_tick(pol, shift);
}

static void aging_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	u64 bit = pol->param[WIDTH];

	for (; bit && size > 1; size--)
		*buf++ = '0' + (pl_counter(frame)->value >> --bit & 1);
	*buf = '\0';
}

PAGELAB_POLICY(aging) = {
	.name = "aging",
	.summary = "the lowest counter, where each tick shifts R in from the left",
	.flags = PL_POLICY_COUNTER,
	.data_size = sizeof(struct list_head),
	.params = {
		[WIDTH] = { "width", "bits in a counter", 8, 1, 32 },
	},
	.start = pl_queue_start,
	.insert = pl_counters_insert,
	.victim = pl_counters_victim,
	.remove = pl_queue_remove,
	.tick = aging_tick,
	.show_frame = aging_show_frame,
};
