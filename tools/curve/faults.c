// SPDX-License-Identifier: GPL-2.0
/* Faults against frames. */
#include <math.h>
#include <stdlib.h>

#include "base/parse.h"
#include "base/util.h"
#include "curve.h"
#include "stack.h"

#define DEFAULT_POINTS	40	/* a smooth plot, and a table that fits a screen */
#define LOG_SCALE_SPAN	200	/* largest over smallest, at which a plain axis hides the small */

struct grid {
	struct policy_spec *policies;
	size_t nr_policies;
	u32 *sizes;
	size_t nr_sizes;
	u64 *faults;		/* at policy * nr_sizes + size */
	u64 references;
};

/* Every size for a short string, and else even steps in the logarithm. */
static void choose_sizes(struct grid *grid, u32 pages)
{
	size_t count = min_t(u32, pages, DEFAULT_POINTS), i;

	grid->sizes = xcalloc(count, sizeof(*grid->sizes));
	for (i = 0; i < count; i++)
		grid->sizes[i] = max_t(u32, i + 1, count < 2 ? 0 : lround(pow(pages, i / (count - 1.))));
	grid->nr_sizes = sort_unique(grid->sizes, count);
}

static bool has_stack(const struct curve *curve, const struct policy_spec *policy)
{
	const struct sim_model *model = &curve->options.model;

	return policy->ops == policy_find("lru") && model->scope == PL_SCOPE_GLOBAL &&
	       !model->load_control;
}

/* The first pass gives LRU at every size, and the number of pages. */
static void measure_stack(struct curve *curve, struct grid *grid)
{
	struct distances distances;
	size_t i;
	u64 *lru;

	stack_distances(curve->source, &distances, NULL, NULL);
	if (!grid->sizes)
		choose_sizes(grid, min(curve->source->pages.count, MAX_FRAMES));
	grid->references = distances.references;
	grid->faults = xcalloc(grid->nr_policies * grid->nr_sizes, sizeof(*grid->faults));

	lru = stack_faults(&distances);
	for (i = 0; i < grid->nr_policies * grid->nr_sizes; i++)
		grid->faults[i] = lru[min(grid->sizes[i % grid->nr_sizes], distances.longest)];
	free(lru);
	free(distances.count);
}

static void simulate_the_rest(struct curve *curve, struct grid *grid)
{
	size_t all = grid->nr_policies * grid->nr_sizes, count = 0, i;
	struct sim_job *jobs = sim_jobs(&curve->options, grid->policies, grid->nr_policies,
					grid->sizes, grid->nr_sizes);

	for (i = 0; i < all; i++)
		if (!has_stack(curve, &grid->policies[i / grid->nr_sizes]))
			jobs[count++] = jobs[i];
	if (count) {
		source_rewind(curve->source, 0);
		sim_run(curve->source, jobs, count, curve->options.threads);
	}
	for (count = 0, i = 0; i < all; i++)
		if (!has_stack(curve, &grid->policies[i / grid->nr_sizes]))
			grid->faults[i] = jobs[count++].result.faults;
	free(jobs);
}

/* Belady's anomaly: more faults than with the next smaller size. */
static bool anomalous(const struct grid *grid, size_t at)
{
	return at % grid->nr_sizes && grid->faults[at] > grid->faults[at - 1];
}

/* For people: a column for each policy. */
static struct table *wide_table(const struct grid *grid)
{
	struct table *table = table_new("frames");
	size_t size, policy;

	for (policy = 0; policy < grid->nr_policies; policy++)
		table_column(table, grid->policies[policy].label);
	table_column(table, "anomaly");
	for (size = 0; size < grid->nr_sizes; size++) {
		char names[1024] = "";
		size_t length = 0;

		table_count(table, grid->sizes[size]);
		for (policy = 0; policy < grid->nr_policies; policy++) {
			table_count(table, grid->faults[policy * grid->nr_sizes + size]);
			if (anomalous(grid, policy * grid->nr_sizes + size))
				length += scnprintf(names + length, sizeof(names) - length, "%s%s",
						    length ? " " : "", grid->policies[policy].label);
		}
		table_text(table, names);
	}
	return table;
}

static struct table *long_table(const struct grid *grid)
{
	struct table *table = table_new("policy,frames,faults,fault_rate,anomaly");
	size_t i;

	for (i = 0; i < grid->nr_policies * grid->nr_sizes; i++) {
		table_text(table, grid->policies[i / grid->nr_sizes].label);
		table_count(table, grid->sizes[i % grid->nr_sizes]);
		table_count(table, grid->faults[i]);
		table_real(table, (double)grid->faults[i] / grid->references, 6);
		table_count(table, anomalous(grid, i));
	}
	return table;
}

static void draw(const struct grid *grid, struct plot *plot)
{
	size_t all = grid->nr_policies * grid->nr_sizes, i;
	u64 least = U64_MAX, most = 0;

	for (i = 0; i < all; i++) {
		least = min(least, grid->faults[i]);
		most = max(most, grid->faults[i]);
	}
	plot->x_label = "frames";
	plot->y_label = "faults";
	plot->log_x = grid->sizes[grid->nr_sizes - 1] / grid->sizes[0] >= LOG_SCALE_SPAN;
	plot->log_y = most / least >= LOG_SCALE_SPAN / 4;
	for (i = 0; i < all; i++) {
		if (!(i % grid->nr_sizes))
			plot_series(plot, grid->policies[i / grid->nr_sizes].label, PLOT_LINE);
		plot_point(plot, grid->sizes[i % grid->nr_sizes], grid->faults[i]);
	}
	plot_series(plot, "Belady's anomaly", PLOT_RINGS);
	for (i = 0; i < all; i++)
		if (anomalous(grid, i))
			plot_point(plot, grid->sizes[i % grid->nr_sizes], grid->faults[i]);
}

void curve_faults(struct curve *curve)
{
	const struct sim_options *options = &curve->options;
	bool one_pass = options->policy && policy_find(options->policy) == policy_find("lru") &&
			has_stack(curve, &(struct policy_spec){ policy_find("lru") });
	struct grid grid = {};
	struct table *table;

	curve->source = source_open(options->path, &options->trace, !one_pass);
	grid.policies = sim_policies(options, curve->source, &grid.nr_policies);
	if (options->frames) {
		grid.sizes = parse_frames_list("--frames", options->frames,
					       source_page_size(curve->source), &grid.nr_sizes);
		grid.nr_sizes = sort_unique(grid.sizes, grid.nr_sizes);
	}
	measure_stack(curve, &grid);
	simulate_the_rest(curve, &grid);

	table = options->format == TABLE_TEXT ? wide_table(&grid) : long_table(&grid);
	table_print(table, options->format, stdout);
	table_free(table);
	draw(&grid, &curve->plot);
	free(grid.policies);
	free(grid.sizes);
	free(grid.faults);
}
