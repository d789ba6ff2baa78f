// SPDX-License-Identifier: GPL-2.0
/*
 * Adaptive: learn how soon pages come back, and evict the one that promises the
 * fewest hits for the time that it would hold its frame.
 *
 *	load -> window -> cell (class, age 0) -> (class, age 1) -> ... -> evicted
 *			     ^------------------- used again -----------------'
 *
 * Pages are grouped in the cells of a life table (lib/reuse.h).  It learns from
 * hits, and through lib/history.h from the faults of evicted pages, so it also
 * sees what an eviction cost.  Victims come from the cell of least worth.  That
 * makes it LRU where reuse fades with age, LFU where it follows popularity, and
 * MRU in a loop, for each class of pages on its own.
 *
 * The past can mislead, so every such choice is a bet against LRU (lib/wager.h).
 * While the account is not well in credit, the oldest page goes instead.
 *
 * A page just loaded stays in a short window, and what happens there is not
 * learned from: it is the burst of uses that caused the fault.
 */
#include "lib/history.h"
#include "lib/pool.h"
#include "lib/wager.h"

#define MIN_STEP	4U	/* loads */
#define MIN_WINDOW	8U
#define WINDOW_SHARE	128
#define APPRAISE_STEPS	4
#define MAX_LATE_HITS	64	/* page-table walks for one victim */
#define POLL_AGE	16

/*
 * Growing older must not touch every frame.  So below YOUNG each age has a slot
 * of its own, in a ring that turns; above, a slot is a whole group of ages.
 */
#define YOUNG		32
#define YOUNG_GROUPS	10	/* pl_age_group(YOUNG) */
#define SLOTS		(YOUNG + PL_AGES - YOUNG_GROUPS)

enum { MEMORY, HISTORY };

struct cell {
	struct list_head frames;	/* by their last use */
	u32 nr;
};

struct page_state {
	struct cell *cell;
	u32 used;
	struct pl_past past;
};

/**
 * struct adaptive - the policy's data
 * @reuse: the life table
 * @history: evicted pages
 * @wager: the account with LRU
 * @window: pages just loaded
 * @parked: pages found locked, until they get another try
 * @cell: all other resident pages, see cell_at()
 * @worth: of each group of ages
 * @occupied: a bit for each slot that may have frames
 * @poorest: the cell of the next victim, or NULL if that is not known
 * @rank: no other cell ranks below this
 * @betting: cells rank by their worth, and not by their oldest page
 * @now: the step
 * @loads: in this step
 * @ticked: the step in which hits were last all known
 * @victim: the last victim's state, for display
 */
struct adaptive {
	struct pl_reuse reuse;
	struct pl_history history;
	struct pl_wager wager;
	struct cell window, parked;
	struct cell cell[PL_CLASSES][SLOTS];
	u32 worth[PL_CLASSES][PL_AGES];
	u64 occupied[PL_CLASSES];
	struct cell *poorest;
	u32 rank;
	bool betting;
	u32 now;
	u32 loads;
	u32 ticked;
	struct page_state victim;
};

static struct page_state *state(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct page_state);
}

static struct pl_frame *oldest(struct cell *cell)
{
	return list_first_entry(&cell->frames, struct pl_frame, link);
}

static u32 step_loads(struct pl_policy *pol)
{
	return max(pol->capacity / PL_TURN, MIN_STEP);
}

static u32 window_size(struct pl_policy *pol)
{
	return max(pol->capacity / WINDOW_SHARE, min(MIN_WINDOW, pol->capacity - 1));
}

static void append(struct cell *cell, struct pl_frame *frame)
{
	if (state(frame)->cell)
		state(frame)->cell->nr--;
	state(frame)->cell = cell;
	cell->nr++;
	list_move_tail(&frame->link, &cell->frames);
}

static struct cell *cell_at(struct adaptive *ad, unsigned int class, unsigned int slot)
{
	return &ad->cell[class][slot < YOUNG ? (ad->now - slot) % YOUNG : slot];
}

static unsigned int group_of(unsigned int slot)
{
	return slot < YOUNG ? pl_age_group(slot) : slot - YOUNG + YOUNG_GROUPS;
}

