// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "base/parse.h"
#include "comparison_plots.h"
#include "output/html.h"
#include "ranking.h"

#define MAX_RATE_PLOTS	4	/* with more sizes than this, only some get one */

static void put_owned(FILE *out, const char *before, char *text, const char *after)
{
	html_text(out, before, text, after);
	free(text);
}

static void put_spread(FILE *out, const struct spread *spread)
{
	fputs("<td class=\"spread\">", out);
	if (isfinite(spread->percent))
		fprintf(out, "&plusmn;%.1f%%", spread->percent);
}

static void put_standing(FILE *out, const struct row *row, const struct standing *standing)
{
	html_real(out, standing->ratio.value, 2);
	fputs("<td class=\"spread\">", out);
	if (isfinite(standing->ratio.low))
		fprintf(out, "%.2f&ndash;%.2f ", standing->ratio.low, standing->ratio.high);
	fputs(verdict_of(row, standing) ?: "", out);
}

static void put_row(FILE *out, const struct comparison *comparison, const struct row *row,
		    double most_read)
{
	const struct summary *summary = &row->summary;
	bool computed = row->kind == CONTENDER_OPT, ok = summary->worst == OUTCOME_OK;
	bool warned = json_array_size(row->warnings);

	fputs(warned ? "<tr class=\"warned\">" : "<tr>", out);
	html_text(out, "<td class=\"text\">", row->label, "");
	html_count(out, "", row->frames);
	html_count(out, "", summary->resident.median);
	html_count(out, "", summary->faults.median);
	html_count(out, row->best ? "best" : "", summary->read.median);
	put_spread(out, &summary->read);
	fprintf(out, "<td><div class=\"bar %s\" style=\"width: %.1f%%\"></div>",
		computed ? "opt" : is_stock(row->kind) ? "stock" : "",
		summary->complete ? 100 * summary->read.median / most_read : 0);
	put_standing(out, row, &row->vs_stock);
	if (comparison->several_kernels)
		put_standing(out, row, &row->vs_kernel);
	html_count(out, "", summary->written.median);
	html_real(out, summary->seconds.median, 2);
	put_spread(out, &summary->seconds);
	fprintf(out, "<td class=\"text %s\">%s", ok ? "" : "bad",
		computed && ok ? "computed" : summary->result);
	if (warned)
		put_owned(out, "; warning ", join_list(row->warnings, ","), "");
	putc('\n', out);
}

static bool starts_size(const struct comparison *comparison, const struct row *row)
{
	return row == comparison->rows || row->cell != row[-1].cell;
}

static void put_table(FILE *out, const struct comparison *comparison)
{
	char size[SIZE_TEXT_MAX];
	double most_read = 1;

	for_each_row(row, comparison)
		most_read = fmax(most_read, row->summary.read.median);
	fputs("<div class=\"scroll\"><table>\n"
	      "<thead><tr><th class=\"text\">Policy<th>Frames<th>Resident<th>Faults\n"
	      "<th>Pages<br>read<th><th><th colspan=\"2\" class=\"text\">Against<br>stock\n", out);
	if (comparison->several_kernels)
		put_owned(out, "<th colspan=\"2\" class=\"text\">Against<br>",
			  kernel_name(comparison, 0), "\n");
	fprintf(out, "<th>Pages<br>written<th>Seconds%s<th><th class=\"text\">Result\n",
		comparison->batches->emulated ? ",<br>emulated" : "");
	for_each_row(row, comparison) {
		if (starts_size(comparison, row) || row->kernel != row[-1].kernel)
			fputs("<tbody>\n", out);
		put_row(out, comparison, row, most_read);
	}
	fprintf(out, "</table></div>\n<p class=\"hint\">Medians, with half the range of the runs.\n"
		"Frames and pages are %s.  <b>Resident</b> is how many frames the memory under\n"
		"test was measured to hold.  <b>Faults</b> are those that waited for the disk.\n"
		"<b>Against stock</b> is pages read for each page that the better stock reclaimer\n"
		"read, with its 95%% confidence interval.\n"
		"%sThe fewest reads at each size are in bold, as is any tie with them.</p>\n",
		format_size(comparison->page_size, size), comparison->several_kernels ?
		"The next column compares each row with the same row on the first kernel.\n" : "");
}

