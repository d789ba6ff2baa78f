// SPDX-License-Identifier: GPL-2.0
/*
 * The first batch is at the top level of the file, and any others are in
 * "other_batches".  Medians, ratios and warnings are written for other programs.
 * Reading works them out again from the runs.
 */
#include <stdlib.h>

#include "ranking.h"
#include "released.h"

static const struct field comparison_fields[] = {
	REQUIRED("program", WORDS, struct comparison, program),
	REQUIRED("page_size", COUNT, struct comparison, page_size),
	CHOICE("memory", memory_names, struct comparison, memory),
	OPTIONAL("warnings", WORDS, struct comparison, doc.warnings),
	{ }
};

static const struct field setup_fields[] = {
	OPTIONAL("release", TEXT, struct setup, release),
	OPTIONAL("build", TEXT, struct setup, build),
	OPTIONAL("pagelab", TEXT, struct setup, version),
	OPTIONAL("cpus", TEXT, struct setup, nr_cpus),
	OPTIONAL("cpu", TEXT, struct setup, cpu),
	OPTIONAL("disk", TEXT, struct setup, disk),
	OPTIONAL("readahead", TEXT, struct setup, readahead),
	OPTIONAL("page_cluster", TEXT, struct setup, page_cluster),
	OPTIONAL("settings", TEXT, struct setup, settings),
	{ }
};

static const struct field batch_fields[] = {
	OPTIONAL("command", WORDS, struct batch, command),
	OPTIONAL("folder", TEXT, struct batch, folder),
	OPTIONAL("kernel", TEXT, struct batch, kernel),
	REQUIRED("emulated", FLAG, struct batch, emulated),
	OPTIONAL("interrupted", FLAG, struct batch, interrupted),
	OPTIONAL("auto_runs", FLAG, struct batch, auto_runs),
	OPTIONAL("unequal_readahead", FLAG, struct batch, unequal_readahead),
	REQUIRED("footprint", COUNT, struct batch, unlimited.footprint),
	OPTIONAL("outside", COUNT, struct batch, unlimited.outside),
	OPTIONAL("mapped_outside", COUNT, struct batch, unlimited.mapped),
	OPTIONAL("cached_outside", COUNT, struct batch, unlimited.cached.pages),
	OPTIONAL("cached_file", TEXT, struct batch, unlimited.cached.largest),
	OPTIONAL("uncounted", COUNT, struct batch, unlimited.uncounted.pages),
	OPTIONAL("uncounted_file", TEXT, struct batch, unlimited.uncounted.largest),
	OPTIONAL("first_reads", COUNT, struct batch, unlimited.first_reads),
	OPTIONAL("other_tmpfs", COUNT, struct batch, unlimited.other_tmpfs),
	OPTIONAL("copied_by_forks", COUNT, struct batch, unlimited.copied),
	OPTIONAL("notice", TEXT, struct batch, unlimited.notice),
	OPTIONAL("exit_status", COUNT, struct batch, unlimited.exit_status),
	OPTIONAL("output_bytes", COUNT, struct batch, unlimited.output_bytes),
	OPTIONAL("output_crc32", COUNT, struct batch, unlimited.output_crc),
	OPTIONAL("input_bytes", COUNT, struct batch, input.bytes),
	OPTIONAL("input_crc32", COUNT, struct batch, input.crc),
	OPTIONAL("input_partial", FLAG, struct batch, input.partial),
	OPTIONAL("input_file", TEXT, struct batch, input.file),
	OPTIONAL("input_text", TEXT, struct batch, input.text),
	REQUIRED("conditions", TEXTS, struct batch, conditions),
	OPTIONAL("remarks", WORDS, struct batch, remarks),
	OPTIONAL("recorded_pages", COUNT, struct batch, heat_map.pages),
	OPTIONAL("recorded_references", COUNT, struct batch, heat_map.references),
	OPTIONAL("heat_map", NUMBERS, struct batch, heat_map.counts),
	{ }
};

static const struct field row_fields[] = {
	REQUIRED("policy", TEXT, struct row, policy),
	REQUIRED("frames", COUNT, struct row, frames),
	REQUIRED("varied", TEXTS, struct row, varied),
	{ }
};

