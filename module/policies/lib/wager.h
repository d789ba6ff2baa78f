/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The account of a policy that bets against LRU.  It wins one for a hit that LRU
 * would have missed, and loses one for a fault that LRU would have avoided.  Each
 * refault that LRU would have had too adds a small allowance, so a policy that
 * follows LRU while in debt gets to try again, at a bounded cost.
 *
 * What LRU would hold follows from the number of pages, resident or not, whose
 * last use was in each step.  Hits are reported late, so cases that depend on
 * their exact time count as neither win nor loss.
 */
#ifndef PAGELAB_LIB_WAGER_H
#define PAGELAB_LIB_WAGER_H

#include <pagelab/policy.h>

#define PL_WAGER_STEPS	256

struct pl_wager {
	struct pl_wager_step {
		u32 pages;
		u32 refaults;	/* of pages last used then, not judged yet */
	} step[PL_WAGER_STEPS];
	u32 edge;		/* LRU holds no page last used before this step */
	u32 settled_edge;	/* the same, when hits were last all known */
	u32 pages;		/* in the steps from @edge on */
	s64 credit;		/* in allowances */
	u64 won, lost;
};

/* A page is used in step @now. */
void pl_wager_use(struct pl_wager *wager, u32 now);

/* The use in step @used is no longer a page's last; the other two also say why. */
void pl_wager_forget(struct pl_wager *wager, u32 used);
void pl_wager_hit(struct pl_wager *wager, u32 used);
void pl_wager_refault(struct pl_wager *wager, u32 used);

/* At the start of each step. */
void pl_wager_advance(struct pl_wager *wager, u32 now, u32 frames);

/* When every hit so far has been reported. */
void pl_wager_settle(struct pl_wager *wager, u32 now, u32 frames);

#endif /* PAGELAB_LIB_WAGER_H */
