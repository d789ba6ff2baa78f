// SPDX-License-Identifier: GPL-2.0
/* Tables with a request a row. */
#include "columns.h"

#define HEADER_KEPT	1024
#define DEVICE_NAME_MAX	4096

/**
 * struct table - the state of the reader
 * @examined: @evidence has been gathered
 * @delimiter: of the rows
 * @width: no row has more fields than this
 * @least_width: nor fewer than this
 * @swaps: as LAYOUT_SWAPS
 * @lone_process: a column was taken for the process only because it never changed
 * @pid: what it has
 * @header: a copy of its line, which comes again where files were joined
 * @names_hash: for rows of name=value, which must all have the same names
 */
struct table {
	struct evidence evidence;
	bool examined;
	struct columns columns;
	char delimiter;
	int width, least_width;
	bool swaps;
	bool lone_process;
	uint64_t pid;
	char header[HEADER_KEPT];
	uint64_t names_hash;
	struct row row;
};

static bool table_detect(const struct trace *trace, struct span sample)
{
	struct table *table = trace->state;

	table->examined = true;
	return evidence_gather(&table->evidence, trace);
}

static uint64_t hash_names(const struct row *names)
{
	uint64_t hash = 0;

	for (int i = 0; i < names->count; i++, hash *= 31)
		for (const char *p = names->field[i].pos; p < names->field[i].end; p++)
			hash = hash * 31 + lower_letter(*p);
	return hash;
}

static int table_start(struct trace *trace)
{
	struct table *table = trace->state;
	const struct shape *shape = &table->evidence.shape;
	const char *process_column = trace->options.process_column;
	const struct layout *layout;
	int chosen;

	if (!table->examined)
		evidence_gather(&table->evidence, trace);
	if (!shape->width)
		return trace_fail("%s: the trace is empty: it has no references", trace->name);
	while ((chosen = columns_choose(&table->columns, trace, &table->evidence)) == COLUMNS_AGAIN)
		evidence_gather(&table->evidence, trace);
	if (chosen)
		return -1;
	table->lone_process = *trace->reading && trace->options.process_column != process_column;

	if (table->lone_process)
		table->pid = table->evidence.profiles.column[table->columns.process].least;
	table->delimiter = shape->delimiter;
	table->width = shape->width;
	table->least_width = shape->header.count || (trace->options.column && !*trace->reading) ?
			     0 : shape->width;
	table->names_hash = hash_names(&shape->header);
	if (span_length(shape->header_line) && span_length(shape->header_line) < HEADER_KEPT)
		memcpy(table->header, shape->header_line.pos, span_length(shape->header_line));

	layout = table->evidence.layout;
	if (layout) {
		trace->format_name = layout->name;
		table->swaps = (layout->flags & LAYOUT_SWAPS) && !shape->named &&
			       table->columns.operation != NO_COLUMN;
	}
	if (layout && !shape->named) {
		table->least_width = layout_least_width(layout);
		table->width = layout->flags & LAYOUT_RAGGED ? MAX_COLUMNS :
			       (int)strlen(layout->pattern);
	}
	if (table->least_width < table->columns.needed)
		table->least_width = table->columns.needed;

	trace_skip_heading(trace, shape->top);
	trace_skip_to(trace, shape->rows.pos);
	return 0;
}

/* A quoted field can hold line breaks.  Grow @line, which was just read, over them. */
static int join_quoted_lines(struct trace *trace, struct span *line)
{
	struct stream *in = trace->in;
	bool quoted = false;

	for (const char *p = line->pos; p < line->end; p++)
		quoted ^= *p == '"';
	if (!quoted)
		return 0;

	in->pos = (char *)line->pos;
	if (stream_fill(in, TRACE_LINE_MAX))
		return -1;
	quoted = false;
	for (line->pos = in->pos; in->pos < in->end; in->pos++) {
		if (*in->pos == '"')
			quoted = !quoted;
		else if (*in->pos == trace->newline && !quoted)
			break;
	}
	line->end = in->pos;
	if (quoted)
		return trace_bad_line(trace, *line, "has a quote that is never closed");

	for (const char *p = line->pos; p < line->end; p++)
		trace->line += *p == trace->newline;
	in->pos += in->pos < in->end;
	return 0;
}

static bool ends_with_empty_field(const struct table *table, struct span line)
{
	line.pos = table->row.field[table->row.count - 1].end;
	return strchr("\t;,|", table->delimiter) &&
	       memchr(line.pos, table->delimiter, span_length(line));
}

static int split_row(struct trace *trace, struct span *line)
{
	struct table *table = trace->state;
	struct row *row = &table->row;

	if (table->delimiter == SPLIT_VALUES) {
		row_split(row, *line, SPLIT_NAMES);
		if (row->count && hash_names(row) != table->names_hash)
			return trace_bad_line(trace, span_trim(*line),
					      "does not have the same names as the other rows; each row must be on one line, as jq -c '.[]' puts it");
	} else if (table->delimiter != SPLIT_LOOSELY && memchr(line->pos, '"', span_length(*line)) &&
		   join_quoted_lines(trace, line)) {
		return -1;
	}
	row_split(row, *line, table->delimiter);
	if (row->count >= table->least_width && row->count <= table->width)
		return 0;

	if (!row->count && span_consists_of(span_trim(*line), "[]|,"))	/* the end of a JSON array */
		return 0;
	if (row->count && row->count < table->width && ends_with_empty_field(table, *line)) {
		while (row->count < table->width)
			row->field[row->count++] = (struct span){ line->end, line->end };
		return 0;
	}
	return trace_bad_line(trace, span_trim(*line), "has %d fields, and the table has %d",
			      row->count, table->width < MAX_COLUMNS ? table->width :
								       table->least_width);
}

