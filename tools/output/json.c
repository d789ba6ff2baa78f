// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "json.h"

/* Enough digits for the microseconds of a week, and too few to show a double's rounding. */
#define DUMP_FLAGS	(JSON_ENCODE_ANY | JSON_REAL_PRECISION(12))

json_t *json_text(const char *text)
{
	static const char replacement[] = "\ufffd";
	char *clean = xcalloc(strlen(text) + 1, sizeof(replacement)), *end = clean;
	json_t *value;

	for (int length; *text; text += length ?: 1) {
		length = utf8_length(text);
		end = length ? mempcpy(end, text, length) : stpcpy(end, replacement);
	}
	value = json_string(clean);
	free(clean);
	return value;
}

json_t *json_figure(double value)
{
	if (!isfinite(value))
		return json_null();
	value = round(value * 1e9) / 1e9;
	if (value == floor(value) && value < JSON_MAX_EXACT)
		return json_integer(value);
	return json_real(value);
}

const char *json_member_text(const json_t *object, const char *name)
{
	return json_string_value(json_object_get(object, name)) ?: "";
}

size_t json_find(const json_t *array, const json_t *value)
{
	size_t i = 0;

	while (i < json_array_size(array) && !json_equal(json_array_get(array, i), value))
		i++;
	return i;
}

size_t json_add_once(json_t *array, json_t *value)
{
	size_t place = json_find(array, value);

	if (place == json_array_size(array))
		json_array_append(array, value);
	json_decref(value);
	return place;
}

void json_print_text(const char *text, FILE *out)
{
	json_t *value = json_text(text);

	json_dumpf(value, out, DUMP_FLAGS);
	json_decref(value);
}

static void print_member(const json_t *value, FILE *out)
{
	json_t *element;
	size_t i;

	if (!json_is_object(json_array_get(value, 0))) {
		json_dumpf(value, out, DUMP_FLAGS);
		return;
	}
	json_array_foreach(value, i, element) {
		fputs(i ? ",\n    " : "[\n    ", out);
		json_dumpf(element, out, DUMP_FLAGS);
	}
	fputs("\n  ]", out);
}

void json_print_object(json_t *object, FILE *out)
{
	const char *name, *separator = "{";
	json_t *value;

	json_object_foreach(object, name, value) {
		fprintf(out, "%s\n  \"%s\": ", separator, name);
		print_member(value, out);
		separator = ",";
	}
	fputs("\n}\n", out);
}
