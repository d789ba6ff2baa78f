/* SPDX-License-Identifier: GPL-2.0 */
/* The memory cgroups that the program runs in.  What returns nothing exits on failure. */
#ifndef COMPARE_MEMCG_H
#define COMPARE_MEMCG_H

#include <sys/types.h>

#include "machine/cgroup.h"

#define CGROUP_LIMITED		CGROUP_MOUNT "/pagelab-compare"
#define CGROUP_UNLIMITED	CGROUP_MOUNT "/pagelab-footprint"

struct memcg {
	const char *path;	/* NULL for none */
	int folder, stat_fd;
};

/* From memory.stat, in pages.  The kernel lets them lag by a batch for each CPU. */
struct memcg_stat {
	uint64_t anon, shmem;
	uint64_t file;		/* without @shmem */
	uint64_t file_mapped;
	uint64_t swap_cache;
	uint64_t kernel;	/* page tables, stacks, sockets and other objects */
	uint64_t major_faults;
	uint64_t zero_reads;
	uint64_t file_refaults;
};

bool memcg_available(void);

void memcg_open(struct memcg *cgroup, const char *path);

/* Kills what is in it, and removes it. */
void memcg_close(struct memcg *cgroup);

/* Moves the caller in.  Returns 0, or -1 with errno set. */
int memcg_enter(const struct memcg *cgroup);

struct memcg_stat memcg_stat(const struct memcg *cgroup);

/* Whether swap was full, or was limited by someone else. */
bool memcg_lacked_swap(const struct memcg *cgroup);

/* Calls @visit for each member, and returns the sum of what it returns. */
uint64_t memcg_sum_members(const struct memcg *cgroup, uint64_t (*visit)(pid_t pid, void *arg),
			   void *arg);

#endif /* COMPARE_MEMCG_H */
