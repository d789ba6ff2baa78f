/* SPDX-License-Identifier: GPL-2.0 */
/* All the JSON that pagelab writes is made of Jansson's values, and printed from here. */
#ifndef PAGELAB_TOOLS_JSON_H
#define PAGELAB_TOOLS_JSON_H

#include <jansson.h>

#define JSON_MAX_EXACT	0x1p53	/* a double holds every whole number up to here */

/* Unlike Jansson's own, these take bytes that are not UTF-8, and NAN. */
json_t *json_text(const char *text);
json_t *json_figure(double value);

/* The string @name of @object, or "". */
const char *json_member_text(const json_t *object, const char *name);

/* Where @array has @value.  If it has not: the size of @array. */
size_t json_find(const json_t *array, const json_t *value);

/* Takes @value, and appends it unless @array has it already.  Returns its place. */
size_t json_add_once(json_t *array, json_t *value);

void json_print_text(const char *text, FILE *out);

/* A member on each line, and each element of a list of objects on its own. */
void json_print_object(json_t *object, FILE *out);

#endif /* PAGELAB_TOOLS_JSON_H */
