// SPDX-License-Identifier: GPL-2.0
/* Opening a trace, choosing its format, and the calls that all formats share. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "reader.h"

#define MAX_COMPRESSIONS	2	/* a recording is compressed already, and may be again */

/* In the order of detection.  The last takes whatever text is left. */
static const struct trace_format *const formats[] = {
	&trace_format_pagelab,
	&trace_format_oracle,
	&trace_format_lackey,
	&trace_format_csv,
	&trace_format_ls,
	&trace_format_rw,
	&trace_format_arc,
	&trace_format_text,
	NULL
};

static __thread char error_message[PATH_MAX + 512];

const char *trace_error(void)
{
	return error_message;
}

int trace_fail(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	vsnprintf(error_message, sizeof(error_message), fmt, args);
	va_end(args);
	return -1;
}

void trace_note(const struct trace *trace, const char *fmt, ...)
{
	va_list args;

	if (trace->options.quiet)
		return;
	fprintf(stderr, "%s: %s: ", program_invocation_short_name, trace->name);
	va_start(args, fmt);
	vfprintf(stderr, fmt, args);
	va_end(args);
	fputc('\n', stderr);
}

const struct trace_format *trace_find_format(const char *name)
{
	char known[128] = "";

	if (!strcasecmp(name, "oracleGeneral"))
		return &trace_format_oracle;

	for (const struct trace_format *const *format = formats; *format; format++) {
		size_t used = strlen(known);

		if (!strcasecmp(name, (*format)->name))
			return *format;
		snprintf(known + used, sizeof(known) - used, " %s", (*format)->name);
	}
	trace_fail("unknown trace format '%s'; the formats are:%s", name, known);
	return NULL;
}

static const struct trace_format *detect_format(const struct trace *trace, bool binary)
{
	for (const struct trace_format *const *format = formats; *format; format++)
		if ((*format)->binary == binary &&
		    (!(*format)->detect || (*format)->detect(trace, trace_sample(trace))))
			return *format;
	return NULL;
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

	if (!trace->format)
		trace->format = detect_format(trace, false);
	if (!trace->options.format && trace->format == &trace_format_text &&
	    memchr(start, '\0', size))
		return trace_fail("%s: binary data in no known format; name one with --format",
				  trace->name);
	return 0;
}

static int start_reading(struct trace *trace)
{
	int pushed = 1;

	if (trace->options.format) {
		trace->format = trace_find_format(trace->options.format);
		if (!trace->format)
			return -1;
	}

	for (int i = 0; i < MAX_COMPRESSIONS && pushed > 0; i++)
		pushed = stream_decompress(&trace->in);
	if (pushed < 0 || stream_fill(trace->in, TRACE_SAMPLE_SIZE))
		return -1;

	if (!trace->format)
		trace->format = detect_format(trace, true);
	if ((!trace->format || !trace->format->binary) && prepare_text(trace))
		return -1;

	if (trace->format->state_size) {
		trace->state = calloc(1, trace->format->state_size);
		if (!trace->state)
			return trace_fail("out of memory");
	}
	return trace->format->start(trace);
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
	if (!count && !trace->referenced)
		return trace_fail("%s: the trace is empty: it has no references", trace->name);
	trace->ended = !count;
	return count;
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
	free(trace->state);
	free(trace->name);
	free(trace);
}

const char *trace_name(const struct trace *trace)
{
	return trace->name;
}

const char *trace_format(const struct trace *trace)
{
	return trace->format->name;
}

uint64_t trace_page_size(const struct trace *trace)
{
	return trace->page_size;
}

const char *trace_page_name(const struct trace *trace, uint64_t page, char buf[TRACE_NAME_MAX])
{
	char *p = buf;

	if (trace->private_pages && (page & TRACE_PRIVATE)) {
		p += sprintf(p, "%" PRIu64 ":", (page >> TRACE_PRIVATE_BITS) & TRACE_PID_MAX);
		page &= (1ULL << TRACE_PRIVATE_BITS) - 1;
	}

	if (trace->lettered) {
		p += sprintf(p, "%c", 'A' + (int)(page % (1 << TRACE_LETTER_BITS)));
		if (page >> TRACE_LETTER_BITS)
			sprintf(p, "%" PRIu64, (page >> TRACE_LETTER_BITS) - 1);
	} else if (trace->radix == 16) {
		sprintf(p, "0x%" PRIx64, page);
	} else {
		sprintf(p, "%" PRIu64, page);
	}
	return buf;
}
