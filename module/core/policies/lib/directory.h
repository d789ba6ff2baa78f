/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The directory of ARC and CAR.  T1 holds the pages used once lately and T2 those
 * used again; B1 and B2 are the ghosts of each.
 *
 *	B1 <- T1 <- new page		a miss in B1 raises T1's target,
 *	       |			a miss in B2 lowers it,
 *	B2 <- T2 <- ghost's page	and both bring the page to T2
 */
#ifndef PAGELAB_LIB_DIRECTORY_H
#define PAGELAB_LIB_DIRECTORY_H

#include "ghosts.h"
#include "pool.h"

/* A ghost's list, and its value too. */
enum { PL_B1, PL_B2 };

struct pl_directory {
	struct pl_ghosts ghosts;
	struct pl_pool t1, t2;
	u32 target;
};

int pl_directory_start(struct pl_policy *pol);

/* A ghost has just been claimed from @list. */
void pl_directory_adapt(struct pl_policy *pol, unsigned int list);

/* Put @frame in T2 if it is @known, or else in T1. */
void pl_directory_admit(struct pl_policy *pol, struct pl_frame *frame, bool known);
void pl_directory_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted);
void pl_directory_show(struct pl_policy *pol, char *buf, size_t size);

#endif /* PAGELAB_LIB_DIRECTORY_H */
