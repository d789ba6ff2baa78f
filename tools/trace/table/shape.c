// SPDX-License-Identifier: GPL-2.0
#include "names.h"
#include "shape.h"

#define LINES_SEEN	24

/**
 * struct line - one of the first that is neither empty nor a comment
 * @text: without blanks around it
 * @start: where it really starts, as a tab there is an empty field
 * @delimiter: what it seems to have
 * @width: its fields, when split so
 * @has_number: one of them is a number
 * @first: the first of them
 */
struct line {
	struct span text;
	const char *start;
	char delimiter;
	int width;
	bool has_number;
	struct span first;
};

/* @model is a line of the commonest kind, and so a row. */
struct opening {
	struct line lines[LINES_SEEN];
	int count;
	const struct line *model;
};

static bool alike(const struct line *a, const struct line *b)
{
	return a->delimiter == b->delimiter && a->width == b->width;
}

static void choose_model(struct opening *opening)
{
	const struct line *lines = opening->lines;
	int best = 0;

	for (int i = 0; i < opening->count; i++) {
		int votes = lines[i].has_number * LINES_SEEN;

		for (int j = 0; j < opening->count; j++)
			votes += alike(&lines[i], &lines[j]) &&
				 lines[i].has_number == lines[j].has_number;
		if (votes >= best) {
			best = votes;
			opening->model = &lines[i];
		}
	}
}

/* Without @delimiter_of, lines are split loosely. */
static void read_opening(struct opening *opening, const struct trace *trace, struct span sample,
			 char (*delimiter_of)(struct span line))
{
	struct span rest = sample, text;
	struct row row;

	opening->count = 0;
	while (opening->count < LINES_SEEN && trace_sample_line(trace, &rest, &text)) {
		struct line *line = &opening->lines[opening->count++];
		const char *before = memrchr(sample.pos, trace->newline, text.pos - sample.pos);

		line->text = text;
		line->start = before ? before + 1 : sample.pos;
		line->delimiter = delimiter_of ? delimiter_of(text) : SPLIT_LOOSELY;
		row_split(&row, (struct span){ line->start, text.end }, line->delimiter);
		line->width = row.count;
		line->has_number = row_has_number(&row);
		line->first = row.count ? row.field[0] : text;
	}
	choose_model(opening);
}

static bool starts_with_number(const struct line *line)
{
	return span_length(line->first) &&
	       (is_digit(*line->first.pos) ||
		(span_length(line->first) > 4 && span_is_number(line->first, 16)));
}

static bool starts_as_data(const struct line *line)
{
	return starts_with_number(line) || trace_parse_operation(line->first) >= 0;
}

/*
 * A line that may be a damaged row is no title, so that it is reported and not
 * dropped.  "Exercise 4" is one, although it has two fields and a number.
 */
static bool is_title(const struct line *line, const struct line *model)
{
	if (starts_with_number(line) || trace_is_lost_number(line->first) ||
	    trace_is_lost_number(line->text))
		return false;
	if (alike(line, model) && line->has_number &&
	    (line->width > 2 || row_delimiter(line->text) != SPLIT_BLANKS))
		return false;
	if (model->has_number && !line->has_number)
		return true;
	return !starts_as_data(line) && (!alike(line, model) || starts_as_data(model));
}

/* How many of the names in @header mean something; 0 unless one is the page's. */
static int count_known(const struct trace *trace, const struct row *header, bool *several_roles)
{
	const char *wanted = trace->options.column;
	int known = 0, pages = 0;

	if (row_has_number(header))
		return 0;
	for (int i = 0; i < header->count; i++) {
		enum role role = name_meaning(header->field[i]).role;

		if (wanted && same_name(header->field[i], span_of(wanted)))
			role = ROLE_PAGE;
		known += role != ROLE_UNKNOWN;
		pages += role == ROLE_PAGE;
	}
	*several_roles = known > pages;
	return pages ? known : 0;
}

/* Split @text into as many names as the rows have fields, if that can be done. */
static bool split_header(struct row *header, struct span text, char delimiter, int width)
{
	static const char spacings[] = { SPLIT_BLANKS, SPLIT_GAPS, SPLIT_NEVER };

	if (delimiter != SPLIT_BLANKS && delimiter != SPLIT_VALUES) {
		row_split(header, text, delimiter);
		return header->count == width;
	}
	for (size_t i = 0; i < sizeof(spacings); i++) {
		row_split(header, text, spacings[i]);
		if (header->count == width)
			return true;
	}
	header->count = 0;
	return false;
}

static int count_filled(const struct row *row)
{
	int filled = 0;

	for (int i = 0; i < row->count; i++)
		filled += !!span_length(row->field[i]);
	return filled;
}

