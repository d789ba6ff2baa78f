// SPDX-License-Identifier: GPL-2.0
/*
 * A model of the multi-generational LRU of Linux 6.12, for one kind of memory in
 * one cgroup.  Documentation/linux-policies.rst says what it leaves out.
 *
 * Generations sort pages by when they were last seen in use.  There are two to
 * four, with rising numbers.  A fault puts its page in the youngest, and victims
 * come from the oldest.  Aging moves every page with R set to the youngest, and
 * then opens a new generation.
 *
 * Tiers sort the pages of a generation by how often read() or write() used them.
 * A tier whose evicted pages come back too often is protected: its pages move up
 * one generation instead of leaving.  Mapped pages all stay in tier 0.
 */
#include "lib/ghosts.h"

#define MIN_GENS	2
#define MAX_GENS	4
#define NR_TIERS	4
#define MAX_USES	5
#define USES_BITS	3
#define FEW_REFAULTS	64	/* too few to judge a tier by */
#define RUN_BITS	6	/* the index keeps runs of pages together */

enum { LOOK_AROUND, UNMAPPED };

/**
 * struct mglru_page - a frame's private bytes
 * @chain: the next frame in its bucket of the index
 * @gen: its generation.  Aging leaves the frame on an older one's list
 * @uses: by read() and write(), since it entered @gen
 * @young: the R bit that a tick took from the page table
 */
struct mglru_page {
	struct pl_frame *chain;
	u32 gen;
	u8 uses;
	bool young;
};

/* What became of a tier's pages.  Both halve whenever the oldest generation ends. */
struct tier {
	u32 judged;		/* evicted or protected */
	u32 refaulted;
};

/**
 * struct mglru - the policy's state
 * @shadows: evicted pages, each with its uses and the oldest generation then
 * @lists: of each generation, at its number modulo MAX_GENS; the next victim first
 * @sizes: pages in each
 * @oldest: number of the oldest generation
 * @youngest: and of the youngest
 * @tiers: for the choice of those to protect
 * @index: a hash table of the frames by page, which stands in for the page table
 * @index_mask: its length, less one
 */
struct mglru {
	struct pl_ghosts shadows;
	struct list_head lists[MAX_GENS];
	u32 sizes[MAX_GENS];
	u32 oldest, youngest;
	struct tier tiers[NR_TIERS];
	struct pl_frame **index;
	u32 index_mask;
};

static struct mglru_page *page_of(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct mglru_page);
}

static u32 nr_gens(struct mglru *mglru)
{
	return mglru->youngest - mglru->oldest + 1;
}

static struct list_head *list_of(struct mglru *mglru, u32 gen)
{
	return &mglru->lists[gen % MAX_GENS];
}

/* One use is tier 0, two are tier 1, three or four tier 2, and more tier 3. */
static unsigned int tier_of(unsigned int uses)
{
	return uses ? fls64(uses - 1) : 0;
}

static int mglru_start(struct pl_policy *pol)
{
	struct mglru *mglru = pol->data;
	int gen, err;

	for (gen = 0; gen < MAX_GENS; gen++)
		INIT_LIST_HEAD(list_of(mglru, gen));
	mglru->youngest = MAX_GENS - 1;
	mglru->index_mask = roundup_pow_of_two(pol->max_frames) - 1;
	mglru->index = pl_alloc(mglru->index_mask + 1ULL, sizeof(*mglru->index));
	if (!mglru->index)
		return -ENOMEM;
	err = pl_ghosts_init(&mglru->shadows, pol->param[UNMAPPED] ? pol->max_frames : 0);
	if (err)
		pl_free(mglru->index);
	return err;
}

static void mglru_stop(struct pl_policy *pol)
{
	struct mglru *mglru = pol->data;

	pl_free(mglru->index);
	pl_ghosts_stop(pol);
}

/* The link that leads to @page's frame, or else the NULL that ends its bucket. */
static struct pl_frame **find(struct mglru *mglru, u64 page)
{
	struct pl_frame **at = &mglru->index[(hash_64(page >> RUN_BITS, 32) + page) &
					     mglru->index_mask];

	while (*at && (*at)->page != page)
		at = &page_of(*at)->chain;
	return at;
}

static void set_gen(struct mglru *mglru, struct pl_frame *frame, u32 gen)
{
	struct mglru_page *page = page_of(frame);

	mglru->sizes[page->gen % MAX_GENS]--;
	mglru->sizes[gen % MAX_GENS]++;
	page->gen = gen;
	page->uses = 0;
}

