// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "output/html.h"
#include "output/plot.h"
#include "sweep.h"

#define MAX_CURVE_PLOTS	50	/* each is some 20K of the page */
#define LOG_RATIO	8	/* beyond this, a linear axis squeezes the good policies together */
#define LOG_SIZES	30	/* and likewise the small sizes */

/* A line for each policy: a box from quartile to quartile, the median, and a dot for each trace. */
static char *plot_spread(const struct sweep_spread *spread)
{
	size_t count = spread->nr_policies;
	FILE *script = gnuplot_begin(&(struct plot) {
		.x_label = "faults, as a ratio (lower is better)",
		.height = 110 + 30 * count,	/* the axis, and a line for each policy */
	});
	double least = 1, most = 1;

	fputs("unset key; unset grid; set grid xtics linetype 1 linecolor '#e4e4e4'\n"
	      "set ytics scale 0 (", script);
	for (size_t i = 0; i < count; i++) {
		fputs(i ? ", " : "", script);
		gnuplot_string(script, spread->policies[i].policy);
		fprintf(script, " %zu", i);
	}
	fputs(")\n$boxes << END\n", script);
	for (size_t i = 0; i < count; i++) {
		const double *quantiles = spread->policies[i].quantiles;

		fprintf(script, "%zu %g %g %g\n", i, quantiles[1], quantiles[2], quantiles[3]);
		least = fmin(least, quantiles[0]);
		most = fmax(most, quantiles[NR_QUANTILES - 1]);
	}
	fputs("END\n$dots << END\n", script);
	for (size_t i = 0; i < count; i++)
		for (size_t j = 0; j < spread->policies[i].nr_traces; j++)
			fprintf(script, "%g %zu\n", spread->policies[i].values[j], i);
	fprintf(script, "END\nset xrange [%g:%g]; set yrange [%g:-0.6]\n%s", least * 0.97,
		most * 1.03, count - 0.4, most > LOG_RATIO ? "set logscale x 2\n" : "");
	fputs("set style fill solid noborder\n"
	      "plot $boxes using 3:1:2:4:($1 - .3):($1 + .3) with boxxyerror lc '#c6dbef', \\\n"
	      "$boxes using 3:($1 - .3):(0):(.6) with vectors nohead lw 3 lc '#1c2329', \\\n"
	      "$dots with points pointtype 7 pointsize 0.5 lc '#0072b2'\n", script);
	return gnuplot_run(script);
}

static void put_spread(FILE *out, const struct sweep_spread *spread)
{
	fprintf(out, "<h2>Across the traces</h2>\n<p class=\"hint\">Faults for each fault of %s.\n"
		"A dot is a trace: the geometric mean over its sizes.  The box holds the middle\n"
		"half of the traces, and the bar is the median.</p>\n",
		strcmp(spread->against, "opt") ? "the best policy at the same size" : "opt");
	html_figure(out, plot_spread(spread));
	fputs("<div class=\"scroll\"><table>\n<thead><tr><th class=\"text\">Policy<th>Traces\n"
	      "<th>Least<th>Lower<br>quartile<th>Median<th>Upper<br>quartile<th>Most\n"
	      "<th>Geometric<br>mean<th class=\"text\">Worst trace\n<tbody>\n", out);
	for (size_t i = 0; i < spread->nr_policies; i++) {
		const struct policy_spread *policy = &spread->policies[i];

		html_text(out, "<tr><td class=\"text\">", policy->policy, "");
		html_count(out, "", policy->nr_traces);
		for (int j = 0; j < NR_QUANTILES; j++)
			html_real(out, policy->quantiles[j], 3);
		html_real(out, policy->mean, 3);
		html_text(out, "<td class=\"text\">", policy->worst, "\n");
	}
	fputs("</table></div>\n", out);
}

