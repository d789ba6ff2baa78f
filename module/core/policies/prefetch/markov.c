// SPDX-License-Identifier: GPL-2.0
/*
 * Markov: learn which fault follows which.  A program that walks a list or a tree
 * again meets its pages in the same order, however they are scattered.
 *
 * A hash table has the successor of each page that faulted.  Once the table has been
 * right twice in a row, the chain of successors from this page is read ahead, and
 * further with each success.  The use of a prefetched page counts as a fault, since it
 * would have been one.
 */
#include "../lib/depth.h"

#define LINKS_PER_FRAME	4
#define FEWEST_LINKS	4096
#define TRUSTED		2	/* successes in a row */

struct link {
	u32 tag;	/* of the page; 0 if unused */
	s32 step;	/* to its successor */
};

/**
 * struct markov - the prefetcher's data
 * @depth: see lib/depth.h
 * @links: the table
 * @nr_links: its length
 * @last: the page of the last fault
 * @streak: faults in a row that the table foresaw
 * @tip: the last page that was asked for
 * @lead: how many successors that is from @last
 */
struct markov {
	struct pl_depth depth;
	struct link *links;
	u32 nr_links;
	u64 last;
	u32 streak;
	u64 tip;
	u32 lead;
};

static struct link *locate(struct markov *markov, u64 page, u32 *tag)
{
	u64 hash = page * GOLDEN_RATIO_64;

	*tag = (u32)hash | 1;
	return &markov->links[(hash >> 32) * markov->nr_links >> 32];
}

static u64 successor(struct markov *markov, u64 page)
{
	u32 tag;
	struct link *link = locate(markov, page, &tag);

	return link->tag == tag ? page + link->step : PL_NO_PAGE;
}

static void learn(struct markov *markov, u64 page)
{
	s64 step = page - markov->last;
	u32 tag;
	struct link *link = locate(markov, markov->last, &tag);

	if (step == (s32)step)
		*link = (struct link){ tag, step };
	markov->last = page;
}

static void markov_miss(struct pl_policy *pol, u64 page)
{
	struct markov *markov = pol->data;
	bool foreseen = successor(markov, markov->last) == page;
	u32 wanted;

	learn(markov, page);
	markov->streak = foreseen ? min_t(u32, markov->streak + 1, PL_READAHEAD_MAX) : 0;
	markov->lead = foreseen && markov->lead ? markov->lead - 1 : 0;
	if (!markov->lead)
		markov->tip = page;

	/* Waiting until half of the lead is used up lets the reads go together. */
	wanted = markov->streak < TRUSTED ? 0 : min(markov->streak, pl_depth(pol));
	if (markov->lead > wanted / 2)
		return;
	while (markov->lead < wanted && (page = successor(markov, markov->tip)) != PL_NO_PAGE) {
		markov->tip = page;
		markov->lead++;
		if (!pl_prefetch(pol, page, 1))
			break;
	}
}

static void markov_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	pl_depth_used(pol);
	markov_miss(pol, frame->page);
}

static int markov_start(struct pl_policy *pol)
{
	struct markov *markov = pol->data;

	markov->nr_links = clamp_t(u64, (u64)LINKS_PER_FRAME * pol->max_frames, FEWEST_LINKS, U32_MAX);
	markov->links = pl_alloc(markov->nr_links, sizeof(*markov->links));
	return markov->links ? pl_depth_start(pol) : -ENOMEM;
}

static void markov_stop(struct pl_policy *pol)
{
	struct markov *markov = pol->data;

	pl_free(markov->links);
}

PAGELAB_POLICY(markov) = {
	.name = "markov",
	.summary = "learns which fault follows which, and reads ahead along that chain",
	.flags = PL_POLICY_PREFETCH,
	.data_size = sizeof(struct markov),
	.start = markov_start,
	.stop = markov_stop,
	.miss = markov_miss,
	.hit = markov_hit,
	.remove = pl_depth_wasted,
	.show = pl_depth_show,
};
