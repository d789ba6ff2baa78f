// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "fields.h"

#define PLAIN_CHARACTERS \
	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=%/.,:@"

json_t *document_keep(json_t *value)
{
	static json_t *kept;

	kept = kept ?: json_array();
	if (json_array_append_new(kept, value))
		die("out of memory");
	return value;
}

json_t *fields_array(const char *file, const json_t *object, const char *name, bool required)
{
	json_t *array = json_object_get(object, name);

	if ((array || required) && !json_is_array(array))
		die("%s: '%s' is missing or is not a list", file, name);
	return array;
}

static bool is_figure(const json_t *value)
{
	return json_is_number(value) && json_number_value(value) >= 0 &&
	       json_number_value(value) <= JSON_MAX_EXACT;
}

static bool is_grid(const json_t *grid)
{
	size_t width = json_array_size(json_array_get(grid, 0)), i, j;
	json_t *line, *value;

	json_array_foreach(grid, i, line) {
		if (!width || json_array_size(line) != width)
			return false;
		json_array_foreach(line, j, value)
			if (!is_figure(value))
				return false;
	}
	return json_is_array(grid);
}

static bool holds_strings(json_t *list)
{
	const char *name;
	json_t *value;
	size_t i;

	json_array_foreach(list, i, value)
		if (!json_is_string(value))
			return false;
	json_object_foreach(list, name, value)
		if (!json_is_string(value))
			return false;
	return true;
}

/* Returns what @value should have been, or NULL if it is that. */
static const char *read_field(json_t *value, const struct field *field, void *to)
{
	double number = json_number_value(value);

	switch (field->type) {
	case FIELD_COUNT:
		if (!is_figure(value) || number != floor(number))
			return "a count";
		*(u64 *)to = number;
		return NULL;
	case FIELD_REAL:
		*(double *)to = json_is_null(value) ? NAN : number;
		return is_figure(value) || json_is_null(value) ? NULL : "a number from 0 up";
	case FIELD_FLAG:
		*(bool *)to = json_is_true(value);
		return json_is_boolean(value) ? NULL : "true or false";
	case FIELD_TEXT:
		*(const char **)to = json_string_value(value);
		return json_is_string(value) ? NULL : "a string";
	case FIELD_CHOICE:
		for (int i = 0; json_is_string(value) && field->choices[i]; i++) {
			*(int *)to = i;
			if (!strcmp(json_string_value(value), field->choices[i]))
				return NULL;
		}
		return "one of the values that this pagelab knows";
	case FIELD_WORDS:
		*(json_t **)to = value;
		return json_is_array(value) && holds_strings(value) ? NULL : "a list of strings";
	case FIELD_TEXTS:
		*(json_t **)to = value;
		return json_is_object(value) && holds_strings(value) ? NULL : "an object of strings";
	default:
		*(json_t **)to = value;
		return is_grid(value) ? NULL : "a grid of numbers";
	}
}

void fields_read(const char *file, const json_t *object, const struct field *fields, void *to)
{
	for (; fields->name; fields++) {
		json_t *value = json_object_get(object, fields->name);
		const char *wanted;

		if (!value && fields->required)
			die("%s: the field '%s' is missing", file, fields->name);
		wanted = value ? read_field(value, fields, to + fields->offset) : NULL;
		if (wanted)
			die("%s: '%s' is not %s", file, fields->name, wanted);
	}
}

static json_t *write_field(const struct field *field, const void *from)
{
	switch (field->type) {
	case FIELD_COUNT:
		return *(u64 *)from || field->required ? json_integer(*(u64 *)from) : NULL;
	case FIELD_REAL:
		return *(double *)from || field->required ? json_figure(*(double *)from) : NULL;
	case FIELD_FLAG:
		return *(bool *)from || field->required ? json_boolean(*(bool *)from) : NULL;
	case FIELD_TEXT:
		return *(char **)from ? json_text(*(char **)from) : NULL;
	case FIELD_CHOICE:
		return json_string(field->choices[*(int *)from]);
	default:
		return json_incref(*(json_t **)from);
	}
}

json_t *fields_write(json_t *object, const struct field *fields, const void *from)
{
	for (; fields->name; fields++) {
		json_t *value = write_field(fields, from + fields->offset);

		if (value)
			json_object_set_new(object, fields->name, value);
	}
	return object;
}

json_t *json_words(char *const *words)
{
	json_t *array = json_array();

	while (*words)
		json_array_append_new(array, json_text(*words++));
	return array;
}

void words_add_option(json_t *words, const struct option *options, int opt, const char *value)
{
	while (options->val != opt)
		options++;
	json_array_append_new(words, json_sprintf("--%s", options->name));
	if (options->has_arg)
		json_array_append_new(words, json_text(value));
}

char *words_for_shell(const json_t *words)
{
	size_t size, i;
	json_t *value;
	char *text;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		die("out of memory");
	json_array_foreach(words, i, value) {
		const char *word = json_string_value(value);
		const char *quote = *word && !word[strspn(word, PLAIN_CHARACTERS)] ? "" : "'";

		fprintf(out, "%s%s", i ? " " : "", quote);
		for (; *word; word++)
			fprintf(out, *word == '\'' ? "'\\%c'" : "%c", *word);
		fputs(quote, out);
	}
	if (fclose(out))
		die("out of memory");
	return text;
}
