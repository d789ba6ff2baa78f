// SPDX-License-Identifier: GPL-2.0
/*
 * Enhanced second chance: a clock that prefers clean pages.  From the hand,
 *
 *	1. look for a page with R and M clear, and change nothing;
 *	2. failing that, look for one with R clear, clearing R on the way;
 *	3. failing that, do both again.
 *
 * Step 1 would cost a full turn whenever it fails.  But R is cleared only in
 * step 2, so that step lists the clean pages that it passes, in the order of the
 * ring.  Step 1 then needs to look only at those.
 */
#include "lib/queue.h"

struct esc {
	struct list_head ring;		/* begins at the hand */
	struct list_head candidates;	/* had R and M clear when last seen */
};

static struct list_head *candidacy(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct list_head);
}

static int esc_start(struct pl_policy *pol)
{
	struct esc *esc = pol->data;

	INIT_LIST_HEAD(&esc->candidates);
	return pl_queue_start(pol);
}

static bool unused_and_clean(struct pl_policy *pol, struct pl_frame *frame)
{
	return !pl_referenced(pol, frame) && !pl_modified(pol, frame);
}

static void esc_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct esc *esc = pol->data;

	pl_queue_append(pol, frame);
	INIT_LIST_HEAD(candidacy(frame));
	if (unused_and_clean(pol, frame))
		list_add_tail(candidacy(frame), &esc->candidates);
}

static struct pl_frame *first_unused_and_clean(struct pl_policy *pol)
{
	struct esc *esc = pol->data;

	while (!list_empty(&esc->candidates)) {
		struct pl_frame *frame = (void *)esc->candidates.next - offsetof(struct pl_frame, priv);

		list_del_init(candidacy(frame));
		if (!unused_and_clean(pol, frame) || !pl_evictable(pol, frame))
			continue;
		list_move_tail(&esc->ring, &frame->link);
		return pl_explain(pol, frame, "is the first from the hand with R and M clear");
	}
	return NULL;
}

static struct pl_frame *first_unused(struct pl_policy *pol)
{
	struct esc *esc = pol->data;
	u32 left;

	for (left = pol->nr_frames; left; left--, pl_queue_rotate(pol)) {
		struct pl_frame *frame = pl_queue_head(pol);

		if (pl_test_and_clear_referenced(pol, frame))
			pl_explain(pol, frame, "has R set: R is cleared, and the hand moves on");
		else if (pl_evictable(pol, frame))
			return pl_explain(pol, frame,
					  "is the first from the hand with R clear, and no page had both R and M clear");
		if (!pl_modified(pol, frame))
			list_move_tail(candidacy(frame), &esc->candidates);
	}
	return NULL;
}

static struct pl_frame *esc_victim(struct pl_policy *pol, u64 incoming)
{
	struct pl_frame *frame = NULL;
	int round;

	/* A running program can set R again for ever, so the second round is the last. */
	for (round = 0; round < 2 && !frame; round++)
		frame = first_unused_and_clean(pol) ?: first_unused(pol);
	return frame ?: pl_queue_victim(pol, incoming);
}

static void esc_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	list_del(candidacy(frame));
	pl_queue_remove(pol, frame, evicted);
}

PAGELAB_POLICY(enhanced_second_chance) = {
	.name = "enhanced-second-chance",
	.summary = "a clock that takes an unused clean page before an unused dirty one",
	.data_size = sizeof(struct esc),
	.start = esc_start,
	.insert = esc_insert,
	.victim = esc_victim,
	.remove = esc_remove,
	.hand = pl_queue_head,
};
