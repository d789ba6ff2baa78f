// SPDX-License-Identifier: GPL-2.0
/*
 * S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023): a new page enters a
 * small FIFO.  At its end the page moves to the main FIFO if it had enough hits,
 * and otherwise leaves a ghost; a page that has a ghost enters the main FIFO at
 * once.  There each hit, up to three, buys another round.
 */
#include "lib/ghosts.h"
#include "lib/pool.h"

#define MAX_USES	3	/* the paper's counter has two bits */

enum { SMALL, GHOSTS, THRESHOLD };

struct s3fifo {
	struct pl_ghosts ghosts;
	struct pl_pool small, main;
};

static int s3fifo_start(struct pl_policy *pol)
{
	struct s3fifo *s3 = pol->data;

	pl_pool_init(&s3->small, "small");
	pl_pool_init(&s3->main, "main");
	return pl_ghosts_init(&s3->ghosts, pl_percent(pol->max_frames, pol->param[GHOSTS]));
}

static u32 small_share(struct pl_policy *pol)
{
	return max(pl_percent(pol->capacity, pol->param[SMALL]), 1U);
}

static void s3fifo_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct s3fifo *s3 = pol->data;
	bool known = pl_ghosts_take(&s3->ghosts, frame->page, NULL);

	pl_pool_append(known ? &s3->main : &s3->small, frame);
}

static void s3fifo_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	if (pl_pooled(frame)->uses < MAX_USES)
		pl_pooled(frame)->uses++;
}

/* Work through @queue until a page has fewer than @needed hits; NULL if none has. */
static struct pl_frame *drain(struct pl_policy *pol, struct pl_pool *queue, unsigned int needed)
{
	u64 left = (MAX_USES + 1ULL) * queue->nr;
	struct s3fifo *s3 = pol->data;
	struct pl_frame *frame;

	while ((frame = pl_pool_victim(pol, queue)) && left--) {
		struct pl_pooled *page = pl_pooled(frame);

		if (page->uses < needed && pl_late_hit(pol, frame))
			page->uses++;
		if (page->uses < needed)
			break;
		page->uses = queue == &s3->main ? page->uses - 1 : 0;
		pl_pool_append(&s3->main, frame);
	}
	return frame;
}

static struct pl_frame *s3fifo_victim(struct pl_policy *pol, u64 incoming)
{
	struct s3fifo *s3 = pol->data;
	struct pl_frame *frame = NULL;

	if (s3->main.nr + small_share(pol) <= pol->capacity)
		frame = drain(pol, &s3->small, pol->param[THRESHOLD]);
	return frame ?: drain(pol, &s3->main, 1) ?: pl_pool_victim(pol, &s3->small);
}

static void s3fifo_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct s3fifo *s3 = pol->data;

	if (evicted && pl_pool_has(&s3->small, frame)) {
		pl_ghosts_add(&s3->ghosts, 0, frame->page, 0);
		pl_ghosts_trim(&s3->ghosts, 0, pl_percent(pol->capacity, pol->param[GHOSTS]));
	}
	pl_pool_remove(pol, frame, evicted);
}

static void s3fifo_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct s3fifo *s3 = pol->data;

	snprintf(buf, size, "small %u\nmain %u\nghosts %u\n", s3->small.nr, s3->main.nr,
		 s3->ghosts.nr[0]);
}

PAGELAB_POLICY(s3fifo) = {
	.name = "s3fifo",
	.summary = "a small FIFO weeds out pages used once, ahead of a main FIFO with counts",
	.data_size = sizeof(struct s3fifo),
	.params = {
		[SMALL] = { "small", "the small queue's share of the frames, in percent",
			    10, 1, 99 },
		[GHOSTS] = { "ghosts", "ghosts, in percent of the frames", 90, 1, 1000 },
		[THRESHOLD] = { "threshold", "hits that earn a place in the main queue",
				2, 1, MAX_USES },
	},
	.start = s3fifo_start,
	.stop = pl_ghosts_stop,
	.miss = pl_ghosts_miss,
	.insert = s3fifo_insert,
	.hit = s3fifo_hit,
	.victim = s3fifo_victim,
	.remove = s3fifo_remove,
	.show_frame = pl_pool_show_frame,
	.show = s3fifo_show,
};
