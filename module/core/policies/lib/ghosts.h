/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Ghosts: pages that were evicted, each with 32 bits of the policy's own, on one
 * of two FIFO lists.  A ghost takes 26 bytes, and every operation constant time.
 *
 * Evictions come between a page's miss() and its insert(), and could push its
 * ghost out.  So miss() claims the ghost, and insert() takes it.  A prefetched
 * page has no miss(), and so does not pass for one that came back.
 */
#ifndef PAGELAB_LIB_GHOSTS_H
#define PAGELAB_LIB_GHOSTS_H

#include <pagelab/policy.h>

#define PL_GHOST_LISTS	2

/* Links are indices into the table, which begins with the heads of the lists. */
struct pl_ghost {
	u64 page;
	u32 value;
	u32 older, newer;
	u32 chain:30;
	u32 list:2;
};

struct pl_ghosts {
	struct pl_ghost *table;
	u32 *buckets;
	u32 nr_buckets;
	u32 nr[PL_GHOST_LISTS + 1];	/* on each list, then the claimed */
	u32 room, unused, free;
};

int pl_ghosts_init(struct pl_ghosts *ghosts, u32 room);

/* A stop() for a policy whose data begins with its ghosts. */
void pl_ghosts_stop(struct pl_policy *pol);

/* Without room, the oldest of the longer list makes way. */
void pl_ghosts_add(struct pl_ghosts *ghosts, unsigned int list, u64 page, u32 value);

/* Drop the oldest of @list until at most @nr are left. */
void pl_ghosts_trim(struct pl_ghosts *ghosts, unsigned int list, u32 nr);

/* These return NULL if there is none. */
const struct pl_ghost *pl_ghosts_oldest(struct pl_ghosts *ghosts, unsigned int list);
const struct pl_ghost *pl_ghosts_find(struct pl_ghosts *ghosts, u64 page);

/* Take @page's ghost off its list and keep it; NULL if it was on none. */
const struct pl_ghost *pl_ghosts_claim(struct pl_ghosts *ghosts, u64 page);

/* A miss() that only does that, for a policy whose data begins with its ghosts. */
void pl_ghosts_miss(struct pl_policy *pol, u64 page);

/* Forget @page.  True if it was claimed, and then *@value is set unless NULL. */
bool pl_ghosts_take(struct pl_ghosts *ghosts, u64 page, u32 *value);

#endif /* PAGELAB_LIB_GHOSTS_H */
