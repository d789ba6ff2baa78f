// SPDX-License-Identifier: GPL-2.0
/*
 * The output of valgrind --tool=lackey --trace-mem=yes:
 *
 *	I  0401ab70,3		instruction fetch
 *	 L 1ffefffd48,8		load; S is a store, and M both
 *
 * Valgrind's messages and the program's output come in between.  Output with no
 * newline of its own shares a line with an access, so lines are read backwards.
 * The traces of CS:APP's cache lab have the same form, with shorter addresses.
 */
#include "trace/reader.h"

#define ADDRESS_DIGITS	8	/* lackey pads to this many */

static int access_kind(char letter)
{
	switch (lower_letter(letter)) {
	case 'i':
	case 'l':
		return TRACE_READ;
	case 's':
	case 'm':
		return TRACE_WRITE;
	}
	return -1;
}

static const char *skip_digits_back(const char *start, const char *p, unsigned int radix)
{
	while (p > start && digit_value(p[-1]) < radix)
		p--;
	return p;
}

/* The kind of the access that ends @line, which is trimmed, or -1. */
static int find_access(struct span line, struct span *address)
{
	const char *size = skip_digits_back(line.pos, line.end, 10);
	struct span before;

	if (size == line.end || size == line.pos || size[-1] != ',')
		return -1;
	address->end = size - 1;
	address->pos = skip_digits_back(line.pos, address->end, 16);

	before = span_trim((struct span){ line.pos, address->pos });
	if (!span_length(*address) || !span_length(before) || before.end == address->pos)
		return -1;
	if (span_length(before) > 1 && span_length(*address) < ADDRESS_DIGITS)
		return -1;
	return access_kind(before.end[-1]);
}

/* "==PID==", "--PID--" or "**PID**" */
static bool is_valgrind_message(struct span line)
{
	return span_length(line) > 4 && line.pos[0] == line.pos[1] && is_digit(line.pos[2]) &&
	       (*line.pos == '=' || *line.pos == '-' || *line.pos == '*');
}

static bool is_lackey(struct span line)
{
	struct span address;

	return find_access(line, &address) >= 0;
}

/* It starts as an access does, and is one word from there on. */
static bool is_broken_access(struct span line)
{
	struct span rest = span_trim((struct span){ line.pos + 1, line.end });

	if (access_kind(*line.pos) < 0 || !span_length(rest) || rest.pos == line.pos + 1 ||
	    memchr(rest.pos, ' ', span_length(rest)))
		return false;
	return is_digit(*rest.pos) || memchr(rest.pos, ',', span_length(rest) - 1);
}

static bool lackey_detect(const struct trace *trace, struct span sample)
{
	struct span rest = sample, line;

	for (int i = 0; i < TRACE_HEADING_MAX && trace_sample_line(trace, &rest, &line); i++)
		if (is_valgrind_message(line))
			return true;
	return trace_lines_match(trace, sample, is_lackey);
}

static int lackey_start(struct trace *trace)
{
	const char *size_column = trace->options.size_column;
	bool *covers = trace->state;

	*covers = size_column && !trace_is_none(size_column);
	trace_set_numbers(trace, 16, TRACE_UNIT_ADDRESS);
	return 0;
}

static int take_access(struct trace *trace, struct span line, struct span address,
		       struct trace_run *run)
{
	const bool *covers = trace->state;
	uint64_t number, size;

	if (!span_number(address, trace->radix, &number))
		return trace_bad_page(trace, address);
	if (!span_number((struct span){ address.end + 1, line.end }, 10, &size))
		return trace_bad_line(trace, line, "has too large a size");
	if (*covers)
		return trace_cover(trace, line, number, size, 1, run);

	run->page = trace_page_of(trace, number);
	run->length = 1;
	if (size && trace_page_of(trace, number + size - 1) != run->page &&
	    trace->page_size > 1 && !trace->options.size_column)
		trace_remark(trace, "counted only the first page for",
			     "crossing into a second (for both, give --size-column size)");
	return run->page == UINT64_MAX ? trace_bad_page(trace, address) : 0;
}

static int lackey_parse(struct trace *trace, struct span line, struct trace_run *run)
{
	struct span address;
	int kind;

	line = span_trim(line);
	kind = find_access(line, &address);
	if (kind >= 0) {
		run->kind = kind;
		return take_access(trace, line, address, run);
	}
	if (!span_length(line) || is_valgrind_message(line))
		return 0;
	if (is_broken_access(line))
		return trace_bad_line(trace, line, "is not I, L, S or M, and 'address,size'");
	trace_remark(trace, "skipped", "of the program's output");
	return 0;
}

const struct trace_format trace_format_lackey = {
	.name = "lackey",
	.chatty = true,
	.state_size = sizeof(bool),
	.if_empty = "; was lackey run with --trace-mem=yes?",
	.detect = lackey_detect,
	.start = lackey_start,
	.read = trace_read_lines,
	.parse = lackey_parse,
};
