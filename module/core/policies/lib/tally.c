// SPDX-License-Identifier: GPL-2.0
#include "tally.h"

/* A rank is the count, or its complement, and then the complement of the clock. */
#define CLOCK_BITS	38	/* leaves 26 bits for the count */
#define CLOCK_MASK	(BIT_ULL(CLOCK_BITS) - 1)
#define MAX_COUNT	(U64_MAX >> CLOCK_BITS)

static u64 rank_of(struct pl_tally *tally, u64 count, u64 clock)
{
	count = min_t(u64, count, MAX_COUNT);
	return (tally->highest ? count : ~count) << CLOCK_BITS | (~clock & CLOCK_MASK);
}

u64 pl_tally_count(struct pl_tally *tally, struct pl_frame *frame)
{
	u64 rank = pl_ranked(frame)->rank;

	return (tally->highest ? rank : ~rank) >> CLOCK_BITS;
}

int pl_tally_start(struct pl_policy *pol, bool highest)
{
	struct pl_tally *tally = pol->data;

	INIT_LIST_HEAD(&tally->spared);
	tally->highest = highest;
	return pl_heap_init(&tally->heap, pol->max_frames);
}

void pl_tally_stop(struct pl_policy *pol)
{
	struct pl_tally *tally = pol->data;

	pl_heap_destroy(&tally->heap);
}

void pl_tally_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_tally *tally = pol->data;

	pl_ranked(frame)->rank = rank_of(tally, pol->counter ? *pol->counter : 1, tally->clock++);
	list_add_tail(&frame->link, &tally->spared);
	if (pol->nr_frames - tally->heap.nr <= (pol->exact ? 0 : pol->param[PL_TALLY_SPARE]))
		return;
	frame = list_first_entry(&tally->spared, struct pl_frame, link);
	list_del_init(&frame->link);
	pl_heap_add(&tally->heap, frame, pl_ranked(frame)->rank);
}

void pl_tally_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_tally *tally = pol->data;
	u64 clock = pol->param[PL_TALLY_LRU_TIES] ? tally->clock++ : ~pl_ranked(frame)->rank;
	u64 rank = rank_of(tally, pl_tally_count(tally, frame) + 1, clock);

	if (pl_tally_is_spared(frame))
		pl_ranked(frame)->rank = rank;
	else
		pl_heap_rerank(&tally->heap, frame, rank);
}

struct pl_frame *pl_tally_victim(struct pl_policy *pol, u64 incoming)
{
	struct pl_tally *tally = pol->data;
	struct pl_frame *frame = pl_heap_victim(pol, &tally->heap);

	if (frame)
		return pl_explain(pol, frame, "has the %s count, %llu (in a tie, the page %s longest ago goes)",
				  tally->highest ? "highest" : "lowest",
				  pl_tally_count(tally, frame),
				  pol->param[PL_TALLY_LRU_TIES] ? "used" : "loaded");
	list_for_each_entry(frame, &tally->spared, link)
		if (pl_evictable(pol, frame))
			return pl_explain(pol, frame,
					  "was loaded longest ago; without --exact, the last %llu pages loaded are not judged by their counts",
					  pol->param[PL_TALLY_SPARE]);
	return NULL;
}

void pl_tally_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct pl_tally *tally = pol->data;

	if (pl_tally_is_spared(frame))
		list_del(&frame->link);
	else
		pl_heap_remove(&tally->heap, frame);
}

void pl_tally_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	snprintf(buf, size, "%llu", pl_tally_count(pol->data, frame));
}
