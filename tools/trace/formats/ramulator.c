// SPDX-License-Identifier: GPL-2.0
/*
 * Ramulator's CPU traces.  A line has the number of instructions since the last,
 * the address that is read, and perhaps one that is written back:
 *
 *	INSTRUCTIONS READ [WRITTEN]
 */
#include "trace/reader.h"

#define FIELDS		3
#define LEAST_RATIO	16	/* of an address to the count before it */

/* Returns how many numbers @line has, or 0 if it is not of this format. */
static int split_miss(struct span line, uint64_t numbers[FIELDS])
{
	struct span word;
	int count = 0;

	while (word = span_next_word(&line), span_length(word))
		if (count == FIELDS || !span_value(word, 10, &numbers[count++]))
			return 0;
	return count > 1 ? count : 0;
}

static bool is_miss(struct span line)
{
	uint64_t numbers[FIELDS];

	return split_miss(line, numbers);
}

/* Lines that are all as long could be any table, and small numbers a typed string. */
static bool ramulator_detect(const struct trace *trace, struct span sample)
{
	size_t lines[FIELDS + 1] = {}, addresses = 0;
	uint64_t numbers[FIELDS];
	struct span line;

	if (trace_names_columns(&trace->options))
		return false;
	sample = trace_whole_lines(trace, sample);
	sample.pos = trace_first_match(trace, sample, is_miss);
	while (sample.pos && trace_sample_line(trace, &sample, &line)) {
		int count = split_miss(line, numbers);

		lines[count]++;
		addresses += count && numbers[1] >= TRACE_PAGE_SIZE &&
			     numbers[count - 1] >= TRACE_PAGE_SIZE &&
			     numbers[0] < numbers[1] / LEAST_RATIO;
		/* A few lines may be damaged, or have low addresses. */
		if (lines[0] + lines[2] + lines[3] > addresses + addresses / 4 + 1)
			return false;
	}
	return lines[2] && lines[3] && addresses > 1;
}

static int ramulator_start(struct trace *trace)
{
	trace_skip_heading(trace, trace_first_match(trace, trace_sample(trace), is_miss));
	trace_set_numbers(trace, 10, TRACE_UNIT_ADDRESS);
	if (!trace->options.format)
		trace_note(trace, "assuming the ramulator format: instructions, address read, address written (see --format)");
	return 0;
}

static int ramulator_parse(struct trace *trace, struct span line, struct trace_run *run)
{
	uint64_t numbers[FIELDS];
	int count = split_miss(line, numbers);

	if (!count)
		return trace_bad_line(trace, span_trim(line),
				      "is not a count and one or two addresses");
	if (trace_add_to_group(trace, numbers[1], TRACE_READ))
		return -1;
	return count == FIELDS ? trace_add_to_group(trace, numbers[2], TRACE_WRITE) : 0;
}

const struct trace_format trace_format_ramulator = {
	.name = "ramulator",
	.detect = ramulator_detect,
	.start = ramulator_start,
	.read = trace_read_groups,
	.parse = ramulator_parse,
};
