// SPDX-License-Identifier: GPL-2.0
/*
 * The first batch is at the top level of the file, and any others are in
 * "other_batches".  Medians, ratios and warnings are written for other programs.
 * Reading works them out again from the runs.
 */
#include <math.h>
#include <stdlib.h>

#include "comparison_file.h"
#include "ranking.h"
#include "warnings.h"

/* The page size of files that name none. */
#define FIRST_PAGE_SIZE	4096

static const struct field comparison_fields[] = {
	REQUIRED("program", WORDS, struct comparison, program),
	OPTIONAL("page_size", COUNT, struct comparison, page_size),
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
	REQUIRED("footprint", COUNT, struct batch, premises.footprint),
	OPTIONAL("outside", COUNT, struct batch, premises.outside),
	OPTIONAL("mapped_outside", COUNT, struct batch, premises.mapped),
	OPTIONAL("cached_outside", COUNT, struct batch, premises.cached.pages),
	OPTIONAL("cached_file", TEXT, struct batch, premises.cached.largest),
	OPTIONAL("uncounted", COUNT, struct batch, premises.uncounted.pages),
	OPTIONAL("uncounted_file", TEXT, struct batch, premises.uncounted.largest),
	OPTIONAL("first_reads", COUNT, struct batch, premises.first_reads),
	OPTIONAL("other_tmpfs", COUNT, struct batch, premises.other_tmpfs),
	OPTIONAL("copied_by_forks", COUNT, struct batch, premises.copied),
	OPTIONAL("notice", TEXT, struct batch, premises.notice),
	OPTIONAL("exit_status", COUNT, struct batch, premises.exit_status),
	OPTIONAL("output_bytes", COUNT, struct batch, premises.output_bytes),
	OPTIONAL("output_crc32", COUNT, struct batch, premises.output_crc),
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

/* All that opt has.  They are in its row, and its "runs" are empty. */
static const struct field count_fields[] = {
	OPTIONAL("batch", COUNT, struct run, batch),
	REQUIRED("faults", COUNT, struct run, faults),
	REQUIRED("pages_read", COUNT, struct run, read),
	REQUIRED("pages_written", COUNT, struct run, written),
	{ }
};

static const struct field run_fields[] = {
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
		json_t *object = json_pack("{ss}", "result", outcome_names[run->outcome]);

		document_write(object, count_fields, run);
		document_write(object, run_fields, run);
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
	json_t *object = document_write(json_object(), row_fields, row);
	const struct summary *summary = &row->summary;
	char *kernel = kernel_name(comparison, row->kernel);
	bool governed = row->kind == CONTENDER_ARENA && comparison->memory == MEMORY_ALL;
	bool computed = row->kind == CONTENDER_OPT;

	json_object_set_new(object, "kernel", json_text(kernel));
	if (comparison->shard.count)
		put_figure(object, "cell", row->cell);
	if (computed)
		document_write(object, count_fields, row->runs);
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

json_t *comparison_write(const struct comparison *comparison)
{
	json_t *document = document_new(COMPARISON_FORMAT), *rows = json_array();
	json_t *batches = document_keep(json_array());

	shard_write(document, comparison->shard, comparison->nr_rows);
	document_write(document, comparison_fields, comparison);
	json_object_set_new(document, "memory", json_text(memory_names[comparison->memory]));
	json_object_set(document, "warnings", comparison->warnings);
	document_write(document, batch_fields, comparison->batches);
	for (size_t i = 1; i < comparison->nr_batches; i++)
		json_array_append_new(batches, document_write(json_object(), batch_fields,
							      &comparison->batches[i]));
	if (json_array_size(batches))
		json_object_set(document, "other_batches", batches);
	for_each_row(row, comparison)
		json_array_append_new(rows, write_row(comparison, row));
	json_object_set_new(document, "results", rows);
	return document;
}

static int read_choice(const char *file, const json_t *object, const char *name,
		       const char *const *choices)
{
	const char *text = json_member_text(object, name);

	for (int i = 0; choices[i]; i++)
		if (!strcmp(text, choices[i]))
			return i;
	die("%s: '%s' cannot be '%s'", file, name, printable(text));
}

/* "116K" or "1.5M", in pages. */
static u64 pages_in(const char *size)
{
	static const char units[] = "KMGT";
	char *unit;
	double value = strtod(size, &unit);

	if (*unit && strchr(units, *unit))
		value *= pow(1024, strchr(units, *unit) - units + 1);
	return fmin(fmax(value / FIRST_PAGE_SIZE, 0), U32_MAX);
}

/* The first release saved its premises as sentences only. */
static void read_sentences(struct batch *batch)
{
	const char *outside = strchr(json_member_text(batch->conditions, "memory"), ';');
	const char *readahead = json_member_text(batch->conditions, "readahead");
	struct premises *premises = &batch->premises;

	if (outside)
		premises->outside = pages_in(outside + 1);
	if (sscanf(json_member_text(batch->conditions, "unlimited"),
		   "%*f s, exit status %llu, %llu bytes in, %llu out", &premises->exit_status,
		   &batch->input.bytes, &premises->output_bytes) != 3)
		batch->input.partial = true;
	if (json_object_get(batch->conditions, "forks"))
		premises->copied = premises->footprint;
	batch->unequal_readahead = !strncmp(readahead, "default", strlen("default"));
}

static void read_batch(struct comparison *comparison, const char *file, const json_t *object)
{
	struct batch batch = { .file = file };

	document_read(file, object, batch_fields, &batch);
	if (!batch.command)
		read_sentences(&batch);
	comparison_add_batch(comparison, &batch);
}

static void read_run(const struct comparison *comparison, struct row *row, const char *file,
		     const json_t *object)
{
	bool computed = row->kind == CONTENDER_OPT;
	struct run run = { };

	document_read(file, object, count_fields, &run);
	if (!computed)
		document_read(file, object, run_fields, &run);
	if (!computed || !strstr(json_member_text(object, "result"), "computed"))
		run.outcome = read_choice(file, object, "result", outcome_names);
	if (run.batch >= comparison->nr_batches)
		die("%s: there is no batch %llu", file, run.batch);
	row_add_run(row, &run);
}

static void read_row(struct comparison *comparison, const char *file, const json_t *object)
{
	static const struct field cell[] = { OPTIONAL("cell", COUNT, struct row, cell), { } };
	struct row *row = comparison_add_row(comparison, &(struct row) { });
	json_t *runs = document_array(file, object, "runs", true), *run;
	size_t i;

	document_read(file, object, row_fields, row);
	if (row != comparison->rows)
		row->cell = row[-1].cell + (row->frames != row[-1].frames);
	document_read(file, object, cell, row);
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

static bool contains(const json_t *array, const json_t *value)
{
	for (size_t i = 0; i < json_array_size(array); i++)
		if (json_equal(json_array_get(array, i), value))
			return true;
	return false;
}

/* Another release may have warned of something that this one does not look for. */
static void keep_warnings(struct comparison *comparison, const char *file, const json_t *document)
{
	static const struct field fields[] = { { "warnings", FIELD_WORDS }, { } };
	json_t *saved = NULL, *text, **remarks = &comparison->batches->remarks;
	size_t i;

	document_read(file, document, fields, &saved);
	comparison_assess(comparison);
	json_array_foreach(saved, i, text) {
		if (contains(comparison->warnings, text))
			continue;
		*remarks = *remarks ?: document_keep(json_array());
		json_array_append(*remarks, text);
	}
	if (*remarks)
		comparison_assess(comparison);
}

void comparison_read(struct comparison *comparison, const char *file, const json_t *document)
{
	json_t *batches = document_array(file, document, "other_batches", false), *object;
	json_t *rows = document_array(file, document, "results", true);
	size_t i;

	*comparison = (struct comparison) { .page_size = FIRST_PAGE_SIZE };
	document_read(file, document, comparison_fields, comparison);
	if (!json_array_size(comparison->program))
		die("%s names no program", file);
	read_batch(comparison, file, document);
	if (json_object_get(document, "memory"))
		comparison->memory = read_choice(file, document, "memory", memory_names);
	else if (strstr(json_member_text(comparison->batches->conditions, "memory"), "files"))
		comparison->memory = MEMORY_FILES;
	json_array_foreach(batches, i, object)
		read_batch(comparison, file, object);
	json_array_foreach(rows, i, object)
		read_row(comparison, file, object);
	keep_warnings(comparison, file, document);
}
