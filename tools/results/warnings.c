// SPDX-License-Identifier: GPL-2.0
/*
 * A comparison is fair if the program works, its memory is under test,
 * both sides hold the same frames, and nothing but the policy differs.  Each
 * check here tests one of those, from saved figures alone.
 */
#include <math.h>
#include <stdlib.h>

#include "base/parse.h"
#include "ranking.h"

#define TOLERANCE	0.05	/* the share of a count that may have another cause */
#define COUNTS_OFF	0.02	/* two counts of the same reads differ by those under way */
#define FRAMES_OFF	0.03	/* on a steep curve, even this many frames change the reads */
#define WIDE_INTERVAL	1.25	/* from end to end: a tie this wide could hide 10% either way */
#define WIDE_RANGE	25	/* percent either way: a median of three such runs is a guess */

/* The rows that a warning is about. */
struct scope {
	struct comparison *comparison;
	size_t batch;
	const struct row *row;		/* NULL: every row with a run in @batch */
	bool (*covers)(const struct row *row, const struct row *other);
	bool miscounted;		/* even a tie is in doubt */
};

static bool ranked_against(const struct row *row, const struct row *other)
{
	return other == row || other->vs_stock.base == row || other->vs_kernel.base == row;
}

static bool in_scope(const struct scope *scope, const struct row *row)
{
	if (scope->row)
		return scope->covers(scope->row, row);
	for_each_run(run, row)
		if (run->batch == scope->batch)
			return true;
	return false;
}

static __printf(2, 3) void warn(const struct scope *scope, const char *format, ...)
{
	struct comparison *comparison = scope->comparison;
	va_list args;
	size_t index;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		die("out of memory");
	va_end(args);
	index = json_add_once(comparison->doc.warnings, json_text(text));
	for_each_row(row, comparison) {
		if (in_scope(scope, row)) {
			json_add_once(row->warnings, json_integer(index));
			row->miscounted |= scope->miscounted;
		}
	}
	free(text);
}

/* As text, which lasts to the end of the block. */
#define SIZE(scope, pages) \
	format_size((pages) * (scope)->comparison->page_size, (char[SIZE_TEXT_MAX]) { })

/* Half of FEW_READS could decide the order of the smallest rows that are ranked. */
static bool matters(double part, double whole)
{
	return part >= FEW_READS / 2 && part > TOLERANCE * whole;
}

static bool has_stock(const struct scope *scope)
{
	for_each_row(row, scope->comparison)
		if (is_stock(row->kind) && in_scope(scope, row))
			return true;
	return false;
}

static void check_memory_under_test(const struct scope *scope, const struct unlimited_run *unlimited)
{
	enum memory memory = scope->comparison->memory;
	bool files = unlimited->mapped > unlimited->outside;
	const char *remedy = "use --memory all";

	if (memory == MEMORY_ALL)
		remedy = "their pages could not be taken out of the page cache; keep them on a disk";
	else if (memory == MEMORY_FILES && !files)
		remedy = "use --memory all, or --memory heap if it comes from malloc";

	if (unlimited->outside + unlimited->mapped > unlimited->footprint)
		warn(scope, "only %s of the program's memory is under test, and %s is outside it, mostly in %s: %s",
		     SIZE(scope, unlimited->footprint),
		     SIZE(scope, unlimited->outside + unlimited->mapped),
		     files ? "mapped files" : "anonymous memory", remedy);
	if (unlimited->notice)
		warn(scope, "%s", unlimited->notice);
}

static void check_files(struct scope scope, const struct unlimited_run *unlimited)
{
	const struct file_pages *cached = &unlimited->cached, *uncounted = &unlimited->uncounted;

	if (matters(cached->pages, unlimited->footprint))
		warn(&scope, "%s of the program's files stayed in the page cache, outside the limit, and the largest part is %s: keep them on a local disk, where no other program maps them",
		     SIZE(&scope, cached->pages), cached->largest ?: "unknown");
	scope.miscounted = true;
	if (matters(uncounted->pages, unlimited->footprint))
		warn(&scope, "pages read leave out %s of mapped files, of which the largest part is %s, because no disk counts their reads: keep them on a local disk",
		     SIZE(&scope, uncounted->pages), uncounted->largest ?: "unknown");
}

static void check_stock_side(const struct scope *scope, const struct batch *batch)
{
	const struct unlimited_run *unlimited = &batch->unlimited;

	if (matters(unlimited->copied, unlimited->footprint))
		warn(scope, "the program forks, and on tmpfs each fork copies the heap, which an arena shares: use --memory all");
	if (matters(unlimited->other_tmpfs, unlimited->footprint))
		warn(scope, "the program keeps %s in shared memory or on a tmpfs, which takes frames from stock reclaim alone: use --memory all",
		     SIZE(scope, unlimited->other_tmpfs));
	if (batch->unequal_readahead)
		warn(scope, "the two sides read ahead by different amounts, so pages read differ for that reason too");
}

