/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A document is the results of a command, whether just measured or read from files.
 * Each kind of results embeds a struct document, and has a table of operations.  Loading,
 * merging, showing and drawing go through that table, and are the same for all kinds.
 *
 * To add a kind, write its operations and list them in load.c.  What cannot be done ends
 * the program, with the name of the file.
 */
#ifndef RESULTS_DOCUMENT_H
#define RESULTS_DOCUMENT_H

#include "output/table.h"
#include "shard.h"

/* Raised when a field goes or changes its meaning; new fields do not raise it. */
#define DOCUMENT_VERSION	1

struct document {
	const struct document_ops *ops;
	const char *file;	/* that it was read from */
	struct shard shard;
	json_t *warnings;	/* as read, and then as ops->assess() has worked them out */
	json_t *remarks;	/* from ops->read(): where to keep those that it does not find */
};

struct document_ops {
	const char *format;	/* in its files: "pagelab-" and the command */
	size_t size;		/* of the struct that starts with the document */

	void (*read)(struct document *doc, json_t *json);
	void (*write)(const struct document *doc, json_t *json);
	/* Adds the rows of @more.  With @shards, the two are parts of one command's work. */
	void (*merge)(struct document *doc, struct document *more, bool shards);
	/* Works out what follows from the figures, for write(), print() and draw(). */
	void (*assess)(struct document *doc);
	/* Prints in @format.  For JSON it may return false, to get what write() gives. */
	bool (*print)(const struct document *doc, enum table_format format);
	void (*draw)(const struct document *doc, const char *folder);
	void (*release)(struct document *doc);
};

struct show_options {
	enum table_format format;
	const char *report;	/* a folder for index.html and results.json, or NULL */
};

/* load.c.  The path "-" is standard input. */
struct document *document_read(const char *file, json_t *json);
struct document *document_load(char *const *paths, size_t count);
void document_free(struct document *doc);

/* Assesses @doc, prints it, and writes the report if one is wanted. */
void document_show(struct document *doc, const struct show_options *options);

/* The same JSON, without the warnings on standard error: for another pagelab to read. */
void document_send(struct document *doc, FILE *out);

/* For print() and draw().  Warnings are numbered from 1, or go to standard error. */
void print_warnings(const struct document *doc, enum table_format format);
void draw_warnings(FILE *out, const struct document *doc);
void draw_conditions(FILE *out, json_t *conditions);

/* The strings or numbers in @list, joined.  Indices are shown from 1.  The caller frees it. */
char *join_list(const json_t *list, const char *separator);

#endif /* RESULTS_DOCUMENT_H */