static void place(struct adaptive *ad, struct pl_frame *frame, unsigned int slot)
{
	unsigned int class = pl_past_class(state(frame)->past);
	u32 worth = ad->worth[class][group_of(slot)];

	append(cell_at(ad, class, slot), frame);
	ad->occupied[class] |= BIT_ULL(slot);
	if (ad->betting && ad->poorest && worth < ad->rank) {
		ad->poorest = state(frame)->cell;
		ad->rank = worth;
	}
}

static void stamp(struct adaptive *ad, struct pl_frame *frame)
{
	state(frame)->used = ad->now;
	pl_wager_use(&ad->wager, ad->now);
}

static void start_waiting(struct adaptive *ad, struct pl_frame *frame)
{
	pl_wager_forget(&ad->wager, state(frame)->used);
	stamp(ad, frame);
	place(ad, frame, 0);
}

static void adaptive_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct page_state *page = state(frame);
	struct adaptive *ad = pol->data;

	if (page->cell == &ad->window || page->cell == &ad->parked)
		return;
	page->past = pl_reuse_used(&ad->reuse, page->past, ad->now - page->used);
	pl_wager_hit(&ad->wager, page->used);
	stamp(ad, frame);
	place(ad, frame, 0);
}

static void adaptive_tick(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;

	ad->ticked = ad->now;
	pl_wager_settle(&ad->wager, ad->now, pol->capacity);
}

/* Where memory is short and faults outrun the ticks, a page's age needs checking. */
static bool age_in_doubt(struct pl_policy *pol, u32 age)
{
	struct adaptive *ad = pol->data;

	return age >= POLL_AGE && ad->now - ad->ticked >= age / 2 &&
	       pol->nr_frames >= pol->capacity - pol->capacity / 8;
}

/* Move the pages in @cell that have reached @age on to @slot, which may be the same. */
static void move_on(struct pl_policy *pol, struct cell *cell, u32 age, unsigned int slot)
{
	struct adaptive *ad = pol->data;
	u32 left;

	for (left = cell->nr; left && ad->now - state(oldest(cell))->used >= age; left--) {
		if (age_in_doubt(pol, age) && pl_late_hit(pol, oldest(cell)))
			adaptive_hit(pol, oldest(cell));
		else
			place(ad, oldest(cell), slot);
	}
}

/* Time has just moved on, so the slot of age 0 holds the pages that leave the ring. */
static void turn_ring(struct adaptive *ad, unsigned int class)
{
	u64 young = BIT_ULL(YOUNG) - 1, occupied = ad->occupied[class];

	ad->occupied[class] = (occupied & ~young) | (occupied << 1 & young);
	while (cell_at(ad, class, 0)->nr)
		place(ad, oldest(cell_at(ad, class, 0)), YOUNG);
}

static void grow_older(struct pl_policy *pol, unsigned int class)
{
	u32 group, age, slot = YOUNG;

	for (group = pl_age_group(POLL_AGE); group < PL_AGES; group++) {
		age = pl_age_start(group);
		if (age > YOUNG) {
			move_on(pol, cell_at(pol->data, class, slot), age, slot + 1);
			slot++;
		} else if (age < YOUNG && age_in_doubt(pol, age)) {
			move_on(pol, cell_at(pol->data, class, age), age, age);
		}
	}
}

static void appraise(struct pl_policy *pol, unsigned int class)
{
	u32 memory = max(pl_percent(PL_TURN / APPRAISE_STEPS, pol->param[MEMORY]), 2U);
	struct adaptive *ad = pol->data;

	pl_reuse_appraise(&ad->reuse, class, memory, ad->worth[class]);
}

