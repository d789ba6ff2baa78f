// SPDX-License-Identifier: GPL-2.0
/* Showing a document of any kind. */
#include <stdlib.h>

#include "document.h"
#include "output/html.h"

static void write_json(const struct document *doc, FILE *out)
{
	json_t *json = json_pack("{ss si}", "format", doc->ops->format, "version", DOCUMENT_VERSION);

	doc->ops->write(doc, json);
	json_print_object(json, out);
	json_decref(json);
}

static void save(const struct document *doc, const char *folder)
{
	char *path = xasprintf("%s/results.json", folder);
	FILE *out = fopen(path, "we");

	if (out)
		write_json(doc, out);
	if (!out || ferror(out) | fclose(out))
		die_errno("cannot write %s", path);
	free(path);
}

void document_send(struct document *doc, FILE *out)
{
	doc->ops->assess(doc);
	write_json(doc, out);
}

void document_show(struct document *doc, const struct show_options *options)
{
	doc->ops->assess(doc);
	if (!doc->ops->print(doc, options->format)) {
		write_json(doc, stdout);
		print_warnings(doc, options->format);
	}
	flush_output();
	if (options->report) {
		save(doc, options->report);
		doc->ops->draw(doc, options->report);
	}
}

void print_warnings(const struct document *doc, enum table_format format)
{
	json_t *warning;
	size_t i;

	if (json_array_size(doc->warnings))
		flush_output();
	json_array_foreach(doc->warnings, i, warning) {
		char *text = printable(json_string_value(warning));

		if (format == TABLE_TEXT)
			printf("%swarning %zu: %s\n", i ? "" : "\n", i + 1, text);
		else
			note("warning: %s", text);
		free(text);
	}
}

void draw_warnings(FILE *out, const struct document *doc)
{
	json_t *warning;
	size_t i;

	if (!json_array_size(doc->warnings))
		return;
	fputs("<h2>Warnings</h2>\n<ol class=\"warnings\">\n", out);
	json_array_foreach(doc->warnings, i, warning)
		html_text(out, "<li>", json_string_value(warning), "\n");
	fputs("</ol>\n", out);
}

void draw_conditions(FILE *out, json_t *conditions)
{
	const char *name;
	json_t *text;

	json_object_foreach(conditions, name, text) {
		html_text(out, "<dt>", name, "");
		html_text(out, "<dd>", json_string_value(text), "\n");
	}
}

char *join_list(const json_t *list, const char *separator)
{
	json_t *item;
	size_t size, i;
	char *text;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		die("out of memory");
	json_array_foreach(list, i, item) {
		fputs(i ? separator : "", out);
		if (json_is_string(item))
			fputs(json_string_value(item), out);
		else
			fprintf(out, "%lld", json_integer_value(item) + 1);
	}
	if (fclose(out))
		die("out of memory");
	return text;
}
