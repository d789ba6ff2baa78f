// SPDX-License-Identifier: GPL-2.0
/*
 * ARC (Megiddo and Modha, FAST 2003): T1 and T2 are in LRU order, and a hit
 * makes its page the newest of T2.  The oldest of T1 goes while T1 is above its
 * target, and otherwise the oldest of T2.  lib/directory.h moves the target.
 */
#include "lib/directory.h"

static void arc_miss(struct pl_policy *pol, u64 page)
{
	struct pl_directory *dir = pol->data;
	const struct pl_ghost *ghost = pl_ghosts_claim(&dir->ghosts, page);

	if (ghost)
		pl_directory_adapt(pol, ghost->value);
}

static void arc_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_directory *dir = pol->data;

	pl_directory_admit(pol, frame, pl_ghosts_take(&dir->ghosts, frame->page, NULL));
}

static void arc_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_directory *dir = pol->data;

	pl_pool_append(&dir->t2, frame);
}

static bool in_b2(struct pl_directory *dir, u64 page)
{
	const struct pl_ghost *ghost = pl_ghosts_find(&dir->ghosts, page);

	return ghost && ghost->value == PL_B2;
}

static struct pl_frame *replace(struct pl_policy *pol, u64 incoming)
{
	struct pl_directory *dir = pol->data;

	if (dir->t1.nr > dir->target || (dir->t1.nr == dir->target && in_b2(dir, incoming)))
		return pl_pools_victim(pol, &dir->t1, &dir->t2);
	return pl_pools_victim(pol, &dir->t2, &dir->t1);
}

static struct pl_frame *arc_victim(struct pl_policy *pol, u64 incoming)
{
	return pl_unused_victim(pol, incoming, replace, arc_hit);
}

PAGELAB_POLICY(arc) = {
	.name = "arc",
	.summary = "LRU lists of pages used once and used again, balanced by their ghosts",
	.data_size = sizeof(struct pl_directory),
	.start = pl_directory_start,
	.stop = pl_ghosts_stop,
	.miss = arc_miss,
	.insert = arc_insert,
	.hit = arc_hit,
	.victim = arc_victim,
	.remove = pl_directory_remove,
	.show_frame = pl_pool_show_frame,
	.show = pl_directory_show,
};
