// SPDX-License-Identifier: GPL-2.0
/*
 * What the "view" tool of DynamoRIO's drmemtrace prints, between its markers:
 *
 *	12    9:    2765 write     8 byte(s) @ 0x00007ffd1fded688 by PC 0x404a7e
 *
 * The number before the operation is a thread.  Threads share their pages.
 */
#include "trace/reader.h"

struct access {
	struct span operation, size, address;
};

static bool split_access(struct span line, struct access *access)
{
	struct span word = span_next_word(&line);

	access->operation = (struct span){ word.pos, word.pos };
	access->size = access->operation;
	for (; span_length(word); word = span_next_word(&line)) {
		if (span_is(word, "byte(s)")) {
			word = span_next_word(&line);
			access->address = span_next_word(&line);
			return span_is(word, "@");
		}
		access->operation = access->size;
		access->size = word;
	}
	return false;
}

static bool drmemtrace_detect(const struct trace *trace, struct span sample)
{
	const int markers_at_the_start = 64;
	struct access access;
	struct span line;

	for (int i = 0; i < markers_at_the_start && trace_sample_line(trace, &sample, &line); i++)
		if (memchr(line.pos, '@', span_length(line)) && split_access(line, &access))
			return true;
	return false;
}

static int drmemtrace_start(struct trace *trace)
{
	trace_set_numbers(trace, 16, TRACE_UNIT_ADDRESS);
	return 0;
}

static int drmemtrace_parse(struct trace *trace, struct span line, struct trace_run *run)
{
	uint64_t address, size;
	struct access access;
	int kind;

	if (!split_access(line, &access)) {
		if (span_contains(line, "byte(s)"))
			return trace_bad_line(trace, span_trim(line), "has no address");
		return 0;
	}
	kind = trace_parse_operation(access.operation);
	if (kind < 0) {
		trace_remark(trace, "skipped", "of prefetches, flushes and the like");
		return 0;
	}
	if (!span_number(access.address, 16, &address) || !span_number(access.size, 10, &size))
		return trace_bad_line(trace, span_trim(line), "has no size and address");
	run->kind = kind;
	if (trace_is_none(trace->options.size_column))
		size = 1;
	return trace_cover(trace, line, address, size, 1, run);
}

const struct trace_format trace_format_drmemtrace = {
	.name = "drmemtrace",
	.chatty = true,
	.detect = drmemtrace_detect,
	.start = drmemtrace_start,
	.read = trace_read_lines,
	.parse = drmemtrace_parse,
};
