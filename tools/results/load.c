// SPDX-License-Identifier: GPL-2.0
/* From files to one document. */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "comparison.h"
#include "sweep.h"
#include "trace/stream.h"
#include "trace/trace.h"

static const struct document_ops *const kinds[] = { &comparison_ops, &sweep_ops };

struct source {
	struct stream *stream;
	bool failed;
	bool exhausted;		/* the parser has asked for more than there is */
};

/* A CR without a LF becomes one, so that the parser's line numbers are right. */
static size_t feed_parser(void *buffer, size_t size, void *arg)
{
	struct source *source = arg;
	struct stream *stream = source->stream;
	char *text = buffer;

	source->failed = stream_fill(stream, size + 1);
	size = source->failed ? 0 : min(size, stream_available(stream));
	source->exhausted = !size;
	for (size_t i = 0; i < size; i++) {
		text[i] = *stream->pos++;
		if (text[i] == '\r' && !stream_starts_with(stream, "\n", 1))
			text[i] = '\n';
	}
	return size;
}

/* Like a trace, the file may be compressed, or in any encoding of Unicode. */
static json_t *parse_file(const char *path)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
	struct source source = { };
	json_t *json = NULL;
	json_error_t error;

	if (fd < 0)
		die_errno("%s", path);
	source.stream = stream_from_file(path, fd);
	source.failed = !source.stream || stream_decompress(&source.stream) < 0 ||
			stream_decode_text(&source.stream) < 0;
	if (!source.failed)
		json = json_load_callback(feed_parser, &source, JSON_REJECT_DUPLICATES, &error);
	stream_close(source.stream);
	close(fd);
	if (source.failed)
		die("%s", trace_error());
	if (json)
		return document_keep(json);
	if (source.exhausted && !error.position)
		die("%s is empty: the run that was to write it did not finish", path);
	if (source.exhausted)
		die("%s is incomplete: it was cut short at line %d", path, error.line);
	if (json_error_code(&error) == json_error_invalid_utf8)
		die("%s:%d: the text is not Unicode; save the file as UTF-8", path, error.line);
	die("%s:%d: not JSON: %s", path, error.line, printable(error.text));
}

static const struct document_ops *kind_of(const char *file, const json_t *json)
{
	static const struct field fields[] = { { "version", FIELD_COUNT, .required = true }, { } };
	const char *format = json_member_text(json, "format");
	u64 version;

	/* For one trace, sim prints a bare list of rows. */
	if (json_is_array(json))
		return &sweep_ops;
	if (strncmp(format, "pagelab-", strlen("pagelab-")))
		die("%s holds no results of pagelab compare or pagelab sim", file);
	fields_read(file, json, fields, &version);
	if (version != DOCUMENT_VERSION)
		die("%s has version %llu of its format, and this pagelab reads version %d", file,
		    version, DOCUMENT_VERSION);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (!strcmp(format, kinds[i]->format))
			return kinds[i];
	die("%s has the unknown format '%s'", file, printable(format));
}

/* Another release may have warned of something that this one does not look for. */
static void keep_warnings(struct document *doc)
{
	json_t *saved = doc->warnings, *text;
	size_t i;

	doc->ops->assess(doc);
	json_array_foreach(saved, i, text)
		if (json_find(doc->warnings, text) == json_array_size(doc->warnings))
			json_array_append(doc->remarks, text);
}

struct document *document_read(const char *file, json_t *json)
{
	const struct document_ops *ops = kind_of(file, json);
	struct document *doc = xcalloc(1, ops->size);

	*doc = (struct document) { .ops = ops, .file = file };
	ops->read(doc, json);
	keep_warnings(doc);
	return doc;
}

void document_free(struct document *doc)
{
	doc->ops->release(doc);
	free(doc);
}

static struct document *merge(struct document *doc, struct document *more, bool shards)
{
	if (!doc)
		return more;
	doc->ops->merge(doc, more, shards);
	document_free(more);
	return doc;
}

/* The shards of a command are joined first, and the whole is then merged with the rest. */
struct document *document_load(char *const *paths, size_t count)
{
	struct saved *files = xcalloc(count, sizeof(*files));
	const struct document_ops *first = NULL, *ops;
	struct document *all = NULL;

	for (size_t i = 0; i < count; i++) {
		files[i] = saved_check(paths[i], parse_file(paths[i]));
		ops = kind_of(paths[i], files[i].json);
		first = first ?: ops;
		if (ops != first)
			die("%s and %s cannot be merged: one is from %s and one from %s", paths[0],
			    paths[i], strchr(first->format, '-') + 1, strchr(ops->format, '-') + 1);
	}
	for (size_t i = 0; i < count;) {
		size_t end = i + shards_gather(files + i, count - i);
		struct document *whole = NULL;

		for (; i < end; i++)
			whole = merge(whole, document_read(files[i].file, files[i].json), true);
		all = merge(all, whole, false);
	}
	free(files);
	return all;
}