static void step(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;
	int class, slot;

	for (class = 0; class < PL_CLASSES; class++)
		for (slot = fls64(ad->occupied[class]) - 1; slot >= 0; slot--)
			pl_reuse_waited(&ad->reuse, class, group_of(slot),
					cell_at(ad, class, slot)->nr);
	pl_history_survey(&ad->history, &ad->reuse, ad->now++);
	pl_wager_advance(&ad->wager, ad->now, pol->capacity);
	if (pol->exact)
		adaptive_tick(pol);
	/* The margin takes half a memory's worth of refaults: fewer are too little to go by. */
	ad->betting = ad->wager.credit > pol->capacity / 2;
	ad->poorest = NULL;

	/* A hit can change a page's class, so every ring turns before any page is polled. */
	for (class = 0; class < PL_CLASSES; class++)
		turn_ring(ad, class);
	for (class = 0; class < PL_CLASSES; class++) {
		grow_older(pol, class);
		if ((class + ad->now) % APPRAISE_STEPS == 0)
			appraise(pol, class);
	}
}

static void adaptive_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct adaptive *ad = pol->data;
	struct pl_past past;
	u32 age;

	if (pl_history_take(&ad->history, frame->page, ad->now, &past, &age)) {
		state(frame)->past = pl_reuse_used(&ad->reuse, past, age);
		pl_wager_refault(&ad->wager, ad->now - age);
	}
	stamp(ad, frame);
	append(&ad->window, frame);

	/* victim() keeps the window short, unless there are frames to spare. */
	if (ad->window.nr > 3 * window_size(pol))
		start_waiting(ad, oldest(&ad->window));
	if (++ad->loads >= step_loads(pol)) {
		ad->loads = 0;
		step(pol);
	}
}

static u32 recency(struct adaptive *ad, struct cell *cell)
{
	return U32_MAX - (ad->now - state(oldest(cell))->used);
}

static void consider(struct adaptive *ad, unsigned int class, unsigned int slot)
{
	struct cell *cell = cell_at(ad, class, slot);
	u32 rank;

	if (!cell->nr) {
		ad->occupied[class] &= ~BIT_ULL(slot);
		return;
	}
	rank = ad->betting ? ad->worth[class][group_of(slot)] : recency(ad, cell);
	if (!ad->poorest || rank < ad->rank) {
		ad->poorest = cell;
		ad->rank = rank;
	}
}

static struct cell *poorest(struct adaptive *ad)
{
	unsigned int class, slot;
	u64 left;

	if (ad->poorest && ad->poorest->nr && (ad->betting || recency(ad, ad->poorest) <= ad->rank))
		return ad->poorest;
	ad->poorest = NULL;
	for (class = 0; class < PL_CLASSES; class++) {
		for (left = ad->occupied[class]; left; left &= ~BIT_ULL(slot)) {
			slot = fls64(left) - 1;
			consider(ad, class, slot);
		}
	}
	return ad->poorest;
}

static struct pl_frame *last_resort(struct pl_policy *pol, struct cell *cell)
{
	u32 left;

	for (left = cell->nr; left; left--) {
		if (pl_evictable(pol, oldest(cell)))
			return oldest(cell);
		append(cell, oldest(cell));
	}
	return NULL;
}

static struct pl_frame *adaptive_victim(struct pl_policy *pol, u64 incoming)
{
	struct adaptive *ad = pol->data;
	u32 walks = MAX_LATE_HITS;
	struct cell *cell;

	while (ad->window.nr > window_size(pol)) {
		pl_test_and_clear_referenced(pol, oldest(&ad->window));
		start_waiting(ad, oldest(&ad->window));
	}
	if (ad->parked.nr)
		start_waiting(ad, oldest(&ad->parked));

	while ((cell = poorest(ad))) {
		struct pl_frame *frame = oldest(cell);

		if (walks && pl_late_hit(pol, frame)) {
			adaptive_hit(pol, frame);
			walks--;
			continue;
		}
		if (pl_evictable(pol, frame))
			return frame;
		append(&ad->parked, frame);
	}
	return last_resort(pol, &ad->parked) ?: last_resort(pol, &ad->window);
}

static void adaptive_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct page_state *page = state(frame);
	struct adaptive *ad = pol->data;

	if (evicted) {
		pl_history_add(&ad->history, frame->page, page->past, page->used, ad->now);
		ad->victim = *page;
	} else {
		pl_wager_forget(&ad->wager, page->used);
	}
	page->cell->nr--;
	list_del(&frame->link);
}