static void make_youngest(struct mglru *mglru, struct pl_frame *frame)
{
	set_gen(mglru, frame, mglru->youngest);
	list_move_tail(&frame->link, list_of(mglru, mglru->youngest));
}

/* A use through a mapping only sets R.  One through read() or write() is counted. */
static void mglru_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct mglru_page *page = page_of(frame);

	if (!pol->param[UNMAPPED])
		page->young = true;
	else if (page->uses < MAX_USES)
		page->uses++;
}

static u32 shadow_of(struct mglru *mglru, unsigned int uses)
{
	return mglru->oldest << USES_BITS | uses;
}

/* A refault counts only while the generation that the page left is still the oldest. */
static void count_refault(struct mglru *mglru, struct pl_frame *frame, u32 shadow)
{
	unsigned int uses = shadow % BIT(USES_BITS);

	if (shadow != shadow_of(mglru, uses))
		return;
	mglru->tiers[tier_of(uses)].refaulted++;
	if (uses >= MAX_USES - 1)
		page_of(frame)->uses = MAX_USES;
}

static void mglru_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct mglru_page *page = page_of(frame);
	struct mglru *mglru = pol->data;
	u32 shadow;

	if (pol->param[UNMAPPED])
		page->gen = mglru->oldest + (nr_gens(mglru) == MAX_GENS);
	else
		page->gen = mglru->youngest;
	mglru->sizes[page->gen % MAX_GENS]++;
	list_add_tail(&frame->link, list_of(mglru, page->gen));
	*find(mglru, frame->page) = frame;

	if (pl_ghosts_take(&mglru->shadows, frame->page, &shadow))
		count_refault(mglru, frame, shadow);
	if (pl_referenced(pol, frame))
		mglru_hit(pol, frame);
}

/* Was the page used through its mapping since the last time that this was asked? */
static bool test_and_clear_young(struct pl_policy *pol, struct pl_frame *frame)
{
	bool young;

	if (pol->param[UNMAPPED])
		return false;
	young = pl_test_and_clear_referenced(pol, frame) || page_of(frame)->young;
	page_of(frame)->young = false;
	return young;
}

/* With three generations, the youngest should hold at most half and the oldest a quarter or more. */
static bool needs_aging(struct pl_policy *pol)
{
	struct mglru *mglru = pol->data;

	if (nr_gens(mglru) != MIN_GENS + 1)
		return nr_gens(mglru) == MIN_GENS;
	return 2ULL * mglru->sizes[mglru->youngest % MAX_GENS] > pol->nr_frames ||
	       4ULL * mglru->sizes[mglru->oldest % MAX_GENS] < pol->nr_frames;
}

static void age(struct pl_policy *pol)
{
	struct mglru *mglru = pol->data;
	struct pl_frame *frame;
	int gen;

	for (gen = 0; gen < MAX_GENS && !pol->param[UNMAPPED]; gen++)
		list_for_each_entry(frame, list_of(mglru, gen), link)
			if (test_and_clear_young(pol, frame))
				set_gen(mglru, frame, mglru->youngest);
	mglru->youngest++;
}

static void end_oldest(struct mglru *mglru)
{
	struct tier *tier;

	mglru->oldest++;
	for (tier = mglru->tiers; tier < mglru->tiers + NR_TIERS; tier++) {
		tier->judged /= 2;
		tier->refaulted /= 2;
	}
}

/* The first frame on the oldest list, once the generations are in shape.  There must be a frame. */
static struct pl_frame *next_in_line(struct pl_policy *pol)
{
	struct mglru *mglru = pol->data;

	for (;;) {
		struct list_head *list = list_of(mglru, mglru->oldest);

		if (list_empty(list) && nr_gens(mglru) > MIN_GENS)
			end_oldest(mglru);
		else if (needs_aging(pol))
			age(pol);
		else
			return list_first_entry(list, struct pl_frame, link);
	}
}

/* A page in use often has neighbours in use, and their R bits are in the same page table. */
static void look_around(struct pl_policy *pol, u64 page)
{
	u64 width = pol->param[LOOK_AROUND], near = page - width / 2;
	struct mglru *mglru = pol->data;

	for (; width; width--, near++) {
		struct pl_frame *frame = *find(mglru, near);

		if (frame && test_and_clear_young(pol, frame) &&
		    page_of(frame)->gen != mglru->youngest)
			make_youngest(mglru, frame);
	}
}

