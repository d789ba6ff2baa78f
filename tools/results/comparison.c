// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "comparison.h"

const char *const memory_names[] = {
	[MEMORY_HEAP] = "heap", [MEMORY_FILES] = "files", [MEMORY_ALL] = "all", NULL
};

const char *const outcome_names[] = {
	[OUTCOME_OK] = "ok",
	[OUTCOME_OUTPUT_DIFFERS] = "output differs",
	[OUTCOME_STATUS_DIFFERS] = "exit status differs",
	[OUTCOME_TIMEOUT] = "timed out",
	[OUTCOME_OOM] = "OOM kill",
	NULL
};

enum contender_kind contender_kind_of(const char *policy)
{
	if (!strcmp(policy, "stock-lru"))
		return CONTENDER_LRU;
	if (!strcmp(policy, "stock-mglru"))
		return CONTENDER_MGLRU;
	return strcmp(policy, "opt") ? CONTENDER_ARENA : CONTENDER_OPT;
}

struct batch *comparison_add_batch(struct comparison *comparison, const struct batch *batch)
{
	grow_array(comparison->batches, comparison->nr_batches);
	comparison->batches[comparison->nr_batches] = *batch;
	return &comparison->batches[comparison->nr_batches++];
}

struct row *comparison_add_row(struct comparison *comparison, const struct row *row)
{
	grow_array(comparison->rows, comparison->nr_rows);
	comparison->rows[comparison->nr_rows] = *row;
	return &comparison->rows[comparison->nr_rows++];
}

struct run *row_add_run(struct row *row, const struct run *run)
{
	grow_array(row->runs, row->nr_runs);
	row->runs[row->nr_runs] = *run;
	return &row->runs[row->nr_runs++];
}

json_t *comparison_variations(const struct comparison *comparison)
{
	json_t *names = document_keep(json_object());

	for_each_row(row, comparison)
		json_object_update(names, row->varied);
	return names;
}

/* A kernel with and without a patch often has one release, but never one build. */
bool same_kernel(const struct batch *a, const struct batch *b)
{
	return same_text(a->setup.release, b->setup.release) &&
	       (!a->setup.build || !b->setup.build || same_text(a->setup.build, b->setup.build)) &&
	       (!a->kernel || !b->kernel || same_text(a->kernel, b->kernel));
}

static const char *plain_name(const struct batch *batch)
{
	return batch->kernel ?: batch->setup.release ?: "";
}

char *kernel_name(const struct comparison *comparison, size_t index)
{
	const struct batch *batch = &comparison->batches[index];
	bool taken = false;

	for (const struct batch *other = comparison->batches; other < batch; other++) {
		if (same_kernel(batch, other))
			return kernel_name(comparison, other - comparison->batches);
		taken |= same_text(plain_name(batch), plain_name(other));
	}
	return taken ? xasprintf("%s#%zu", plain_name(batch), index + 1) : xstrdup(plain_name(batch));
}

char *batch_command(const struct comparison *comparison, const struct batch *batch)
{
	char *words = words_for_shell(batch->command ?: comparison->program), *file, *text;
	json_t *input = json_array();

	if (batch->input.file)
		json_array_append_new(input, json_text(batch->input.file));
	file = words_for_shell(input);
	text = xasprintf("%s%s%s%s", batch->command ? "pagelab " : "", words, *file ? " <" : "",
			 file);
	json_decref(input);
	free(words);
	free(file);
	return text;
}

static json_t *all_conditions(const struct comparison *comparison, const struct batch *batch)
{
	json_t *conditions = document_keep(json_object());
	char *command = batch_command(comparison, batch);

	json_object_set_new(conditions, batch->command ? "command" : "program", json_text(command));
	if (batch->input.bytes && batch->command)
		json_object_set_new(conditions, "input",
				    json_sprintf("%s%llu bytes, with CRC-32 %08llx",
						 batch->input.partial ? "the first " : "",
						 batch->input.bytes, batch->input.crc));
	json_object_update(conditions, batch->conditions);
	free(command);
	return conditions;
}

json_t *batch_conditions(const struct comparison *comparison, size_t index)
{
	json_t *conditions = all_conditions(comparison, &comparison->batches[index]);
	json_t *first = all_conditions(comparison, comparison->batches), *text;
	const char *name;

	json_object_foreach(first, name, text)
		if (index && strcmp(name, "kernel") &&
		    json_equal(text, json_object_get(conditions, name)))
			json_object_del(conditions, name);
	return conditions;
}
