// SPDX-License-Identifier: GPL-2.0
/*
 * Merging sweeps.  They may differ in their traces, sizes and policies, and in
 * nothing else.  The simulator is deterministic, so a row that is in two files
 * must be the same in both.
 */
#include <math.h>
#include <stdlib.h>

#include "sweep.h"

static void require_members(const char *file, json_t *a, const char *other_file, json_t *b)
{
	const char *name;
	json_t *value;

	json_object_foreach(a, name, value)
		if (!json_equal(value, json_object_get(b, name)))
			die("%s and %s were simulated under different conditions: %s is '%s' in one and '%s' in the other",
			    file, other_file, printable(name), printable(json_string_value(value)),
			    printable(json_string_value(json_object_get(b, name)) ?: "not given"));
}

static void require_equal(const char *file, json_t *a, const char *other_file, json_t *b)
{
	require_members(file, a, other_file, b);
	require_members(other_file, b, file, a);
}

static void add_new(json_t *set, json_t *items)
{
	for (size_t i = 0; i < json_array_size(items); i++)
		json_add_once(set, json_incref(json_array_get(items, i)));
}

static void merge_conditions(struct sweep *sweep, const struct sweep *more)
{
	if (sweep->load_control != more->load_control)
		die("%s and %s were simulated under different conditions: only one has load control",
		    sweep->doc.file, more->doc.file);
	if (json_object_size(sweep->conditions) && json_object_size(more->conditions))
		require_equal(sweep->doc.file, sweep->conditions, more->doc.file, more->conditions);
	else
		json_add_once(sweep->doc.remarks,
			      json_string("a bare list of rows records neither its trace nor its options, so nothing shows that these files were simulated alike"));
	json_object_update_missing(sweep->conditions, more->conditions);
	add_new(sweep->commands, more->commands);
	add_new(sweep->doc.remarks, more->doc.remarks);
}

/* Traces without a name can be told apart only by their lengths. */
static bool same_trace(const struct sweep_trace *a, const struct sweep_trace *b)
{
	if (a->unnamed && b->unnamed && a->references == b->references)
		return true;
	return !strcmp(a->name, b->name);
}

/* Returns the index of @trace in @sweep. */
static size_t merge_trace(struct sweep *sweep, const struct sweep_trace *trace)
{
	struct sweep_trace *known = sweep->traces, *end = known + sweep->nr_traces;

	while (known < end && !same_trace(known, trace))
		known++;
	if (known == end) {
		sweep_add_trace(sweep, trace);
		return sweep->nr_traces - 1;
	}
	require_equal(known->file, known->read_as, trace->file, trace->read_as);
	if (!known->references)
		*known = *trace;
	if (trace->references && (known->references != trace->references ||
				  known->bytes != trace->bytes || known->crc != trace->crc))
		die("%s and %s were simulated under different conditions: the trace '%s' is not the same in both",
		    known->file, trace->file, printable(trace->name));
	return known - sweep->traces;
}

/* Among the first @nr_known rows, finds the place of @row's size, and perhaps @row itself. */
static void merge_row(struct sweep *sweep, size_t nr_known, struct sweep_row *row)
{
	u64 nr_cells = 0, cell = U64_MAX;

	for (struct sweep_row *known = sweep->rows; known < sweep->rows + nr_known; known++) {
		if (known->trace != row->trace)
			continue;
		nr_cells = max(nr_cells, known->cell + 1);
		if (known->frames != row->frames || strcmp(known->share ?: "", row->share ?: ""))
			continue;
		cell = known->cell;
		if (strcmp(known->policy, row->policy))
			continue;
		if (known->faults != row->faults || known->writebacks != row->writebacks)
			die("%s and %s were simulated under different conditions: they disagree about %s in %llu frames",
			    known->file, row->file, printable(row->policy), row->frames);
		known->vs_opt = fmax(known->vs_opt, row->vs_opt);
		return;
	}
	row->cell = min(cell, nr_cells + row->cell);
	sweep_add_row(sweep, row);
}

static int by_place(const void *a, const void *b)
{
	const struct sweep_row *x = *(void *const *)a, *y = *(void *const *)b;

	if (x->trace != y->trace)
		return x->trace < y->trace ? -1 : 1;
	if (x->cell != y->cell)
		return x->cell < y->cell ? -1 : 1;
	return (x > y) - (x < y);
}

/* By trace and size.  The policies stay in the order in which they came. */
static void sort_rows(struct sweep *sweep)
{
	struct sweep_row *rows = sweep->rows, **order = xcalloc(sweep->nr_rows, sizeof(*order));
	size_t count = sweep->nr_rows;

	for (size_t i = 0; i < count; i++)
		order[i] = &rows[i];
	qsort(order, count, sizeof(*order), by_place);
	sweep->rows = NULL;
	sweep->nr_rows = 0;
	for (size_t i = 0; i < count; i++)
		sweep_add_row(sweep, order[i]);
	free(order);
	free(rows);
}

/* opt may have been run apart from the others. */
static void fill_ratios(struct sweep *sweep)
{
	struct sweep_row *first = sweep->rows, *end = first + sweep->nr_rows;

	for_each_sweep_row(opt, sweep) {
		if (!same_cell(first, opt))
			first = opt;
		if (strcmp(opt->policy, "opt"))
			continue;
		for (struct sweep_row *row = first; row < end && same_cell(row, opt); row++)
			row->vs_opt = sweep_ratio(row->faults, opt->faults);
	}
}

void sweep_merge(struct document *doc, struct document *other, bool shards)
{
	struct sweep *sweep = to_sweep(doc), *more = to_sweep(other);
	size_t nr_known = shards ? 0 : sweep->nr_rows, *places;

	merge_conditions(sweep, more);
	places = xcalloc(more->nr_traces, sizeof(*places));
	for (size_t i = 0; i < more->nr_traces; i++)
		places[i] = merge_trace(sweep, &more->traces[i]);
	for_each_sweep_row(row, more) {
		row->trace = places[row->trace];
		merge_row(sweep, nr_known, row);
	}
	sort_rows(sweep);
	fill_ratios(sweep);
	free(places);
}
