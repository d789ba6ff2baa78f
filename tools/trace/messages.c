// SPDX-License-Identifier: GPL-2.0
/* Errors, and notes on what was assumed. */
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>

#include "reader.h"

#define QUOTED_BYTES	((TRACE_QUOTE_SIZE - sizeof("''...")) / 4)

static __thread char error_message[TRACE_MESSAGE_MAX];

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

/* The start of @text, in quotes.  No control byte reaches the terminal. */
const char *trace_quote(struct span text, char buf[TRACE_QUOTE_SIZE])
{
	char *out = stpcpy(buf, "'");

	for (size_t i = 0; i < span_length(text) && i < QUOTED_BYTES; i++) {
		unsigned char c = text.pos[i];

		if (c >= ' ' && c <= '~')
			*out++ = c;
		else
			out += sprintf(out, "\\x%02x", c);
	}
	stpcpy(out, span_length(text) > QUOTED_BYTES ? "...'" : "'");
	return buf;
}

/* Add to the string in @buf as much as fits. */
void trace_append(char *buf, size_t size, const char *fmt, ...)
{
	size_t used = strlen(buf);
	va_list args;

	va_start(args, fmt);
	vsnprintf(buf + used, size - used, fmt, args);
	va_end(args);
}

/* Fail with "FILE:LINE: 'TEXT' MESSAGE". */
int trace_bad_line(const struct trace *trace, struct span text, const char *fmt, ...)
{
	char quote[TRACE_QUOTE_SIZE], message[256];
	va_list args;

	va_start(args, fmt);
	vsnprintf(message, sizeof(message), fmt, args);
	va_end(args);
	return trace_fail("%s:%" PRIu64 ": %s %s", trace->name, trace->line,
			  trace_quote(text, quote), message);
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

/* Count this line for the note "VERB 3 lines REST".  Remarks differ by the address of @rest. */
void trace_remark(struct trace *trace, const char *verb, const char *rest)
{
	for (int i = 0; i < TRACE_REMARKS_MAX; i++) {
		struct trace_remark *remark = &trace->remarks[i];

		if (!remark->count)
			*remark = (struct trace_remark){ verb, rest, 0, trace->line };
		if (remark->rest == rest) {
			remark->count++;
			return;
		}
	}
}

void trace_say_remarks(const struct trace *trace)
{
	const char *unit = trace->record_size ? "record" : "line";

	for (int i = 0; i < TRACE_REMARKS_MAX && trace->remarks[i].count; i++) {
		const struct trace_remark *remark = &trace->remarks[i];

		trace_note(trace, "%s %" PRIu64 " %s%s %s, from %s %" PRIu64, remark->verb,
			   remark->count, unit, remark->count > 1 ? "s" : "", remark->rest, unit,
			   remark->first_line);
	}
}
