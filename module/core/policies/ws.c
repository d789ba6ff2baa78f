// SPDX-License-Identifier: GPL-2.0
/*
 * Working set: a page belongs to it if its owner used it in the last tau of
 * virtual time.  Each tick clears R.  In order of loading, the first page
 * outside the working set goes.  If there is none, the oldest with R clear goes;
 * if all have R set, a clean one, or else any.
 *
 * The books scan every frame at each fault.  A heap gives the same page: ages
 * change only at a tick, and between ticks a page can only get R or M set.  So
 * the first fault after a tick ranks the pages by age, and a page that turns out
 * to have been used when it reaches the top is ranked again.
 */
#include "lib/heap.h"
#include "lib/queue.h"

/* A rank is the page's class, then this many bits for its place in the order of loading. */
#define PLACE_BITS	31
#define FIRST_PLACE	(BIT_ULL(PLACE_BITS) - 1)

enum { TAU };

/* The classes.  IDLE, for R clear, has the page's age added, up to tau + 1. */
enum { USED_DIRTY, USED_CLEAN, IDLE };

struct ws {
	struct list_head queue;
	struct pl_heap heap;
	u32 place;		/* of the next page; they count down */
	bool ranked;		/* since the last tick */
};

static int ws_start(struct pl_policy *pol)
{
	struct ws *ws = pol->data;

	INIT_LIST_HEAD(&ws->queue);
	return pl_heap_init(&ws->heap, pol->max_frames);
}

static void ws_stop(struct pl_policy *pol)
{
	struct ws *ws = pol->data;

	pl_heap_destroy(&ws->heap);
}

static u64 idle_class(struct pl_policy *pol, struct pl_frame *frame)
{
	return IDLE + min_t(u64, pl_frame_age(pol, frame), pol->param[TAU] + 1);
}

static u64 classify(struct pl_policy *pol, struct pl_frame *frame)
{
	if (!pl_referenced(pol, frame))
		return idle_class(pol, frame);
	return pl_modified(pol, frame) ? USED_DIRTY : USED_CLEAN;
}

static void rank_all(struct pl_policy *pol)
{
	struct ws *ws = pol->data;
	struct pl_frame *frame;

	ws->heap.nr = 0;
	ws->place = FIRST_PLACE;
	list_for_each_entry(frame, &ws->queue, link)
		pl_heap_add(&ws->heap, frame, idle_class(pol, frame) << PLACE_BITS | ws->place--);
	ws->ranked = true;
}

static void ws_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct ws *ws = pol->data;

	pl_queue_append(pol, frame);
	if (!ws->place)
		ws->ranked = false;
	if (ws->ranked)
		pl_heap_add(&ws->heap, frame, classify(pol, frame) << PLACE_BITS | ws->place--);
}

static struct pl_frame *chosen(struct pl_policy *pol, struct pl_frame *frame, u64 class)
{
	u64 tau = pol->param[TAU];

	if (class > IDLE + tau)
		return pl_explain(pol, frame,
				  "is the first outside the working set: R is clear, and its age, %u, is above tau, %llu",
				  pl_frame_age(pol, frame), tau);
	if (class >= IDLE)
		return pl_explain(pol, frame,
				  "is the oldest with R clear, at age %u; no page is older than tau, %llu",
				  pl_frame_age(pol, frame), tau);
	return pl_explain(pol, frame, "%s", class == USED_CLEAN ?
			  "is the first clean page, and all pages have R set" :
			  "is the first page, and all pages have R and M set");
}

static struct pl_frame *ws_victim(struct pl_policy *pol, u64 incoming)
{
	struct ws *ws = pol->data;
	struct pl_frame *frame;

	if (!ws->ranked)
		rank_all(pol);
	while ((frame = pl_heap_victim(pol, &ws->heap))) {
		u64 rank = pl_ranked(frame)->rank, class = classify(pol, frame);

		if (class >= rank >> PLACE_BITS)
			return chosen(pol, frame, class);
		pl_heap_rerank(&ws->heap, frame, class << PLACE_BITS | (rank & FIRST_PLACE));
	}
	return NULL;
}

static void ws_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct ws *ws = pol->data;

	pl_queue_remove(pol, frame, evicted);
	if (ws->ranked)
		pl_heap_remove(&ws->heap, frame);
}

static void ws_tick(struct pl_policy *pol)
{
	struct ws *ws = pol->data;

	pl_queue_clear_referenced(pol);
	ws->ranked = false;
}

PAGELAB_POLICY(ws) = {
	.name = "ws",
	.summary = "the first page outside the working set, or else the oldest",
	.data_size = sizeof(struct ws),
	.params = {
		[TAU] = { "tau", "virtual time that a page stays in the working set", 50, 0, U32_MAX },
	},
	.start = ws_start,
	.stop = ws_stop,
	.insert = ws_insert,
	.victim = ws_victim,
	.remove = ws_remove,
	.tick = ws_tick,
	.show_frame = pl_show_age,
};
