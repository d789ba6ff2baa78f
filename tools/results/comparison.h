/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The results of pagelab compare, whether just measured or read from files.
 *
 * A comparison is a table of rows, one for each kernel, size, policy and variant
 * of the settings.  A row has runs.  Each run belongs to a batch: what one
 * command measured on one kernel.  Sizes and counts are in base pages.
 */
#ifndef RESULTS_COMPARISON_H
#define RESULTS_COMPARISON_H

#include "document.h"
#include "statistics.h"

/* Which of the program's memory is under test. */
enum memory { MEMORY_HEAP, MEMORY_FILES, MEMORY_ALL };

enum contender_kind { CONTENDER_ARENA, CONTENDER_LRU, CONTENDER_MGLRU, CONTENDER_OPT };

/* From good to bad. */
enum outcome {
	OUTCOME_OK,
	OUTCOME_OUTPUT_DIFFERS,
	OUTCOME_STATUS_DIFFERS,
	OUTCOME_TIMEOUT,
	OUTCOME_OOM,
};

/* These end with NULL. */
extern const char *const memory_names[], *const outcome_names[];

struct run {
	u64 batch;
	enum outcome outcome;
	u64 exit_status;
	double seconds;
	u64 faults;		/* that had to wait for the disk */
	u64 read, written;
	u64 resident;		/* the median while it faulted */
	u64 peak_resident;
	u64 zero_reads;		/* pages of zeroes that came back without a read */
	u64 prefetched;		/* the part of @read that was read ahead, */
	u64 prefetch_used;	/* and of that, what was used */
	u64 file_reads;		/* the part of @read that came from files */
	bool checked;		/* a second source has counted @read too, */
	u64 check_reads;	/* and came to this */
	u64 swapped_outside;	/* the most memory outside the test that was in swap */
	u64 evictions;		/* in a governing arena: by the policy, */
	u64 kernel_evictions;	/* and by the kernel */
	const char *kernel_cause;	/* why those were many, as the governor saw it */
	u64 unmapped_cache;	/* the most page cache within the limit that nothing mapped */
	bool policy_failed;	/* and clock took over */
	bool soft_limit;	/* memory.high held it, because memory.max had killed it */
	json_t *timeline;	/* [[seconds, faults so far], ...] */
};

/* Pages of several files. */
struct file_pages {
	u64 pages;
	const char *largest;	/* the file that has most of them */
};

/* What the run without a limit showed. */
struct unlimited_run {
	u64 exit_status;
	u64 footprint;		/* the peak of the memory under test */
	u64 outside;		/* and of anonymous memory that is not under test, */
	u64 mapped;		/* of mapped data files that are not, */
	u64 other_tmpfs;	/* and of shared memory and files on another tmpfs */
	struct file_pages cached;	/* data that was in the page cache before the run */
	struct file_pages uncounted;	/* data that was read from where no disk counts */
	u64 first_reads;	/* pages that came from files although memory was plenty */
	u64 copied;		/* pages of the heap that forks copied */
	const char *notice;	/* what kept memory outside */
	u64 output_bytes, output_crc;
};

/* The program's standard input. */
struct input {
	u64 bytes, crc;
	bool partial;		/* the program ended before its input did */
	const char *file;
	const char *text;	/* if it is short */
};

/* The references of the recorded run. */
struct heat_map {
	u64 pages, references;
	json_t *counts;		/* a line for each range of pages, a column for each time */
};

/* What decides whether two batches can be merged.  What is not known is NULL. */
struct setup {
	const char *release, *build;	/* of the kernel, as uname -r and -v give them */
	const char *version;		/* of pagelab */
	const char *nr_cpus, *cpu;
	const char *disk;
	const char *readahead;		/* in mounted arenas: pages, "default" or "varied" */
	const char *page_cluster;	/* a number, "default" or "varied" */
	const char *settings;		/* every other --set */
};

struct batch {
	const char *file;	/* that it was read from */
	const char *kernel;	/* as --kernel named it, or NULL */
	const char *folder;
	json_t *command;	/* without the options that only choose a shard or an output */
	struct setup setup;
	json_t *conditions;	/* how it was run, in sentences that only people read */
	json_t *remarks;	/* warnings that cannot be worked out from the figures */
	bool emulated;
	bool interrupted;
	bool auto_runs;
	bool unequal_readahead;	/* the two sides were not given the same */
	struct unlimited_run unlimited;
	struct input input;
	struct heat_map heat_map;
};

