// SPDX-License-Identifier: GPL-2.0
/*
 * Samples with a data address, as Linux's perf prints them.  "perf script" may
 * leave out any field before the address:
 *
 *	COMM PID/TID [CPU] TIME: PERIOD EVENT: ADDRESS ... |OP STORE| ...
 *	COMM PID/TID [CPU] TIME: EVENT: address=ADDRESS ip=IP error_code=CODE
 *
 * The second is x86's tracepoint for page faults, which ftrace prints too.
 * "perf mem -D report" has:
 *
 *	PID TID IP ADDRESS ... WEIGHT SOURCE SYMBOL
 */
#include "trace/reader.h"

#define SOURCE_IS_STORE		0x4	/* PERF_MEM_OP_STORE */
#define FAULT_IS_WRITE		0x2	/* X86_PF_WRITE */

/*
 * perf pads an address to 16 digits, after one space for the data's and two for
 * the instruction's.  So the distance from the field before tells them apart.
 */
#define DATA_WIDTH		17
#define CODE_WIDTH		18
#define PERIOD_WIDTH		11
#define TID_WIDTH		5	/* in PID/TID, it is padded on the right */

#define DINERO_LABELS		5	/* no process that perf follows has so low a number */

/* Parts of the names of the events that have a data address. */
static const char *const memory_events[] = { "fault", "mem", "load", "store", "ibs_op", "access" };

/**
 * struct sample - one line
 * @address: the data address
 * @pid: the process, or 0
 * @maybe_thread: @pid stood alone, and by default perf prints the thread there
 * @maybe_code: @address seems to be the instruction's
 * @unsure: nothing shows whose it is
 * @event: its name, or empty
 * @timed: there is a time
 * @paired: there is a PID/TID
 * @aligned: only the padding of the address shows that the line is perf's
 * @write: it is known to be one
 */
struct sample {
	uint64_t address;
	uint64_t pid;
	bool maybe_thread;
	bool maybe_code;
	bool unsure;
	struct span event;
	bool timed;
	bool paired;
	bool aligned;
	bool write;
};

struct perf {
	uint64_t first_pid;
	bool told_of_threads;
	bool told_of_doubt;
	bool has_chains;
};

/* Only blanks separate, for an event's name may have commas. */
static struct span next_field(struct span *line)
{
	struct span field;

	while (line->pos < line->end && is_blank(*line->pos))
		line->pos++;
	field.pos = line->pos;
	while (line->pos < line->end && !is_blank(*line->pos))
		line->pos++;
	field.end = line->pos;
	return field;
}

static bool split_dump(struct span line, struct sample *sample)
{
	struct span address, field;
	uint64_t source = 0;
	int sources = 0;

	*sample = (struct sample){};
	if (!span_number(span_next_word(&line), 10, &sample->pid) ||
	    !span_is_number(span_next_word(&line), 10) || !span_has_0x(span_next_word(&line)))
		return false;
	address = span_next_word(&line);
	if (!span_has_0x(address))
		return false;

	/* A slip in perf's format string puts "016" before the first address. */
	if (span_starts_with(address, "0x016") && span_length(address) > strlen("0x016"))
		address.pos += strlen("0x016");
	for (field = span_next_word(&line);
	     span_length(field) && (is_digit(*field.pos) || span_is(field, "N/A"));
	     field = span_next_word(&line))
		sources += span_has_0x(field) && span_number(field, 16, &source);
	sample->write = source & SOURCE_IS_STORE;
	return sources && span_number(address, 16, &sample->address);
}

/* "12", "12/13", or ftrace's "comm-12" */
static bool take_pid(struct span field, struct sample *sample)
{
	const char *slash = memchr(field.pos, '/', span_length(field));
	const char *dash = memrchr(field.pos, '-', span_length(field));
	struct span pid = { dash ? dash + 1 : field.pos, field.end };

	if (slash && !dash && span_is_number((struct span){ slash + 1, field.end }, 10))
		pid.end = slash;
	if (!span_number(pid, 10, &sample->pid))
		return false;
	sample->paired = pid.end == slash;
	sample->maybe_thread = !sample->paired;
	return true;
}

