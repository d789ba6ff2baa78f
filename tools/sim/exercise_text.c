// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/util.h"
#include "exercise_text.h"
#include "trace/reader.h"

/* Far more than the longest table needs, and soon reached if a trace is given by mistake. */
#define MAX_BYTES	(1 << 20)

char *exercise_text_load(const char *path)
{
	int fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
	char *text = xcalloc(MAX_BYTES + 1, 1);
	struct stream *in;
	size_t size = 0;

	if (fd < 0)
		die_errno("--start: %s", path);
	in = stream_from_file(path, fd);
	if (!in || stream_decompress(&in) < 0 || stream_decode_text(&in) < 0)
		die("--start: %s", trace_error());
	for (; stream_available(in) || !in->ended; in->pos = in->end) {
		if (stream_fill(in, 1))
			die("--start: %s", trace_error());
		if (size + stream_available(in) > MAX_BYTES)
			die("--start: %s has over %d bytes, too many for a table of frames", path,
			    MAX_BYTES);
		memcpy(text + size, in->pos, stream_available(in));
		size += stream_available(in);
	}
	if (strlen(text) != size)
		die("--start: %s is not text: byte %zu is zero; save a spreadsheet as CSV", path,
		    strlen(text) + 1);
	stream_close(in);
	close(fd);
	return text;
}

struct span without_comment(struct span line)
{
	const char *mark = memchr(line.pos, '#', span_length(line));

	if (mark && !trace_failed_cell((struct span){ mark, line.end }))
		line.end = mark;
	return line;
}

static bool says_something(struct span line)
{
	line = span_trim(line);
	if (span_is_comment(line))
		return trace_failed_cell(line);
	/* Excel's word on its delimiter, which the heading shows as well. */
	if (span_starts_with(line, "sep="))
		return false;
	for (; line.pos < line.end; line.pos++)
		if (!is_separator(*line.pos) && !strchr("|=-+:", *line.pos))
			return true;
	return false;
}

static void add_line(struct text_lines *all, struct text_line line)
{
	if (!says_something(line.span))
		return;
	grow_array(all->lines, all->count);
	all->lines[all->count++] = line;
}

struct text_lines exercise_text_lines(const char *name, const char *text)
{
	struct text_lines all = {};

	for (unsigned int number = 1; *text; number++) {
		const char *end = text + strcspn(text, "\r\n");

		add_line(&all, (struct text_line){ name, number, { text, end } });
		text = end + (strncmp(end, "\r\n", 2) ? !!*end : 2);
	}
	return all;
}

struct text_lines exercise_text_parts(const char *name, const char *text)
{
	struct text_lines whole = exercise_text_lines(name, text), all = {};

	for (size_t i = 0; i < whole.count; i++) {
		struct text_line part = whole.lines[i];
		const char *end = part.span.end, *comment = without_comment(part.span).end;

		/* In a table on one line, such as "page# R; 1 0", the parts count as its lines. */
		if (whole.count == 1 && !memchr(part.span.pos, ';', comment - part.span.pos))
			comment = end;
		while ((part.span.end = memchr(part.span.pos, ';', comment - part.span.pos))) {
			add_line(&all, part);
			part.span.pos = part.span.end + 1;
			part.number += whole.count == 1;
		}
		part.span.end = end;
		add_line(&all, part);
	}
	free(whole.lines);
	return all;
}

const char *quoted(struct span text)
{
	static char quote[TRACE_QUOTE_SIZE];

	return trace_quote(text, quote);
}

void bad_line(const struct text_line *line, const char *format, ...)
{
	char message[512];
	va_list args;

	va_start(args, format);
	vsnprintf(message, sizeof(message), format, args);
	va_end(args);
	die("%s: line %u: %s", line->name, line->number, message);
}
