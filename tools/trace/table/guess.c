// SPDX-License-Identifier: GPL-2.0
#include "guess.h"
#include "trace/typed.h"

#define WIDEST_GUESS	16	/* more numbers on a line than this are a string */
#define FEW_ROWS	3	/* the least that show a pattern */
#define NARROW		4	/* a long string is seldom broken into lines this short */
#define SMALL		256
#define TOY_ADDRESS	(1 << 20)	/* exercises stay below this, and programs above */

static bool only_rises(const struct profile *column)
{
	return wholly(column, column->decimals) && column->rises && !column->falls;
}

/* 1, 2, 3 and so on, or a clock. */
static bool counts_up(const struct profile *column)
{
	if (!only_rises(column) || column->rises + 1 < column->filled)
		return false;
	return column->filled >= (column->steps == column->rises ? FEW_ROWS : MANY_ROWS);
}

/* Whether two columns of decimal numbers are too unlike to be parts of one string. */
static bool are_unlike(const struct profile *a, const struct profile *b, int width)
{
	if (width <= NARROW && a->filled >= 2 * MANY_ROWS && a->most < b->most / 4)
		return true;
	if (b->least >= (a->filled < FEW_ROWS ? TOY_ADDRESS : SMALL) && a->most < b->least / 16)
		return true;
	if (width == 2 && a->filled <= FEW_ROWS)
		return false;
	if (counts_up(a) ? !only_rises(b) : only_rises(a) && b->falls >= MANY_ROWS)
		return true;
	return a->filled >= MANY_ROWS && (!a->varies || wholly(a, a->truths)) &&
	       b->rises > 2 && b->falls > 2 && b->most > 1;
}

static bool numbers_are_table(const struct profiles *profiles, int width)
{
	const struct profile *column = profiles->column;

	/* A last column of 0 and 1 may mark writes. */
	if (width == 3 && profiles->rows >= FEW_ROWS && profile_has_bits(&column[2]) && column[1].most > 1)
		return true;
	for (int i = 0; i < width; i++)
		for (int j = 0; j < width; j++)
			if ((!i || !counts_up(&column[i])) &&
			    are_unlike(&column[i], &column[j], width))
				return true;
	return false;
}

/* How many columns there are of each kind, and how long a field of some is. */
struct census {
	int operations, addresses, times, decimals, names, words;
	size_t address_length, decimal_length;
	bool typed_operations;
};

static struct census take_census(const struct profiles *profiles, int width)
{
	struct census census = {};

	for (const struct profile *c = profiles->column; c < profiles->column + width; c++) {
		if (profile_has_operations(c) && (c->words || c->operations == c->names)) {
			census.operations++;
			census.typed_operations = c->accesses == c->operations;
		} else if (profile_has_addresses(c)) {
			census.addresses++;
			census.address_length = span_length(c->first);
		} else if (mostly(c, c->times)) {
			census.times += !span_contains(c->first, ":") || span_length(c->first) > 7;
		} else if (mostly(c, c->decimals + c->numbers.prefixed)) {
			census.decimals++;
			census.decimal_length = span_length(c->first);
		} else if (mostly(c, c->names + c->numbers.hex_only)) {
			census.names++;
			census.words += mostly(c, c->words);
		}
	}
	return census;
}

/* A word a line.  A list of words of which none comes again may be anything. */
static bool are_keys(const struct trace *trace, const struct shape *shape)
{
	struct span rest = shape->rows, line, seen[PROFILE_ROWS];

	for (int n = 0; n < PROFILE_ROWS && trace_sample_line(trace, &rest, &line); n++) {
		for (int i = 0; i < n; i++)
			if (span_equals(seen[i], line))
				return true;
		seen[n] = line;
	}
	return false;
}

bool guess_is_table(const struct trace *trace, const struct shape *shape,
		    const struct profiles *profiles)
{
	const struct profile *first = profiles->column;
	int width = shape->width, numbers;
	struct span rows = span_trim(shape->rows);
	struct census census;
	uint64_t pid;

	if (typed_is_process(typed_next_word(&rows), &pid) &&		/* P1: 5 6 */
	    typed_is_event(typed_next_word(&rows)))
		return false;
	if (width == 1)
		return first->words * 4 > profiles->rows * 3 && are_keys(trace, shape);
	if (width > WIDEST_GUESS || profiles->regular * 4 <= profiles->rows * 3)
		return false;

	census = take_census(profiles, width);
	numbers = census.addresses + census.decimals + census.times;
	if (census.operations > 1 && census.operations >= numbers)	/* 7 R 0 W */
		return false;
	if (census.operations && census.addresses)			/* W 0x1000 8 */
		return profiles->rows > 1 || census.addresses == 1;
	if (profiles->rows < 2 || shape->delimiter == '|')		/* 7 0 | 1 */
		return false;
	if (census.operations)					/* 1 5 R or GET red, but not 7 R */
		return numbers > 1 || census.words ||
		       (numbers && (census.names || !census.typed_operations));
	if (numbers && (census.times || census.names))			/* 0.5 7 or 1 red */
		return census.times < width && (census.words < census.names || width > 2 ||
						first[1].varies);
	if (census.addresses)						/* 42 7ffe1000 */
		return census.decimals ? census.decimal_length != census.address_length :
					 width == 2 && profiles->rows >= FEW_ROWS &&
					 (first[0].numbers.largest | first[1].numbers.largest) >=
					 TOY_ADDRESS;
	return census.decimals == width && numbers_are_table(profiles, width);
}
