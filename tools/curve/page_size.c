// SPDX-License-Identifier: GPL-2.0
/*
 * Faults, fragmentation and page table against page size, in a memory of fixed size.
 *
 * The textbook's overhead for a process of s bytes, with pages of p bytes and table
 * entries of e, is se/p + p/2, and is least at p = sqrt(2se).  That counts half a
 * page wasted in all; the measured fragmentation is what every page wastes.
 */
#include <math.h>
#include <stdlib.h>

#include "base/parse.h"
#include "base/util.h"
#include "curve.h"

/* The bytes that a trace of addresses touches are counted in units of this. */
#define GRAIN			64
#define DEFAULT_ENTRY_SIZE	8

struct row {
	u64 page_size;
	u64 pages;
	u64 frames;
	struct sim_job *jobs;	/* NULL if the memory does not hold a page */
};

struct study {
	struct policy_spec *policies;
	size_t nr_policies;
	struct row *rows;
	size_t nr_rows;
	u64 unit;		/* bytes in a page of the source */
	u64 grain;		/* and in the smallest that is counted */
	u64 touched;		/* bytes */
	u64 memory, entry_size, process_size;
};

static u64 fragmentation(const struct study *study, const struct row *row)
{
	return row->pages * row->page_size - study->touched;
}

static u64 table_bytes(const struct study *study, const struct row *row)
{
	return row->pages * study->entry_size;
}

static double textbook_overhead(const struct study *study, double page_size)
{
	return (double)study->process_size * study->entry_size / page_size + page_size / 2;
}

static double optimum(const struct study *study)
{
	return sqrt(2. * study->process_size * study->entry_size);
}

static void make_rows(struct study *study, const char *text)
{
	char unit[SIZE_TEXT_MAX], range[64];
	size_t i;
	u32 *sizes;

	snprintf(range, sizeof(range), "%llu-%llu*2", max(study->grain, 256ULL),
		 min_t(u64, max(study->grain * 64, 65536ULL), MAX_FRAMES));
	sizes = parse_frames_list("--page-sizes", text ?: range, 1, &study->nr_rows);
	study->nr_rows = sort_unique(sizes, study->nr_rows);
	study->rows = xcalloc(study->nr_rows, sizeof(*study->rows));
	for (i = 0; i < study->nr_rows; i++) {
		if (sizes[i] & (sizes[i] - 1))
			die_usage("--page-sizes: %u is not a power of two", sizes[i]);
		if (sizes[i] < study->grain)
			die_usage("--page-sizes: %u is less than the trace's own unit, %s", sizes[i],
				  format_size(study->grain, unit));
		study->rows[i].page_size = sizes[i];
	}
	free(sizes);
}

/* Read what is left, and return the number of pages that were referenced. */
static u64 count_pages(struct source *source)
{
	const struct event *event;
	size_t length = 0;
	struct chunk chunk;
	bool *seen = NULL;
	u64 pages = 0;

	while (source_next(source, &chunk)) {
		extend_array(seen, &length, chunk.nr_pages);
		for (event = chunk.events; event < chunk.events + chunk.count; event++) {
			if (is_reference(event) && !seen[event->id]) {
				seen[event->id] = true;
				pages++;
			}
		}
	}
	free(seen);
	return pages;
}

static void measure(struct curve *curve, struct study *study, struct row *row)
{
	unsigned int shift = ilog2(row->page_size / study->unit);
	u32 frames;

	source_rewind(curve->source, shift);
	row->pages = count_pages(curve->source);
	row->frames = study->memory / row->page_size;
	if (!row->frames)
		return;
	frames = min_t(u64, row->frames, MAX_FRAMES);
	row->jobs = sim_jobs(&curve->options, study->policies, study->nr_policies, &frames, 1);
	source_rewind(curve->source, shift);
	sim_run(curve->source, row->jobs, study->nr_policies, curve->options.threads);
}

static void put_size(struct table *table, double bytes, enum table_format format)
{
	char text[SIZE_TEXT_MAX];

	if (format == TABLE_TEXT)
		table_number(table, format_size(llround(bytes), text));
	else
		table_real(table, bytes, 0);
}

static void put_faults(struct table *table, const struct row *row, size_t policy)
{
	if (row->jobs)
		table_count(table, row->jobs[policy].result.faults);
	else
		table_none(table);
}

static void put_overheads(struct table *table, const struct study *study, const struct row *row,
			  enum table_format format)
{
	put_size(table, row->page_size, format);
	table_count(table, row->frames);
	table_count(table, row->pages);
	put_size(table, fragmentation(study, row), format);
	put_size(table, table_bytes(study, row), format);
	put_size(table, textbook_overhead(study, row->page_size), format);
}

#define OVERHEADS	"page_size,frames,pages,fragmentation,page_table,textbook_overhead"