static size_t count_sizes(const struct comparison *comparison)
{
	size_t count = 0;

	for_each_row(row, comparison)
		count += starts_size(comparison, row);
	return count;
}

static bool has_timeline(const struct comparison *comparison, u64 cell)
{
	for_each_row(row, comparison)
		if (row->cell == cell && json_array_size(row->summary.typical->timeline))
			return true;
	return false;
}

static void put_fault_rates(FILE *out, const struct comparison *comparison)
{
	size_t stride = (count_sizes(comparison) - 1) / MAX_RATE_PLOTS + 1, seen = 0;
	char size[SIZE_TEXT_MAX];

	for_each_row(row, comparison) {
		if (!starts_size(comparison, row) || seen++ % stride ||
		    !has_timeline(comparison, row->cell))
			continue;
		fprintf(out, "<h2>Fault rate over time, in %s</h2>\n<p class=\"hint\">Each policy's median run.  A faster pager takes the same faults sooner.</p>\n",
			format_size(row->frames * comparison->page_size, size));
		html_figure(out, plot_fault_rate(comparison, row->cell));
	}
}

static void put_heat_map(FILE *out, const struct comparison *comparison)
{
	const struct batch *batch = comparison->batches, *end = batch + comparison->nr_batches;

	while (batch < end && !batch->heat_map.counts)
		batch++;
	if (batch == end)
		return;
	fprintf(out, "<h2>Address against time</h2>\n<p class=\"hint\">%s\nA diagonal is a sweep, and a horizontal band a hot set.</p>\n",
		comparison->memory == MEMORY_ALL ?
		"From a run of its own: its faults, and the references that each scan found." :
		"From a run of its own, recorded.");
	html_figure(out, plot_heat_map(&batch->heat_map));
}

static void put_figures(FILE *out, const struct comparison *comparison)
{
	fputs("<h2>Pages read against frames</h2>\n", out);
	if (count_sizes(comparison) == 1)
		fputs("<p class=\"hint\">Give --frames several sizes to get curves.</p>\n", out);
	html_figure(out, plot_reads(comparison));
	put_fault_rates(out, comparison);
	put_heat_map(out, comparison);
}

static void put_command(FILE *out, const struct comparison *comparison)
{
	const struct batch *batch = comparison->batches;

	put_owned(out, "<pre>", batch_command(comparison, batch), "</pre>\n");
	if (batch->input.text)
		html_text(out, "<details open><summary>Standard input</summary><pre>\n",
			  batch->input.text, "</pre></details>\n");
	else if (batch->input.bytes && !batch->input.file)
		fprintf(out, "<p class=\"hint\">With %llu bytes on standard input.</p>\n",
			batch->input.bytes);
}

static void put_conditions(FILE *out, const struct comparison *comparison)
{
	fputs("<h2>Conditions</h2>\n", out);
	for (size_t i = 0; i < comparison->nr_batches; i++) {
		if (i == 1)
			fputs("<p class=\"hint\">What differed for the other rows:</p>\n", out);
		fputs("<dl>\n", out);
		draw_conditions(out, batch_conditions(comparison, i));
		if (!i && comparison->batches->folder)
			html_text(out, "<dt>folder<dd>", comparison->batches->folder, "\n");
		fputs("</dl>\n", out);
	}
}

void comparison_draw(const struct document *doc, const char *folder)
{
	const struct comparison *comparison = to_comparison(doc);
	FILE *out = html_open(folder,
			      basename(json_string_value(json_array_get(comparison->program, 0))));

	put_command(out, comparison);
	draw_warnings(out, doc);
	put_table(out, comparison);
	if (comparison->nr_rows)
		put_figures(out, comparison);
	put_conditions(out, comparison);
	html_close(out, folder);
}
