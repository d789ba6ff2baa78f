// SPDX-License-Identifier: GPL-2.0
/* How each policy's standing varies from trace to trace. */
#include <math.h>
#include <stdlib.h>

#include "statistics.h"
#include "sweep.h"

const char *const quantile_names[] = {
	"least", "lower_quartile", "median", "upper_quartile", "most"
};

/* Fills in each row's faults against the fewest in its cell.  Returns the number of cells. */
static size_t against_best(const struct sweep *sweep, double *ratios)
{
	const struct sweep_row *rows = sweep->rows;
	size_t nr_cells = 0, end;

	for (size_t first = 0; first < sweep->nr_rows; first = end, nr_cells++) {
		u64 least = U64_MAX;

		for (end = first; end < sweep->nr_rows && same_cell(&rows[first], &rows[end]); end++)
			least = min(least, rows[end].faults);
		for (size_t i = first; i < end; i++)
			ratios[i] = fmax(rows[i].faults, 1) / fmax(least, 1);
	}
	return nr_cells;
}

/* Returns the number of rows that the policy has. */
static size_t measure(const struct sweep *sweep, const double *ratios, struct policy_spread *spread)
{
	double *logs = xcalloc(sweep->nr_traces, sizeof(*logs)), worst = -INFINITY;
	size_t *sizes = xcalloc(sweep->nr_traces, sizeof(*sizes)), nr_rows = 0;

	for_each_sweep_row(row, sweep) {
		if (strcmp(row->policy, spread->policy))
			continue;
		logs[row->trace] += log(ratios[row - sweep->rows]);
		sizes[row->trace]++;
		nr_rows++;
	}
	spread->values = xcalloc(sweep->nr_traces, sizeof(*spread->values));
	for (size_t i = 0; i < sweep->nr_traces; i++) {
		double value = exp(logs[i] / sizes[i]);

		if (!sizes[i])
			continue;
		if (value > worst) {
			worst = value;
			spread->worst = sweep->traces[i].name;
		}
		spread->values[spread->nr_traces++] = value;
		spread->mean += log(value);
	}
	spread->mean = exp(spread->mean / spread->nr_traces);
	for (int i = 0; i < NR_QUANTILES; i++)
		spread->quantiles[i] = quantile_of(spread->values, spread->nr_traces,
						   i / (NR_QUANTILES - 1.0));
	free(logs);
	free(sizes);
	return nr_rows;
}

static bool is_listed(const struct sweep_spread *spread, const char *policy)
{
	for (size_t i = 0; i < spread->nr_policies; i++)
		if (!strcmp(spread->policies[i].policy, policy))
			return true;
	return false;
}

static struct sweep_spread spread_across_traces(const struct sweep *sweep)
{
	struct sweep_spread spread = { .against = "opt" };
	bool has_opt = true;
	size_t nr_cells;
	double *ratios;

	if (sweep->nr_traces < 2 || sweep->doc.shard.count)
		return spread;
	ratios = xcalloc(sweep->nr_rows, sizeof(*ratios));
	nr_cells = against_best(sweep, ratios);
	for_each_sweep_row(row, sweep)
		has_opt &= row->vs_opt > 0;
	for (size_t i = 0; has_opt && i < sweep->nr_rows; i++)
		ratios[i] = sweep->rows[i].vs_opt;
	if (!has_opt)
		spread.against = "best";

	for_each_sweep_row(row, sweep) {
		struct policy_spread policy = { .policy = row->policy };

		if (is_listed(&spread, row->policy))
			continue;
		spread.uneven |= measure(sweep, ratios, &policy) < nr_cells;
		grow_array(spread.policies, spread.nr_policies);
		spread.policies[spread.nr_policies++] = policy;
	}
	free(ratios);
	return spread;
}

void sweep_spread_free(struct sweep_spread *spread)
{
	for (size_t i = 0; i < spread->nr_policies; i++)
		free(spread->policies[i].values);
	free(spread->policies);
}

void sweep_assess(struct document *doc)
{
	struct sweep *sweep = to_sweep(doc);

	sweep_spread_free(&sweep->spread);
	sweep->spread = spread_across_traces(sweep);
	doc->warnings = document_keep(json_copy(doc->remarks));
	if (sweep->spread.uneven)
		json_add_once(doc->warnings,
			      json_string("not every policy was run on every trace and size, so their spreads do not compare"));
}
