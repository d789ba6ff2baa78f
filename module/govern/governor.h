/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An arena that governs ordinary memory in place.
 *
 * The pages stay the kernel's.  The governor keeps a frame for each one that its
 * members have resident, so that a policy can choose among them, and it has the
 * policy's victims paged out a little before the kernel would choose its own.
 *
 * Under arena->lock, a member's mmap_lock is only ever tried.
 */
#ifndef PAGELAB_GOVERN_GOVERNOR_H
#define PAGELAB_GOVERN_GOVERNOR_H

#include "core/debugfs/debugfs.h"
#include "govern/agent.h"
#include "govern/cache.h"

/**
 * struct governor - a governing arena.  Each part uses only those before it
 * @control: the arena
 * @folder: in debugfs
 * @spaces: who is governed
 * @faults: hears of each page fault, and queues it
 * @tracker: keeps the frames in step with the faults and the page tables
 * @cache: counts what the kernel takes of the page cache
 * @evictor: takes a victim out of memory, step by step
 * @chooser: asks the policy for victims
 * @agents: lends the daemon's work to the threads of a process
 * @reclaimed: pages that the kernel has reclaimed from the cgroup, as that process last said
 * @scanner_first: the scanner has real-time priority; its own to use
 */
struct governor {
	struct control control;
	struct folder folder;
	struct spaces spaces;
	struct faults faults;
	struct tracker tracker;
	struct cache_watch cache;
	struct evictor evictor;
	struct chooser chooser;
	struct agents agents;
	long reclaimed;
	bool scanner_first;
};

struct governor *governor_create(const struct pagelab_attach *request);
void governor_destroy(struct governor *gov);

#endif /* PAGELAB_GOVERN_GOVERNOR_H */
