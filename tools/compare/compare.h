/* SPDX-License-Identifier: GPL-2.0 */
/*
 * pagelab compare: what is to be measured.  An experiment is a table of entries,
 * one for each policy, size and variant of the settings.  Each entry is run a
 * few times, and becomes a row of the results.  Sizes and counts are in base
 * pages.  Calls between the files run downward only:
 *
 *	guest, experiment	in a VM for each kernel, or here
 *	conditions, recording
 *	trial			one run of the program
 *	pager_*			what holds the memory under test
 *	plan, machine, mapped, opens
 *	files, file_disks
 *	memcg, disk, streams
 */
#ifndef COMPARE_COMPARE_H
#define COMPARE_COMPARE_H

#include "arena/arena.h"
#include "disk.h"
#include "files.h"
#include "results/comparison.h"

#define MIN_FRAMES	3
#define MAX_VARIED	4
#define MAX_RUNS	99
#define AUTO_RUNS_LEAST	3
#define AUTO_RUNS_MOST	20

struct contender {
	const char *name;	/* as the user wrote it */
	char *policy;		/* as the module knows it */
	char *plugin;		/* its path, if it is one */
	enum contender_kind kind;
};

struct size {
	uint64_t frames;
	double percent;		/* of the footprint, in place of @frames */
};

/* One --vary. */
struct variation {
	char *name;
	char **values;
	size_t count;
};

struct entry {
	const struct contender *contender;
	const struct size *size;
	const char *varied[MAX_VARIED];	/* for each variation "name=value", or NULL */
	const char *label;	/* the contender's name and what is varied */
	bool soft_limit;	/* see struct run */
	struct row row;		/* its frames, and the runs so far */
};

/* The VM to boot if the module is not loaded.  NULL takes the default. */
struct guest {
	bool wanted;		/* even if it is */
	char **kernels;
	size_t nr_kernels;
	const char *memory, *disk;
};

struct experiment {
	/* What was asked for. */
	char **command_line;
	char **program;
	enum memory memory;
	struct contender *contenders;
	size_t nr_contenders;
	struct size *sizes;
	unsigned int nr_sizes;
	struct shard shard;
	struct arena_options arena;	/* the backing device and every --set */
	struct variation variations[MAX_VARIED];
	unsigned int nr_variations;
	unsigned int runs;		/* the most, if @batch.auto_runs */
	double timeout;
	int page_cluster;		/* -1: follow readahead */
	bool heat_map;
	uint64_t footprint;		/* for shares, if an earlier kernel has measured it */
	struct guest guest;

	/* What was found. */
	struct disk disk;
	struct batch batch;
	double unlimited_seconds;
	bool marked;			/* only the part between the program's marks counts */
	uint64_t overhead;		/* the most that a cgroup held besides what is tested */
	struct files files;
	struct entry *entries;
	unsigned int nr_entries;
};

#endif /* COMPARE_COMPARE_H */