/* The rows from @first up to @end are those of one trace. */
static char *plot_curves(const struct sweep_row *first, const struct sweep_row *end, u64 references)
{
	struct plot plot = { .x_label = "frames", .y_label = "faults for each reference" };
	u64 least = U64_MAX, most = 0;

	for (const struct sweep_row *row = first; row < end; row++) {
		least = min(least, row->frames);
		most = max(most, row->frames);
		plot_on_line(&plot, row->policy, row->frames, (double)row->faults / references);
	}
	plot.log_x = most > LOG_SIZES * least;
	return plot_finish(&plot);
}

static void put_rows(FILE *out, const struct sweep *sweep, const struct sweep_row *first,
		     const struct sweep_row *end)
{
	const struct sweep_trace *trace = &sweep->traces[first->trace];
	bool prefetch = sweep_prefetches(sweep);

	fprintf(out, "<div class=\"scroll\"><table>\n<thead><tr><th class=\"text\">Policy<th>Frames\n"
		"<th>Faults<th>Fault rate<th>Write-backs<th>Against opt%s%s%s\n",
		trace->several_processes ? "<th>Thrashing ticks" : "",
		sweep->load_control ? "<th>Holds<th>Prepaged" : "",
		prefetch ? "<th>Prefetched<th>Accuracy" : "");
	for (const struct sweep_row *row = first; row < end; row++) {
		if (row == first || !same_cell(row, row - 1))
			fputs("<tbody>\n", out);
		html_text(out, "<tr><td class=\"text\">", row->policy, "");
		html_count(out, "", row->frames);
		if (row->share)
			html_text(out, " (", row->share, ")");
		html_count(out, "", row->faults);
		html_real(out, (double)row->faults / trace->references, 6);
		html_count(out, "", row->writebacks);
		html_real(out, row->vs_opt, 3);
		if (trace->several_processes)
			html_count(out, "", row->thrashing_ticks);
		if (sweep->load_control) {
			html_count(out, "", row->holds);
			html_count(out, "", row->prepaged);
		}
		if (prefetch) {
			html_count(out, "", row->prefetched);
			html_real(out, sweep_ratio(row->prefetch_used, row->prefetched), 3);
		}
		putc('\n', out);
	}
	fputs("</table></div>\n", out);
}

static void put_trace(FILE *out, const struct sweep *sweep, const struct sweep_row *first,
		      const struct sweep_row *end)
{
	const struct sweep_trace *trace = &sweep->traces[first->trace];

	fputs(sweep->nr_traces > 1 ? "<details>" : "<details open>", out);
	html_text(out, "<summary>", trace->name, "");
	fprintf(out, " <span class=\"hint\">%llu references", trace->references);
	if (trace->bytes)
		fprintf(out, "; %llu bytes, with CRC-32 %08llx", trace->bytes, trace->crc);
	fputs("</span></summary>\n", out);
	if (first->trace < MAX_CURVE_PLOTS)
		html_figure(out, plot_curves(first, end, trace->references));
	put_rows(out, sweep, first, end);
	fputs("</details>\n", out);
}

void sweep_draw(const struct document *doc, const char *folder)
{
	const struct sweep *sweep = to_sweep(doc);
	char *title = xasprintf("%zu traces", sweep->nr_traces);
	FILE *out = html_open(folder, sweep->nr_traces > 1 ? title : basename(sweep->traces->name));
	const struct sweep_row *first = sweep->rows, *end = first + sweep->nr_rows;
	json_t *command;
	size_t i;

	json_array_foreach(sweep->commands, i, command)
		html_text(out, "<pre>", json_string_value(command), "</pre>\n");
	draw_warnings(out, doc);
	if (sweep->spread.nr_policies)
		put_spread(out, &sweep->spread);
	fputs("<h2>Faults against frames</h2>\n", out);
	for_each_sweep_row(row, sweep) {
		if (row + 1 < end && row[1].trace == row->trace)
			continue;
		put_trace(out, sweep, first, row + 1);
		first = row + 1;
	}
	if (json_object_size(sweep->conditions)) {
		fputs("<h2>Conditions</h2>\n<dl>\n", out);
		draw_conditions(out, sweep->conditions);
		fputs("</dl>\n", out);
	}
	html_close(out, folder);
	free(title);
}