/* Whether @rest is an address and no more, padded as perf does it. */
static bool is_aligned_address(struct span rest)
{
	struct span address = span_trim(rest);

	return (address.end - rest.pos == DATA_WIDTH || address.end - rest.pos == CODE_WIDTH) &&
	       span_is_number(address, 16) && *address.pos != '0';
}

/* Take what stands before the address off @line. */
static bool take_prefix(struct span *line, struct sample *sample)
{
	struct span rest = *line, field;

	while (field = next_field(&rest), span_length(field)) {
		bool labels = field.end[-1] == ':';

		if (labels && is_digit(*field.pos)) {
			sample->timed = span_length(field) > strlen(".000000:") &&
					memchr(field.pos, '.', span_length(field) - strlen("000000:"));
			*line = rest;
		} else if (labels && is_letter(*field.pos)) {
			sample->event = field;
			*line = rest;
			break;
		} else if (sample->timed || sample->paired) {
			if (*field.pos == '[' || (field.end - line->pos == PERIOD_WIDTH &&
						  span_is_number(field, 10) && span_length(rest) >= DATA_WIDTH))
				*line = rest;
			else if (!span_is_number(field, 10))
				break;
		} else if (take_pid(field, sample) && (sample->paired || is_aligned_address(rest))) {
			*line = rest;
			sample->aligned = !sample->paired;
			if (sample->aligned)
				return true;
		}
	}
	return sample->timed || sample->paired || span_length(sample->event);
}

static bool take_named(struct span line, const char *name, uint64_t *value)
{
	struct span field;

	while (field = next_field(&line), span_length(field))
		if (span_starts_with(field, name))
			return span_number((struct span){ field.pos + strlen(name), field.end }, 16,
					   value);
	return false;
}

/* How far @address ends from the field that ends at @before, less that field's own padding. */
static size_t address_width(const char *start, const char *before, struct span address)
{
	const char *tid = before;

	while (tid > start && is_digit(tid[-1]))
		tid--;
	if (tid > start && tid[-1] == '/' && before - tid < TID_WIDTH)
		return address.end - tid - TID_WIDTH;
	return address.end - before;
}

static bool split_script(struct span line, struct sample *sample)
{
	const char *start = line.pos, *before;
	struct span field;
	uint64_t code;
	size_t width;

	*sample = (struct sample){};
	if (!take_prefix(&line, sample))
		return false;
	if (take_named(line, "address=", &sample->address)) {
		sample->write = take_named(line, "error_code=", &code) && (code & FAULT_IS_WRITE);
		return true;
	}
	before = line.pos;
	field = next_field(&line);
	if (!span_number(field, 16, &sample->address))
		return false;
	width = address_width(start, before, field);

	sample->write = span_contains(sample->event, "store") || span_contains(line, "|OP STORE");
	if (width == DATA_WIDTH)
		return true;

	/* The instruction's address comes last, and its symbol after it. */
	while (field = next_field(&line), span_length(field)) {
		sample->maybe_code = !span_is_number(field, 16) ||
				     (span_length(field) < 4 && !is_digit(*field.pos));
		if (!sample->maybe_code)
			return true;
	}
	sample->maybe_code |= width == CODE_WIDTH;
	sample->unsure = true;
	return true;
}

static bool is_memory_event(struct span event)
{
	for (size_t i = 0; i < ARRAY_LENGTH(memory_events); i++)
		if (span_contains(event, memory_events[i]))
			return true;
	return false;
}

