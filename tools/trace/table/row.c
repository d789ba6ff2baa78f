// SPDX-License-Identifier: GPL-2.0
#include "row.h"

static bool ends_field(const char *pos, const char *end, char delimiter)
{
	switch (delimiter) {
	case SPLIT_BLANKS:
		return is_blank(*pos);
	case SPLIT_GAPS:
		return *pos == ' ' && pos + 1 < end && pos[1] == ' ';
	case SPLIT_NEVER:
		return false;
	}
	return *pos == delimiter;
}

/* Where the first field of @rest ends.  Delimiters between quotes do not count. */
static const char *field_end(struct span rest, char delimiter)
{
	bool quoted = false;

	for (; rest.pos < rest.end; rest.pos++) {
		if (*rest.pos == '"')
			quoted = !quoted;
		else if (!quoted && ends_field(rest.pos, rest.end, delimiter))
			break;
	}
	return rest.pos;
}

static struct span unquote(struct span field)
{
	field = span_trim(field);
	if (span_length(field) >= 2 && *field.pos == '"' && field.end[-1] == '"')
		field = span_trim((struct span){ field.pos + 1, field.end - 1 });
	return field;
}

static void split_strictly(struct row *row, struct span line, char delimiter)
{
	bool spaced = delimiter == SPLIT_BLANKS || delimiter == SPLIT_GAPS;

	while (row->count < MAX_COLUMNS) {
		const char *end;

		if (spaced)
			line = span_trim(line);
		if (spaced && row->count && span_is_comment(line))
			break;
		end = field_end(line, delimiter);
		row->field[row->count++] = unquote((struct span){ line.pos, end });
		if (delimiter == SPLIT_BLANKS && end > line.pos && end[-1] == ':')
			row->field[row->count - 1].end--;
		if (end == line.end)
			break;
		line.pos = end + 1;
	}
}

/* Nearly every row of a long table has no quotes, and a single byte between its fields. */
static void split_plainly(struct row *row, struct span line, char delimiter)
{
	struct span *field = row->field;

	for (const char *p = line.pos; field < row->field + MAX_COLUMNS; line.pos = ++p) {
		while (p < line.end && *p != delimiter)
			p++;
		*field++ = span_trim((struct span){ line.pos, p });
		if (p == line.end)
			break;
	}
	row->count = field - row->field;
}

static void split_loosely(struct row *row, struct span line)
{
	struct span *field = row->field;

	for (const char *p = line.pos; field < row->field + MAX_COLUMNS; field++) {
		while (p < line.end && is_separator(*p))
			p++;
		if (p == line.end || span_is_comment((struct span){ p, line.end }))
			break;
		field->pos = p++;
		while (p < line.end && !is_separator(*p))
			p++;
		field->end = p - (p[-1] == ':');
	}
	row->count = field - row->field;
}

static bool is_between_pairs(char c)
{
	return c != '"' && (is_separator(c) || c == '{' || c == '}' || c == '[' || c == ']');
}

/* Take a name or a value off @line, with the blanks after it. */
static struct span take_half(struct span *line, bool name)
{
	struct span half = { line->pos, line->pos };
	bool quoted = false;

	for (; half.end < line->end; half.end++) {
		if (*half.end == '"')
			quoted = !quoted;
		else if (!quoted && (is_between_pairs(*half.end) ||
				     (name && (*half.end == '=' || *half.end == ':'))))
			break;
	}
	*line = span_trim((struct span){ half.end, line->end });
	return unquote(half);
}

/* A line with anything but pairs in it has no fields. */
static void split_pairs(struct row *row, struct span line, bool names)
{
	while (row->count < MAX_COLUMNS) {
		struct span name, value;

		while (line.pos < line.end && is_between_pairs(*line.pos))
			line.pos++;
		if (line.pos == line.end)
			break;
		name = take_half(&line, true);
		if (!span_length(name) || !is_letter(*name.pos) || !span_length(line) ||
		    (*line.pos != '=' && *line.pos != ':')) {
			row->count = 0;
			break;
		}
		line = span_trim((struct span){ line.pos + 1, line.end });
		value = take_half(&line, false);
		row->field[row->count++] = names ? name : value;
	}
}

void row_split(struct row *row, struct span line, char delimiter)
{
	row->count = 0;
	if (delimiter == SPLIT_LOOSELY)
		split_loosely(row, line);
	else if (delimiter == SPLIT_VALUES || delimiter == SPLIT_NAMES)
		split_pairs(row, line, delimiter == SPLIT_NAMES);
	else if (delimiter == SPLIT_BLANKS || delimiter == SPLIT_GAPS || delimiter == SPLIT_NEVER ||
		 memchr(line.pos, '"', span_length(line)))
		split_strictly(row, line, delimiter);
	else
		split_plainly(row, line, delimiter);

	while (row->count && !span_length(row->field[row->count - 1]))
		row->count--;
}

char row_delimiter(struct span line)
{
	struct row row;

	row_split(&row, line, SPLIT_VALUES);
	return row.count ? SPLIT_VALUES : row_plain_delimiter(line);
}

char row_plain_delimiter(struct span line)
{
	for (const char *delimiter = "\t;,|"; *delimiter; delimiter++)
		if (memchr(line.pos, *delimiter, span_length(line)) &&
		    field_end(line, *delimiter) != line.end)
			return *delimiter;
	return SPLIT_BLANKS;
}

bool row_has_number(const struct row *row)
{
	for (const struct span *field = row->field; field < row->field + row->count; field++)
		if ((span_length(*field) && is_digit(*field->pos)) ||
		    (span_length(*field) > 4 && span_is_number(*field, 16)))
			return true;
	return false;
}