static void check_against_first(const struct scope *scope, const struct batch *batch)
{
	const struct batch *first = scope->comparison->batches;
	const struct unlimited_run *a = &first->unlimited, *b = &batch->unlimited;

	if (a->exit_status != b->exit_status || a->output_bytes != b->output_bytes ||
	    (a->output_crc && b->output_crc && a->output_crc != b->output_crc))
		warn(scope, "for these rows the program's output differs from that for the first rows, so it may have done other work");
	if (!same_text(first->setup.nr_cpus, batch->setup.nr_cpus) ||
	    !same_text(first->setup.cpu, batch->setup.cpu) || first->emulated != batch->emulated)
		warn(scope, "these rows were measured on another kind of machine than the first rows");
}

static void check_batch(struct comparison *comparison, size_t index)
{
	const struct scope scope = { .comparison = comparison, .batch = index };
	const struct batch *batch = &comparison->batches[index];
	json_t *remark;
	size_t i;

	if (batch->unlimited.exit_status)
		warn(&scope, "the program failed even without a limit, with exit status %llu: these figures may measure its failure",
		     batch->unlimited.exit_status);
	if (batch->interrupted)
		warn(&scope, "the comparison was interrupted, so rows or runs are missing");
	check_memory_under_test(&scope, &batch->unlimited);
	check_files(scope, &batch->unlimited);
	if (has_stock(&scope))
		check_stock_side(&scope, batch);
	check_against_first(&scope, batch);
	json_array_foreach(batch->remarks, i, remark)
		warn(&scope, "%s", json_string_value(remark));
}

/* In a cgroup that holds all of a program, both sides have the same limit by construction. */
static void check_frames(const struct scope *scope, const struct row *row, const char *name)
{
	double held = row->summary.resident.median;

	if (scope->comparison->memory == MEMORY_ALL || !is_stock(row->kind))
		return;
	if (held > (1 + FRAMES_OFF) * row->frames ||
	    (held < (1 - FRAMES_OFF) * row->frames && row->summary.faults.median >= FEW_READS))
		warn(scope, "%s held %.0f frames, so the two sides did not have the same memory: use more frames, or --memory all",
		     name, held);
}

static void check_causes(const struct scope *scope, const struct row *row, const char *name)
{
	const struct run *run = row->summary.typical;
	const struct batch *batch = &scope->comparison->batches[run->batch];
	double unread = run->zero_reads;

	/* Files without a command are from before zero_reads was counted. */
	if (!batch->command && is_stock(row->kind))
		unread = (double)run->faults - run->read;
	if (matters(unread, run->read + unread))
		warn(scope, "%s got about %.0f pages back without reading them, because %s skips pages that hold only zeroes",
		     name, unread, is_stock(row->kind) || scope->comparison->memory == MEMORY_ALL ?
				   "this kernel's swap" : "an arena");
	if (matters(run->swapped_outside, run->read))
		warn(scope, "%s also had to swap %s of memory outside the test: use --memory all",
		     name, SIZE(scope, run->swapped_outside));
	if (!run->checked && matters(run->file_reads, run->read))
		warn(scope, "%s read %llu of its pages from files; that count is the kernel's own, and includes the file system's readahead",
		     name, run->file_reads);
}

static void check_kernel_share(const struct scope *scope, const struct row *row, const char *name)
{
	const struct run *run = row->summary.typical;
	double all = run->evictions + run->kernel_evictions;

	if (run->kernel_evictions <= TOLERANCE * all)
		return;
	warn(scope, "%s chose only part of its victims: kernel_evictions are %.0f%% of all%s%s",
	     name, 100 * run->kernel_evictions / all, run->kernel_cause ? ": " : "",
	     run->kernel_cause ?: "");
	if (matters(run->unmapped_cache, row->frames))
		warn(scope, "%s held up to %s of page cache that no process mapped, which only the kernel evicts",
		     name, SIZE(scope, run->unmapped_cache));
}

static void check_reads(struct scope scope, const struct row *row, const char *name)
{
	scope.miscounted = true;
	for_each_run(run, row)
		if (!run->checked && is_stock(row->kind) && matters(run->file_reads, run->read))
			warn(&scope, "these results were saved by a pagelab that did not count a policy's reads of mapped files: measure them again");
	for_each_run(run, row) {
		double gap = fabs((double)run->read - run->check_reads);

		if (!run->checked || !ran_to_end(run) || gap < FEW_READS / 2 ||
		    gap <= COUNTS_OFF * run->read)
			continue;
		warn(&scope, "in a run of %s the disks counted %llu pages read, and a second source %llu: something else used the disks, or not every read reached one that counts",
		     name, run->read, run->check_reads);
		break;
	}
}

