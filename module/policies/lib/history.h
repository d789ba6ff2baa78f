/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The past and last use of evicted pages, in four bytes each.  It is a hash
 * table that forgets at random when full, and takes about one page in 1000 for
 * another.  Neither does harm to statistics.
 */
#ifndef PAGELAB_LIB_HISTORY_H
#define PAGELAB_LIB_HISTORY_H

#include "reuse.h"

struct pl_history {
	struct pl_record *records;
	u32 nr_buckets;
	u32 surveyed;		/* the bucket that the survey has reached */
	u32 overwritten;
};

int pl_history_init(struct pl_history *history, u32 nr_records);
void pl_history_destroy(struct pl_history *history);

void pl_history_add(struct pl_history *history, u64 page, struct pl_past past, u32 used, u32 now);

/* Forget @page; if it was known, give its @past and its @age. */
bool pl_history_take(struct pl_history *history, u64 page, u32 now, struct pl_past *past,
		     u32 *age);

/* Once a step: from a sample, tell @reuse how many evicted pages wait in each cell. */
void pl_history_survey(struct pl_history *history, struct pl_reuse *reuse, u32 now);

#endif /* PAGELAB_LIB_HISTORY_H */
