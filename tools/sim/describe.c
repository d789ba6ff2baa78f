// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "base/util.h"
#include "describe.h"
#include "pagemap.h"

#define LINES_SHOWN	10
#define EVENTS_SHOWN	12	/* of one line */
#define TEXT_SHOWN	48	/* bytes of it */

struct totals {
	u64 events[TRACE_DISCARD + 1];
	struct pagemap pages;
	struct pagemap processes;
};

/* The events of one line, as they would be typed. */
struct line {
	u64 number;
	u64 count;
	char events[EVENTS_SHOWN * (TRACE_NAME_MAX + sizeof(" w@4294967295"))];
};

static void count_events(struct totals *totals, const struct trace_ref *refs, ssize_t count)
{
	for (const struct trace_ref *ref = refs; ref < refs + count; ref++) {
		totals->events[ref->kind]++;
		if (ref->kind == TRACE_READ || ref->kind == TRACE_WRITE) {
			pagemap_id(&totals->pages, ref->page);
			pagemap_id(&totals->processes, ref->pid);
		}
	}
}

static void add_event(struct line *line, const struct trace *trace, const struct trace_ref *ref)
{
	static const char *const marks[] = { "", "w", "", "!" };
	char name[TRACE_NAME_MAX], *end = strchr(line->events, '\0');

	if (line->count++ >= EVENTS_SHOWN)
		return;
	end += sprintf(end, "%s%s%s", end > line->events ? " " : "",
		       ref->kind == TRACE_TICK ? "|" : trace_page_name(trace, ref->page, name),
		       marks[ref->kind]);
	if (ref->kind != TRACE_TICK && ref->pid && !strchr(name, ':'))
		sprintf(end, "@%u", ref->pid);
}

static void put_line(struct table *table, const struct trace *trace, const struct line *line)
{
	char *text = trace_line_text(trace, line->number), *cell;

	if (line->number)
		table_count(table, line->number);
	else
		table_none(table);

	for (char *tab = text; tab && (tab = strchr(tab, '\t')); )
		*tab = ' ';
	cell = text ? xasprintf("%.*s%s", TEXT_SHOWN, text, strlen(text) > TEXT_SHOWN ? "..." : "") :
		      NULL;
	table_text(table, cell);
	free(cell);
	free(text);

	if (line->count > EVENTS_SHOWN)
		cell = xasprintf("%s and %llu more", line->events, line->count - EVENTS_SHOWN);
	else
		cell = xstrdup(line->events);
	table_text(table, cell);
	free(cell);
}

/* What was understood is shown even if an error follows.  Returns as trace_read() last did. */
static ssize_t show_first_lines(struct trace *trace, struct totals *totals)
{
	struct table *table = table_new("line,text,references");
	struct line line = {};
	struct trace_ref ref;
	int shown = 0;
	ssize_t got;

	while (shown < LINES_SHOWN && (got = trace_read(trace, &ref, 1)) > 0) {
		count_events(totals, &ref, 1);
		if (line.count && trace_line(trace) != line.number) {
			put_line(table, trace, &line);
			line = (struct line){};
			shown++;
		}
		line.number = trace_line(trace);
		add_event(&line, trace, &ref);
	}
	if (line.count && shown < LINES_SHOWN)
		put_line(table, trace, &line);

	putchar('\n');
	table_print(table, TABLE_TEXT, stdout);
	putchar('\n');
	table_free(table);
	return got;
}

static void print_totals(const struct trace *trace, const struct totals *totals,
			 enum table_format format)
{
	struct table *table =
		table_new("format,references,reads,writes,pages,processes,ticks,discards");

	table_text(table, trace_format(trace));
	table_count(table, totals->events[TRACE_READ] + totals->events[TRACE_WRITE]);
	table_count(table, totals->events[TRACE_READ]);
	table_count(table, totals->events[TRACE_WRITE]);
	table_count(table, totals->pages.count);
	table_count(table, totals->processes.count);
	table_count(table, totals->events[TRACE_TICK]);
	table_count(table, totals->events[TRACE_DISCARD]);
	table_print(table, format, stdout);
	table_free(table);
}

void describe_trace(const char *path, const struct trace_options *options,
		    enum table_format format)
{
	struct trace *trace = trace_open(path, options);
	struct trace_ref refs[TRACE_BATCH];
	struct totals totals = {};
	ssize_t got = 1;

	if (!trace)
		die("%s", trace_error());
	if (format == TABLE_TEXT) {
		trace_explain(trace, stdout);
		got = show_first_lines(trace, &totals);
		flush_output();
	}
	while (got > 0) {
		got = trace_read(trace, refs, TRACE_BATCH);
		count_events(&totals, refs, max_t(ssize_t, got, 0));
	}
	if (got < 0)
		die("%s", trace_error());

	print_totals(trace, &totals, format);
	pagemap_free(&totals.pages);
	pagemap_free(&totals.processes);
	trace_close(trace);
}
