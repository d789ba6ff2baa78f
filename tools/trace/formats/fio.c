// SPDX-License-Identifier: GPL-2.0
/*
 * What fio --write_iolog writes.  Version 3 has a time before each line:
 *
 *	fio version 2 iolog
 *	FILE add|open|close
 *	FILE read|write|trim|sync|datasync|wait OFFSET LENGTH
 */
#include "trace/reader.h"

#define FILE_ACTIONS	"add,open,close"
#define DATA_ACTIONS	"read,write,trim"
#define OTHER_ACTIONS	"sync,datasync,sync_file_range,wait"

struct entry {
	struct span file, action;
	uint64_t offset, length;
};

static bool is_version(struct span line)
{
	return span_is(span_next_word(&line), "fio") && span_is(span_next_word(&line), "version") &&
	       span_is_among(span_next_word(&line), "2,3") && span_is(span_next_word(&line), "iolog");
}

static bool split_entry(struct span line, struct entry *entry)
{
	const char *actions = DATA_ACTIONS "," FILE_ACTIONS "," OTHER_ACTIONS;

	entry->file = span_next_word(&line);
	entry->action = span_next_word(&line);
	if (span_is_number(entry->file, 10) && !span_is_among(entry->action, actions)) {
		entry->file = entry->action;
		entry->action = span_next_word(&line);
	}
	if (!span_is_among(entry->action, DATA_ACTIONS))
		return span_is_among(entry->action, actions);
	return span_value(span_next_word(&line), 10, &entry->offset) &&
	       span_value(span_next_word(&line), 10, &entry->length) &&
	       !span_length(span_next_word(&line));
}

static bool is_fio(struct span line)
{
	struct entry entry;

	return is_version(line) || split_entry(line, &entry);
}

/* Without the first line, it takes a file's name to tell these rows from those of any table. */
static bool names_a_file(struct span line)
{
	struct entry entry;

	return split_entry(line, &entry) && span_is_among(entry.action, DATA_ACTIONS) &&
	       !is_digit(*entry.file.pos) &&
	       (span_contains(entry.file, "/") || span_contains(entry.file, "."));
}

static bool fio_detect(const struct trace *trace, struct span sample)
{
	struct span line;

	if (trace_first_match(trace, sample, is_version))
		return true;
	/* A table's header has the last word on what its columns are. */
	return !trace_names_columns(&trace->options) && trace_sample_line(trace, &sample, &line) &&
	       is_fio(line) &&
	       (trace_lines_match(trace, sample, names_a_file) || (names_a_file(line) &&
								   !span_length(sample)));
}

static int fio_start(struct trace *trace)
{
	trace_skip_heading(trace, trace_first_match(trace, trace_sample(trace), is_fio));
	trace_set_numbers(trace, 10, TRACE_UNIT_ADDRESS);
	return 0;
}

static int fio_parse(struct trace *trace, struct span line, struct trace_run *run)
{
	struct entry entry;

	if (!split_entry(line, &entry))
		return is_version(line) ? 0 : trace_bad_line(trace, span_trim(line),
			"is not fio's file, action, offset and length");
	if (!span_is_among(entry.action, DATA_ACTIONS))
		return 0;
	run->kind = trace_parse_operation(entry.action);
	if (!trace_is_none(trace->options.device_column) && trace_set_device(trace, entry.file, run))
		return -1;
	if (trace_is_none(trace->options.size_column))
		entry.length = 1;
	return trace_cover(trace, line, entry.offset, entry.length, 1, run);
}

const struct trace_format trace_format_fio = {
	.name = "fio",
	.detect = fio_detect,
	.start = fio_start,
	.read = trace_read_lines,
	.parse = fio_parse,
};
