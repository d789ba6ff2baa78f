/* SPDX-License-Identifier: GPL-2.0 */
/* A line of a table, cut into its fields. */
#ifndef TRACE_TABLE_ROW_H
#define TRACE_TABLE_ROW_H

#include "trace/span.h"

#define MAX_COLUMNS	256

/* A delimiter is a tab, a semicolon, a comma or a bar, or one of these ways to split. */
enum {
	SPLIT_BLANKS = ' ',	/* any run of blanks outside quotes */
	SPLIT_GAPS = '_',	/* two spaces or more, between names that have spaces */
	SPLIT_LOOSELY = '*',	/* any run of blanks, commas, semicolons and quotes */
	SPLIT_NEVER = '1',	/* the line is one field */
	SPLIT_VALUES = '=',	/* the values of name=value or "name": value */
	SPLIT_NAMES = ':',	/* the names of the same */
};

/* Empty fields at the end do not count.  Nor does a colon before blanks, as in "0x401000: W". */
struct row {
	int count;
	struct span field[MAX_COLUMNS];
};

void row_split(struct row *row, struct span line, char delimiter);

/* The delimiter that @line seems to have: one of the four, SPLIT_VALUES or SPLIT_BLANKS. */
char row_delimiter(struct span line);

/* The same, but never SPLIT_VALUES. */
char row_plain_delimiter(struct span line);

/* Whether a field is a number, or starts as one does. */
bool row_has_number(const struct row *row);

#endif /* TRACE_TABLE_ROW_H */
