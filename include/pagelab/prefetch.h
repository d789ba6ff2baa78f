/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PAGELAB_PREFETCH_H
#define PAGELAB_PREFETCH_H

/**
 * DOC: Prefetchers
 *
 * A prefetcher decides which pages are read before they are needed.  It is a policy
 * with the flag ``PL_POLICY_PREFETCH``, and is built and loaded like any other.  It
 * has no parameters and holds no frames, and these of its operations are called:
 *
 * ``start``, ``stop``, ``show``
 *	as for any policy
 * ``miss``
 *	the page has to be read, and the program waits for it.  This one is required
 * ``hit``
 *	a page that it asked for is used for the first time
 * ``remove``
 *	a page that it asked for leaves memory unused
 *
 * In ``miss`` and ``hit`` it may call pl_prefetch(), and &pl_policy.origin is set.
 * Of a frame it may read &pl_frame.page, and nothing else.
 */

#include <pagelab/policy.h>

#define PL_READAHEAD_MAX	256
#define PL_PREFETCH_RUNS	32

/**
 * pl_prefetch() - have some pages read
 * @pol: the prefetcher
 * @first: identity of the first
 * @nr: how many consecutive pages
 *
 * Those that are resident, have never been written, or lie in another file than the
 * page of this call are passed over.  One call takes &pl_policy.readahead pages at
 * most, in ``PL_PREFETCH_RUNS`` runs.
 *
 * Return: false if there is no room for more.
 */
bool pl_prefetch(struct pl_policy *pol, u64 first, u32 nr);

#endif /* PAGELAB_PREFETCH_H */