/* It is if it, or a tier below it, comes back more than twice as often as tier 0. */
static bool is_protected(struct mglru *mglru, unsigned int tier)
{
	const struct tier *base = mglru->tiers, *other;

	for (other = base + tier; other > base; other--)
		if (other->refaulted >= FEW_REFAULTS &&
		    other->refaulted * ((u64)base->judged + FEW_REFAULTS) >
		    2 * (base->refaulted + 1ULL) * other->judged)
			return true;
	return false;
}

/* The rule for the first page on the oldest list.  If it is spared, it has left that list. */
static bool is_spared(struct pl_policy *pol, struct pl_frame *frame)
{
	struct mglru_page *page = page_of(frame);
	struct mglru *mglru = pol->data;

	if (page->gen != mglru->oldest) {
		list_move_tail(&frame->link, list_of(mglru, page->gen));
		return true;
	}
	if (pol->param[UNMAPPED] && !pol->exact && pl_test_and_clear_reuse(pol, frame))
		mglru_hit(pol, frame);

	if (page->uses == MAX_USES || is_protected(mglru, tier_of(page->uses))) {
		pl_explain(pol, frame, "is in a protected tier: it moves up one generation");
		mglru->tiers[tier_of(page->uses)].judged++;
		set_gen(mglru, frame, page->gen + 1);
		list_move(&frame->link, list_of(mglru, page->gen));
	} else if (test_and_clear_young(pol, frame)) {
		pl_explain(pol, frame,
			   "has been used: it joins the youngest generation, as do its neighbours in use");
		look_around(pol, frame->page);
		make_youngest(mglru, frame);
	} else if (!pl_evictable(pol, frame)) {
		make_youngest(mglru, frame);
	} else {
		return false;
	}
	return true;
}

static struct pl_frame *mglru_victim(struct pl_policy *pol, u64 incoming)
{
	struct mglru *mglru = pol->data;
	struct pl_frame *frame;
	u64 tries;
	u32 gen;

	/* A running program can set R again for ever. */
	for (tries = (u64)MAX_GENS * pol->nr_frames; tries; tries--) {
		frame = next_in_line(pol);
		if (!is_spared(pol, frame))
			return pl_explain(pol, frame, "is the first of the oldest generation, %u",
					  mglru->oldest);
	}
	for (gen = 0; gen < MAX_GENS; gen++)
		list_for_each_entry(frame, list_of(mglru, mglru->oldest + gen), link)
			if (pl_evictable(pol, frame))
				return frame;
	return NULL;
}

static void mglru_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct mglru_page *page = page_of(frame);
	struct mglru *mglru = pol->data;

	if (evicted && pol->param[UNMAPPED]) {
		mglru->tiers[tier_of(page->uses)].judged++;
		pl_ghosts_add(&mglru->shadows, 0, frame->page, shadow_of(mglru, page->uses));
	}
	*find(mglru, frame->page) = page->chain;
	mglru->sizes[page->gen % MAX_GENS]--;
	list_del(&frame->link);
}

static void mglru_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	snprintf(buf, size, "gen%u/tier%u", page_of(frame)->gen, tier_of(page_of(frame)->uses));
}

static void mglru_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct mglru *mglru = pol->data;
	size_t at = 0;
	u32 i;

	for (i = mglru->oldest; i != mglru->youngest + 1; i++)
		at += scnprintf(buf + at, size - at, "gen%u %u\n", i, mglru->sizes[i % MAX_GENS]);
	for (i = 1; i < NR_TIERS; i++)
		at += scnprintf(buf + at, size - at, "tier%u_protected %d\n", i,
				is_protected(mglru, i));
}

PAGELAB_POLICY(linux_mglru) = {
	.name = "linux-mglru",
	.summary = "a model of Linux's multi-generational LRU, with generations and tiers",
	.data_size = sizeof(struct mglru),
	.params = {
		[LOOK_AROUND] = { "look_around", "pages checked around one that is found in use",
				  64, 0, 512 },
		[UNMAPPED] = { "unmapped", "1: pages are used by read() and write(), not mapped",
			       0, 0, 1 },
	},
	.start = mglru_start,
	.stop = mglru_stop,
	.miss = pl_ghosts_miss,
	.insert = mglru_insert,
	.hit = mglru_hit,
	.victim = mglru_victim,
	.remove = mglru_remove,
	.show_frame = mglru_show_frame,
	.show = mglru_show,
};