/* A label, as in "Accesses: 1 2 3", is not an event: those have a dash or a slash. */
static bool is_sample(struct span line)
{
	struct sample sample;

	if (split_dump(line, &sample))
		return true;
	if (!memchr(line.pos, ':', span_length(line)) && !memchr(line.pos, '/', span_length(line)))
		return span_contains(line, "   ") && split_script(line, &sample) && sample.aligned &&
		       sample.pid > DINERO_LABELS && sample.address > UINT32_MAX;
	if (!split_script(line, &sample))
		return sample.timed && is_memory_event(sample.event);
	if (sample.timed || sample.paired)
		return span_length(sample.event) || sample.address >= TRACE_PAGE_SIZE;
	return is_memory_event(sample.event) &&
	       (span_contains(sample.event, "-") || span_contains(sample.event, "/") ||
		span_contains(sample.event, "_fault"));
}

/* A call chain is indented with tabs, and takes the instruction's address off the sample's line. */
static bool starts_with_chain(const struct trace *trace, struct span sample)
{
	struct span line;

	return trace_sample_line(trace, &sample, &line) && is_sample(line) &&
	       span_starts_with(sample, "\t");
}

static bool perf_detect(const struct trace *trace, struct span sample)
{
	return !trace->options.column &&
	       (starts_with_chain(trace, sample) || trace_lines_match(trace, sample, is_sample));
}

static int perf_start(struct trace *trace)
{
	struct perf *perf = trace->state;

	perf->has_chains = starts_with_chain(trace, trace_sample(trace));
	trace_set_numbers(trace, 16, TRACE_UNIT_ADDRESS);
	return 0;
}

static void take_process(struct trace *trace, const struct sample *sample, struct trace_run *run)
{
	struct perf *perf = trace->state;

	if (!sample->pid || trace_is_none(trace->options.process_column))
		return;
	run->pid = sample->pid;
	run->owner = TRACE_OF_PROCESS;

	if (!perf->first_pid)
		perf->first_pid = sample->pid;
	if (sample->maybe_thread && sample->pid != perf->first_pid && !perf->told_of_threads) {
		trace_note(trace, "assuming that the IDs are of processes; for threads, use perf script -F pid,tid,event,addr, or give --process-column none");
		perf->told_of_threads = true;
	}
}

static int perf_parse(struct trace *trace, struct span line, struct trace_run *run)
{
	struct span text = span_trim(line);
	struct perf *perf = trace->state;
	struct sample sample;

	if (!span_length(text) || span_is_comment(text))
		return 0;
	if (!split_dump(text, &sample) && !split_script(text, &sample)) {
		if (*line.pos == '\t')
			return 0;
		if (sample.timed || sample.paired || span_length(sample.event) ||
		    is_digit(*text.pos))
			sample.maybe_code = true;
		else
			sample.address = 0;
	} else if (trace->options.format || perf->has_chains) {
		sample.unsure = sample.maybe_code && !perf->has_chains;
		sample.maybe_code = false;
	}

	if (sample.maybe_code)
		return trace_bad_line(trace, text, "has the instruction's address, and no data address; use perf record -d and perf script -F +addr.  If it is the data's after all, give --format perf");
	if (sample.unsure && !perf->told_of_doubt) {
		trace_note(trace, "assuming that the addresses are the data's (perf script -F addr), and not the instructions' (-F ip)");
		perf->told_of_doubt = true;
	}
	if (sample.pid > UINT32_MAX)
		return trace_bad_line(trace, text, "has too large a process number");
	if (!sample.address) {
		trace_remark(trace, "skipped", "without an address");
		return 0;
	}
	run->kind = sample.write ? TRACE_WRITE : TRACE_READ;
	take_process(trace, &sample, run);
	return trace_cover(trace, line, sample.address, 1, 0, run);
}

const struct trace_format trace_format_perf = {
	.name = "perf",
	.chatty = true,
	.state_size = sizeof(struct perf),
	.if_empty = "; was perf record run with -d?",
	.detect = perf_detect,
	.start = perf_start,
	.read = trace_read_lines,
	.parse = perf_parse,
};
