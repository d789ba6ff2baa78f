// SPDX-License-Identifier: GPL-2.0
/*
 * A model of the classic reclaim of Linux 6.12, for one kind of memory in one
 * cgroup.  Documentation/linux-policies.rst says what it leaves out.
 *
 *	 fault ---> inactive list ---> evicted, leaving a shadow
 *	              |       ^            |
 *	   used twice v       | to keep    | back within the length
 *	            active list  balance   | of the active list
 *	                 ^-----------------'
 *
 * A clock counts the pages that leave the inactive list, by eviction or by
 * activation.  A shadow holds the time of its page's eviction.  When the page
 * comes back, the time since then is its refault distance: with that many more
 * frames on the inactive list it would have stayed.  Only the active list could
 * give them up, so the page may join it if the distance is at most its length.
 */
#include "lib/ghosts.h"
#include "lib/pool.h"

#define PAGES_PER_GIB	(1U << 18)
#define RECLAIM_BATCH	32	/* pages that one run of reclaim frees */

enum { RATIO, REFAULTS, UNMAPPED };

/**
 * struct linux_lru - the policy's state
 * @shadows: evicted pages, each with @clock at its eviction
 * @inactive: pages on trial
 * @active: pages that passed
 * @clock: evictions and activations so far
 * @evictions: so far
 * @challenged: a refault has joined @active since this run of reclaim began
 * @pressing: that was so in the last run, so this one scans @active too
 * @owed: scanning that @active is due, in parts of a page
 *
 * Of a frame's private bytes, "marked" keeps the R bit that a tick took from the
 * page table, and "uses" is the kernel's PG_referenced flag.
 */
struct linux_lru {
	struct pl_ghosts shadows;
	struct pl_pool inactive, active;
	u32 clock;
	u32 evictions;
	bool challenged, pressing;
	u64 owed;
};

static int linux_lru_start(struct pl_policy *pol)
{
	struct linux_lru *lru = pol->data;

	pl_pool_init(&lru->inactive, "inactive");
	pl_pool_init(&lru->active, "active");
	/* An older shadow has too long a distance to matter. */
	return pl_ghosts_init(&lru->shadows, pol->max_frames);
}

static void activate(struct linux_lru *lru, struct pl_frame *frame)
{
	pl_pool_append(&lru->active, frame);
	lru->clock++;
}

/* A use through a mapping only sets R.  One through read() or write() is seen at once. */
static void linux_lru_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_pooled *page = pl_pooled(frame);
	struct linux_lru *lru = pol->data;

	if (!pol->param[UNMAPPED]) {
		page->marked = true;
	} else if (page->uses && page->pool == &lru->inactive) {
		page->uses = 0;
		activate(lru, frame);
	} else {
		page->uses = 1;
	}
}

static void linux_lru_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct linux_lru *lru = pol->data;
	u32 evicted_at;

	if (pl_ghosts_take(&lru->shadows, frame->page, &evicted_at) && pol->param[REFAULTS] &&
	    lru->clock - evicted_at <= lru->active.nr) {
		activate(lru, frame);
		lru->challenged = true;
	} else {
		pl_pool_append(&lru->inactive, frame);
	}
	if (pl_referenced(pol, frame))
		linux_lru_hit(pol, frame);
}

/* Was the page used through its mapping since the last time that this was asked? */
static bool test_and_clear_young(struct pl_policy *pol, struct pl_frame *frame)
{
	bool young;

	if (pol->param[UNMAPPED])
		return false;
	young = pl_test_and_clear_referenced(pol, frame) || pl_pooled(frame)->marked;
	pl_pooled(frame)->marked = false;
	return young;
}

/* Active pages allowed for each inactive one: the square root of ten times the GiB, or 1. */
static u64 active_ratio(struct pl_policy *pol)
{
	u64 ratio = 1;

	if (pol->param[RATIO])
		return pol->param[RATIO];
	while ((ratio + 1) * (ratio + 1) <= 10 * (pol->nr_frames / PAGES_PER_GIB))
		ratio++;
	return ratio;
}

