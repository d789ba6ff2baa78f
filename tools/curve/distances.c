// SPDX-License-Identifier: GPL-2.0
/* The distance string, and how often each distance occurs in it. */
#include <stdlib.h>

#include "base/util.h"
#include "curve.h"
#include "stack.h"

#define MOST_DOTS	8192	/* more would only merge in the plot */
#define MOST_BARS	1024
#define SHORT_AXIS	100	/* up to here, each value can be told apart */

struct string_view {
	struct table *table;
	const struct trace *trace;
	bool for_people;
	u64 references;

	/* A fair sample of the references, for the plot. */
	struct {
		u64 reference;
		u32 distance;
	} dots[MOST_DOTS];
	u64 nr_finite, random;
};

static void put_distance(struct table *table, u32 distance, bool for_people)
{
	if (distance != DISTANCE_INFINITE)
		table_count(table, distance);
	else if (for_people)
		table_number(table, "inf");
	else
		table_none(table);
}

static void add_reference(void *data, const struct event *event, u32 distance)
{
	struct string_view *view = data;
	char name[TRACE_NAME_MAX];
	u64 at;

	table_count(view->table, ++view->references);
	put_distance(view->table, distance, view->for_people);
	table_text(view->table, trace_page_name(view->trace, event->page, name));
	if (distance == DISTANCE_INFINITE)
		return;

	/* Reservoir sampling: every nth reference would beat against a loop. */
	view->random = view->random * 6364136223846793005ULL + 1;
	at = view->nr_finite++;
	if (at >= MOST_DOTS)
		at = (view->random >> 16) % view->nr_finite;
	if (at < MOST_DOTS) {
		view->dots[at].reference = view->references;
		view->dots[at].distance = distance;
	}
}

void curve_distance_string(struct curve *curve)
{
	struct string_view *view = xcalloc(1, sizeof(*view));
	const struct sim_options *options = &curve->options;
	struct plot *plot = &curve->plot;
	struct distances distances;
	size_t i;

	curve->source = source_open(options->path, &options->trace, false);
	view->trace = curve->source->trace;
	view->for_people = options->format == TABLE_TEXT;
	view->table = table_new("reference,distance,page");
	table_stream(view->table, options->format, stdout);
	stack_distances(curve->source, &distances, add_reference, view);
	table_free(view->table);

	plot->x_label = "reference";
	plot->y_label = "stack distance (first uses are left out)";
	plot->log_y = distances.longest > SHORT_AXIS;
	plot_series(plot, NULL, view->references > SHORT_AXIS ? PLOT_DOTS : PLOT_BARS);
	for (i = 0; i < min_t(u64, view->nr_finite, MOST_DOTS); i++)
		plot_point(plot, view->dots[i].reference, view->dots[i].distance);
	free(distances.count);
	free(view);
}

/* A bar that stands for several distances is as high as the highest of them. */
static void draw(const struct distances *distances, struct plot *plot)
{
	u64 first, last, highest;

	plot->x_label = "stack distance (first uses are left out)";
	plot->y_label = "references";
	plot->log_x = distances->longest > SHORT_AXIS;
	plot->log_y = plot->log_x;
	plot_series(plot, NULL, PLOT_BARS);
	for (first = 1; first <= distances->longest; first = last) {
		highest = 0;
		for (last = first; last <= min_t(u64, first + first * 16 / MOST_BARS,
						 distances->longest); last++)
			highest = max(highest, distances->count[last]);
		plot_point(plot, first, highest);
	}
}

void curve_distances(struct curve *curve)
{
	struct table *table = table_new("distance,references,lru_faults");
	const struct sim_options *options = &curve->options;
	struct distances distances;
	u32 distance;
	u64 *faults;

	curve->source = source_open(options->path, &options->trace, false);
	stack_distances(curve->source, &distances, NULL, NULL);
	faults = stack_faults(&distances);

	table_stream(table, options->format, stdout);
	for (distance = 1; distance <= distances.longest; distance++) {
		if (!distances.count[distance])
			continue;
		table_count(table, distance);
		table_count(table, distances.count[distance]);
		table_count(table, faults[distance]);
	}
	put_distance(table, DISTANCE_INFINITE, options->format == TABLE_TEXT);
	table_count(table, distances.count[DISTANCE_INFINITE]);
	table_count(table, faults[distances.longest]);
	table_free(table);

	draw(&distances, &curve->plot);
	free(faults);
	free(distances.count);
}
