// SPDX-License-Identifier: GPL-2.0
/*
 * What blkparse prints by default, with its summary at the end:
 *
 *	MAJOR,MINOR CPU SEQUENCE TIME PID ACTION RWBS SECTOR + SECTORS [COMMAND]
 *
 * A request has a line for each step that it takes, so only one action counts.
 */
#include "trace/reader.h"

/* Queued, issued and completed.  The first that the trace has is used. */
static const char *const actions[] = { "Q", "D", "C" };

struct event {
	struct span device, action, rwbs, rest;
	uint64_t pid;
};

static bool take_device(struct span *line, struct span *device)
{
	struct span major = span_next_word(line), minor = span_next_word(line);

	*device = (struct span){ major.pos, minor.end };
	return span_is_number(major, 10) && span_is_number(minor, 10) && *major.end == ',' &&
	       minor.pos == major.end + 1;
}

static bool split_event(struct span line, struct event *event)
{
	struct span time;

	if (!take_device(&line, &event->device) || !span_is_number(span_next_word(&line), 10) ||
	    !span_is_number(span_next_word(&line), 10))
		return false;
	time = span_next_word(&line);
	if (!span_contains(time, ".") || !span_number(span_next_word(&line), 10, &event->pid) ||
	    event->pid > UINT32_MAX)
		return false;
	event->action = span_next_word(&line);
	event->rwbs = span_next_word(&line);
	event->rest = line;
	return span_length(event->rwbs) && span_length(event->action) <= 2 &&
	       is_letter(*event->action.pos) && is_letter(*event->rwbs.pos);
}

static bool is_event(struct span line)
{
	struct event event;

	return split_event(line, &event);
}

/* blkparse first names its input files, of which there is one for each CPU. */
static bool blkparse_detect(const struct trace *trace, struct span sample)
{
	struct span rest = sample, line;

	while (trace_sample_line(trace, &rest, &line) && span_starts_with(line, "Input file "))
		sample = rest;
	return trace_first_match(trace, sample, is_event);
}

static bool has_action(const struct trace *trace, const char *action)
{
	struct span sample = trace_sample(trace), line;
	struct event event;

	while (trace_sample_line(trace, &sample, &line))
		if (split_event(line, &event) && span_is(event.action, action))
			return true;
	return false;
}

static int blkparse_start(struct trace *trace)
{
	const char **action = trace->state;

	*action = actions[0];
	for (size_t i = 0; i < ARRAY_LENGTH(actions); i++) {
		if (has_action(trace, actions[i])) {
			*action = actions[i];
			break;
		}
	}
	if (*action != actions[0])
		trace_note(trace, "no request is queued (Q) at the start, so the %s lines are used",
			   *action);
	if (trace->options.column)
		trace_note(trace, "--column has no effect: blkparse's columns are known");
	if (!trace->block_size)
		trace->block_size = TRACE_SECTOR;
	trace_set_numbers(trace, 10, TRACE_UNIT_ADDRESS);
	return 0;
}

/* An F in front asks for a flush first.  Returns -1 for a request without data. */
static int request_kind(struct span rwbs)
{
	rwbs.pos += span_length(rwbs) > 1 && span_starts_with(rwbs, "F");
	if (span_starts_with(rwbs, "D"))
		return TRACE_DISCARD;
	return trace_parse_access((struct span){ rwbs.pos, rwbs.pos + 1 });
}

static int take_request(struct trace *trace, struct span line, struct event *event,
			struct trace_run *run)
{
	const struct trace_options *options = &trace->options;
	struct span before = {}, word;
	uint64_t sector, sectors;

	/* Flushes and SCSI commands go on to "[COMMAND]" without any sectors. */
	while (word = span_next_word(&event->rest), span_length(word) && !span_is(word, "+")) {
		if (*word.pos == '[')
			return 0;
		before = word;
	}
	if (!span_number(before, 10, &sector) ||
	    !span_number(span_next_word(&event->rest), 10, &sectors))
		return trace_bad_line(trace, line, "has no 'sector + count'");

	if (!trace_is_none(options->process_column))
		run->pid = event->pid;
	if (!trace_is_none(options->device_column) && trace_set_device(trace, event->device, run))
		return -1;
	return trace_cover(trace, line, sector, trace_is_none(options->size_column) ? 1 : sectors,
			   TRACE_SECTOR, run);
}

static int blkparse_parse(struct trace *trace, struct span line, struct trace_run *run)
{
	const char **action = trace->state;
	struct event event;
	int kind;

	line = span_trim(line);
	if (!split_event(line, &event)) {
		if (span_length(line) && is_digit(*line.pos))
			return trace_bad_line(trace, line, "is not a whole line of blkparse's");
		return 0;
	}
	kind = request_kind(event.rwbs);
	if (!span_is(event.action, *action) || kind < 0)
		return 0;
	run->kind = kind;
	return take_request(trace, line, &event, run);
}

const struct trace_format trace_format_blkparse = {
	.name = "blkparse",
	.chatty = true,
	.state_size = sizeof(const char *),
	.if_empty = "; no request with data was queued, issued or completed",
	.detect = blkparse_detect,
	.start = blkparse_start,
	.read = trace_read_lines,
	.parse = blkparse_parse,
};