/* opt has only these and its outcome.  They are in its row, and its "runs" are empty. */
static const struct field count_fields[] = {
	OPTIONAL("batch", COUNT, struct run, batch),
	REQUIRED("faults", COUNT, struct run, faults),
	REQUIRED("pages_read", COUNT, struct run, read),
	REQUIRED("pages_written", COUNT, struct run, written),
	{ }
};

static const struct field opt_fields[] = {
	CHOICE("outcome", outcome_names, struct run, outcome),
	{ }
};

static const struct field run_fields[] = {
	CHOICE("result", outcome_names, struct run, outcome),
	REQUIRED("exit_status", COUNT, struct run, exit_status),
	REQUIRED("resident", COUNT, struct run, resident),
	REQUIRED("peak_resident", COUNT, struct run, peak_resident),
	REQUIRED("seconds", REAL, struct run, seconds),
	OPTIONAL("zero_reads", COUNT, struct run, zero_reads),
	OPTIONAL("file_reads", COUNT, struct run, file_reads),
	OPTIONAL("checked", FLAG, struct run, checked),
	OPTIONAL("check_reads", COUNT, struct run, check_reads),
	OPTIONAL("swapped_outside", COUNT, struct run, swapped_outside),
	OPTIONAL("evictions", COUNT, struct run, evictions),
	OPTIONAL("kernel_evictions", COUNT, struct run, kernel_evictions),
	OPTIONAL("kernel_cause", TEXT, struct run, kernel_cause),
	OPTIONAL("unmapped_cache", COUNT, struct run, unmapped_cache),
	OPTIONAL("prefetched", COUNT, struct run, prefetched),
	OPTIONAL("prefetch_used", COUNT, struct run, prefetch_used),
	OPTIONAL("policy_failed", FLAG, struct run, policy_failed),
	OPTIONAL("soft_limit", FLAG, struct run, soft_limit),
	OPTIONAL("timeline", NUMBERS, struct run, timeline),
	{ }
};

static void put_figure(json_t *object, const char *name, double value)
{
	json_object_set_new(object, name, json_figure(value));
}

static void put_standing(json_t *object, const char *name, const char *verdict_name,
			 const struct row *row, const struct standing *standing)
{
	const char *verdict = verdict_of(row, standing);
	char key[32];

	put_figure(object, name, standing->ratio.value);
	snprintf(key, sizeof(key), "%s_low", name);
	put_figure(object, key, standing->ratio.low);
	snprintf(key, sizeof(key), "%s_high", name);
	put_figure(object, key, standing->ratio.high);
	json_object_set_new(object, verdict_name, verdict ? json_text(verdict) : json_null());
}

static json_t *write_runs(const struct row *row, bool governed)
{
	json_t *runs = json_array();

	for_each_run(run, row) {
		json_t *object = fields_write(json_object(), count_fields, run);

		fields_write(object, run_fields, run);
		/* For a governing arena, none is a finding. */
		if (governed) {
			put_figure(object, "evictions", run->evictions);
			put_figure(object, "kernel_evictions", run->kernel_evictions);
		}
		json_array_append_new(runs, object);
	}
	return runs;
}

static json_t *write_row(const struct comparison *comparison, const struct row *row)
{
	json_t *object = fields_write(json_object(), row_fields, row);
	const struct summary *summary = &row->summary;
	char *kernel = kernel_name(comparison, row->kernel);
	bool governed = row->kind == CONTENDER_ARENA && comparison->memory == MEMORY_ALL;
	bool computed = row->kind == CONTENDER_OPT;

	json_object_set_new(object, "kernel", json_text(kernel));
	if (comparison->doc.shard.count)
		put_figure(object, "cell", row->cell);
	if (computed)
		fields_write(fields_write(object, count_fields, row->runs), opt_fields, row->runs);
	json_object_set_new(object, "result", json_text(summary->result));
	json_object_set_new(object, "complete", json_boolean(summary->complete));
	put_figure(object, "resident", summary->resident.median);
	put_figure(object, "faults", summary->faults.median);
	put_figure(object, "pages_read", summary->read.median);
	put_figure(object, "pages_written", summary->written.median);
	put_figure(object, "seconds", summary->seconds.median);
	put_standing(object, "vs_stock", "verdict", row, &row->vs_stock);
	if (comparison->several_kernels)
		put_standing(object, "vs_kernel", "kernel_verdict", row, &row->vs_kernel);
	json_object_set_new(object, "best", json_boolean(row->best));
	json_object_set_new(object, "warnings", row_warnings(comparison, row));
	json_object_set_new(object, "runs", computed ? json_array() : write_runs(row, governed));
	free(kernel);
	return object;
}

