// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "summary.h"

const char *outcome_name(enum outcome outcome)
{
	static const char *const names[] = {
		[OUTCOME_OK] = "ok",
		[OUTCOME_OUTPUT_DIFFERS] = "output differs",
		[OUTCOME_STATUS_DIFFERS] = "exit status differs",
		[OUTCOME_TIMEOUT] = "timed out",
		[OUTCOME_OOM] = "OOM kill",
	};

	return names[outcome];
}

static int ascending(const void *a, const void *b)
{
	double x = *(const double *)a, y = *(const double *)b;

	return (x > y) - (x < y);
}

struct spread spread_of(double *values, size_t count)
{
	double median;

	qsort(values, count, sizeof(*values), ascending);
	median = (values[(count - 1) / 2] + values[count / 2]) / 2;
	return (struct spread) {
		.median = median,
		.percent = count > 1 ? 50 * (values[count - 1] - values[0]) / median : NAN,
	};
}

static bool ran_to_end(const struct trial *trial)
{
	return trial->outcome == OUTCOME_OK || trial->outcome == OUTCOME_OUTPUT_DIFFERS;
}

static enum outcome describe_result(const struct entry *entry, char *text, size_t size)
{
	enum outcome worst = OUTCOME_OK;
	unsigned int times = 0;

	for (unsigned int i = 0; i < entry->nr_trials; i++)
		if (entry->trials[i].outcome > worst)
			worst = entry->trials[i].outcome;
	for (unsigned int i = 0; i < entry->nr_trials; i++)
		times += entry->trials[i].outcome == worst;
	if (times < entry->nr_trials)
		snprintf(text, size, "%s in %u of %u", outcome_name(worst), times,
			 entry->nr_trials);
	else if (entry->contender->kind == CONTENDER_OPT && worst == OUTCOME_OK)
		snprintf(text, size, "computed from a recording");
	else
		snprintf(text, size, "%s", outcome_name(worst));
	return worst;
}

struct summary summarize(const struct entry *entry)
{
	struct summary summary = { };
	const struct trial *trial, *end = entry->trials + entry->nr_trials;
	double faults[MAX_RUNS], read[MAX_RUNS], written[MAX_RUNS], seconds[MAX_RUNS];
	double resident[MAX_RUNS];
	size_t count = 0;

	for (trial = entry->trials; trial < end; trial++)
		summary.complete |= ran_to_end(trial);
	for (trial = entry->trials; trial < end; trial++) {
		if (ran_to_end(trial) != summary.complete)
			continue;
		faults[count] = trial->total.faults;
		read[count] = trial->total.traffic.read;
		written[count] = trial->total.traffic.written;
		seconds[count] = trial->total.seconds;
		resident[count++] = trial->total.resident;
	}
	summary.faults = spread_of(faults, count);
	summary.read = spread_of(read, count);
	summary.written = spread_of(written, count);
	summary.seconds = spread_of(seconds, count);
	summary.resident = spread_of(resident, count);
	for (trial = entry->trials; trial < end; trial++)
		if (trial->total.traffic.read == read[count / 2])
			summary.typical = trial;
	if (entry->contender->kind == CONTENDER_OPT) {
		summary.seconds.median = NAN;
		summary.resident.median = NAN;
	}
	summary.worst = describe_result(entry, summary.result, sizeof(summary.result));
	return summary;
}

/* opt has no readahead to vary. */
static const char *readahead_of(const struct experiment *experiment, const struct entry *entry)
{
	return experiment_setting(experiment, entry, "readahead") ?: "0";
}

static bool same_conditions(const struct experiment *experiment, const struct entry *a,
			    const struct entry *b)
{
	return a->size == b->size &&
	       !strcmp(readahead_of(experiment, a), readahead_of(experiment, b));
}

double ratio_to_stock(const struct experiment *experiment, const struct entry *entry)
{
	struct summary own = summarize(entry);
	double best = NAN;

	for (unsigned int i = 0; i < experiment->nr_entries; i++) {
		const struct entry *other = &experiment->entries[i];
		struct summary stock;

		if (!is_stock(other->contender) || !same_conditions(experiment, entry, other))
			continue;
		stock = summarize(other);
		if (stock.complete)
			best = fmin(best, stock.read.median);
	}
	return own.complete && best > 0 ? own.read.median / best : NAN;
}
