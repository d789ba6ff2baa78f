// SPDX-License-Identifier: GPL-2.0
/*
 * The least prefetcher: whenever a page has to be read, read the pages after it too.
 *
 *	pagelab sim TRACE --frames 50% --set readahead=4 --set prefetcher=examples/next_pages.c
 */
#include <pagelab/prefetch.h>

static void next_miss(struct pl_policy *pol, u64 page)
{
	pl_prefetch(pol, page + 1, pol->readahead);
}

PAGELAB_POLICY(next_pages) = {
	.name = "next_pages",
	.summary = "reads the pages that follow each page-in",
	.flags = PL_POLICY_PREFETCH,
	.miss = next_miss,
};
