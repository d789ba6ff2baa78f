// SPDX-License-Identifier: GPL-2.0
/*
 * Earlier releases saved some facts only in sentences.  This is the one place that reads
 * them.  The words here are those of the old files, and do not change with today's.
 */
#include <math.h>
#include <stdlib.h>

#include "released.h"

/* The only size of page that the first release ran on. */
#define FIRST_PAGE_SIZE	4096

static void add_missing(json_t *object, const char *name, json_t *value)
{
	if (!json_object_get(object, name))
		json_object_set(object, name, value);
	json_decref(value);
}

/* Sets @name to the part of @text that follows @before, up to @after or the end. */
static void add_between(json_t *object, const char *name, const char *text, const char *before,
			const char *after)
{
	const char *start = strstr(text, before), *end;

	if (!start)
		return;
	start += strlen(before);
	end = strstr(start, after) ?: strchr(start, '\0');
	if (end > start)
		add_missing(object, name, json_stringn(start, end - start));
}

static json_t *setup_from(const json_t *conditions)
{
	const char *readahead = json_member_text(conditions, "readahead");
	const char *kernel = json_member_text(conditions, "kernel");
	json_t *setup = json_object();

	add_between(setup, "release", kernel, "Linux ", ",");
	add_between(setup, "pagelab", kernel, "pagelab ", ",");
	add_between(setup, "build", json_member_text(conditions, "build"), "", "\n");
	add_between(setup, "cpus", json_member_text(conditions, "machine"), "", " x ");
	add_between(setup, "cpu", json_member_text(conditions, "machine"), " x ", ",");
	add_between(setup, "disk", json_member_text(conditions, "disk"), "", ",");
	add_between(setup, "settings", json_member_text(conditions, "arenas"), "", "\n");
	if (strstr(readahead, "varied, and vm.page-cluster with it"))
		readahead = "varied in arenas; vm.page-cluster varied";
	if (strstr(readahead, " in arenas"))
		add_between(setup, "readahead", readahead, "", " ");
	if (strstr(readahead, "the machine's"))
		readahead = "vm.page-cluster default";
	add_between(setup, "page_cluster", readahead, "vm.page-cluster ", " ");
	return setup;
}

/* "116K" or "1.5M", in pages. */
static json_int_t pages_in(const char *size)
{
	static const char units[] = "KMGT";
	char *unit;
	double value = strtod(size, &unit);

	if (*unit && strchr(units, *unit))
		value *= pow(1024, strchr(units, *unit) - units + 1);
	return fmin(fmax(value / FIRST_PAGE_SIZE, 0), U32_MAX);
}

/* The first release had no fields for what the run without a limit showed. */
static void upgrade_first_release(json_t *batch, const json_t *conditions)
{
	const char *outside = strchr(json_member_text(conditions, "memory"), ';');
	const char *readahead = json_member_text(conditions, "readahead");
	json_int_t status, in, out;

	if (outside)
		add_missing(batch, "outside", json_integer(pages_in(outside + 1)));
	if (sscanf(json_member_text(conditions, "unlimited"),
		   "%*f s, exit status %lld, %lld bytes in, %lld out", &status, &in, &out) == 3) {
		add_missing(batch, "exit_status", json_integer(status));
		add_missing(batch, "input_bytes", json_integer(in));
		add_missing(batch, "output_bytes", json_integer(out));
	} else {
		add_missing(batch, "input_partial", json_true());
	}
	if (json_object_get(conditions, "forks"))
		json_object_set(batch, "copied_by_forks", json_object_get(batch, "footprint"));
	add_missing(batch, "unequal_readahead",
		    json_boolean(!strncmp(readahead, "default", strlen("default"))));
}

static void upgrade_batch(json_t *batch)
{
	const json_t *conditions = json_object_get(batch, "conditions");

	add_missing(batch, "setup", setup_from(conditions));
	if (!json_object_get(batch, "command"))
		upgrade_first_release(batch, conditions);
}

void upgrade_comparison(json_t *json)
{
	const char *memory = json_member_text(json_object_get(json, "conditions"), "memory");
	json_t *batch, *row;
	size_t i;

	if (json_object_get(json, "setup"))
		return;
	add_missing(json, "page_size", json_integer(FIRST_PAGE_SIZE));
	add_missing(json, "memory", json_string(strstr(memory, "files") ? "files" : "heap"));
	upgrade_batch(json);
	json_array_foreach(json_object_get(json, "other_batches"), i, batch)
		upgrade_batch(batch);
	json_array_foreach(json_object_get(json, "results"), i, row) {
		const char *result = json_member_text(row, "result");

		add_missing(row, "outcome", json_string(strstr(result, "computed") ? "ok" : result));
	}
}
