// SPDX-License-Identifier: GPL-2.0
/*
 * 2Q (Johnson and Shasha, VLDB 1994): a new page passes through the FIFO A1in,
 * whatever its hits, and leaves a ghost in A1out.  A page that misses while it
 * has a ghost joins the LRU list Am.  Am gives up a page only when A1in is
 * within its share, so a scan cannot flush it.
 */
#include "lib/ghosts.h"
#include "lib/pool.h"

enum { IN, OUT };

struct two_q {
	struct pl_ghosts a1out;
	struct pl_pool a1in, am;
};

static int two_q_start(struct pl_policy *pol)
{
	struct two_q *q = pol->data;

	pl_pool_init(&q->a1in, "A1in");
	pl_pool_init(&q->am, "Am");
	return pl_ghosts_init(&q->a1out, pl_percent(pol->max_frames, pol->param[OUT]));
}

static void two_q_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct two_q *q = pol->data;

	pl_pool_append(pl_ghosts_take(&q->a1out, frame->page, NULL) ? &q->am : &q->a1in, frame);
}

static void two_q_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct two_q *q = pol->data;

	if (pl_pool_has(&q->am, frame))
		pl_pool_append(&q->am, frame);
}

static struct pl_frame *oldest_of_am(struct pl_policy *pol, u64 incoming)
{
	struct two_q *q = pol->data;

	return pl_pool_victim(pol, &q->am);
}

static struct pl_frame *two_q_victim(struct pl_policy *pol, u64 incoming)
{
	struct two_q *q = pol->data;
	struct pl_frame *frame = NULL;

	if (q->a1in.nr <= pl_percent(pol->capacity, pol->param[IN]))
		frame = pl_unused_victim(pol, incoming, oldest_of_am, two_q_hit);
	return frame ?: pl_pools_victim(pol, &q->a1in, &q->am);
}

static void two_q_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct two_q *q = pol->data;

	if (evicted && pl_pool_has(&q->a1in, frame)) {
		pl_ghosts_add(&q->a1out, 0, frame->page, 0);
		pl_ghosts_trim(&q->a1out, 0, pl_percent(pol->capacity, pol->param[OUT]));
	}
	pl_pool_remove(pol, frame, evicted);
}

static void two_q_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct two_q *q = pol->data;

	snprintf(buf, size, "a1in %u\nam %u\na1out %u\n", q->a1in.nr, q->am.nr, q->a1out.nr[0]);
}

PAGELAB_POLICY(two_q) = {
	.name = "2q",
	.summary = "a FIFO for new pages, and an LRU list for those that come back",
	.data_size = sizeof(struct two_q),
	.params = {
		[IN] = { "in", "A1in's share of the frames, in percent", 25, 1, 99 },
		[OUT] = { "out", "ghosts, in percent of the frames", 50, 1, 1000 },
	},
	.start = two_q_start,
	.stop = pl_ghosts_stop,
	.miss = pl_ghosts_miss,
	.insert = two_q_insert,
	.hit = two_q_hit,
	.victim = two_q_victim,
	.remove = two_q_remove,
	.show_frame = pl_pool_show_frame,
	.show = two_q_show,
};