#define SKIP_ROW	(-2)

/* 0 and r read, 1 and w write, 2 and i fetch, 3 and m are other reads; the rest flush. */
static int dinero_kind(struct span label)
{
	if (span_is_among(label, "0,2,3,r,i,m"))
		return TRACE_READ;
	if (span_is_among(label, "1,w"))
		return TRACE_WRITE;
	return span_is_among(label, "4,5,c,v") ? SKIP_ROW : -1;
}

/* An enum trace_kind, SKIP_ROW, or -1. */
static int parse_kind(struct trace *trace, const struct columns *columns, struct span field)
{
	int kind = -1;

	if (columns->style == OPERATION_LISTED)
		return span_is_among(field, columns->writes) ? TRACE_WRITE : TRACE_READ;
	if (!span_length(field)) {
		trace_remark(trace, "took", "with no operation for reads");
		return TRACE_READ;
	}

	if (columns->style == OPERATION_DINERO) {
		kind = dinero_kind(field);
	} else if (columns->style == OPERATION_WORDS) {
		kind = is_digit(*field.pos) ? -1 : trace_parse_operation(field);
		if (kind < 0)
			kind = trace_parse_scsi(field);
	} else if (parse_truth(field) >= 0) {
		kind = parse_truth(field) == (columns->style == OPERATION_TRUE_WRITES) ?
		       TRACE_WRITE : TRACE_READ;
	}
	if (kind == -1)
		trace_bad_line(trace, field, "is not R, W or another known operation; list those that write with --writes, or give --op-column none");
	return kind;
}

static int parse_process(struct trace *trace, const struct columns *columns, struct span field,
			 struct trace_run *run)
{
	const struct table *table = trace->state;
	struct span digits = field;
	uint64_t pid;

	if (columns->named_processes && span_length(field)) {
		pid = dictionary_number(&trace->processes, field) + 1;
		if (!pid)
			return -1;
	} else {
		digits.pos += span_length(field) > 1 && lower_letter(*field.pos) == 'p';
		if (!span_value(digits, 10, &pid) || pid > UINT32_MAX)
			return trace_bad_line(trace, field, "is not a process number");
	}
	if (table->lone_process && pid != table->pid)
		return trace_bad_line(trace, field, "is the first change in column %d; if it is a process, give --process-column %d, and if not, give --process-column none",
				      columns->process + 1, columns->process + 1);
	run->pid = pid;
	run->owner = columns->private ? TRACE_OF_PROCESS : TRACE_SHARED;
	return 0;
}

/* The device's name is its fields, with slashes between them. */
static int parse_device(struct trace *trace, const struct columns *columns,
			const struct span *field, struct trace_run *run)
{
	char name[DEVICE_NAME_MAX], *end = name;

	for (int i = 0; i < columns->nr_devices; i++) {
		struct span part = field[columns->devices[i]];

		if (!span_length(part) || span_length(part) >= sizeof(name) - (end - name))
			return trace_bad_line(trace, part, "is no name for a device; see --device-column");
		end = mempcpy(end, part.pos, span_length(part));
		*end++ = '/';
	}
	return trace_set_device(trace, (struct span){ name, end - 1 }, run);
}

static int parse_pages(struct trace *trace, const struct columns *columns, struct span line,
		       const struct span *field, struct trace_run *run)
{
	uint64_t number = 0, size;

	if (columns->size == NO_COLUMN) {
		run->length = 1;
		return trace_parse_page(trace, field[columns->page], &run->page);
	}
	if (!columns->objects && !span_value(field[columns->page], trace->radix, &number))
		return trace_bad_page(trace, field[columns->page]);
	if (!span_value(field[columns->size], columns->size_radix, &size))
		return trace_bad_line(trace, field[columns->size],
				      "is not a size; to do without, give --size-column none");
	return trace_cover(trace, line, number, size, columns->size_unit, run);
}

static int parse_row(struct trace *trace, struct span line, struct trace_run *run)
{
	struct table *table = trace->state;
	const struct columns *columns = &table->columns;
	struct span *field = table->row.field;

	if (table->swaps && span_length(field[columns->operation]) > 1 &&
	    trace_parse_access(field[columns->page]) >= 0) {
		struct span first = field[0];

		field[0] = field[1];
		field[1] = first;
	}
	if (columns->operation != NO_COLUMN) {
		int kind = parse_kind(trace, columns, field[columns->operation]);

		if (kind == SKIP_ROW)
			trace_remark(trace, "skipped", "that flush a cache");
		if (kind < 0)
			return kind == SKIP_ROW ? 0 : -1;
		run->kind = kind;
	}
	if (columns->process != NO_COLUMN &&
	    parse_process(trace, columns, field[columns->process], run))
		return -1;
	if (columns->nr_devices && parse_device(trace, columns, field, run))
		return -1;
	return parse_pages(trace, columns, line, field, run);
}

static int table_parse(struct trace *trace, struct span line, struct trace_run *run)
{
	struct table *table = trace->state;

	if (*line.pos == *table->header && span_equals(span_trim(line), span_of(table->header))) {
		trace_remark(trace, "skipped", "like the header");
		return 0;
	}
	if (split_row(trace, &line))
		return -1;
	return table->row.count ? parse_row(trace, line, run) : 0;
}

static void table_explain(const struct trace *trace, FILE *out)
{
	const struct table *table = trace->state;

	fprintf(out, "columns: %s\n", table->columns.summary);
}

const struct trace_format trace_format_table = {
	.name = "csv",
	.state_size = sizeof(struct table),
	.detect = table_detect,
	.start = table_start,
	.read = trace_read_lines,
	.parse = table_parse,
	.explain = table_explain,
};
