// SPDX-License-Identifier: GPL-2.0
#include "depth.h"

/* So the depth grows only while more than two pages in three are used. */
#define WASTE_PENALTY	2

u32 pl_depth(struct pl_policy *pol)
{
	struct pl_depth *depth = pol->data;

	return min(depth->pages, pol->readahead);
}
EXPORT_SYMBOL_GPL(pl_depth);

void pl_depth_used(struct pl_policy *pol)
{
	struct pl_depth *depth = pol->data;

	depth->pages += depth->pages < PL_READAHEAD_MAX;
}
EXPORT_SYMBOL_GPL(pl_depth_used);

int pl_depth_start(struct pl_policy *pol)
{
	struct pl_depth *depth = pol->data;

	depth->pages = PL_READAHEAD_MAX;
	return 0;
}
EXPORT_SYMBOL_GPL(pl_depth_start);

void pl_depth_wasted(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct pl_depth *depth = pol->data;
	u32 pages = pl_depth(pol);

	/* One page at least, or there would be nothing to learn from. */
	depth->pages = pages > WASTE_PENALTY ? pages - WASTE_PENALTY : 1;
}
EXPORT_SYMBOL_GPL(pl_depth_wasted);

void pl_depth_show(struct pl_policy *pol, char *buf, size_t size)
{
	snprintf(buf, size, "prefetch_depth %u\n", pl_depth(pol));
}
EXPORT_SYMBOL_GPL(pl_depth_show);
