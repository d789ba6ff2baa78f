// SPDX-License-Identifier: GPL-2.0
/* Reading the rows and the settings of an exercise's table. */
#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/util.h"
#include "exercise_heading.h"
#include "trace/reader.h"

/* Ages are differences of 32-bit times, and ticks add to this one. */
#define MAX_TIME	(U32_MAX / 2)

/**
 * struct parser - a table being read
 * @exercise: so far
 * @name: of its file
 * @line: the one being read
 * @heading: its columns
 * @skipped: the unknown ones that have had a value
 * @hand: the page that hand= names
 * @r_bits: the words after r_bits=
 * @nr_r_bits: how many
 */
struct parser {
	struct exercise *exercise;
	const char *name;
	const struct text_line *line;
	struct heading heading;
	bool skipped[MAX_COLUMNS];
	struct span hand;
	struct span *r_bits;
	size_t nr_r_bits;
};

static u32 take_time(struct parser *parser, const char *what, struct span word)
{
	uint64_t value;

	if (!span_value(word, 10, &value) || value > MAX_TIME)
		bad_line(parser->line, "%s is %s, and must be a number from 0 to %u, in digits alone",
			 what, quoted(word), MAX_TIME);
	return value;
}

/* 0, 1, or -1 for neither.  Some books mark a page as valid or invalid with v and i. */
static int bit_of(struct span word)
{
	uint64_t value;

	if (span_value(word, 10, &value))
		return value <= 1 ? value : -1;
	if (span_is_among(word, "yes,y,true,v,valid"))
		return 1;
	return span_is_among(word, "no,n,false,i,invalid") ? 0 : -1;
}

static bool take_bit(struct parser *parser, enum exercise_column column, struct span word)
{
	if (bit_of(word) < 0)
		bad_line(parser->line, "%s is %s, and must be 0 or 1", column_name(column),
			 quoted(word));
	return bit_of(word);
}

/* As it is written, if @is_valid holds for every byte; or else a spreadsheet's 7.0 as 7. */
static bool copy_word(char copy[EXERCISE_WORD_MAX], struct span word, int (*is_valid)(int))
{
	const char *at = word.pos;
	uint64_t value;

	while (at < word.end && is_valid((u8)*at))
		at++;
	if (at == word.end && span_length(word) && span_length(word) < EXERCISE_WORD_MAX)
		sprintf(copy, "%.*s", (int)span_length(word), word.pos);
	else if (span_value(word, 10, &value))
		sprintf(copy, "%llu", (u64)value);
	else
		return false;
	return true;
}

/* A column of remarks can be skipped.  Numbers may be a missing column under another name. */
static void skip_cell(struct parser *parser, int at, struct span word)
{
	const struct heading *heading = &parser->heading;
	const bool *has = heading->has;
	bool complete = has[COLUMN_LOADED] && has[COLUMN_USED] && has[COLUMN_R] && has[COLUMN_M];
	bool is_row_number = !at && span_consists_of(heading->names[at], "#");

	if (!span_length(word))
		return;
	if ((is_digit(*word.pos) || bit_of(word) >= 0) && !complete && !is_row_number)
		bad_line(heading->line,
			 "%s is not a heading, and its column has numbers; remove it, or head it with one of: page frame loaded used R M V counter",
			 quoted(heading->names[at]));
	parser->skipped[at] = true;
}

static void take_cell(struct parser *parser, struct exercise_row *row, int at, struct span word)
{
	enum exercise_column column = parser->heading.columns[at];

	switch ((int)column) {
	case COLUMN_PAGE:
		if (!copy_word(row->page, word, isalnum))
			bad_line(parser->line, "%s is not a page: use a number or a letter",
				 quoted(word));
		break;
	case COLUMN_COUNTER:
		if (!copy_word(row->counter, word, isdigit))
			bad_line(parser->line, "the counter %s is not made of up to %d digits",
				 quoted(word), EXERCISE_WORD_MAX - 1);
		break;
	case COLUMN_FRAME:
		if (take_time(parser, "frame", word) != parser->exercise->nr_rows)
			bad_line(parser->line,
				 "expected frame %u: list the frames in order from 0, or leave that column out",
				 parser->exercise->nr_rows);
		break;
	case COLUMN_LOADED:
		row->loaded = take_time(parser, "loaded", word);
		break;
	case COLUMN_USED:
		row->used = take_time(parser, "used", word);
		break;
	case COLUMN_R:
		row->referenced = take_bit(parser, column, word);
		break;
	case COLUMN_M:
		row->modified = take_bit(parser, column, word);
		break;
	case COLUMN_VALID:
		take_bit(parser, column, word);
		break;
	default:
		skip_cell(parser, at, word);
	}
}

