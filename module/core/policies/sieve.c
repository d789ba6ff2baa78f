// SPDX-License-Identifier: GPL-2.0
/*
 * SIEVE (Zhang, Yang, Yue, Vigfusson and Rashmi, NSDI 2024): pages stay in the
 * order of their loading, and a hit marks its page.  A hand moves from old to
 * new, clears marks, and takes the first page without one.  Unlike the clock's,
 * a new page joins at the end and not behind the hand, so it is judged soon.
 */
#include "lib/pool.h"

struct sieve {
	struct pl_pool queue;
	struct pl_frame *hand;		/* NULL: start again from the oldest */
};

static int sieve_start(struct pl_policy *pol)
{
	struct sieve *sieve = pol->data;

	pl_pool_init(&sieve->queue, "queued");
	return 0;
}

static void sieve_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct sieve *sieve = pol->data;

	pl_pool_append(&sieve->queue, frame);
}

static struct pl_frame *sieve_hand(struct pl_policy *pol)
{
	struct sieve *sieve = pol->data;

	return sieve->hand ?: pl_pool_oldest(&sieve->queue);
}

static void move_past(struct sieve *sieve, struct pl_frame *frame)
{
	if (frame->link.next == &sieve->queue.frames)
		sieve->hand = NULL;
	else
		sieve->hand = list_next_entry(frame, link);
}

static struct pl_frame *sieve_victim(struct pl_policy *pol, u64 incoming)
{
	u64 step, turn = pol->nr_frames;

	/* The third turn takes no notice of marks, which a running program renews. */
	for (step = 0; step < 3 * turn; step++) {
		struct pl_frame *frame = sieve_hand(pol);

		move_past(pol->data, frame);
		if ((step >= 2 * turn || !pl_test_and_clear_mark(pol, frame)) &&
		    pl_evictable(pol, frame))
			return frame;
	}
	return NULL;
}

static void sieve_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct sieve *sieve = pol->data;

	if (sieve->hand == frame)
		move_past(sieve, frame);
	pl_pool_remove(pol, frame, evicted);
}

PAGELAB_POLICY(sieve) = {
	.name = "sieve",
	.summary = "a hand moves from old pages to new and takes the first without a hit",
	.data_size = sizeof(struct sieve),
	.start = sieve_start,
	.insert = sieve_insert,
	.hit = pl_mark,
	.victim = sieve_victim,
	.remove = sieve_remove,
	.hand = sieve_hand,
	.show_frame = pl_pool_show_frame,
};
