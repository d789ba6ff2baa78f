// SPDX-License-Identifier: GPL-2.0
/*
 * Clock: the frames form a ring.  The hand clears R and moves on until it finds
 * a page with R clear, which goes.  A new page is put just behind the hand.
 * Ticks play no part: the hand sees R as it is now.
 */
#include <pagelab/policy.h>

struct clock {
	struct pl_frame *hand;
};

static void advance(struct clock *clock)
{
	clock->hand = list_next_entry(clock->hand, link);
}

static void clock_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct clock *clock = pol->data;

	if (clock->hand)
		list_add_tail(&frame->link, &clock->hand->link);
	else
		clock->hand = frame;
}

static struct pl_frame *clock_victim(struct pl_policy *pol, u64 incoming)
{
	struct clock *clock = pol->data;
	u64 step, turn = pol->nr_frames;

	/* A running program can set R again for ever, so the third turn ignores it. */
	for (step = 0; step < 3 * turn; step++, advance(clock)) {
		struct pl_frame *frame = clock->hand;

		if (step < 2 * turn && pl_test_and_clear_referenced(pol, frame))
			pl_explain(pol, frame, "has R set: R is cleared, and the hand moves on");
		else if (pl_evictable(pol, frame))
			return pl_explain(pol, frame, "is under the hand with R clear");
	}
	return NULL;
}

static void clock_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct clock *clock = pol->data;

	if (pol->nr_frames == 1)
		clock->hand = NULL;
	else if (clock->hand == frame)
		advance(clock);
	list_del(&frame->link);
}

static struct pl_frame *clock_hand(struct pl_policy *pol)
{
	struct clock *clock = pol->data;

	return clock->hand;
}

PAGELAB_POLICY(clock) = {
	.name = "clock",
	.summary = "a hand sweeps the frames, clearing R, and takes the first without it",
	.data_size = sizeof(struct clock),
	.insert = clock_insert,
	.victim = clock_victim,
	.remove = clock_remove,
	.hand = clock_hand,
};
