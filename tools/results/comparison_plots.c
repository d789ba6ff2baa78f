// SPDX-License-Identifier: GPL-2.0
/* A row's label has the same colour in every figure. */
#include <math.h>

#include "comparison_plots.h"
#include "output/plot.h"

static double grid_at(const json_t *grid, size_t line, size_t column)
{
	return json_number_value(json_array_get(json_array_get(grid, line), column));
}

char *plot_reads(const struct comparison *comparison)
{
	struct plot plot = {
		.x_label = "frames",
		.y_label = "pages read",
		.setup = "set offsets graph 0.04, graph 0.04",
	};

	for_each_row(row, comparison)
		plot_on_line(&plot, row->label, row->frames,
			     row->summary.complete ? row->summary.read.median : NAN);
	return plot_finish(&plot);
}

static void add_rates(struct plot *plot, const char *label, const json_t *timeline)
{
	double start = 0, faults = 0;

	for (size_t i = 0; i < json_array_size(timeline); i++) {
		double span = grid_at(timeline, i, 0) - start;

		plot_on_line(plot, label, start + span / 2,
			     (grid_at(timeline, i, 1) - faults) / span);
		start += span;
		faults = grid_at(timeline, i, 1);
	}
}

char *plot_fault_rate(const struct comparison *comparison, u64 cell)
{
	struct plot plot = {
		.x_label = comparison->batches->emulated ? "seconds, under emulation" : "seconds",
		.y_label = "faults a second",
		.setup = "set xrange [0:*]",
	};

	for_each_row(row, comparison) {
		plot_on_line(&plot, row->label, NAN, NAN);
		if (row->cell == cell)
			add_rates(&plot, row->label, row->summary.typical->timeline);
	}
	return plot_finish(&plot);
}

char *plot_heat_map(const struct heat_map *map)
{
	size_t rows = json_array_size(map->counts);
	size_t columns = json_array_size(json_array_get(map->counts, 0));
	struct plot plot = {
		.x_label = "time, in recorded references",
		.y_label = "pages in use, in order of address",
	};
	FILE *script;

	if (rows < 2)
		return NULL;
	script = gnuplot_begin(&plot);
	fprintf(script, "set xrange [0:%llu]; set yrange [0:%llu]\n", map->references, map->pages);
	fputs("unset grid; set cblabel 'references'\n"
	      "set cbrange [0:*]\n"
	      "set cbtics ('0' 0, '10' 1.04, '100' 2, '1k' 3, '10k' 4, '100k' 5, '1M' 6)\n"
	      "set palette defined (0 'white', 1 '#c6dbef', 2 '#4292c6', 3 '#08306b')\n", script);
	fputs("$map << END\n", script);
	for (size_t row = 0; row < rows; row++)
		for (size_t column = 0; column < columns; column++)
			fprintf(script, "%.0f%c", grid_at(map->counts, row, column),
				column + 1 < columns ? ' ' : '\n');
	fputs("END\n", script);
	fprintf(script, "plot $map matrix using (($1 + .5) * %g):(($2 + .5) * %g):(log10($3 + 1)) with image notitle\n",
		(double)map->references / columns, (double)map->pages / rows);
	return gnuplot_run(script);
}