/* Markdown's bold and code. */
static struct span without_emphasis(struct span word)
{
	while (span_length(word) > 2 && strchr("*`", *word.pos) && word.end[-1] == *word.pos)
		word = (struct span){ word.pos + 1, word.end - 1 };
	return word;
}

static void take_row(struct parser *parser)
{
	const struct heading *heading = &parser->heading;
	struct exercise *exercise = parser->exercise;
	struct exercise_row row = { .counter = "0" };
	struct row cells;
	bool fits = heading_split(heading, parser->line, &cells);

	/* Of a page that is not resident, the other cells may be empty, or blanks such as "-". */
	for (int i = 0; i < heading->count; i++)
		if (heading->columns[i] == COLUMN_VALID && !bit_of(cells.field[i]) &&
		    (fits || (heading->delimiter != SPLIT_BLANKS && cells.count <= heading->count)))
			return;
	if (!fits && cells.count != heading->count)
		bad_line(parser->line, "%d values for %d columns", cells.count, heading->count);
	for (int i = 0; i < heading->count; i++)
		take_cell(parser, &row, i, without_emphasis(cells.field[i]));

	if (exercise->nr_rows == EXERCISE_MAX_ROWS)
		bad_line(parser->line, "a table has at most %d frames", EXERCISE_MAX_ROWS);
	if (exercise_find_row(exercise, row.page) >= 0)
		bad_line(parser->line, "page %s is in two frames", row.page);
	if (heading->has[COLUMN_USED] && row.used < row.loaded)
		bad_line(parser->line,
			 "page %s was last used at %u, before it was loaded at %u; if 'used' is a bit, head it R",
			 row.page, row.used, row.loaded);
	exercise->rows[exercise->nr_rows++] = row;
}

static bool ends_setting_word(char c)
{
	return is_separator(c) || strchr("=:|", c);
}

static struct span next_setting_word(struct span *line)
{
	const char *start;

	while (line->pos < line->end && ends_setting_word(*line->pos))
		line->pos++;
	for (start = line->pos; line->pos < line->end && !ends_setting_word(*line->pos);)
		line->pos++;
	return (struct span){ start, line->pos };
}

/* "time=30", or "time: 30". */
static bool is_settings(const struct text_line *line)
{
	struct span text = without_comment(line->span);

	if (memchr(text.pos, '=', span_length(text)))
		return true;
	return span_is_among(next_setting_word(&text), "time,hand,r_bits") &&
	       span_starts_with(span_trim(text), ":");
}

static void take_settings(struct parser *parser)
{
	struct span text = without_comment(parser->line->span), word = next_setting_word(&text);
	struct exercise *exercise = parser->exercise;

	while (span_length(word)) {
		struct span name = word, value = next_setting_word(&text);
		bool time = span_is(name, "time"), hand = span_is(name, "hand");

		if (!time && !hand && !span_is(name, "r_bits"))
			bad_line(parser->line,
				 "%s is not time, hand or r_bits; a policy's parameters go in --policy, as in wsclock:tau=5",
				 quoted(name));
		if (!span_length(value))
			bad_line(parser->line, "%s has no value", quoted(name));
		if (time ? exercise->has_time : hand && parser->hand.pos)
			bad_line(parser->line, "%s is given twice", quoted(name));
		word = next_setting_word(&text);
		if (time) {
			exercise->time = take_time(parser, "time", value);
			exercise->has_time = true;
		} else if (hand) {
			parser->hand = value;
		} else {
			for (;; value = word, word = next_setting_word(&text)) {
				grow_array(parser->r_bits, parser->nr_r_bits);
				parser->r_bits[parser->nr_r_bits++] = value;
				if (!span_length(word) || !is_digit(*word.pos))
					break;
			}
		}
	}
}

/* The first line from number @from on that is not a line of settings, or NULL. */
static const struct text_line *table_line(const struct text_lines *text, size_t from)
{
	for (; from < text->count; from++)
		if (!is_settings(&text->lines[from]))
			return &text->lines[from];
	return NULL;
}

/* There may be titles above it.  If there is none, @heading is the line that came closest. */
static bool find_heading(const struct text_lines *text, struct heading *heading)
{
	const struct text_line *line = table_line(text, 0), *below;
	struct heading tried;

	*heading = (struct heading){};
	for (int titles = 0; line && titles <= TRACE_HEADING_MAX; titles++, line = below) {
		bool found;

		below = table_line(text, line - text->lines + 1);
		found = heading_read(&tried, line, below);
		if (found || !titles || tried.nr_known > heading->nr_known)
			*heading = tried;
		if (found)
			return true;
	}
	return false;
}

