/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How far a prefetcher dares to read ahead.  It grows by a page for each prefetched
 * page that is used, and shrinks by two for each that is wasted.  These calls are for
 * a prefetcher whose data begins with its struct pl_depth.
 */
#ifndef PAGELAB_LIB_DEPTH_H
#define PAGELAB_LIB_DEPTH_H

#include <pagelab/prefetch.h>

struct pl_depth {
	u32 pages;
};

u32 pl_depth(struct pl_policy *pol);
void pl_depth_used(struct pl_policy *pol);

/* A start(), a remove() and a show(). */
int pl_depth_start(struct pl_policy *pol);
void pl_depth_wasted(struct pl_policy *pol, struct pl_frame *frame, bool evicted);
void pl_depth_show(struct pl_policy *pol, char *buf, size_t size);

#endif /* PAGELAB_LIB_DEPTH_H */
