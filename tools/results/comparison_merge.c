// SPDX-License-Identifier: GPL-2.0
/*
 * Merging comparisons.  They may differ in what a table shows side by side: the
 * kernel, the frames, the policy and varied settings.  All else must be the same.
 */
#include <stdlib.h>

#include "comparison.h"

static void require_text(const struct batch *a, const struct batch *b, const char *what,
			 const char *x, const char *y)
{
	if (!same_text(x, y))
		die("%s and %s were measured under different conditions: %s is '%.500s' in one and '%.500s' in the other",
		    a->file, b->file, what, printable(x ?: ""), printable(y ?: ""));
}

static void require_count(const struct batch *a, const struct batch *b, const char *what,
			  u64 x, u64 y)
{
	char x_text[24], y_text[24];

	snprintf(x_text, sizeof(x_text), "%llu", x);
	snprintf(y_text, sizeof(y_text), "%llu", y);
	require_text(a, b, what, x_text, y_text);
}

static void require_same_input(const struct batch *a, const struct batch *b)
{
	if (a->input.partial || b->input.partial)
		return;
	require_count(a, b, "the size of the input", a->input.bytes, b->input.bytes);
	if (a->command && b->command)
		require_count(a, b, "the input's CRC-32", a->input.crc, b->input.crc);
}

static void require_same_setup(const struct comparison *x, const struct comparison *y, bool shards)
{
	char *program = words_for_shell(x->program), *other = words_for_shell(y->program);
	const struct batch *a = x->batches, *b = y->batches;

	require_text(a, b, "the program", program, other);
	require_text(a, b, "--memory", memory_names[x->memory], memory_names[y->memory]);
	require_count(a, b, "the page size", x->page_size, y->page_size);
	require_same_input(a, b);
	require_text(a, b, "readahead", a->setup.readahead, b->setup.readahead);
	require_text(a, b, "readahead's vm.page-cluster", a->setup.page_cluster,
		     b->setup.page_cluster);
	require_text(a, b, "--set", a->setup.settings, b->setup.settings);
	require_text(a, b, "the version", a->setup.version, b->setup.version);
	free(program);
	free(other);

	/* No row is ranked against another shard's, so a cluster's nodes may differ. */
	if (shards) {
		require_text(a, b, "the kernel", a->setup.release, b->setup.release);
		require_text(a, b, "the kernel's build", a->setup.build, b->setup.build);
		return;
	}
	require_text(a, b, "the machine's number of CPUs", a->setup.nr_cpus, b->setup.nr_cpus);
	require_text(a, b, "the machine's CPU", a->setup.cpu, b->setup.cpu);
	require_text(a, b, "emulation", a->emulated ? "on" : "off", b->emulated ? "on" : "off");
	require_text(a, b, "the disk", a->setup.disk, b->setup.disk);
}

static bool same_row(const struct comparison *comparison, const struct row *a, const struct row *b)
{
	return a->frames == b->frames && !strcmp(a->policy, b->policy) &&
	       json_equal(a->varied, b->varied) &&
	       same_kernel(&comparison->batches[a->runs->batch],
			   &comparison->batches[b->runs->batch]);
}

/* Runs that were measured apart never take the same time, to the microsecond. */
static void pool_runs(const struct comparison *comparison, struct row *row, const struct row *more)
{
	for_each_run(run, more)
		for_each_run(known, row)
			if (run->seconds == known->seconds && run->read == known->read)
				die("a run of %s in %llu frames is repeated, in %s and %s",
				    printable(row->policy), row->frames,
				    comparison->batches[known->batch].file,
				    comparison->batches[run->batch].file);
	for_each_run(run, more)
		row_add_run(row, run);
}

/* Among the first @nr_known rows, finds the place of @row's size, and perhaps @row itself. */
static void merge_row(struct comparison *comparison, size_t nr_known, struct row *row)
{
	u64 nr_cells = 0, cell = U64_MAX;

	for (struct row *known = comparison->rows; known < comparison->rows + nr_known; known++) {
		if (same_row(comparison, known, row)) {
			if (row->kind != CONTENDER_OPT)
				pool_runs(comparison, known, row);
			return;
		}
		if (known->frames == row->frames)
			cell = known->cell;
		nr_cells = max(nr_cells, known->cell + 1);
	}
	row->cell = min(cell, nr_cells + row->cell);
	comparison_add_row(comparison, row);
	*row = (struct row) { };
}

void comparison_join(struct comparison *comparison, struct comparison *more, bool shards)
{
	size_t nr_known = shards ? 0 : comparison->nr_rows, first_batch = comparison->nr_batches;

	/* A sweep with few sizes leaves some shards empty, and they ran nothing. */
	if (!comparison->nr_rows) {
		swap(*comparison, *more);
		return;
	}
	for (size_t i = 0; more->nr_rows && i < more->nr_batches; i++)
		comparison_add_batch(comparison, &more->batches[i]);
	for_each_row(row, more) {
		for (size_t i = 0; i < row->nr_runs; i++)
			row->runs[i].batch += first_batch;
		merge_row(comparison, nr_known, row);
	}
}

void comparison_merge(struct document *doc, struct document *other, bool shards)
{
	struct comparison *comparison = to_comparison(doc), *more = to_comparison(other);

	if (comparison->nr_rows && more->nr_rows)
		require_same_setup(comparison, more, shards);
	comparison_join(comparison, more, shards);
}