/* As "page R; A 1" does. */
static bool goes_on_with_a_row(struct span heading)
{
	heading = without_comment(heading);
	while (++heading.pos < heading.end)
		if (is_digit(*heading.pos) && !is_letter(heading.pos[-1]))
			return true;
	return false;
}

/* A semicolon ends a line, unless the heading has them between its names, and rows below it. */
static struct text_lines cut_into_lines(const char *name, const char *text)
{
	struct text_lines lines = exercise_text_lines(name, text);
	struct heading heading;

	find_heading(&lines, &heading);
	if (heading.delimiter == ';' && heading.nr_known > 1 &&
	    !goes_on_with_a_row(heading.line->span) &&
	    table_line(&lines, heading.line - lines.lines + 1))
		return lines;
	free(lines.lines);
	return exercise_text_parts(name, text);
}

/* A word of r_bits has a digit for each row: those pages are used, and then the clock ticks. */
static void expand_r_bits(struct parser *parser)
{
	struct exercise *exercise = parser->exercise;
	size_t size;
	FILE *out = open_memstream(&exercise->ticks, &size);

	if (!out)
		die_errno("r_bits");
	for (struct span *bits = parser->r_bits; bits < parser->r_bits + parser->nr_r_bits; bits++) {
		if (!span_consists_of(*bits, "01") || span_length(*bits) != exercise->nr_rows)
			die("%s: r_bits: %s does not have a 0 or 1 for each of the %u pages",
			    parser->name, quoted(*bits), exercise->nr_rows);
		for (u32 row = 0; row < exercise->nr_rows; row++)
			if (bits->pos[row] == '1')
				fprintf(out, "%s ", exercise->rows[row].page);
		fputs("| ", out);
	}
	fclose(out);
}

static void check_whole(struct parser *parser)
{
	struct exercise *exercise = parser->exercise;
	const struct heading *heading = &parser->heading;
	char hand[EXERCISE_WORD_MAX];
	u32 last_use = 0;

	if (!exercise->nr_rows)
		die("%s: the table has no resident page; it is a line of headings and a line for each frame, as in \"page R M; 4 1 0; 9 0 1\"",
		    parser->name);
	exercise->hand = parser->hand.pos && copy_word(hand, parser->hand, isalnum) ?
			 exercise_find_row(exercise, hand) : -1;
	if (parser->hand.pos && exercise->hand < 0)
		die("%s: hand: page %s is not in a frame", parser->name,
		    copy_word(hand, parser->hand, isalnum) ? hand : quoted(parser->hand));
	for (struct exercise_row *row = exercise->rows; row < exercise->rows + exercise->nr_rows; row++) {
		if (exercise->has_time && max(row->loaded, row->used) > exercise->time)
			die("%s: page %s has the time %u, but it is only %u now", parser->name,
			    row->page, max(row->loaded, row->used), exercise->time);
		last_use = max(last_use, row->used);
	}
	for (int i = 0; i < heading->count; i++) {
		if (heading->columns[i] == COLUMN_USED && !span_contains(heading->names[i], "last") &&
		    !span_contains(heading->names[i], "time"))
			exercise->used_may_be_r = last_use <= 1 && !heading->has[COLUMN_R] &&
						  !exercise->has_time;
		if (parser->skipped[i])
			note("%s: column %d, %s, is not one of an exercise's, and is left out",
			     parser->name, i + 1, quoted(heading->names[i]));
	}
}

struct exercise *exercise_parse(const char *name, const char *text)
{
	struct parser parser = { .exercise = xcalloc(1, sizeof(*parser.exercise)), .name = name };
	struct text_lines lines = cut_into_lines(name, text);

	if (!find_heading(&lines, &parser.heading) && parser.heading.line)
		heading_refuse(&parser.heading);
	memcpy(parser.exercise->has, parser.heading.has, sizeof(parser.exercise->has));
	for (size_t i = 0; i < lines.count; i++) {
		parser.line = &lines.lines[i];
		if (is_settings(parser.line))
			take_settings(&parser);
		else if (parser.line > parser.heading.line)
			take_row(&parser);
		else if (parser.line < parser.heading.line)
			note("%s: took line %u, %s, for a title", name, parser.line->number,
			     quoted(span_trim(parser.line->span)));
	}
	check_whole(&parser);
	if (parser.nr_r_bits)
		expand_r_bits(&parser);
	free(parser.r_bits);
	free(lines.lines);
	return parser.exercise;
}

struct exercise *exercise_read(const char *source)
{
	struct exercise *exercise;
	char *text;

	if (strpbrk(source, ";\r\n") && access(source, F_OK))
		return exercise_parse("--start", source + (strncmp(source, "\xef\xbb\xbf", 3) ? 0 : 3));
	text = exercise_text_load(source);
	exercise = exercise_parse(source, text);
	free(text);
	return exercise;
}
