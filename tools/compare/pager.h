/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What holds the memory under test during a run: a folder, a cgroup, or both.
 * Every function here exits on failure.
 *
 *			--memory heap and files		--memory all
 *	unlimited	tmpfs, in a cgroup		a cgroup
 *	stock		tmpfs, in a cgroup with swap	a cgroup with swap
 *	arena		a mounted arena			a cgroup with swap, governed
 */
#ifndef COMPARE_PAGER_H
#define COMPARE_PAGER_H

#include "memcg.h"
#include "compare.h"
#include "govern/governor.h"

struct sample {
	double seconds;
	uint64_t resident;
	/* These only grow. */
	uint64_t faults;	/* that had to wait for the disk */
	struct traffic traffic;
	uint64_t zero_reads, file_reads, check_reads;	/* see struct run */
	uint64_t evictions, kernel_evictions;
	uint64_t prefetched, prefetch_used, policy_failures;
};

/* The most that was seen of what is not under test. */
struct outside {
	uint64_t anon, mapped, tmpfs;
	uint64_t charged;	/* all that the cgroup paid for */
	uint64_t swapped;
	uint64_t unmapped_cache;	/* inside the limit, but no policy sees it */
};

struct pager {
	struct arena mount;	/* its path is empty if there is no folder */
	struct memcg cgroup;	/* for the program to enter */
	struct arena *arena;	/* the policy's, or NULL */
	const struct disk *disk;
	const struct file_disks *file_disks;
	bool checked;		/* it has a second count of the pages read */
	struct outside outside;

	/* Reads the counters, all but the time.  Called every few milliseconds. */
	void (*sample)(struct pager *pager, struct sample *sample);
	/* Optional: adds those that disturb the run when read.  Called at its start and end. */
	void (*tally)(struct pager *pager, struct sample *sample);
	void (*close)(struct pager *pager);

	/* Each pager's own. */
	struct governor governor;
	unsigned int samples;
	int counters_fd;
	int vmstat_fd;
	struct {
		const char *file;	/* memory.max or memory.high */
		uint64_t frames;
		uint64_t reserve;	/* for what is not under test, until the frames are full */
		uint64_t pages;		/* as it stands */
	} limit;
	struct {
		struct files *files;	/* NULL if they need no survey */
		int opens;		/* from opens_watch(), or -1 */
		unsigned int due;	/* at this sample */
	} survey;
};

/* Closing the pager closes @opens, which may be -1. */
void pager_open_unlimited(struct pager *pager, struct experiment *experiment, int opens);

/* A cgroup with @entry's limit, and the disk as swap. */
void pager_open_stock(struct pager *pager, const struct experiment *experiment,
		      const struct entry *entry);

/* For the pager that governs such a cgroup. */
void stock_tally(struct pager *pager, struct sample *sample);
void stock_close(struct pager *pager);

void pager_open_arena(struct pager *pager, const struct experiment *experiment,
		      const struct entry *entry);

/* Exits unless this kernel can run @contender in a cgroup. */
void stock_check(const struct contender *contender);

#endif /* COMPARE_PAGER_H */
