/* SPDX-License-Identifier: GPL-2.0 */
/* The line that names the columns of an exercise's table, and how it cuts the rows into cells. */
#ifndef PAGELAB_SIM_EXERCISE_HEADING_H
#define PAGELAB_SIM_EXERCISE_HEADING_H

#include "exercise.h"
#include "exercise_text.h"
#include "trace/table/row.h"

#define COLUMN_UNKNOWN	NR_EXERCISE_COLUMNS

/**
 * struct heading - the columns, from left to right
 * @line: where it stands
 * @delimiter: between its cells, for row_split()
 * @count: columns, unknown ones included
 * @columns: what each holds, or COLUMN_UNKNOWN
 * @names: each one's heading, as it was written
 * @has: the known ones
 * @nr_known: how many those are
 * @repeated: a known one that is there twice, or COLUMN_UNKNOWN
 * @stray: a word that names none, in a place where it cannot be skipped
 */
struct heading {
	const struct text_line *line;
	char delimiter;
	int count;
	enum exercise_column columns[MAX_COLUMNS];
	struct span names[MAX_COLUMNS];
	bool has[NR_EXERCISE_COLUMNS];
	int nr_known;
	enum exercise_column repeated;
	struct span stray;
};

/* Whether @line can head a table.  @below is the first row, or NULL. */
bool heading_read(struct heading *heading, const struct text_line *line,
		  const struct text_line *below);

/* Exit, saying why heading_read() failed. */
void heading_refuse(const struct heading *heading) __noreturn;

/* Put each cell of @line at its column's place in @row.  False if they do not fit. */
bool heading_split(const struct heading *heading, const struct text_line *line, struct row *row);

/* As the manual has it. */
const char *column_name(enum exercise_column column);

#endif /* PAGELAB_SIM_EXERCISE_HEADING_H */