/* Times are shown in loads.  "mean512" is a class whose mean wait is 512 or a little more. */
static const char *class_name(struct pl_policy *pol, unsigned int class, char *buf, size_t size)
{
	snprintf(buf, size, "%s%llu", class > PL_OCTAVES ? "mean" : "once",
		 (u64)pl_class_wait(class) * step_loads(pol));
	return class ? buf : "new";
}

static u64 loads_since(struct pl_policy *pol, u32 step)
{
	struct adaptive *ad = pol->data;

	return (u64)(ad->now - step) * step_loads(pol);
}

static void adaptive_show_frame(struct pl_policy *pol, struct pl_frame *frame,
				char *buf, size_t size)
{
	struct page_state *page = state(frame);
	struct adaptive *ad = pol->data;
	char name[24];

	if (page->cell == &ad->window || page->cell == &ad->parked)
		snprintf(buf, size, page->cell == &ad->window ? "window" : "parked");
	else
		snprintf(buf, size, "%s+%llu",
			 class_name(pol, pl_past_class(page->past), name, sizeof(name)),
			 loads_since(pol, page->used));
}

static const char *reason(struct adaptive *ad)
{
	if (!ad->betting)
		return ad->wager.credit < 0 ? "its own choices have cost more faults than LRU's" :
					      "too few evicted pages have come back to go by";
	if (ad->victim.used - ad->wager.edge > (ad->now - ad->wager.edge) / 2 &&
	    ad->victim.used - ad->wager.edge <= ad->now - ad->wager.edge)
		return "it evicts some pages soon after use, as they come back later than others";
	return "pages that have waited long, or are seldom used, promise the fewest hits";
}

static void adaptive_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct adaptive *ad = pol->data;
	u32 class, slot, nr;
	char name[24];
	size_t len;

	len = scnprintf(buf, size, "rule %s\nreason %s\nhits_won %llu\nhits_lost %llu\n",
			ad->betting ? "worth" : "lru", reason(ad), ad->wager.won, ad->wager.lost);
	if (ad->victim.cell)
		len += scnprintf(buf + len, size - len, "victim_class %s\nvictim_age %llu\n",
				 class_name(pol, pl_past_class(ad->victim.past), name,
					    sizeof(name)),
				 loads_since(pol, ad->victim.used));
	len += scnprintf(buf + len, size - len, "lru_age %llu\n", loads_since(pol, ad->wager.edge));
	for (class = 0; class < PL_CLASSES; class++) {
		for (nr = 0, slot = 0; slot < SLOTS; slot++)
			nr += ad->cell[class][slot].nr;
		if (nr)
			len += scnprintf(buf + len, size - len, "pages_%s %u\n",
					 class_name(pol, class, name, sizeof(name)), nr);
	}
}

static int adaptive_start(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;
	unsigned int class, slot;

	INIT_LIST_HEAD(&ad->window.frames);
	INIT_LIST_HEAD(&ad->parked.frames);
	for (class = 0; class < PL_CLASSES; class++) {
		for (slot = 0; slot < SLOTS; slot++)
			INIT_LIST_HEAD(&ad->cell[class][slot].frames);
		appraise(pol, class);
	}
	return pl_history_init(&ad->history, pl_percent(pol->max_frames, pol->param[HISTORY]));
}

static void adaptive_stop(struct pl_policy *pol)
{
	struct adaptive *ad = pol->data;

	pl_history_destroy(&ad->history);
}

PAGELAB_POLICY(adaptive) = {
	.name = "adaptive",
	.summary = "learns how soon pages come back, and evicts the least promising",
	.data_size = sizeof(struct adaptive),
	.params = {
		[MEMORY] = { "memory", "loads over which it forgets, in percent of the frames",
			     200, 10, 10000 },
		[HISTORY] = { "history", "evicted pages remembered, in percent of the frames",
			      300, 10, 10000 },
	},
	.start = adaptive_start,
	.stop = adaptive_stop,
	.insert = adaptive_insert,
	.hit = adaptive_hit,
	.tick = adaptive_tick,
	.victim = adaptive_victim,
	.remove = adaptive_remove,
	.show_frame = adaptive_show_frame,
	.show = adaptive_show,
};
