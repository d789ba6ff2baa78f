// SPDX-License-Identifier: GPL-2.0
/*
 * CLOCK-Pro (Jiang, Chen and Zhang, USENIX 2005): LIRS for a clock.  A hit only
 * marks its page.  A new page is cold, and on test until the hot hand passes it.
 *
 *  - The cold hand evicts an unmarked cold page, which leaves a ghost if it is on
 *    test.  A marked one turns hot if it is on test, and else starts a new test.
 *  - A page that misses while its ghost is on test comes back hot.
 *  - While there are too many hot pages, the hot hand turns unmarked ones cold.
 *
 * The paper has all three kinds on one ring.  Here each has its own list, and a
 * stamp gives a page's place on that ring: the hot hand has passed all that are
 * older than the oldest hot page.  The limit on ghosts stands for the test hand.
 */
#include "lib/ghosts.h"
#include "lib/pool.h"

enum { COLD, ADAPT, GHOSTS };

struct clock_pro {
	struct pl_ghosts ghosts;
	struct pl_pool hot, cold;
	u64 now;
	u64 last;		/* the page of the last reference */
	u32 extra_cold;		/* what adapting has added to the cold pages' share */
};

static int clock_pro_start(struct pl_policy *pol)
{
	struct clock_pro *pro = pol->data;

	pl_pool_init(&pro->hot, "hot");
	pl_pool_init(&pro->cold, "cold");
	return pl_ghosts_init(&pro->ghosts, pl_percent(pol->max_frames, pol->param[GHOSTS]));
}

static u32 hot_share(struct pl_policy *pol)
{
	struct clock_pro *pro = pol->data;
	u32 cold = max(pl_percent(pol->capacity, pol->param[COLD]), 2U) + pro->extra_cold;

	return pol->capacity > cold ? pol->capacity - cold : 1;
}

/* A test that is passed asks for more cold frames, and one that is failed for fewer. */
static void end_test(struct pl_policy *pol, bool passed)
{
	struct clock_pro *pro = pol->data;

	if (passed && pol->param[ADAPT] && hot_share(pol) > 1)
		pro->extra_cold++;
	else if (!passed && pro->extra_cold)
		pro->extra_cold--;
}

/* A ghost has only the low half of its stamp, so compare ages. */
static bool on_test(struct clock_pro *pro, u32 stamp)
{
	struct pl_frame *hand = pl_pool_oldest(&pro->hot);

	return !hand || (u32)(pro->now - stamp) < pro->now - pl_pooled(hand)->stamp;
}

static void move_to_head(struct clock_pro *pro, struct pl_pool *pool, struct pl_frame *frame)
{
	pl_pooled(frame)->stamp = ++pro->now;
	pl_pool_append(pool, frame);
}

static void expire_ghosts(struct pl_policy *pol, u32 limit)
{
	struct clock_pro *pro = pol->data;
	const struct pl_ghost *ghost;

	while ((ghost = pl_ghosts_oldest(&pro->ghosts, 0)) &&
	       (pro->ghosts.nr[0] > limit || !on_test(pro, ghost->value))) {
		pl_ghosts_trim(&pro->ghosts, 0, pro->ghosts.nr[0] - 1);
		end_test(pol, false);
	}
}

static void run_hot_hand(struct pl_policy *pol)
{
	struct clock_pro *pro = pol->data;
	u64 left = 2ULL * pro->hot.nr;

	while (pro->hot.nr > hot_share(pol)) {
		struct pl_frame *frame = pl_pool_oldest(&pro->hot);

		if (left && pl_test_and_clear_mark(pol, frame)) {
			move_to_head(pro, &pro->hot, frame);
			left--;
		} else {
			pl_pool_append(&pro->cold, frame);
		}
	}
	expire_ghosts(pol, U32_MAX);
}

static void promote(struct pl_policy *pol, struct pl_frame *frame)
{
	struct clock_pro *pro = pol->data;

	end_test(pol, true);
	move_to_head(pro, &pro->hot, frame);
	run_hot_hand(pol);
}

static void clock_pro_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct clock_pro *pro = pol->data;
	u32 stamp;

	pro->last = frame->page;
	if (pl_ghosts_take(&pro->ghosts, frame->page, &stamp) && on_test(pro, stamp))
		promote(pol, frame);
	else
		move_to_head(pro, pol->nr_frames <= hot_share(pol) ? &pro->hot : &pro->cold, frame);
}

static void clock_pro_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct clock_pro *pro = pol->data;

	/* References in a row to one page are one use. */
	if (frame->page != pro->last || !pol->exact)
		pl_mark(pol, frame);
	pro->last = frame->page;
}

static struct pl_frame *clock_pro_victim(struct pl_policy *pol, u64 incoming)
{
	struct clock_pro *pro = pol->data;
	u64 left = 2ULL * pol->nr_frames;
	struct pl_frame *frame;

	run_hot_hand(pol);
	while ((frame = pl_pool_victim(pol, &pro->cold)) && left-- &&
	       pl_test_and_clear_mark(pol, frame)) {
		if (on_test(pro, pl_pooled(frame)->stamp))
			promote(pol, frame);
		else
			move_to_head(pro, &pro->cold, frame);
	}
	return frame ?: pl_pool_victim(pol, &pro->hot);
}

static void clock_pro_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	u32 limit = max(pl_percent(pol->capacity, pol->param[GHOSTS]), 1U);
	struct clock_pro *pro = pol->data;

	if (evicted && on_test(pro, pl_pooled(frame)->stamp)) {
		expire_ghosts(pol, limit - 1);
		pl_ghosts_add(&pro->ghosts, 0, frame->page, pl_pooled(frame)->stamp);
	}
	pl_pool_remove(pol, frame, evicted);
}

static struct pl_frame *clock_pro_hand(struct pl_policy *pol)
{
	struct clock_pro *pro = pol->data;

	return pl_pool_oldest(&pro->cold);
}

static void clock_pro_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct clock_pro *pro = pol->data;

	snprintf(buf, size, "hot_target %u\nhot %u\ncold %u\nghosts %u\n", hot_share(pol),
		 pro->hot.nr, pro->cold.nr, pro->ghosts.nr[0]);
}

PAGELAB_POLICY(clock_pro) = {
	.name = "clock-pro",
	.summary = "lirs for a clock: cold pages turn hot if used again while on test",
	.data_size = sizeof(struct clock_pro),
	.params = {
		[COLD] = { "cold", "the cold pages' share of the frames, in percent", 5, 1, 99 },
		[ADAPT] = { "adapt", "1: tests that are passed raise that share", 0, 0, 1 },
		[GHOSTS] = { "ghosts", "most ghosts, in percent of the frames", 100, 1, 10000 },
	},
	.start = clock_pro_start,
	.stop = pl_ghosts_stop,
	.miss = pl_ghosts_miss,
	.insert = clock_pro_insert,
	.hit = clock_pro_hit,
	.victim = clock_pro_victim,
	.remove = clock_pro_remove,
	.hand = clock_pro_hand,
	.show_frame = pl_pool_show_frame,
	.show = clock_pro_show,
};
