// SPDX-License-Identifier: GPL-2.0
/* Opening a trace, choosing its format, and the calls that all formats share. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "formats/formats.h"

#define MAX_COMPRESSIONS	2	/* a recording is compressed already, and may be again */
#define HEAD_SIZE		8192

static int use_format(struct trace *trace, const struct trace_format *format)
{
	free(trace->state);
	trace->state = format->state_size ? calloc(1, format->state_size) : NULL;
	if (format->state_size && !trace->state)
		return trace_fail("out of memory");
	trace->format = format;
	trace->format_name = format->name;
	return 0;
}

/* Leaves &trace.format NULL if none fits. */
static int detect_format(struct trace *trace, bool binary)
{
	for (const struct trace_format *const *format = trace_formats; *format; format++) {
		if ((*format)->binary != binary)
			continue;
		if (use_format(trace, *format))
			return -1;
		if (!(*format)->detect || (*format)->detect(trace, trace_sample(trace)))
			return 0;
	}
	trace->format = NULL;
	return 0;
}

static int prepare_text(struct trace *trace)
{
	const char *start;
	size_t size;

	if (stream_decode_text(&trace->in) < 0 || stream_fill(trace->in, TRACE_SAMPLE_SIZE))
		return -1;

	start = trace->in->pos;
	size = stream_available(trace->in);
	if (memchr(start, '\r', size) && !memchr(start, '\n', size))
		trace->newline = '\r';

	trace->head = strndup(start, size < HEAD_SIZE ? size : HEAD_SIZE);
	if (trace->format)
		return 0;
	if (detect_format(trace, false))
		return -1;
	if (!trace->format->chatty && memchr(start, '\0', size))
		return trace_fail("%s: binary data in no known format (byte %zu is zero); give --format u64, u32 or oracle if it is one of those",
				  trace->name, strlen(start) + 1);
	return 0;
}

/* An option that would have no effect is a mistake about the file. */
static int check_options(const struct trace *trace)
{
	const struct trace_options *options = &trace->options;
	const char *const columns[] = { options->op_column, options->device_column,
					trace->format->chatty ? NULL : options->size_column,
					trace->format->chatty ? NULL : options->process_column };
	bool for_tables = options->writes || options->size_unit;

	for (size_t i = 0; i < ARRAY_LENGTH(columns); i++)
		for_tables |= columns[i] && !trace_is_none(columns[i]);
	if (options->unit == TRACE_UNIT_KEY && trace->format != &trace_format_table &&
	    trace->format != &trace_format_text)
		return trace_fail("%s: --unit key does not apply to the %s format, which has numbers",
				  trace->name, trace->format_name);
	if (for_tables && trace->format != &trace_format_table)
		return trace_fail("%s: the %s format has no such columns to choose from; for a table, give --format csv",
				  trace->name, trace->format_name);
	return 0;
}

static int start_reading(struct trace *trace)
{
	int pushed = 1;

	if (trace->options.format) {
		const struct trace_format *format = trace_find_format(trace->options.format);

		if (!format || use_format(trace, format))
			return -1;
	}

	for (int i = 0; i < MAX_COMPRESSIONS && pushed > 0; i++)
		pushed = stream_decompress(&trace->in);
	if (pushed < 0 || stream_fill(trace->in, TRACE_SAMPLE_SIZE))
		return -1;

	if (!trace->format && detect_format(trace, true))
		return -1;
	if ((!trace->format || !trace->format->binary) && prepare_text(trace))
		return -1;
	return check_options(trace) ? -1 : trace->format->start(trace);
}

static struct trace *trace_new(const char *name, const struct trace_options *options)
{
	struct trace *trace = calloc(1, sizeof(*trace));
	char *copy = strdup(name);

	if (!trace || !copy) {
		free(trace);
		free(copy);
		trace_fail("out of memory");
		return NULL;
	}
	if (options)
		trace->options = *options;
	trace->name = copy;
	trace->fd = -1;
	trace->block_size = trace->options.block_size;
	trace->newline = '\n';
	return trace;
}

static struct trace *trace_start(struct trace *trace, struct stream *in)
{
	trace->in = in;
	if (in && !start_reading(trace))
		return trace;
	trace_close(trace);
	return NULL;
}

struct trace *trace_open_memory(const char *name, const void *data, size_t size,
				const struct trace_options *options)
{
	struct trace *trace = trace_new(name, options);

	return trace ? trace_start(trace, stream_from_memory(trace->name, data, size)) : NULL;
}

/* A mistyped file name should be reported as such, and not as a bad string. */
static bool looks_typed(const char *source)
{
	const char *dot = strrchr(source, '.');

	if (strchr(source, '/') || (dot && is_letter(dot[1])))
		return false;
	return strpbrk(source, " ,;\t\n") || (*source && !source[strspn(source, "0123456789")]);
}

