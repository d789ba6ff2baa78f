// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "ranking.h"

/* The ratio of two rows that are each known this well is known to 5%. */
#define SETTLED_MARGIN	1.035

static void describe_result(const struct row *row, struct summary *summary)
{
	const char *name;
	size_t times = 0;

	for_each_run(run, row)
		if (run->outcome > summary->worst)
			summary->worst = run->outcome;
	for_each_run(run, row)
		times += run->outcome == summary->worst;
	name = outcome_names[summary->worst];
	if (row->kind == CONTENDER_OPT && summary->worst == OUTCOME_OK)
		name = "computed from a recording";
	if (times < row->nr_runs)
		snprintf(summary->result, sizeof(summary->result), "%s in %zu of %zu", name, times,
			 row->nr_runs);
	else
		snprintf(summary->result, sizeof(summary->result), "%s", name);
}

struct summary summarize(const struct row *row)
{
	size_t most = row->nr_runs, count = 0;
	double *faults = xcalloc(5 * most, sizeof(*faults)), *read = faults + most;
	double *written = read + most, *seconds = written + most, *resident = seconds + most;
	struct summary summary = { };

	for_each_run(run, row)
		summary.complete |= ran_to_end(run);
	for_each_run(run, row) {
		if (ran_to_end(run) != summary.complete)
			continue;
		faults[count] = run->faults;
		read[count] = run->read;
		written[count] = run->written;
		seconds[count] = run->seconds;
		resident[count++] = run->resident;
	}
	summary.faults = spread_of(faults, count);
	summary.read = spread_of(read, count);
	summary.written = spread_of(written, count);
	summary.seconds = spread_of(seconds, count);
	summary.resident = spread_of(resident, count);
	for_each_run(run, row)
		if (run->read == read[count / 2] && ran_to_end(run) == summary.complete)
			summary.typical = run;
	if (row->kind == CONTENDER_OPT) {
		summary.seconds.median = NAN;
		summary.resident.median = NAN;
		summary.read.log_error = 0;
	}
	describe_result(row, &summary);
	free(faults);
	return summary;
}

bool summary_is_settled(const struct summary *summary)
{
	return !summary->complete || summary->read.median < FEW_READS ||
	       spread_margin(&summary->read) <= SETTLED_MARGIN;
}

/* opt has no readahead to vary. */
static const char *readahead_of(const struct row *row)
{
	return json_string_value(json_object_get(row->varied, "readahead")) ?: "0";
}

bool ranked_together(const struct row *a, const struct row *b)
{
	return a->kernel == b->kernel && a->frames == b->frames &&
	       !strcmp(readahead_of(a), readahead_of(b));
}

static struct standing stand(const struct row *row, const struct row *base)
{
	struct standing standing = { .ratio = { NAN, NAN, NAN } };

	if (!base || !base->summary.complete || !row->summary.complete)
		return standing;
	standing.base = base;
	standing.ratio = ratio_of(&row->summary.read, &base->summary.read);
	if (row == base) {
		standing.ratio.low = NAN;
		standing.ratio.high = NAN;
	}
	return standing;
}

static const struct row *fewer_reads(const struct row *best, const struct row *row)
{
	if (!row->summary.complete || row->kind == CONTENDER_OPT)
		return best;
	return !best || row->summary.read.median < best->summary.read.median ? row : best;
}

static void rank_row(const struct comparison *comparison, struct row *row)
{
	const struct row *stock = NULL, *best = NULL, *twin = NULL;
	struct standing vs_best;

	for_each_row(other, comparison) {
		if (other->frames != row->frames)
			continue;
		if (is_stock(other->kind) && ranked_together(row, other))
			stock = fewer_reads(stock, other);
		if (other->kernel == row->kernel)
			best = fewer_reads(best, other);
		if (!other->kernel && !strcmp(other->policy, row->policy) &&
		    json_equal(other->varied, row->varied))
			twin = other;
	}
	row->vs_stock = stand(row, stock);
	row->vs_kernel = stand(row, comparison->several_kernels ? twin : NULL);
	vs_best = stand(row, best);
	row->best = vs_best.base && row->kind != CONTENDER_OPT &&
		    (row->summary.read.median == best->summary.read.median ||
		     ratio_is_tie(&vs_best.ratio));
}

static void append(char **label, char *more)
{
	char *longer = xasprintf("%s %s", *label, more);

	free(*label);
	free(more);
	*label = longer;
}

static void label_row(const struct comparison *comparison, struct row *row)
{
	const char *name;
	json_t *value;

	free(row->label);
	row->label = xstrdup(row->policy);
	json_object_foreach(row->varied, name, value)
		append(&row->label, xasprintf("%s=%s", name, json_string_value(value)));
	if (comparison->several_kernels) {
		append(&row->label, xstrdup("on"));
		append(&row->label, kernel_name(comparison, row->kernel));
	}
}

static bool comes_before(const struct row *a, const struct row *b)
{
	return a->cell != b->cell ? a->cell < b->cell : a->kernel < b->kernel;
}

/* An insertion sort, which leaves the policies in the order that the user gave. */
static void order_rows(struct comparison *comparison)
{
	const struct batch *batches = comparison->batches;
	struct row *rows = comparison->rows;
	size_t kept = 0, place;

	for (size_t i = 0; i < comparison->nr_rows; i++) {
		struct row row = rows[i];

		if (!row.nr_runs)
			continue;
		for (row.kernel = 0; !same_kernel(&batches[row.kernel], &batches[row.runs->batch]);)
			row.kernel++;
		comparison->several_kernels |= row.kernel > 0;
		for (place = kept++; place && comes_before(&row, &rows[place - 1]); place--)
			rows[place] = rows[place - 1];
		rows[place] = row;
	}
	comparison->nr_rows = kept;
}

void comparison_rank(struct comparison *comparison)
{
	order_rows(comparison);
	for_each_row(row, comparison) {
		label_row(comparison, row);
		row->summary = summarize(row);
	}
	for_each_row(row, comparison)
		rank_row(comparison, row);
}

const char *verdict_of(const struct row *row, const struct standing *standing)
{
	const struct ratio *ratio = &standing->ratio;

	if (isnan(ratio->value))
		return NULL;
	if (standing->base == row)
		return "base";
	if (ratio_is_tie(ratio) && !row->miscounted)
		return "tie";
	if (json_array_size(row->warnings) || json_array_size(standing->base->warnings))
		return "doubtful";
	if (isnan(ratio->low))
		return "one run";
	return ratio->value < 1 ? "fewer" : "more";
}
