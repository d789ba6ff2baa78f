// SPDX-License-Identifier: GPL-2.0
/* Results on standard output: text, CSV or JSON. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "results.h"
#include "summary.h"

/* Raised when a field goes or changes its meaning; new fields do not raise it. */
#define JSON_VERSION	1

static const char *varied_value(const struct entry *entry, unsigned int variation)
{
	return entry->varied[variation] ? strchr(entry->varied[variation], '=') + 1 : NULL;
}

static struct table *new_table(const struct experiment *experiment, bool csv)
{
	struct table *table = table_new("policy,frames");
	const char *const columns[] = {
		"resident", "faults", "pages_read", csv ? "read_spread" : "+-%", "vs_stock",
		"pages_written", "seconds", csv ? "seconds_spread" : "+-%", "result",
	};

	for (unsigned int i = 0; i < experiment->nr_variations; i++)
		table_column(table, experiment->variations[i].name);
	for (size_t i = 0; i < ARRAY_SIZE(columns); i++)
		table_column(table, columns[i]);
	if (csv)
		table_column(table, "emulated");
	return table;
}

static void print_table(const struct experiment *experiment, enum table_format format)
{
	struct table *table = new_table(experiment, format == TABLE_CSV);

	for (unsigned int i = 0; i < experiment->nr_entries; i++) {
		const struct entry *entry = &experiment->entries[i];
		struct summary summary = summarize(entry);

		table_text(table, entry->contender->name);
		table_count(table, entry->frames);
		for (unsigned int j = 0; j < experiment->nr_variations; j++)
			table_text(table, varied_value(entry, j));
		table_real(table, summary.resident.median, 0);
		table_real(table, summary.faults.median, 0);
		table_real(table, summary.read.median, 0);
		table_real(table, summary.read.percent, 1);
		table_real(table, ratio_to_stock(experiment, entry), 2);
		table_real(table, summary.written.median, 0);
		table_real(table, summary.seconds.median, 3);
		table_real(table, summary.seconds.percent, 1);
		table_text(table, summary.result);
		if (format == TABLE_CSV)
			table_count(table, is_emulated());
	}
	table_print(table, format, stdout);
	table_free(table);
}

static void json_text(const char *before, const char *name, const char *text)
{
	fputs(before, stdout);
	json_string(stdout, name);
	fputs(": ", stdout);
	json_string(stdout, text);
}

static void json_number(const char *name, double value)
{
	if (isfinite(value))
		printf(", \"%s\": %.12g", name, value);
	else
		printf(", \"%s\": null", name);
}

static void json_trial(const struct trial *trial)
{
	json_text("{", "result", outcome_name(trial->outcome));
	json_number("exit_status", trial->exit_code);
	json_number("resident", trial->total.resident);
	json_number("peak_resident", trial->peak_resident);
	json_number("faults", trial->total.faults);
	json_number("pages_read", trial->total.traffic.read);
	json_number("pages_written", trial->total.traffic.written);
	json_number("seconds", round(trial->total.seconds * 1e6) / 1e6);
	putchar('}');
}

static void json_entry(const struct experiment *experiment, const struct entry *entry)
{
	unsigned int runs = entry->contender->kind == CONTENDER_OPT ? 0 : entry->nr_trials;
	struct summary summary = summarize(entry);
	const char *separator = "";

	json_text("    {", "policy", entry->contender->name);
	json_number("frames", entry->frames);
	fputs(", \"varied\": {", stdout);
	for (unsigned int i = 0; i < experiment->nr_variations; i++) {
		if (entry->varied[i]) {
			json_text(separator, experiment->variations[i].name,
				  varied_value(entry, i));
			separator = ", ";
		}
	}
	json_text("}, ", "result", summary.result);
	printf(", \"complete\": %s", summary.complete ? "true" : "false");
	json_number("resident", summary.resident.median);
	json_number("faults", summary.faults.median);
	json_number("pages_read", summary.read.median);
	json_number("vs_stock", ratio_to_stock(experiment, entry));
	json_number("pages_written", summary.written.median);
	json_number("seconds", round(summary.seconds.median * 1e6) / 1e6);
	fputs(", \"runs\": [", stdout);
	for (unsigned int i = 0; i < runs; i++) {
		fputs(i ? ",\n      " : "\n      ", stdout);
		json_trial(&entry->trials[i]);
	}
	fputs("]}", stdout);
}

static void print_json(const struct experiment *experiment, const struct conditions *conditions)
{
	printf("{\n  \"format\": \"pagelab-compare\", \"version\": %d,\n", JSON_VERSION);
	printf("  \"emulated\": %s", is_emulated() ? "true" : "false");
	json_number("footprint", experiment->reference.peak_resident);
	fputs(",\n  \"program\": [", stdout);
	for (char **word = experiment->program; *word; word++) {
		json_string(stdout, *word);
		fputs(word[1] ? ", " : "],\n  \"conditions\": {", stdout);
	}
	for (unsigned int i = 0; i < conditions->count; i++)
		json_text(i ? ",\n    " : "\n    ", conditions->item[i].name,
			  conditions->item[i].text);
	fputs("},\n  \"results\": [", stdout);
	for (unsigned int i = 0; i < experiment->nr_entries; i++) {
		fputs(i ? ",\n" : "\n", stdout);
		json_entry(experiment, &experiment->entries[i]);
	}
	fputs("]\n}\n", stdout);
}

void results_print(const struct experiment *experiment, enum table_format format)
{
	struct conditions conditions;

	conditions_describe(&conditions, experiment);
	if (format == TABLE_JSON)
		print_json(experiment, &conditions);
	else
		print_table(experiment, format);
	for (unsigned int i = 0; format == TABLE_TEXT && i < conditions.count; i++)
		printf("%s%-10s %s\n", i ? "" : "\n", conditions.item[i].name,
		       conditions.item[i].text);
}