/* Make @text the header if it names the page, and has more known names than *@best. */
static bool try_header(struct shape *shape, const struct trace *trace, struct span text,
		       const struct line *model, int *best)
{
	char delimiter = row_delimiter(span_trim(text));
	bool several_roles, fits, delimited;
	struct row header;
	int known;

	fits = split_header(&header, text, delimiter, model->width);
	delimited = delimiter != SPLIT_BLANKS && count_filled(&header) > 1;
	if (!fits && !(delimited && (delimiter == model->delimiter || model->width == 1)))
		return false;
	known = count_known(trace, &header, &several_roles);
	if (known <= *best)
		return false;

	*best = known;
	shape->header = header;
	shape->header_line = span_trim(text);
	shape->named = true;
	shape->sure = delimited || several_roles;
	shape->width = header.count;
	shape->delimiter = fits ? model->delimiter : delimiter;
	return true;
}

/* The rule under a header, or a row of units that change nothing. */
static bool is_under_header(struct span text, char delimiter)
{
	struct row row;

	row_split(&row, text, delimiter);
	for (int i = 0; i < row.count; i++) {
		struct span field = row.field[i];

		if (span_length(field) > 2 && (*field.pos == '(' || *field.pos == '['))
			field = (struct span){ field.pos + 1, field.end - 1 };
		if (!span_consists_of(field, "-=:+| ") && !span_is_among(field, "s,ms,us,ns,bytes"))
			return false;
	}
	return true;
}

static bool find_named_header(struct shape *shape, const struct trace *trace,
			      const struct opening *opening)
{
	const struct line *line = opening->lines, *end = line + opening->count, *below = NULL;
	int best = 0;

	for (; line < end && line <= opening->lines + TRACE_HEADING_MAX; line++) {
		if (starts_with_number(line) && alike(line, opening->model))
			break;
		if (!line->has_number && try_header(shape, trace, (struct span){ line->start,
						    line->text.end }, opening->model, &best)) {
			shape->top = line->start;
			below = line + 1;
		}
	}
	if (!below)
		return false;
	if (below < end && is_under_header(below->text, below->delimiter))
		below++;
	shape->rows.pos = below < end ? below->start : shape->rows.end;
	return true;
}

/* As numpy and gnuplot have it: "# time page" above the first row. */
static bool find_commented_header(struct shape *shape, const struct trace *trace,
				  struct span sample, const struct line *model)
{
	int best = 0;

	for (const char *pos = sample.pos; pos < shape->rows.pos; ) {
		const char *end = memchr(pos, trace->newline, shape->rows.pos - pos);
		struct span text = span_trim((struct span){ pos, end ? end : shape->rows.pos });

		if (span_starts_with(text, "#") && row_delimiter(text) == model->delimiter)
			try_header(shape, trace, (struct span){ text.pos + 1, text.end }, model,
				   &best);
		pos = end ? end + 1 : shape->rows.pos;
	}
	return best;
}

/* Rows of name=value are their own header. */
static void use_own_names(struct shape *shape, const struct trace *trace,
			  const struct opening *opening)
{
	bool several_roles;
	int others = 0;

	for (int i = 0; i < opening->count; i++)
		others += opening->lines[i].has_number &&
			  opening->lines[i].delimiter != SPLIT_VALUES;
	row_split(&shape->header, opening->model->text, SPLIT_NAMES);
	shape->named = count_known(trace, &shape->header, &several_roles);
	shape->sure = others * 2 < opening->count && (shape->width > 1 || opening->count > 1);
}

/* Under a header that says "key", user:1 is a key and not a name with its value. */
static bool find_header_of_keys(struct shape *shape, const struct trace *trace, struct span sample)
{
	struct shape keyed = *shape;
	struct opening opening;

	read_opening(&opening, trace, sample, row_plain_delimiter);
	if (!find_named_header(&keyed, trace, &opening) ||
	    row_delimiter(keyed.header_line) == SPLIT_VALUES ||
	    !(keyed.sure || (name_meaning(keyed.header.field[0]).flags & NAME_KEY)))
		return false;
	*shape = keyed;
	return true;
}

void shape_find(struct shape *shape, const struct trace *trace, struct span sample, bool loosely)
{
	const struct line *row, *model;
	struct opening opening;

	read_opening(&opening, trace, sample, loosely ? NULL : row_delimiter);
	*shape = (struct shape){ .top = sample.pos, .rows = sample, .delimiter = SPLIT_BLANKS };
	if (!opening.count)
		return;
	model = opening.model;
	shape->delimiter = model->delimiter;
	shape->width = model->width;
	if (!loosely && (model->delimiter == SPLIT_VALUES ? find_header_of_keys(shape, trace, sample) :
							    find_named_header(shape, trace, &opening)))
		return;

	for (row = opening.lines; row < model && is_title(row, model); row++)
		if (row == opening.lines + TRACE_HEADING_MAX)
			break;
	shape->top = row->start;
	shape->rows.pos = row->start;
	if (model->delimiter == SPLIT_VALUES) {
		use_own_names(shape, trace, &opening);
	} else if (!loosely && !find_commented_header(shape, trace, sample, model) &&
		   row > opening.lines && !row[-1].has_number && alike(&row[-1], model)) {
		row--;
		row_split(&shape->header, (struct span){ row->start, row->text.end },
			  row->delimiter);
		shape->header_line = row->text;
		shape->sure = row->delimiter != SPLIT_BLANKS && row->width > 1 &&
			      span_length(row->first) > 1;
		if (shape->sure)
			shape->top = row->start;
	}
}
