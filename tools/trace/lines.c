// SPDX-License-Identifier: GPL-2.0
/* Lines of text: sampling them, and reading them one at a time. */
#include <inttypes.h>

#include "reader.h"

#define LINES_MATCHED	256

/* What comes next, without consuming it.  Its size does not depend on how reads fell. */
struct span trace_sample(const struct trace *trace)
{
	struct span sample = { trace->in->pos, trace->in->end };

	if (span_length(sample) > TRACE_SAMPLE_SIZE)
		sample.end = sample.pos + TRACE_SAMPLE_SIZE;
	return sample;
}

/* @sample without the line that its limit may have cut short. */
struct span trace_whole_lines(const struct trace *trace, struct span sample)
{
	const char *last = memrchr(sample.pos, trace->newline, span_length(sample));

	if (last && (sample.end < trace->in->end || !trace->in->ended))
		sample.end = last + 1;
	return sample;
}

static bool has_words(struct span line)
{
	while (line.pos < line.end && is_separator(*line.pos))
		line.pos++;
	return line.pos < line.end && !span_is_comment(line);
}

/* Take the next line that is neither empty nor a comment off @sample. */
bool trace_sample_line(const struct trace *trace, struct span *sample, struct span *line)
{
	while (sample->pos < sample->end) {
		const char *end = memchr(sample->pos, trace->newline, span_length(*sample));

		*line = span_trim((struct span){ sample->pos, end ? end : sample->end });
		sample->pos = end ? end + 1 : sample->end;
		if (has_words(*line) || trace_failed_cell(*line))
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

	while (matches < LINES_MATCHED && others <= matches + TRACE_HEADING_MAX &&
	       trace_sample_line(trace, &sample, &line)) {
		if (match(line))
			matches++;
		else
			others++;
	}
	return matches && matches >= others;
}

/* The first line of @sample to @match, if no more than a heading is above it; or NULL. */
const char *trace_first_match(const struct trace *trace, struct span sample,
			      bool (*match)(struct span line))
{
	struct span line;

	for (int i = 0; i <= TRACE_HEADING_MAX && trace_sample_line(trace, &sample, &line); i++) {
		if (match(line))
			return line.pos;
		if (is_digit(*line.pos))	/* a damaged row is no title */
			break;
	}
	return NULL;
}

/* Consume the sample up to @pos. */
void trace_skip_to(struct trace *trace, const char *pos)
{
	for (; trace->in->pos < pos; trace->in->pos++)
		trace->line += *trace->in->pos == trace->newline;
}

/* The same, and say so if there is anything above that line but comments.  @end may be NULL. */
void trace_skip_heading(struct trace *trace, const char *end)
{
	struct span heading = { trace->in->pos, end }, line;
	uint64_t first = trace->line;

	if (!end || !trace_sample_line(trace, &heading, &line))
		return;
	trace_skip_to(trace, end);
	if (trace->line > first)
		trace_note(trace, "took what is above line %" PRIu64 " for a heading",
			   trace->line + 1);
}

/* Read until a line ends, or is too long.  Of a chatty format's line, the end is kept. */
static int complete_line(struct trace *trace, char **end)
{
	struct stream *in = trace->in;

	do {
		if (trace->format->chatty && stream_available(in) > TRACE_LINE_MAX / 2)
			in->pos = in->end - TRACE_LINE_MAX / 2;
		if (stream_fill(in, TRACE_LINE_MAX + 1))
			return -1;
		*end = memchr(in->pos, trace->newline, stream_available(in));
	} while (!*end && !in->ended && trace->format->chatty);
	return 0;
}

/* Returns 1 and the line, without its end and valid until the next call; or 0; or -1. */
static __always_inline int next_line(struct trace *trace, struct span *line)
{
	struct stream *in = trace->in;
	char *end = memchr(in->pos, trace->newline, stream_available(in));

	if (!end) {
		if (complete_line(trace, &end))
			return -1;
		if (!stream_available(in))
			return 0;
	}

	*line = (struct span){ in->pos, end ? end : in->end };
	in->pos = end ? end + 1 : in->end;
	trace->line++;
	if (span_length(*line) > TRACE_LINE_MAX && !trace->format->chatty)
		return trace_bad_line(trace, *line, "is longer than the limit of %d bytes a line",
				      TRACE_LINE_MAX);
	return 1;
}

/* Returns 1 and sets &trace.run from the next line; or 0 at the end; or -1. */
static __always_inline int next_run(struct trace *trace)
{
	struct span line;
	int got = next_line(trace, &line);

	if (got <= 0)
		return got;
	if (!trace->format->chatty && !has_words(line))
		return trace_check_comment(trace, span_trim(line)) ? -1 : 1;
	trace->run = (struct trace_run){};
	return trace->format->parse(trace, line, &trace->run) ? -1 : 1;
}

ssize_t trace_read_lines(struct trace *trace, struct trace_ref *refs, size_t max)
{
	struct trace_run *run = &trace->run;
	struct trace_ref *ref = refs;

	while (ref < refs + max) {
		if (!run->length) {
			int got = next_run(trace);

			if (got <= 0)
				return got ? got : ref - refs;
			if (!run->length)
				continue;
		}
		*ref = (struct trace_ref){ run->page++, run->pid, run->kind };
		run->length--;
		if (run->owner &&
		    trace_own_page(trace, run->owner, run->owner == TRACE_OF_DEVICE ?
				   run->device : run->pid, &ref->page))
			return -1;
		ref++;
	}
	return max;
}

/* As next_run(), for a binary trace. */
static int next_record(struct trace *trace)
{
	size_t size = trace->record_size;
	struct stream *in = trace->in;

	if (stream_fill(in, size))
		return -1;
	if (!stream_available(in))
		return 0;
	trace->line++;
	if (stream_available(in) < size)
		return trace_fail("%s: truncated: record %" PRIu64 " has %zu of its %zu bytes",
				  trace->name, trace->line, stream_available(in), size);
	in->pos += size;
	trace->run = (struct trace_run){};
	return trace->format->parse(trace, (struct span){ in->pos - size, in->pos }, &trace->run) ?
	       -1 : 1;
}

/* Add the page of @number to the references of this line or record. */
int trace_add_to_group(struct trace *trace, uint64_t number, enum trace_kind kind)
{
	uint64_t page = trace_page_of(trace, number);

	if (page == UINT64_MAX)
		return trace_fail("%s:%" PRIu64 ": past the limit of page 2^64 - 2", trace->name,
				  trace->line);
	trace->group[trace->group_size++] = (struct trace_ref){ .page = page, .kind = kind };
	return 0;
}

/* For lines or records that may stand for several pages, which have no owner. */
ssize_t trace_read_groups(struct trace *trace, struct trace_ref *refs, size_t max)
{
	struct trace_run *run = &trace->run;
	size_t count = 0;

	while (count < max) {
		int got;

		if (trace->group_done < trace->group_size) {
			refs[count++] = trace->group[trace->group_done++];
		} else if (run->length) {
			refs[count++] = (struct trace_ref){ .page = run->page++, .kind = run->kind };
			run->length--;
		} else {
			trace->group_size = 0;
			trace->group_done = 0;
			got = trace->record_size ? next_record(trace) : next_run(trace);
			if (got <= 0)
				return got ? got : (ssize_t)count;
		}
	}
	return count;
}
