// SPDX-License-Identifier: GPL-2.0
/* A comparison on standard output: text or CSV. */
#include <math.h>
#include <stdlib.h>

#include "ranking.h"

static bool prefetches(const struct comparison *comparison)
{
	for_each_row(row, comparison)
		if (row->summary.typical && row->summary.typical->prefetched)
			return true;
	return false;
}

/* Of the run that read the median. */
static void put_prefetching(struct table *table, const struct run *run)
{
	bool any = run && run->prefetched;

	table_count(table, any ? run->prefetched : 0);
	table_real(table, any ? (double)run->prefetch_used / run->prefetched : NAN, 2);
}

/* In CSV, programs count on the places of the columns, so new ones go at the end. */
static struct table *new_table(const struct comparison *comparison, json_t *variations, bool csv)
{
	struct table *table = table_new("policy,frames");
	bool kernels = comparison->several_kernels;
	const char *name;
	json_t *value;

	if (kernels)
		table_column(table, "kernel");
	json_object_foreach(variations, name, value)
		table_column(table, name);
	if (csv) {
		table_columns(table, "resident,faults,pages_read,read_spread,vs_stock,pages_written");
		table_columns(table, "seconds,seconds_spread,result,emulated");
		table_columns(table, "vs_stock_low,vs_stock_high,verdict");
		if (kernels)
			table_columns(table, "vs_kernel,vs_kernel_low,vs_kernel_high,kernel_verdict");
		table_column(table, "warnings");
		if (prefetches(comparison))
			table_columns(table, "prefetched,accuracy");
		return table;
	}
	table_columns(table, "resident,faults,pages_read,+-%,vs_stock,95%,verdict");
	if (kernels)
		table_columns(table, "vs_kernel,95%,verdict");
	if (prefetches(comparison))
		table_columns(table, "prefetched,accuracy");
	table_columns(table, "pages_written,seconds,+-%,result");
	return table;
}

static void put_interval(struct table *table, const struct row *row,
			 const struct standing *standing, bool csv)
{
	const struct ratio *ratio = &standing->ratio;
	char text[64];

	snprintf(text, sizeof(text), "%.2f-%.2f", ratio->low, ratio->high);
	if (csv) {
		table_real(table, ratio->low, 3);
		table_real(table, ratio->high, 3);
	} else {
		table_number(table, isnan(ratio->low) ? "-" : text);
	}
	table_text(table, verdict_of(row, standing));
}

static void put_standings(struct table *table, const struct comparison *comparison,
			  const struct row *row, bool csv)
{
	put_interval(table, row, &row->vs_stock, csv);
	if (comparison->several_kernels) {
		table_real(table, row->vs_kernel.ratio.value, 2);
		put_interval(table, row, &row->vs_kernel, csv);
	}
}

static void put_owned(struct table *table, char *text)
{
	table_text(table, text);
	free(text);
}

static void end_text_row(struct table *table, const struct row *row)
{
	size_t count = json_array_size(row->warnings);
	char *numbers = join_list(row->warnings, ",");

	if (count)
		put_owned(table, xasprintf("%s; warning%s %s", row->summary.result,
					   count > 1 ? "s" : "", numbers));
	else
		table_text(table, row->summary.result);
	free(numbers);
}

static void end_csv_row(struct table *table, const struct comparison *comparison,
			const struct row *row)
{
	json_t *warnings = row_warnings(comparison, row);

	table_text(table, row->summary.result);
	table_count(table, comparison->batches[row->runs->batch].emulated);
	put_standings(table, comparison, row, true);
	put_owned(table, join_list(warnings, " | "));
	json_decref(warnings);
}

static void print_table(const struct comparison *comparison, enum table_format format)
{
	json_t *variations = comparison_variations(comparison), *value;
	bool csv = format == TABLE_CSV, prefetching = prefetches(comparison);
	struct table *table = new_table(comparison, variations, csv);
	const char *name;

	for_each_row(row, comparison) {
		const struct summary *summary = &row->summary;

		table_text(table, row->policy);
		table_count(table, row->frames);
		if (comparison->several_kernels)
			put_owned(table, kernel_name(comparison, row->kernel));
		json_object_foreach(variations, name, value)
			table_text(table, json_string_value(json_object_get(row->varied, name)));
		table_real(table, summary->resident.median, 0);
		table_real(table, summary->faults.median, 0);
		table_real(table, summary->read.median, 0);
		table_real(table, summary->read.percent, 1);
		table_real(table, row->vs_stock.ratio.value, 2);
		if (!csv)
			put_standings(table, comparison, row, false);
		if (!csv && prefetching)
			put_prefetching(table, summary->typical);
		table_real(table, summary->written.median, 0);
		table_real(table, summary->seconds.median, 3);
		table_real(table, summary->seconds.percent, 1);
		if (csv)
			end_csv_row(table, comparison, row);
		else
			end_text_row(table, row);
		if (csv && prefetching)
			put_prefetching(table, summary->typical);
	}
	table_print(table, format, stdout);
	table_free(table);
}

static void print_condition(const char *name, const char *text)
{
	char *line = xasprintf("%-10s %s", name, text), *clean = printable(line);

	puts(clean);
	free(line);
	free(clean);
}

static void print_conditions(const struct comparison *comparison)
{
	for (size_t i = 0; i < comparison->nr_batches; i++) {
		json_t *conditions = batch_conditions(comparison, i), *text;
		const char *name;

		putchar('\n');
		json_object_foreach(conditions, name, text)
			print_condition(name, json_string_value(text));
	}
}

bool comparison_print(const struct document *doc, enum table_format format)
{
	if (format == TABLE_JSON)
		return false;
	print_table(to_comparison(doc), format);
	print_warnings(doc, format);
	if (format == TABLE_TEXT)
		print_conditions(to_comparison(doc));
	return true;
}
