/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An exercise that starts from a table of frames:
 *
 *	page  loaded  used  R  M
 *	   4      12    31  1  0
 *	   9      20    25  0  1
 *	time=40 hand=9
 *
 * Documentation/exercises.rst describes the columns and the settings.
 */
#ifndef PAGELAB_SIM_EXERCISE_H
#define PAGELAB_SIM_EXERCISE_H

#include <pagelab/port.h>

#include "trace/trace.h"

#define EXERCISE_MAX_ROWS	256
#define EXERCISE_WORD_MAX	40

enum exercise_column {
	COLUMN_PAGE, COLUMN_FRAME, COLUMN_LOADED, COLUMN_USED, COLUMN_R, COLUMN_M, COLUMN_VALID,
	COLUMN_COUNTER, NR_EXERCISE_COLUMNS
};

/* A resident page.  What the table does not give is 0.  The policy decides a counter's radix. */
struct exercise_row {
	char page[EXERCISE_WORD_MAX];
	char counter[EXERCISE_WORD_MAX];
	u32 loaded, used;
	bool referenced, modified;
};

/**
 * struct exercise - a memory to start from
 * @rows: row n is in frame n
 * @nr_rows: at least one
 * @has: the columns that were given
 * @used_may_be_r: the column headed "used" has only 0 and 1, and nothing shows that they are times
 * @has_time: @time was given
 * @time: the virtual time of the first reference or tick
 * @hand: the row under the hand, or -1
 * @ticks: the references and ticks that r_bits stands for, as a typed string, or NULL
 */
struct exercise {
	struct exercise_row rows[EXERCISE_MAX_ROWS];
	u32 nr_rows;
	bool has[NR_EXERCISE_COLUMNS];
	bool used_may_be_r;
	bool has_time;
	u32 time;
	int hand;
	char *ticks;
};

/* Both exit with a message if the table is bad.  @source is a file, "-" or the table itself. */
struct exercise *exercise_read(const char *source);
struct exercise *exercise_parse(const char *name, const char *text);
void exercise_free(struct exercise *exercise);

/* The row that holds @page, or -1. */
int exercise_find_row(const struct exercise *exercise, const char *page);

/*
 * The typed string to simulate: the page of each row, then r_bits' ticks and
 * @references.  If there are neither, one reference to a page that is not
 * resident.  The caller frees it.
 */
char *exercise_string(const struct exercise *exercise, const char *references,
		      const struct trace_options *options);

/* The policies that the columns are made for, as for --policy, or NULL; the caller frees it. */
char *exercise_policies(const struct exercise *exercise);

#endif /* PAGELAB_SIM_EXERCISE_H */
