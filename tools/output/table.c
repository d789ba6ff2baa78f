// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "json.h"
#include "table.h"

struct cell {
	char *text;		/* NULL for no value */
	bool number;
};

struct column {
	int width;
	bool left;		/* it holds text */
};

struct table {
	struct cell *names;
	struct column *columns;
	size_t nr_columns;
	struct cell *cells;
	size_t nr_cells;

	FILE *stream;
	enum table_format format;
	size_t rows_streamed;
};

bool table_option(enum table_format *format, int opt)
{
	if (opt != TABLE_OPT_CSV && opt != TABLE_OPT_JSON)
		return false;
	*format = opt == TABLE_OPT_CSV ? TABLE_CSV : TABLE_JSON;
	return true;
}

static int text_width(const char *text)
{
	int width;

	for (width = 0; *text; width++)
		text += utf8_length(text) ?: 1;
	return width;
}

void table_column(struct table *table, const char *name)
{
	grow_array(table->names, table->nr_columns);
	grow_array(table->columns, table->nr_columns);
	table->names[table->nr_columns] = (struct cell){ .text = xstrdup(name) };
	table->columns[table->nr_columns++] = (struct column){ .width = text_width(name) };
}

void table_columns(struct table *table, const char *names)
{
	char *copy = xstrdup(names), *rest = copy;

	while (rest)
		table_column(table, strsep(&rest, ","));
	free(copy);
}

struct table *table_new(const char *columns)
{
	struct table *table = xcalloc(1, sizeof(*table));

	table_columns(table, columns);
	return table;
}

static void text_row(const struct table *table, const struct cell *row, FILE *out)
{
	int gap = 0;
	size_t i;

	for (i = 0; i < table->nr_columns; i++) {
		const struct column *column = &table->columns[i];
		char *text = printable(row[i].text ?: "-");
		int spare = column->width - text_width(text);

		gap += column->left ? 0 : spare;
		if (*text) {
			fprintf(out, "%*s%s", gap, "", text);
			gap = 0;
		}
		gap += 2 + (column->left ? spare : 0);
		free(text);
	}
	putc('\n', out);
}

static void csv_row(const struct table *table, const struct cell *row, FILE *out)
{
	size_t i;

	for (i = 0; i < table->nr_columns; i++) {
		const char *text = row[i].text ?: "";
		const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
		/* A spreadsheet would take it for a formula. */
		bool formula = !row[i].number && *text && text[1] && strchr("=+-@", *text);

		fprintf(out, "%s%s%s", i ? "," : "", quote, formula ? "'" : "");
		for (; *text; text++) {
			if (*text == '"')
				putc('"', out);
			putc(*text, out);
		}
		fputs(quote, out);
	}
	putc('\n', out);
}

static void json_row(const struct table *table, const struct cell *row, FILE *out)
{
	size_t i;

	for (i = 0; i < table->nr_columns; i++) {
		fputs(i ? ", " : "  {", out);
		json_print_text(table->names[i].text, out);
		fputs(": ", out);
		if (row[i].text && !row[i].number)
			json_print_text(row[i].text, out);
		else
			fputs(row[i].text ?: "null", out);
	}
	putc('}', out);
}

static void print_row(const struct table *table, const struct cell *row, bool first,
		      enum table_format format, FILE *out)
{
	if (format == TABLE_JSON) {
		fputs(first ? "[\n" : ",\n", out);
		json_row(table, row, out);
		return;
	}
	if (first)
		print_row(table, table->names, false, format, out);
	(format == TABLE_CSV ? csv_row : text_row)(table, row, out);
}

static void print_end(const struct table *table, bool empty, enum table_format format, FILE *out)
{
	if (format == TABLE_JSON)
		fputs(empty ? "[]\n" : "\n]\n", out);
	else if (empty)
		print_row(table, table->names, false, format, out);
}

void table_print(const struct table *table, enum table_format format, FILE *out)
{
	size_t i;

	for (i = 0; i + table->nr_columns <= table->nr_cells; i += table->nr_columns)
		print_row(table, &table->cells[i], !i, format, out);
	print_end(table, !i, format, out);
}

void table_stream(struct table *table, enum table_format format, FILE *out)
{
	table->stream = out;
	table->format = format;
}

static void free_cells(struct cell *cells, size_t count)
{
	while (count--)
		free(cells[count].text);
	free(cells);
}

static void add(struct table *table, char *text, bool number)
{
	struct column *column = &table->columns[table->nr_cells % table->nr_columns];

	column->width = max(column->width, text_width(text ?: "-"));
	column->left |= text && !number;
	grow_array(table->cells, table->nr_cells);
	table->cells[table->nr_cells++] = (struct cell){ text, number };

	if (table->stream && table->nr_cells == table->nr_columns) {
		print_row(table, table->cells, !table->rows_streamed++, table->format,
			  table->stream);
		free_cells(table->cells, table->nr_cells);
		table->cells = NULL;
		table->nr_cells = 0;
	}
}

void table_none(struct table *table)
{
	add(table, NULL, false);
}

void table_text(struct table *table, const char *text)
{
	add(table, text ? xstrdup(text) : NULL, false);
}

void table_count(struct table *table, u64 value)
{
	add(table, xasprintf("%llu", value), true);
}

void table_number(struct table *table, const char *text)
{
	add(table, xstrdup(text), true);
}

void table_real(struct table *table, double value, int decimals)
{
	add(table, isfinite(value) ? xasprintf("%.*f", decimals, value) : NULL, true);
}

void table_free(struct table *table)
{
	if (table->stream)
		print_end(table, !table->rows_streamed, table->format, table->stream);
	free_cells(table->cells, table->nr_cells);
	free_cells(table->names, table->nr_columns);
	free(table->columns);
	free(table);
}
