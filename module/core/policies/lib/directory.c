// SPDX-License-Identifier: GPL-2.0
#include "directory.h"

int pl_directory_start(struct pl_policy *pol)
{
	struct pl_directory *dir = pol->data;

	pl_pool_init(&dir->t1, "T1");
	pl_pool_init(&dir->t2, "T2");
	return pl_ghosts_init(&dir->ghosts, pol->max_frames + 1);
}

void pl_directory_adapt(struct pl_policy *pol, unsigned int list)
{
	struct pl_directory *dir = pol->data;
	u32 step = max(dir->ghosts.nr[!list] / (dir->ghosts.nr[list] + 1), 1U);

	if (list == PL_B1)
		dir->target += step;
	else
		dir->target -= min(step, dir->target);
	dir->target = min(dir->target, pol->capacity);
}

void pl_directory_admit(struct pl_policy *pol, struct pl_frame *frame, bool known)
{
	struct pl_directory *dir = pol->data;
	u32 c = pol->capacity;

	pl_pool_append(known ? &dir->t2 : &dir->t1, frame);

	/* T1 and B1 together hold at most c pages, and all four lists 2c. */
	pl_ghosts_trim(&dir->ghosts, PL_B1, c - min(c, dir->t1.nr));
	pl_ghosts_trim(&dir->ghosts, PL_B2,
		       2 * c - min(2 * c, pol->nr_frames + dir->ghosts.nr[PL_B1]));
}

void pl_directory_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct pl_directory *dir = pol->data;
	unsigned int list = pl_pool_has(&dir->t1, frame) ? PL_B1 : PL_B2;

	if (evicted)
		pl_ghosts_add(&dir->ghosts, list, frame->page, list);
	pl_pool_remove(pol, frame, evicted);
}

void pl_directory_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct pl_directory *dir = pol->data;

	snprintf(buf, size, "t1_target %u\nt1 %u\nt2 %u\nb1 %u\nb2 %u\n", dir->target,
		 dir->t1.nr, dir->t2.nr, dir->ghosts.nr[PL_B1], dir->ghosts.nr[PL_B2]);
}
