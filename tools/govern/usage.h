/* SPDX-License-Identifier: GPL-2.0 */
/* What a cgroup is charged for, sorted by what it would take to free it. */
#ifndef PAGELAB_GOVERN_USAGE_H
#define PAGELAB_GOVERN_USAGE_H

#include <stdint.h>

/* In pages.  Some of them overlap. */
struct usage {
	uint64_t kernel;	/* page tables, stacks, sockets, other objects and zswap's pool */
	uint64_t cache;		/* page cache and tmpfs, and anonymous pages that no one maps */
	uint64_t locked;
	uint64_t swappable;	/* it can go only to swap, where it has no place yet */

	uint64_t droppable;	/* no one maps it, and it can go without swap */
	uint64_t dirty;		/* page cache that has to be written first */
	uint64_t kernel_fixed;	/* neither a cache nor @zswap */
	uint64_t zswap;

	uint64_t reclaimed;	/* by the kernel, since the cgroup was made */
};

/* All zeroes if the cgroup has gone. */
struct usage usage_read(int cgroup);

#endif /* PAGELAB_GOVERN_USAGE_H */
