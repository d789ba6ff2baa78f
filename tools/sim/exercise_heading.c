// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>

#include "base/util.h"
#include "exercise_heading.h"

#define NAME_WORDS	5	/* "time of the last use" */

/* As the books head them, without spaces or punctuation.  The first is ours. */
static const struct {
	const char *name, *others;
} names[NR_EXERCISE_COLUMNS] = {
	[COLUMN_PAGE] = { "page", "virtualpage,logicalpage,vpn" },
	[COLUMN_FRAME] = { "frame", "pageframe,physicalframe,physicalpage,pfn,ppn" },
	[COLUMN_LOADED] = { "loaded",
		"load,loadtime,loadedtime,loadingtime,timeloaded,loadedat,timeofloading,arrival,arrivaltime" },
	[COLUMN_USED] = { "used",
		"lastuse,lastused,lastref,lastreference,lastreferenced,lastaccess,lastaccessed,timestamp,timeoflastuse,timeoflastreference,timeoflastaccess,timereferenced,lastusetime,lastreftime,lastreferencetime,lastaccesstime,referencetime,accesstime" },
	[COLUMN_R] = { "R", "ref,reference,referenced,use,u,accessed" },
	[COLUMN_M] = { "M", "mod,modify,modified,dirty,d" },
	[COLUMN_VALID] = { "V", "valid,validinvalid,present,presentabsent,resident" },
	[COLUMN_COUNTER] = { "counter", "count,frequency,referencecount,usecount" },
};

const char *column_name(enum exercise_column column)
{
	return names[column].name;
}

static bool is_called(enum exercise_column column, struct span letters)
{
	return span_is(letters, names[column].name) || span_is_among(letters, names[column].others);
}

/* Also "page number" and "dirty bit".  A "used bit" is R, though "used" is a time. */
static enum exercise_column column_called(struct span letters)
{
	for (enum exercise_column column = 0; column < NR_EXERCISE_COLUMNS; column++) {
		bool is_bit = column == COLUMN_R || column == COLUMN_M || column == COLUMN_VALID;
		const char *endings = is_bit ? "bit,flag" :
				      column <= COLUMN_FRAME ? "number,num,no,nr,id" : "";

		if (is_called(column, letters))
			return column;
		for (const char *cut = letters.pos + 1; cut < letters.end; cut++)
			if (span_is_among((struct span){ cut, letters.end }, endings) &&
			    is_called(column, (struct span){ letters.pos, cut }))
				return column;
	}
	return span_is_among(letters, "usedbit,usedflag") ? COLUMN_R : COLUMN_UNKNOWN;
}

static enum exercise_column column_headed(struct span text)
{
	char letters[EXERCISE_WORD_MAX], *end = letters;

	for (; text.pos < text.end; text.pos++) {
		if (end == letters + sizeof(letters))
			return COLUMN_UNKNOWN;
		if (!ispunct((u8)*text.pos) && !is_blank(*text.pos))
			*end++ = *text.pos;
	}
	return column_called((struct span){ letters, end });
}

static void add_column(struct heading *heading, enum exercise_column column, struct span name)
{
	if (heading->count == MAX_COLUMNS)
		bad_line(heading->line, "a table has at most %d columns", MAX_COLUMNS);
	heading->names[heading->count] = name;
	heading->columns[heading->count++] = column;
	if (column == COLUMN_UNKNOWN)
		return;
	if (heading->has[column])
		heading->repeated = column;
	heading->has[column] = true;
	heading->nr_known++;
}

/* The column that the first words of @text name, with as many as can be; or else its first word. */
static enum exercise_column longest_name(struct span text, struct span *name)
{
	enum exercise_column column = COLUMN_UNKNOWN;
	struct span words = { text.pos, text.pos };

	*name = words;
	for (int count = 0; count < NAME_WORDS && words.end < text.end; count++) {
		while (words.end < text.end && is_blank(*words.end))
			words.end++;
		while (words.end < text.end && !is_blank(*words.end))
			words.end++;
		if (!count || column_headed(words) != COLUMN_UNKNOWN) {
			column = column_headed(words);
			*name = words;
		}
	}
	return column;
}

/* Whether the name that @text begins with is one word, though two would make a name as well. */
static bool word_stands_alone(const struct heading *heading, struct span text)
{
	struct span word = span_next_word(&text), next;
	enum exercise_column after = longest_name(span_trim(text), &next);

	/* "page frame" is two columns, unless another holds the page. */
	if (span_is(word, "page") && after == COLUMN_FRAME)
		return !heading->has[COLUMN_PAGE] &&
		       !span_contains((struct span){ next.end, heading->line->span.end }, "page");
	/* "loaded time stamp" */
	return span_is(word, "loaded") && after == COLUMN_USED;
}

/* Names with only blanks between them.  Returns the first word that is none. */
static struct span add_words(struct heading *heading, struct span text)
{
	while (span_length(text)) {
		struct span name, rest = text;
		enum exercise_column column =
			longest_name(word_stands_alone(heading, text) ? span_next_word(&rest) : text,
				     &name);

		if (column == COLUMN_UNKNOWN)
			return name;
		add_column(heading, column, name);
		text = span_trim((struct span){ name.end, text.end });
	}
	return text;
}

