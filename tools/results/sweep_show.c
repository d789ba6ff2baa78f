// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "sweep.h"

struct columns {
	bool trace, share, thrashing, prefetch, warnings;
};

static struct columns columns_of(const struct sweep *sweep, enum table_format format)
{
	struct columns columns = {
		.trace = sweep->nr_traces > 1,
		.prefetch = sweep_prefetches(sweep),
		.warnings = format == TABLE_CSV && json_array_size(sweep->doc.warnings),
	};

	for_each_sweep_row(row, sweep) {
		columns.share |= !!row->share;
		columns.thrashing |= sweep->traces[row->trace].several_processes;
	}
	return columns;
}

static struct table *new_table(const struct sweep *sweep, const struct columns *columns)
{
	char *names = xasprintf("%spolicy,%sframes,faults,fault_rate,writebacks,vs_opt,references%s%s%s%s",
				columns->trace ? "trace," : "", columns->share ? "share," : "",
				columns->thrashing ? ",thrashing_ticks" : "",
				sweep->load_control ? ",holds,prepaged" : "",
				columns->prefetch ? ",prefetched,prefetch_used,accuracy" : "",
				columns->warnings ? ",warnings" : "");
	struct table *table = table_new(names);

	free(names);
	return table;
}

static void print_rows(const struct sweep *sweep, enum table_format format)
{
	struct columns columns = columns_of(sweep, format);
	struct table *table = new_table(sweep, &columns);
	char *warnings = join_list(sweep->doc.warnings, " | ");

	for_each_sweep_row(row, sweep) {
		const struct sweep_trace *trace = &sweep->traces[row->trace];

		if (columns.trace)
			table_text(table, trace->name);
		table_text(table, row->policy);
		if (columns.share)
			table_text(table, row->share);
		table_count(table, row->frames);
		table_count(table, row->faults);
		table_real(table, (double)row->faults / trace->references, 6);
		table_count(table, row->writebacks);
		table_real(table, row->vs_opt, 3);
		table_count(table, trace->references);
		if (columns.thrashing)
			table_count(table, row->thrashing_ticks);
		if (sweep->load_control) {
			table_count(table, row->holds);
			table_count(table, row->prepaged);
		}
		if (columns.prefetch) {
			table_count(table, row->prefetched);
			table_count(table, row->prefetch_used);
			table_real(table, sweep_ratio(row->prefetch_used, row->prefetched), 3);
		}
		if (columns.warnings)
			table_text(table, warnings);
	}
	table_print(table, format, stdout);
	table_free(table);
	free(warnings);
}

static void print_spread(const struct sweep_spread *spread)
{
	struct table *table = table_new("policy,traces");

	for (int i = 0; i < NR_QUANTILES; i++)
		table_column(table, quantile_names[i]);
	table_columns(table, "mean,worst_trace");
	for (size_t i = 0; i < spread->nr_policies; i++) {
		const struct policy_spread *policy = &spread->policies[i];

		table_text(table, policy->policy);
		table_count(table, policy->nr_traces);
		for (int j = 0; j < NR_QUANTILES; j++)
			table_real(table, policy->quantiles[j], 3);
		table_real(table, policy->mean, 3);
		table_text(table, policy->worst);
	}
	puts(strcmp(spread->against, "opt") ?
	     "\nFaults against the best policy at each size, across the traces:" :
	     "\nFaults against opt, across the traces:");
	table_print(table, TABLE_TEXT, stdout);
	table_free(table);
}

bool sweep_print(const struct document *doc, enum table_format format)
{
	const struct sweep *sweep = to_sweep(doc);
	bool bare = sweep->nr_traces == 1 && !doc->shard.count && !json_array_size(doc->warnings);

	if (format == TABLE_JSON && !bare)
		return false;
	print_rows(sweep, format);
	if (format == TABLE_TEXT && sweep->spread.nr_policies)
		print_spread(&sweep->spread);
	print_warnings(doc, format);
	return true;
}
