/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What holds the memory under test during a trial: a folder, and something
 * that limits it.  Every function here exits on failure.
 */
#ifndef COMPARE_PAGER_H
#define COMPARE_PAGER_H

#include "compare.h"

struct pager {
	struct arena mount;
	const struct disk *disk;

	/* Reads the counters, all but the time.  Called every few milliseconds. */
	void (*sample)(struct pager *pager, struct sample *sample);
	/* Optional: runs in the program's process before exec; 0, or -1 with errno set. */
	int (*enter)(void);
	/* Optional: whether the program was killed for want of memory. */
	bool (*out_of_memory)(void);
	void (*close)(struct pager *pager);

	/* Each pager's own. */
	int counters_fd;
	int vmstat_fd;
	uint64_t frames;
	uint64_t limit;
};

void pager_open_unlimited(struct pager *pager);
void pager_open_stock(struct pager *pager, const struct experiment *experiment,
		      const struct entry *entry);
void pager_open_arena(struct pager *pager, const struct experiment *experiment,
		      const struct entry *entry);

/* Exits unless this kernel can run @contender. */
void stock_check(const struct contender *contender);

/* The vm.page-cluster of @entry's runs; -1 for the one that the machine had. */
int stock_page_cluster(const struct experiment *experiment, const struct entry *entry);

/* trial.c: run the program once.  The first trial becomes the reference for the others. */
void trial_run(struct experiment *experiment, struct pager *pager, struct trial *trial);

#endif /* COMPARE_PAGER_H */