static void add_cell(struct heading *heading, struct span cell)
{
	const char *bracket = memchr(cell.pos, '(', span_length(cell));
	enum exercise_column column = column_headed(cell);
	struct heading with_words = *heading;

	/* "Loaded (ms)" */
	if (column == COLUMN_UNKNOWN && bracket)
		column = column_headed((struct span){ cell.pos, bracket });
	if (column == COLUMN_UNKNOWN && span_length(cell) &&
	    !span_length(add_words(&with_words, cell)))
		*heading = with_words;
	else
		add_column(heading, column, cell);
}

/* Markdown may put a bar before the first cell. */
static struct span without_border(struct span line)
{
	struct span trimmed = span_trim(line);

	if (span_length(trimmed) && *trimmed.pos == '|')
		line.pos = trimmed.pos + 1;
	return line;
}

static bool read_names(struct heading *heading, const struct text_line *line, struct span text)
{
	struct row cells;

	*heading = (struct heading){ .line = line, .repeated = COLUMN_UNKNOWN };
	/* Tabs may only be lining up the bars. */
	heading->delimiter = memchr(text.pos, '|', span_length(text)) ? '|' : row_delimiter(text);
	text = without_border(text);
	if (heading->delimiter == SPLIT_BLANKS || heading->delimiter == SPLIT_VALUES) {
		heading->delimiter = SPLIT_BLANKS;
		heading->stray = add_words(heading, span_trim(text));
	} else {
		row_split(&cells, text, heading->delimiter);
		for (int i = 0; i < cells.count; i++)
			add_cell(heading, cells.field[i]);
	}
	return heading->has[COLUMN_PAGE] && heading->repeated == COLUMN_UNKNOWN &&
	       !span_length(heading->stray);
}

/* A # begins a comment, unless it takes "Page #" and what follows to fit the rows. */
bool heading_read(struct heading *heading, const struct text_line *line,
		  const struct text_line *below)
{
	bool valid = read_names(heading, line, without_comment(line->span));
	struct heading whole;
	struct row row;

	if (valid && (!below || heading_split(heading, below, &row)))
		return true;
	if (!read_names(&whole, line, line->span))
		return valid;
	*heading = whole;
	return true;
}

void heading_refuse(const struct heading *heading)
{
	struct span stray = heading->stray;

	if (heading->repeated != COLUMN_UNKNOWN)
		bad_line(heading->line, "two columns are headed '%c%s'",
			 tolower(*column_name(heading->repeated)), column_name(heading->repeated) + 1);
	for (int i = 0; i < heading->count && !span_length(stray); i++)
		if (heading->columns[i] == COLUMN_UNKNOWN)
			stray = heading->names[i];
	if (!span_length(stray))
		bad_line(heading->line, "no column is headed 'page'");
	bad_line(heading->line,
		 "%s is not a heading; the first line names the columns, from: page frame loaded used R M V counter",
		 quoted(stray));
}

/* As a spreadsheet writes a row: with the heading's delimiter, and perhaps with empty cells. */
static bool split_by_place(const struct heading *heading, struct span text, struct row *row)
{
	bool fits;

	row_split(row, text, heading->delimiter);
	fits = row->count <= heading->count;
	for (int i = 0; i < heading->count; i++) {
		if (i >= row->count)
			row->field[i] = (struct span){ text.end, text.end };
		fits &= heading->columns[i] == COLUMN_UNKNOWN || span_length(row->field[i]);
	}
	return fits;
}

/* As people type one: a word for each column, with any separators between them. */
static bool split_by_word(const struct heading *heading, struct span text, struct row *row)
{
	struct row parts, words, all = {};

	row_split(&parts, text, '|');
	for (int part = 0; part < parts.count; part++) {
		row_split(&words, parts.field[part], SPLIT_LOOSELY);
		for (int i = 0; i < words.count && all.count < MAX_COLUMNS; i++)
			all.field[all.count++] = words.field[i];
	}
	if (all.count != heading->nr_known)
		return false;
	for (int i = 0, taken = 0; i < heading->count; i++)
		row->field[i] = heading->columns[i] != COLUMN_UNKNOWN ? all.field[taken++] :
				(struct span){ text.end, text.end };
	row->count = heading->count;
	return true;
}

bool heading_split(const struct heading *heading, const struct text_line *line, struct row *row)
{
	struct span text = without_comment(without_border(line->span));
	bool fits = split_by_place(heading, text, row), by_word = true;

	if (heading->delimiter == SPLIT_BLANKS)
		return split_by_word(heading, text, row);
	if (fits)
		return true;
	/* Counting words would shift the cells past an empty or unknown one.  Tabs only align. */
	for (int i = 0; i < heading->count; i++) {
		if (heading->columns[i] == COLUMN_UNKNOWN && span_length(heading->names[i]))
			by_word = false;
		if (i < row->count && !span_length(row->field[i]) && heading->delimiter != '\t')
			by_word = false;
	}
	return by_word && split_by_word(heading, text, row);
}
