// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "sweep_html.h"
#include "sweep_show.h"

#define UNEVEN	"not every policy was run on every trace and size, so their spreads do not compare"

struct columns {
	bool trace, share, thrashing, prefetch, warnings;
};

static struct columns columns_of(const struct sweep *sweep, enum table_format format)
{
	struct columns columns = {
		.trace = sweep->nr_traces > 1,
		.prefetch = sweep_prefetches(sweep),
		.warnings = format == TABLE_CSV && json_array_size(sweep->warnings),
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
	char *warnings = show_joined(sweep->warnings, " | ");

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
	table_column(table, "mean");
	table_column(table, "worst_trace");
	for (size_t i = 0; i < spread->nr_policies; i++) {
		const struct policy_spread *policy = &spread->policies[i];

		table_text(table, policy->policy);
		table_count(table, policy->nr_traces);
		for (int j = 0; j < NR_QUANTILES; j++)
			table_real(table, policy->quantiles[j], 3);
		table_real(table, policy->mean, 3);
		table_text(table, policy->worst);
	}
	printf("\nFaults against %s, across the traces:\n",
	       strcmp(spread->against, "opt") ? "the best policy at each size" : "opt");
	table_print(table, TABLE_TEXT, stdout);
	table_free(table);
}

static json_t *write_with_spread(const struct sweep *sweep, const struct sweep_spread *spread)
{
	json_t *document = sweep_write(sweep), *list = document_keep(json_array());

	for (size_t i = 0; i < spread->nr_policies; i++) {
		const struct policy_spread *policy = &spread->policies[i];
		json_t *object = json_pack("{so ss sI}", "policy", json_text(policy->policy),
					   "against", spread->against,
					   "traces", (json_int_t)policy->nr_traces);

		for (int j = 0; j < NR_QUANTILES; j++)
			json_object_set_new(object, quantile_names[j],
					    json_figure(policy->quantiles[j]));
		json_object_set_new(object, "mean", json_figure(policy->mean));
		json_object_set_new(object, "worst_trace", json_text(policy->worst));
		json_array_append_new(list, object);
	}
	if (spread->nr_policies)
		json_object_set(document, "spread", list);
	return document;
}

/* A file may have been uneven before others were merged with it. */
static void warn_if_uneven(json_t *warnings, bool uneven)
{
	for (size_t i = json_array_size(warnings); i--;)
		if (!strcmp(json_string_value(json_array_get(warnings, i)), UNEVEN))
			json_array_remove(warnings, i);
	if (uneven)
		json_array_append_new(warnings, json_string(UNEVEN));
}

void sweep_show(struct sweep *sweep, const struct show_options *options)
{
	struct sweep_spread spread = sweep_spread_of(sweep);
	bool bare;

	warn_if_uneven(sweep->warnings, spread.uneven);
	bare = sweep->nr_traces == 1 && !sweep->shard.count && !json_array_size(sweep->warnings);
	if (options->format == TABLE_JSON && !bare)
		document_print(write_with_spread(sweep, &spread), stdout);
	else
		print_rows(sweep, options->format);
	if (options->format == TABLE_TEXT && spread.nr_policies)
		print_spread(&spread);
	show_warnings(sweep->warnings, options->format);
	if (options->report) {
		document_save(write_with_spread(sweep, &spread), options->report);
		sweep_report(sweep, &spread, options->report);
	}
	sweep_spread_free(&spread);
}
