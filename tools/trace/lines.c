// SPDX-License-Identifier: GPL-2.0
/* Lines of text: reading them, sampling them, and complaining of them. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "reader.h"

#define QUOTE_MAX	48

/* Fail with "FILE:LINE: 'TEXT' MESSAGE".  No control byte reaches the terminal. */
int trace_bad_line(const struct trace *trace, struct span text, const char *fmt, ...)
{
	char quote[4 * QUOTE_MAX + 1] = "", message[256];
	char *out = quote;
	va_list args;

	for (size_t i = 0; i < span_length(text) && i < QUOTE_MAX; i++) {
		unsigned char c = text.pos[i];

		if (c >= ' ' && c <= '~')
			*out++ = c;
		else
			out += sprintf(out, "\\x%02x", c);
	}

	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	return trace_fail("%s:%" PRIu64 ": '%s%s' %s", trace->name, trace->line, quote,
			  span_length(text) > QUOTE_MAX ? "..." : "", message);
}

/* What comes next, without consuming it.  Its size does not depend on how reads fell. */
struct span trace_sample(const struct trace *trace)
{
	struct span sample = { trace->in->pos, trace->in->end };

	if (span_length(sample) > TRACE_SAMPLE_SIZE)
		sample.end = sample.pos + TRACE_SAMPLE_SIZE;
	return sample;
}

static bool has_words(struct span line)
{
	return span_length(span_next_word(&line));
}

/* Take the next line that is neither empty nor a comment off @sample. */
bool trace_sample_line(const struct trace *trace, struct span *sample, struct span *line)
{
	while (sample->pos < sample->end) {
		const char *end = memchr(sample->pos, trace->newline, span_length(*sample));

		*line = span_trim((struct span){ sample->pos, end ? end : sample->end });
		sample->pos = end ? end + 1 : sample->end;
		if (has_words(*line))
			return true;
	}
	return false;
}

/* A majority decides, so that a bad line is reported by the reader that it was meant for. */
bool trace_lines_match(const struct trace *trace, struct span sample,
		       bool (*match)(struct span line))
{
	size_t matches = 0, others = 0;
	struct span line;

	while (trace_sample_line(trace, &sample, &line) && others <= matches + TRACE_HEADING_MAX) {
		if (match(line))
			matches++;
		else
			others++;
	}
	return matches && matches >= others;
}

/* Returns 1 and the line, without its end and valid until the next call; or 0; or -1. */
int trace_next_line(struct trace *trace, struct span *line)
{
	struct stream *in = trace->in;
	char *end = memchr(in->pos, trace->newline, stream_available(in));

	if (!end) {
		if (stream_fill(in, TRACE_LINE_MAX + 1))
			return -1;
		if (!stream_available(in))
			return 0;
		end = memchr(in->pos, trace->newline, stream_available(in));
	}

	*line = (struct span){ in->pos, end ? end : in->end };
	in->pos = end ? end + 1 : in->end;
	trace->line++;
	if (span_length(*line) > TRACE_LINE_MAX)
		return trace_bad_line(trace, *line, "is longer than the limit of %d bytes a line",
				      TRACE_LINE_MAX);
	return 1;
}

/* Consume the sample up to @pos. */
void trace_skip_to(struct trace *trace, const char *pos)
{
	for (; trace->in->pos < pos; trace->in->pos++)
		trace->line += *trace->in->pos == trace->newline;
}

/* Consume titles and column names: lines that start with no digit, above the data. */
void trace_skip_heading(struct trace *trace, bool (*is_data)(struct span line))
{
	struct span sample = trace_sample(trace), line;
	int titles = 0;

	for (;;) {
		struct span words;

		if (titles > TRACE_HEADING_MAX || !trace_sample_line(trace, &sample, &line))
			return;
		if (is_data(line))
			break;
		words = line;
		if (is_digit(*span_next_word(&words).pos))
			return;
		titles++;
	}
	if (!titles)
		return;

	trace_skip_to(trace, line.pos);
	trace_note(trace, "took what is above line %" PRIu64 " for a heading", trace->line + 1);
}

/* A spreadsheet's failed cell, such as #N/A, would otherwise pass for a comment. */
int trace_check_comment(const struct trace *trace, struct span text)
{
	static const char *const cells[] = { "#N/A", "#DIV/0!", "#NAME?", "#NUM!", "#REF!",
					     "#VALUE!", NULL };

	for (const char *const *cell = cells; *cell; cell++) {
		size_t size = strlen(*cell);

		if (span_length(text) >= size && !memcmp(text.pos, *cell, size))
			return trace_bad_line(trace, (struct span){ text.pos, text.pos + size },
					      "is a spreadsheet's error, in place of a value");
	}
	return 0;
}

ssize_t trace_read_lines(struct trace *trace, struct trace_ref *refs, size_t max)
{
	size_t count = 0;

	while (count < max) {
		struct span line;
		int got = trace_next_line(trace, &line);

		if (!got)
			break;
		if (got > 0 && has_words(line))
			got = trace->format->parse(trace, line, refs + count);
		else if (got > 0)
			got = trace_check_comment(trace, line);
		if (got < 0)
			return -1;
		count += got;
	}
	return count;
}