static void print_for_people(const struct study *study)
{
	char memory[SIZE_TEXT_MAX], size[SIZE_TEXT_MAX], best[SIZE_TEXT_MAX];
	struct table *table = table_new(OVERHEADS);
	size_t i, j;

	for (j = 0; j < study->nr_policies; j++)
		table_column(table, study->policies[j].label);
	for (i = 0; i < study->nr_rows; i++) {
		put_overheads(table, study, &study->rows[i], TABLE_TEXT);
		for (j = 0; j < study->nr_policies; j++)
			put_faults(table, &study->rows[i], j);
	}
	table_print(table, TABLE_TEXT, stdout);
	table_free(table);
	printf("\nThe policies' columns are faults in %s of memory.\n"
	       "With s = %s and e = %llu, the overhead se/p + p/2 is least at p = sqrt(2se) = %s.\n",
	       format_size(study->memory, memory), format_size(study->process_size, size),
	       study->entry_size, format_size(llround(optimum(study)), best));
}

static void print_for_programs(const struct study *study, enum table_format format)
{
	struct table *table = table_new(OVERHEADS ",optimum,policy,faults");
	size_t i, j;

	for (i = 0; i < study->nr_rows; i++) {
		for (j = 0; j < study->nr_policies; j++) {
			put_overheads(table, study, &study->rows[i], format);
			put_size(table, optimum(study), format);
			table_text(table, study->policies[j].label);
			put_faults(table, &study->rows[i], j);
		}
	}
	table_print(table, format, stdout);
	table_free(table);
}

static void draw(const struct study *study, struct plot *faults, struct plot *overhead)
{
	const struct row *row, *end = study->rows + study->nr_rows;
	size_t i;

	*faults = (struct plot){
		.x_label = "page size", .log_x = true, .x_bytes = true, .log_y = true,
	};
	*overhead = *faults;
	faults->y_label = "faults in a memory of fixed size";
	faults->below = overhead;
	overhead->y_label = "overhead (bytes)";

	for (i = 0; i < study->nr_policies; i++) {
		plot_series(faults, study->policies[i].label, PLOT_LINE);
		for (row = study->rows; row < end && row->jobs; row++)
			plot_point(faults, row->page_size, row->jobs[i].result.faults);
	}
	plot_series(overhead, "fragmentation", PLOT_LINE);
	for (row = study->rows; row < end; row++)
		plot_point(overhead, row->page_size, fragmentation(study, row));
	plot_series(overhead, "page table", PLOT_LINE);
	for (row = study->rows; row < end; row++)
		plot_point(overhead, row->page_size, table_bytes(study, row));
	plot_series(overhead, "se/p + p/2", PLOT_DASHED);
	for (row = study->rows; row < end; row++)
		plot_point(overhead, row->page_size, textbook_overhead(study, row->page_size));
	plot_series(overhead, "p = √(2se)", PLOT_RINGS);
	plot_point(overhead, optimum(study), textbook_overhead(study, optimum(study)));
}

void curve_page_size(struct curve *curve)
{
	struct trace_options options = curve->options.trace;
	struct study study = { .entry_size = curve->entry_size ?: DEFAULT_ENTRY_SIZE };
	char text[SIZE_TEXT_MAX];
	size_t i;

	if (options.page_size & (options.page_size - 1))
		die_usage("--by-page-size needs a --page-size that is a power of two");
	options.page_size = 1;
	curve->source = source_open(curve->options.path, &options, true);
	study.unit = trace_page_size(curve->source->trace);
	if (!study.unit) {
		study.unit = curve->options.trace.page_size ?: 4096;
		note("the trace has pages, not addresses: assuming %s each, all of it used (see --page-size)",
		     format_size(study.unit, text));
	}
	study.grain = max_t(u64, study.unit, GRAIN);
	study.policies = sim_policies(&curve->options, curve->source, &study.nr_policies);
	make_rows(&study, curve->page_sizes);

	source_rewind(curve->source, ilog2(study.grain / study.unit));
	study.touched = count_pages(curve->source) * study.grain;
	study.process_size = curve->process_size ?: study.touched;
	study.memory = curve->memory ?: max(roundup_pow_of_two(study.touched) / 2,
					    study.rows->page_size);
	if (study.memory < study.rows->page_size)
		die_usage("--memory does not hold one page of the smallest size");
	for (i = 0; i < study.nr_rows; i++)
		measure(curve, &study, &study.rows[i]);

	if (curve->options.format == TABLE_TEXT)
		print_for_people(&study);
	else
		print_for_programs(&study, curve->options.format);
	draw(&study, &curve->plot, &curve->second_plot);
	for (i = 0; i < study.nr_rows; i++)
		free(study.rows[i].jobs);
	free(study.rows);
	free(study.policies);
}