/*
 * The figures cover the runs that reached their end.  If none did, they are
 * what was counted until then, and @complete is false.
 */
struct summary {
	struct spread faults, read, written, seconds, resident;
	const struct run *typical;	/* the one that read the median */
	bool complete;
	enum outcome worst;
	char result[64];		/* "ok", or the worst that happened and how often */
};

/* A row's pages read, for each that @base read. */
struct standing {
	const struct row *base;		/* NULL if there is none */
	struct ratio ratio;
};

struct row {
	const char *policy;	/* as the user wrote it */
	enum contender_kind kind;
	u64 frames;
	u64 cell;		/* the place of its size among the sizes */
	json_t *varied;		/* from the name of each varied setting to its value */
	struct run *runs;	/* opt has one, which is computed */
	size_t nr_runs;

	/* Set by comparison_rank(). */
	size_t kernel;		/* the first batch that has its kernel */
	char *label;		/* the policy, what is varied, and the kernel if that is */
	struct summary summary;
	struct standing vs_stock;	/* the better stock reclaimer of its kernel */
	struct standing vs_kernel;	/* the same row on the first kernel */
	bool best;			/* it read the least at its size, or ties with that row */

	/* Set by comparison_assess(): indices into the comparison's warnings. */
	json_t *warnings;
	bool miscounted;	/* one of them says that its pages read may be false */
};

struct comparison {
	struct document doc;
	json_t *program;
	enum memory memory;
	u64 page_size;
	struct batch *batches;
	size_t nr_batches;
	struct row *rows;
	size_t nr_rows;

	bool several_kernels;	/* set by comparison_rank() */
};

#define to_comparison(pointer)	container_of(pointer, struct comparison, doc)

#define for_each_row(pos, comparison) \
	for (struct row *pos = (comparison)->rows; \
	     pos != (comparison)->rows + (comparison)->nr_rows; pos++)

#define for_each_run(pos, row) \
	for (const struct run *pos = (row)->runs; pos != (row)->runs + (row)->nr_runs; pos++)

enum contender_kind contender_kind_of(const char *policy);

static inline bool is_stock(enum contender_kind kind)
{
	return kind == CONTENDER_LRU || kind == CONTENDER_MGLRU;
}

/* Mapped files that are outside were also found cached, if that was looked for. */
static inline u64 pages_outside(const struct unlimited_run *unlimited)
{
	return unlimited->outside + max(unlimited->mapped, unlimited->cached.pages);
}

static inline bool ran_to_end(const struct run *run)
{
	return run->outcome <= OUTCOME_OUTPUT_DIFFERS;
}

/* These copy their second argument, and return the copy. */
struct batch *comparison_add_batch(struct comparison *comparison, const struct batch *batch);
struct row *comparison_add_row(struct comparison *comparison, const struct row *row);
struct run *row_add_run(struct row *row, const struct run *run);

/* The names of the settings that any row varies, as the keys of an object. */
json_t *comparison_variations(const struct comparison *comparison);

/* NULL is the same as "". */
static inline bool same_text(const char *a, const char *b)
{
	return !strcmp(a ?: "", b ?: "");
}

bool same_kernel(const struct batch *a, const struct batch *b);

/* A name for the kernel of batch @index that no other kernel has.  The caller frees it. */
char *kernel_name(const struct comparison *comparison, size_t index);

/* The shell command that would repeat @batch, with its input.  The caller frees it. */
char *batch_command(const struct comparison *comparison, const struct batch *batch);

/* The command and conditions of batch @index: for all but the first, only those that differ. */
json_t *batch_conditions(const struct comparison *comparison, size_t index);

/* The texts of @row's warnings, as an array that the caller releases. */
json_t *row_warnings(const struct comparison *comparison, const struct row *row);

/* Adds the rows of @more, which is known to have been measured alike. */
void comparison_join(struct comparison *comparison, struct comparison *more, bool shards);

extern const struct document_ops comparison_ops;

/* Its operations, from comparison_merge.c, warnings.c, comparison_show.c and comparison_html.c. */
void comparison_merge(struct document *doc, struct document *more, bool shards);
void comparison_assess(struct document *doc);
bool comparison_print(const struct document *doc, enum table_format format);
void comparison_draw(const struct document *doc, const char *folder);

#endif /* RESULTS_COMPARISON_H */