/* The oldest active page goes on trial again, whether it was used or not. */
static void deactivate(struct pl_policy *pol)
{
	struct linux_lru *lru = pol->data;
	struct pl_frame *frame = pl_pool_oldest(&lru->active);

	test_and_clear_young(pol, frame);
	pl_pool_append(&lru->inactive, frame);
}

/* Before each look at the inactive list.  Under pressure, each list is scanned by its length. */
static void age_active_list(struct pl_policy *pol)
{
	struct linux_lru *lru = pol->data;
	u64 ratio = active_ratio(pol);

	while (lru->inactive.nr * ratio < lru->active.nr)
		deactivate(pol);
	if (!lru->pressing)
		return;
	for (lru->owed += lru->active.nr; lru->active.nr && lru->owed >= lru->inactive.nr;) {
		lru->owed -= lru->inactive.nr;
		deactivate(pol);
	}
}

/* The rule for the page at the end of the inactive list. */
static bool is_spared(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_pooled *page = pl_pooled(frame);
	struct linux_lru *lru = pol->data;

	if (pol->param[UNMAPPED] && pl_late_hit(pol, frame)) {
		linux_lru_hit(pol, frame);
		return page->pool == &lru->active;
	}
	if (!test_and_clear_young(pol, frame))
		return false;
	if (page->uses) {
		pl_explain(pol, frame, "has been found in use before, and is again: it turns active");
		activate(lru, frame);
	} else {
		pl_explain(pol, frame, "has been used: it goes round the inactive list once more");
		page->uses = 1;
		pl_pool_append(&lru->inactive, frame);
	}
	return true;
}

static struct pl_frame *linux_lru_victim(struct pl_policy *pol, u64 incoming)
{
	struct linux_lru *lru = pol->data;
	struct pl_frame *frame;
	u64 tries;

	if (lru->evictions++ % RECLAIM_BATCH == 0) {
		lru->pressing = lru->challenged;
		lru->challenged = false;
	}
	/* A running program can set R again for ever. */
	for (tries = 3ULL * pol->nr_frames; tries; tries--) {
		age_active_list(pol);
		frame = pl_pool_victim(pol, &lru->inactive);
		if (!frame)
			break;
		if (!is_spared(pol, frame))
			return pl_explain(pol, frame, "has reached the end of the inactive list");
	}
	return pl_pools_victim(pol, &lru->inactive, &lru->active);
}

static void linux_lru_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct linux_lru *lru = pol->data;

	if (evicted)
		pl_ghosts_add(&lru->shadows, 0, frame->page, lru->clock++);
	pl_pool_remove(pol, frame, evicted);
}

static void linux_lru_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct linux_lru *lru = pol->data;

	snprintf(buf, size, "inactive %u\nactive %u\nshadows %u\n", lru->inactive.nr,
		 lru->active.nr, lru->shadows.nr[0]);
}

PAGELAB_POLICY(linux_lru) = {
	.name = "linux-lru",
	.summary = "a model of Linux's active and inactive lists, with refault distances",
	.data_size = sizeof(struct linux_lru),
	.params = {
		[RATIO] = { "ratio", "most active pages for each inactive one; 0: as Linux has it",
			    0, 0, 1000 },
		[REFAULTS] = { "refaults", "1: a page that comes back soon is active at once",
			       1, 0, 1 },
		[UNMAPPED] = { "unmapped", "1: pages are used by read() and write(), not mapped",
			       0, 0, 1 },
	},
	.start = linux_lru_start,
	.stop = pl_ghosts_stop,
	.miss = pl_ghosts_miss,
	.insert = linux_lru_insert,
	.hit = linux_lru_hit,
	.victim = linux_lru_victim,
	.remove = linux_lru_remove,
	.show_frame = pl_pool_show_frame,
	.show = linux_lru_show,
};
