/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Counting the page cache that the kernel's reclaim takes from a governed cgroup.  Most
 * of what read() and write() bring in has no frame, so no scan would miss it.
 */
#ifndef PAGELAB_GOVERN_CACHE_H
#define PAGELAB_GOVERN_CACHE_H

#include "govern/track.h"

/**
 * struct cache_watch - this part of a governing arena
 * @tracker: its frames, or NULL while it does not watch
 * @link: in the list of those that do
 */
struct cache_watch {
	struct tracker *tracker;
	struct list_head link;
};

int cache_module_init(void);
void cache_module_exit(void);
void cache_watch(struct cache_watch *watch, struct tracker *tracker);
void cache_unwatch(struct cache_watch *watch);

#endif /* PAGELAB_GOVERN_CACHE_H */
