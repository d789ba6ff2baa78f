// SPDX-License-Identifier: GPL-2.0
#include "wager.h"

#define STAKE		16	/* allowances in a win or a loss */

/* Bounds on the account, in allowances for each frame, so that old results fade. */
#define MAX_CREDIT	(STAKE / 2)
#define MAX_DEBT	(STAKE / 16)

static struct pl_wager_step *step(struct pl_wager *wager, u32 nr)
{
	return &wager->step[nr % PL_WAGER_STEPS];
}

static bool before(u32 a, u32 b)
{
	return (s32)(a - b) < 0;
}

void pl_wager_use(struct pl_wager *wager, u32 now)
{
	step(wager, now)->pages++;
	wager->pages++;
}

void pl_wager_forget(struct pl_wager *wager, u32 used)
{
	if (!before(used, wager->edge) && step(wager, used)->pages) {
		step(wager, used)->pages--;
		wager->pages--;
	}
}

void pl_wager_hit(struct pl_wager *wager, u32 used)
{
	pl_wager_forget(wager, used);
	if (before(used, wager->settled_edge)) {
		wager->credit += STAKE;
		wager->won++;
	}
}

void pl_wager_refault(struct pl_wager *wager, u32 used)
{
	pl_wager_forget(wager, used);
	if (before(used, wager->edge))
		wager->credit++;
	else
		step(wager, used)->refaults++;
}

void pl_wager_advance(struct pl_wager *wager, u32 now, u32 frames)
{
	while (wager->edge != now && (now - wager->edge >= PL_WAGER_STEPS ||
				      wager->pages - step(wager, wager->edge)->pages >= frames)) {
		struct pl_wager_step *gone = step(wager, wager->edge++);

		wager->pages -= gone->pages;
		wager->credit += gone->refaults;
		*gone = (struct pl_wager_step){};
	}
	wager->credit = clamp_t(s64, wager->credit, -(s64)frames * MAX_DEBT,
				(s64)frames * MAX_CREDIT);
}

void pl_wager_settle(struct pl_wager *wager, u32 now, u32 frames)
{
	u32 nr;

	pl_wager_advance(wager, now, frames);
	wager->settled_edge = wager->edge;
	for (nr = now; nr != wager->edge; nr--) {
		wager->credit -= (s64)step(wager, nr)->refaults * STAKE;
		wager->lost += step(wager, nr)->refaults;
		step(wager, nr)->refaults = 0;
	}
}
