/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Saved results as JSON.  A table of fields maps an object to a struct, in both
 * directions.  A file that does not fit ends the program, with its name.
 */
#ifndef RESULTS_FIELDS_H
#define RESULTS_FIELDS_H

#include <getopt.h>

#include "base/util.h"
#include "output/json.h"

enum field_type {
	FIELD_COUNT,	/* u64 */
	FIELD_REAL,	/* double, not negative; null is NAN */
	FIELD_FLAG,	/* bool */
	FIELD_TEXT,	/* const char * */
	FIELD_CHOICE,	/* an enum, saved as its name among @choices */
	FIELD_WORDS,	/* json_t *: an array of strings */
	FIELD_TEXTS,	/* json_t *: an object of strings */
	FIELD_NUMBERS,	/* json_t *: an array of arrays of numbers, all of one length */
};

/* A field that is not @required is left out when it is zero.  A NULL @name ends the table. */
struct field {
	const char *name;
	enum field_type type;
	size_t offset;
	bool required;
	const char *const *choices;
};

#define REQUIRED(name, type, owner, member)	{ name, FIELD_##type, offsetof(owner, member), true }
#define OPTIONAL(name, type, owner, member)	{ name, FIELD_##type, offsetof(owner, member) }
#define CHOICE(name, choices, owner, member) \
	{ name, FIELD_CHOICE, offsetof(owner, member), true, choices }

/* Keeps @value until the program ends, so that structs can point into it. */
json_t *document_keep(json_t *value);

/* The array @name of @object.  If there is none: NULL, or with @required an error. */
json_t *fields_array(const char *file, const json_t *object, const char *name, bool required);

void fields_read(const char *file, const json_t *object, const struct field *fields, void *to);
json_t *fields_write(json_t *object, const struct field *fields, const void *from);

json_t *json_words(char *const *words);

/* Appends the option that getopt_long() returned as @opt, spelled in full. */
void words_add_option(json_t *words, const struct option *options, int opt, const char *value);

/* @words as a shell would need them typed.  The caller frees it. */
char *words_for_shell(const json_t *words);

#endif /* RESULTS_FIELDS_H */