static void check_runs(const struct scope *scope, const struct row *row, const char *name)
{
	const struct summary *summary = &row->summary;
	bool soft_limit = false, policy_failed = false;

	for_each_run(run, row) {
		soft_limit |= run->soft_limit;
		policy_failed |= run->policy_failed;
	}
	if (policy_failed)
		warn(scope, "%s failed, so these are in part the figures of clock, which took over; pagelab check says why",
		     name);
	if (soft_limit)
		warn(scope, "%s was OOM-killed under memory.max with swap to spare, and was run again under memory.high, which can pause it",
		     name);
	if (summary->complete && summary->read.count < row->nr_runs)
		warn(scope, "%s did not always reach its end, and its figures leave out the runs that failed",
		     name);
	if (summary->complete && summary->worst == OUTCOME_OUTPUT_DIFFERS)
		warn(scope, "%s gave other output than the run without a limit, so it may have done other work",
		     name);
}

static bool is_undecided(const struct standing *standing)
{
	return ratio_is_tie(&standing->ratio) &&
	       standing->ratio.high > WIDE_INTERVAL * standing->ratio.low;
}

static bool itself(const struct row *row, const struct row *other)
{
	return row == other;
}

static void check_scatter(struct scope scope, const struct row *row, const char *name)
{
	const struct summary *summary = &row->summary;
	bool automatic = scope.comparison->batches[row->runs->batch].auto_runs;
	const char *remedy = automatic ? "--runs auto reached its limit" : "try --runs auto";

	if (summary->read.median < FEW_READS || row->kind == CONTENDER_OPT)
		return;
	if (summary->read.percent > WIDE_RANGE || (automatic && !summary_is_settled(summary))) {
		warn(&scope, "the runs of %s are too scattered to rank closely, at +-%.0f%%: %s", name,
		     summary->read.percent, remedy);
	} else if (is_undecided(&row->vs_stock) || is_undecided(&row->vs_kernel)) {
		scope.covers = itself;
		warn(&scope, "the runs are too few or too scattered to tell a tie from a difference of 10%%: %s",
		     remedy);
	}
}

/* The ratios of a group divide by its stock row.  Without one, its largest count must do. */
static void check_counts(const struct scope *scope, const struct row *row)
{
	const struct unlimited_run *unlimited = &scope->comparison->batches[row->runs->batch].unlimited;
	size_t rivals = 0;
	double most = 0;

	for_each_row(other, scope->comparison) {
		if (ranked_together(row, other) && other->summary.complete) {
			most = fmax(most, other->summary.read.median);
			rivals++;
		}
	}
	if (row->vs_stock.base)
		most = row->vs_stock.base->summary.read.median;
	most -= unlimited->first_reads;
	if (most >= FEW_READS || (rivals < 2 && !scope->comparison->several_kernels))
		return;
	if (unlimited->footprint <= row->frames)
		warn(scope, "the memory under test fits in %llu frames, so too few pages are read to rank the policies",
		     row->frames);
	else if (unlimited->first_reads)
		warn(scope, "in %llu frames fewer than %d pages were read a second time, which is too few to rank the policies",
		     row->frames, FEW_READS);
	else
		warn(scope, "in %llu frames %s read fewer than %d pages, which is too few to rank the policies",
		     row->frames, row->vs_stock.base ? "stock reclaim" : "every policy", FEW_READS);
}

static void check_row(struct comparison *comparison, const struct row *row)
{
	const struct scope against = { comparison, .row = row, .covers = ranked_against };
	const struct scope group = { comparison, .row = row, .covers = ranked_together };
	const struct scope alone = { comparison, .row = row, .covers = itself };
	char *name = xasprintf("%s in %llu frames", row->label, row->frames);
	const char *page_size = json_member_text(row->varied, "page_size");

	check_runs(&against, row, name);
	if (row->summary.complete) {
		check_counts(&group, row);
		check_frames(&against, row, name);
		check_reads(against, row, name);
		check_causes(&against, row, name);
		check_kernel_share(&against, row, name);
		check_scatter(against, row, name);
	} else {
		warn(is_stock(row->kind) ? &group : &alone,
		     "%s never reached its end (%s), and is left out of the ratios", name,
		     row->summary.result);
	}
	if (row->vs_stock.base && *page_size && strcmp(page_size, "1"))
		warn(&alone, "with a larger page_size an arena moves several pages at a time, and stock reclaim does not");
	if (comparison->several_kernels && row->summary.complete && !row->vs_kernel.base)
		warn(&alone, "the first kernel has no finished row with the same policy and frames to compare with");
	free(name);
}

void comparison_assess(struct document *doc)
{
	struct comparison *comparison = to_comparison(doc);

	comparison_rank(comparison);
	comparison->doc.warnings = document_keep(json_array());
	for_each_row(row, comparison)
		row->warnings = document_keep(json_array());
	if (!comparison->nr_rows)
		return;
	for (size_t i = 0; i < comparison->nr_batches; i++)
		check_batch(comparison, i);
	for_each_row(row, comparison)
		check_row(comparison, row);
}

json_t *row_warnings(const struct comparison *comparison, const struct row *row)
{
	json_t *texts = json_array(), *index;
	size_t i;

	json_array_foreach(row->warnings, i, index)
		json_array_append(texts, json_array_get(comparison->doc.warnings,
							json_integer_value(index)));
	return texts;
}