static json_t *write_batch(json_t *object, const struct batch *batch)
{
	fields_write(object, batch_fields, batch);
	json_object_set_new(object, "setup", fields_write(json_object(), setup_fields, &batch->setup));
	return object;
}

static void comparison_write(const struct document *doc, json_t *json)
{
	const struct comparison *comparison = to_comparison(doc);
	json_t *rows = json_array(), *batches = document_keep(json_array());

	shard_write(json, doc->shard, comparison->nr_rows);
	fields_write(json, comparison_fields, comparison);
	write_batch(json, comparison->batches);
	for (size_t i = 1; i < comparison->nr_batches; i++)
		json_array_append_new(batches, write_batch(json_object(), &comparison->batches[i]));
	if (json_array_size(batches))
		json_object_set(json, "other_batches", batches);
	for_each_row(row, comparison)
		json_array_append_new(rows, write_row(comparison, row));
	json_object_set_new(json, "results", rows);
}

static void read_batch(struct comparison *comparison, const char *file, const json_t *object)
{
	struct batch *batch = comparison_add_batch(comparison, &(struct batch) { .file = file });
	const json_t *setup = json_object_get(object, "setup");

	fields_read(file, object, batch_fields, batch);
	if (!json_is_object(setup))
		die("%s: 'setup' is missing or is not an object", file);
	fields_read(file, setup, setup_fields, &batch->setup);
}

static void read_run(const struct comparison *comparison, struct row *row, const char *file,
		     const json_t *object)
{
	struct run run = { };

	fields_read(file, object, count_fields, &run);
	fields_read(file, object, row->kind == CONTENDER_OPT ? opt_fields : run_fields, &run);
	if (run.batch >= comparison->nr_batches)
		die("%s: there is no batch %llu", file, run.batch);
	row_add_run(row, &run);
}

static void read_row(struct comparison *comparison, const char *file, const json_t *object)
{
	static const struct field cell[] = { OPTIONAL("cell", COUNT, struct row, cell), { } };
	struct row *row = comparison_add_row(comparison, &(struct row) { });
	json_t *runs = fields_array(file, object, "runs", true), *run;
	size_t i;

	fields_read(file, object, row_fields, row);
	if (row != comparison->rows)
		row->cell = row[-1].cell + (row->frames != row[-1].frames);
	fields_read(file, object, cell, row);
	row->kind = contender_kind_of(row->policy);
	if (row->kind == CONTENDER_OPT) {
		read_run(comparison, row, file, object);
		return;
	}
	json_array_foreach(runs, i, run)
		read_run(comparison, row, file, run);
	if (!row->nr_runs)
		die("%s: a row of %s has no runs", file, printable(row->policy));
}

static void comparison_read(struct document *doc, json_t *json)
{
	struct comparison *comparison = to_comparison(doc);
	json_t *batches = fields_array(doc->file, json, "other_batches", false), *object;
	json_t *rows = fields_array(doc->file, json, "results", true);
	size_t i;

	upgrade_comparison(json);
	fields_read(doc->file, json, comparison_fields, comparison);
	if (!json_array_size(comparison->program))
		die("%s names no program", doc->file);
	read_batch(comparison, doc->file, json);
	json_array_foreach(batches, i, object)
		read_batch(comparison, doc->file, object);
	json_array_foreach(rows, i, object)
		read_row(comparison, doc->file, object);
	doc->remarks = comparison->batches->remarks ?: document_keep(json_array());
	comparison->batches->remarks = doc->remarks;
}

static void comparison_release(struct document *doc)
{
	struct comparison *comparison = to_comparison(doc);

	for_each_row(row, comparison) {
		free(row->runs);
		free(row->label);
	}
	free(comparison->rows);
	free(comparison->batches);
}

const struct document_ops comparison_ops = {
	.format		= "pagelab-compare",
	.size		= sizeof(struct comparison),
	.read		= comparison_read,
	.write		= comparison_write,
	.merge		= comparison_merge,
	.assess		= comparison_assess,
	.print		= comparison_print,
	.draw		= comparison_draw,
	.release	= comparison_release,
};