static struct trace *open_typed(const char *text, const struct trace_options *options)
{
	struct trace *trace = trace_new("string", options);

	if (!trace)
		return NULL;
	trace->typed = true;
	return trace_start(trace, stream_from_memory(trace->name, text, strlen(text)));
}

struct trace *trace_open(const char *source, const struct trace_options *options)
{
	bool piped = !strcmp(source, "-");
	int fd = piped ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) :
			 open(source, O_RDONLY | O_CLOEXEC);
	struct trace *trace;

	if (fd < 0) {
		if ((errno == ENOENT || errno == ENAMETOOLONG) && looks_typed(source))
			return open_typed(source, options);
		trace_fail("%s: %s", source, strerror(errno));
		return NULL;
	}

	trace = trace_new(piped ? "standard input" : source, options);
	if (!trace) {
		close(fd);
		return NULL;
	}
	trace->fd = fd;
	return trace_start(trace, stream_from_file(trace->name, fd));
}

ssize_t trace_read(struct trace *trace, struct trace_ref *refs, size_t max)
{
	ssize_t count;

	if (trace->ended || !max)
		return 0;

	count = trace->format->read(trace, refs, max);
	for (ssize_t i = 0; i < count && !trace->referenced; i++)
		trace->referenced = refs[i].kind == TRACE_READ || refs[i].kind == TRACE_WRITE;
	if (count)
		return count;

	trace_say_remarks(trace);
	if (!trace->referenced)
		return trace_fail("%s: the trace is empty: it has no references%s", trace->name,
				  trace->format->if_empty ? trace->format->if_empty : "");
	trace->ended = true;
	return 0;
}

struct trace_ref *trace_read_all(struct trace *trace, size_t *count)
{
	size_t limit = sysconf(_SC_PHYS_PAGES) / 2 * sysconf(_SC_PAGESIZE);
	struct trace_ref *refs = NULL;
	size_t used = 0, room = 0;
	ssize_t got;

	do {
		if (used == room) {
			struct trace_ref *grown = NULL;

			room += room / 2 + TRACE_BATCH;
			if (room <= limit / sizeof(*refs))
				grown = reallocarray(refs, room, sizeof(*refs));
			if (!grown) {
				got = trace_fail("%s: no memory to hold more than %zu references",
						 trace->name, used);
				break;
			}
			refs = grown;
		}
		got = trace_read(trace, refs + used, room - used);
		used += got;
	} while (got > 0);

	if (got < 0) {
		free(refs);
		return NULL;
	}
	*count = used;
	return refs;
}

void trace_close(struct trace *trace)
{
	if (!trace)
		return;
	stream_close(trace->in);
	if (trace->fd >= 0)
		close(trace->fd);
	dictionary_free(&trace->keys);
	dictionary_free(&trace->processes);
	dictionary_free(&trace->devices);
	dictionary_free(&trace->regions);
	free(trace->state);
	free(trace->head);
	free(trace->name);
	free(trace);
}

const char *trace_name(const struct trace *trace)
{
	return trace->name;
}

const char *trace_format(const struct trace *trace)
{
	return trace->format_name;
}

uint64_t trace_page_size(const struct trace *trace)
{
	return trace->page_size;
}

void trace_explain(const struct trace *trace, FILE *out)
{
	char radix[sizeof("hexadecimal ")] = "";

	if (!trace->format->binary)
		trace_append(radix, sizeof(radix), "%s ", trace_radix_name(trace->radix));
	fprintf(out, "format: %s\npages: ", trace->format_name);
	if (trace->keyed || trace->lettered)
		fputs(trace->keyed ? "names\n" : "letters\n", out);
	else if (!trace->page_size)
		fprintf(out, "%spage numbers\n", radix);
	else if (trace->format == &trace_format_pagelab)
		fprintf(out, "recorded, %" PRIu64 " bytes each\n", trace->page_size);
	else if (trace->block_size > 1)
		fprintf(out, "%snumbers of %" PRIu64 "-byte blocks, in %" PRIu64 "-byte pages\n",
			radix, trace->block_size, trace->page_size);
	else
		fprintf(out, "%saddresses in %" PRIu64 "-byte pages\n", radix, trace->page_size);
	if (trace->format->explain)
		trace->format->explain(trace, out);
}

uint64_t trace_line(const struct trace *trace)
{
	return trace->event_line ? trace->event_line : trace->line;
}

char *trace_line_text(const struct trace *trace, uint64_t line)
{
	const char *start = line ? trace->head : NULL;
	struct span text;

	while (start && --line) {
		start = strchr(start, trace->newline);
		start = start ? start + 1 : NULL;
	}
	if (!start)
		return NULL;
	text = span_trim((struct span){ start, strchrnul(start, trace->newline) });
	return strndup(text.pos, span_length(text));
}
