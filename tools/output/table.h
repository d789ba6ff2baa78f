/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Results, printed as aligned text, as CSV or as a JSON array of objects.
 *
 *	table = table_new("policy,frames,faults");
 *	table_text(table, "lru");	cells fill the rows from left to right
 *	table_count(table, 3);
 *	table_count(table, 12);
 *	table_print(table, format, stdout);
 *	table_free(table);
 */
#ifndef PAGELAB_TOOLS_TABLE_H
#define PAGELAB_TOOLS_TABLE_H

#include <getopt.h>

#include <pagelab/port.h>

enum table_format { TABLE_TEXT, TABLE_CSV, TABLE_JSON };

/* For getopt_long(): list TABLE_LONG_OPTIONS, and pass the unknown to table_option(). */
enum { TABLE_OPT_CSV = 0x7a00, TABLE_OPT_JSON };

#define TABLE_LONG_OPTIONS				\
	{ "csv", no_argument, NULL, TABLE_OPT_CSV },	\
	{ "json", no_argument, NULL, TABLE_OPT_JSON }

/* Whether @opt was taken. */
bool table_option(enum table_format *format, int opt);

struct table;

/* @columns: their names, separated by commas. */
struct table *table_new(const char *columns);

/* One more column or several, before the first cell. */
void table_column(struct table *table, const char *name);
void table_columns(struct table *table, const char *names);

/* A cell with no value is "-" in text, empty in CSV and null in JSON. */
void table_none(struct table *table);

/* The text is copied.  NULL is no value. */
void table_text(struct table *table, const char *text);
void table_count(struct table *table, u64 value);

/* What is aligned as a number is, such as "4K".  For TABLE_TEXT only. */
void table_number(struct table *table, const char *text);

/* NaN and infinity are no value. */
void table_real(struct table *table, double value, int decimals);

void table_print(const struct table *table, enum table_format format, FILE *out);
void table_free(struct table *table);

/*
 * Print each row once it is full, and keep none; table_free() ends the output.
 * Text columns are as wide as their names, and widen when a cell needs it.
 */
void table_stream(struct table *table, enum table_format format, FILE *out);

#endif /* PAGELAB_TOOLS_TABLE_H */
