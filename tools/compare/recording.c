// SPDX-License-Identifier: GPL-2.0
/*
 * The recorded run.  Trapping every reference would take far too long, so the
 * arena keeps a small window of pages mapped and the repeated references within
 * it go unseen.  Leaving references out can only lower opt's count, so it is
 * still a bound on every policy.
 *
 * A governing arena sees less: the faults, and the pages that each scan finds
 * used.  That is enough for the heat map only.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "machine.h"
#include "policy/registry.h"
#include "record/record.h"
#include "recording.h"
#include "sim/sim.h"
#include "trace/trace.h"
#include "trial.h"

#define HEAT_COLUMNS	200
#define HEAT_ROWS	120
#define MAX_WINDOW	128
#define TIME_ALLOWANCE	10		/* times --timeout */
#define SURVEYED_REFS	(1 << 19)	/* are enough to find which addresses are in use */

static uint64_t window_for(const struct experiment *experiment)
{
	uint64_t window = MAX_WINDOW;

	for (unsigned int i = 0; i < experiment->nr_entries; i++)
		window = min_t(uint64_t, window, experiment->entries[i].row.frames / 16);
	return window ?: 1;
}

static void record(struct experiment *experiment, int fd, struct trial *trial)
{
	static const struct contender scanning = { .policy = "aging" };
	char window[32];
	struct experiment plain = {
		.disk = experiment->disk,
		.memory = experiment->memory,
		.arena = { .settings = { window, "tick_ms=0" }, .nr_settings = 2 },
	};
	struct entry entry = {
		.contender = &(struct contender) { .policy = "fifo" },
		.row.frames = experiment->batch.unlimited.footprint + 2 * MAX_WINDOW,
		.label = "recording",
	};
	struct recorder *recorder;
	struct pager pager;

	snprintf(window, sizeof(window), "window=%" PRIu64, window_for(experiment));
	if (experiment->memory == MEMORY_ALL) {
		plain.arena.nr_settings = 0;
		entry.contender = &scanning;
		entry.row.frames += entry.row.frames / 2;
	}
	pager_open_arena(&pager, &plain, &entry);
	recorder = record_start(pager.arena, fd);
	if (!recorder)
		die("%s", trace_error());
	experiment->timeout *= TIME_ALLOWANCE;
	trial_run(experiment, &pager, TRIAL_LIMITED, trial);
	if (record_stop(recorder, NULL))
		die("%s", trace_error());
	pager.close(&pager);
}

static struct trace_ref *read_back(int fd, size_t *count)
{
	char *path = xasprintf("/proc/self/fd/%d", fd);
	struct trace *trace = trace_open(path, NULL);
	struct trace_ref *refs = trace ? trace_read_all(trace, count) : NULL;

	if (!refs)
		note("the recording is of no use: %s", trace_error());
	if (trace)
		trace_close(trace);
	free(path);
	return refs;
}

static bool is_access(const struct trace_ref *ref)
{
	return ref->kind == TRACE_READ || ref->kind == TRACE_WRITE;
}

static int by_address(const void *a, const void *b)
{
	uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;

	return (x > y) - (x < y);
}

static uint64_t *pages_in_use(const struct trace_ref *refs, size_t count, uint64_t *distinct)
{
	uint64_t *pages = xcalloc(SURVEYED_REFS, sizeof(*pages));
	size_t found = 0;

	for (size_t i = 0; i < count; i += count / SURVEYED_REFS + 1)
		if (is_access(&refs[i]))
			pages[found++] = refs[i].page;
	qsort(pages, found, sizeof(*pages), by_address);
	*distinct = 1;
	for (size_t i = 1; i < found; i++)
		if (pages[i] != pages[*distinct - 1])
			pages[(*distinct)++] = pages[i];
	return pages;
}

/* The position of the last of @pages that is not above @page. */
static size_t rank_of(const uint64_t *pages, size_t count, uint64_t page)
{
	size_t low = 0;

	for (; count > 1; count -= count / 2)
		if (pages[low + count / 2] <= page)
			low += count / 2;
	return low;
}

static void make_heat_map(struct heat_map *map, const struct trace_ref *refs, size_t count)
{
	uint64_t (*counts)[HEAT_COLUMNS] = xcalloc(HEAT_ROWS, sizeof(*counts));
	uint64_t distinct, *pages = pages_in_use(refs, count, &distinct), time = 0, rows, columns;

	map->pages = distinct;
	for (size_t i = 0; i < count; i++)
		map->references += is_access(&refs[i]);
	rows = min_t(uint64_t, map->pages, HEAT_ROWS);
	columns = min_t(uint64_t, map->references, HEAT_COLUMNS);
	for (size_t i = 0; i < count; i++) {
		size_t row = rank_of(pages, map->pages, refs[i].page) * rows / map->pages;

		if (is_access(&refs[i]))
			counts[row][time++ * columns / map->references]++;
	}
	map->counts = document_keep(json_array());
	for (size_t row = 0; row < rows; row++) {
		json_t *line = json_array();

		for (size_t column = 0; column < columns; column++)
			json_array_append_new(line, json_integer(counts[row][column]));
		json_array_append_new(map->counts, line);
	}
	free(counts);
	free(pages);
}

static void compute_opt(struct entry *entry, const struct trace_ref *refs, size_t count,
			enum outcome outcome)
{
	struct sim_result result;
	struct policy_spec opt;

	policy_parse(&opt, "opt");
	sim_trace(&(struct sim_config) { .policy = &opt, .frames = entry->row.frames }, refs, count,
		  &result);
	row_add_run(&entry->row, &(struct run) {
		.outcome = outcome,
		.faults = result.page_ins,
		.read = result.page_ins,
		.written = result.writebacks,
	});
}

void recording_run(struct experiment *experiment)
{
	struct trace_ref *refs = NULL;
	FILE *file = tmpfile();
	struct trial trial;
	size_t count;

	if (!file)
		die_errno("cannot make a temporary file");
	note("a last run, recorded, which is slower");
	record(experiment, fileno(file), &trial);
	if (!machine_interrupted())
		refs = read_back(fileno(file), &count);
	fclose(file);
	if (!refs)
		return;
	if (trial.run.outcome != OUTCOME_OK)
		note("the recorded run: %s", outcome_names[trial.run.outcome]);

	make_heat_map(&experiment->batch.heat_map, refs, count);
	for (unsigned int i = 0; i < experiment->nr_entries && !machine_interrupted(); i++)
		if (experiment->entries[i].contender->kind == CONTENDER_OPT)
			compute_opt(&experiment->entries[i], refs, count, trial.run.outcome);
	free(refs);
}
