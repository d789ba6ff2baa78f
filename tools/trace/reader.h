/* SPDX-License-Identifier: GPL-2.0 */
/* What the readers of the formats share.  Users of traces need only trace.h. */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include <stdatomic.h>

#include "dictionary.h"
#include "error.h"
#include "span.h"
#include "stream.h"
#include "trace.h"

#define TRACE_SAMPLE_SIZE	(64 * 1024)	/* detection looks this far */
#define TRACE_LINE_MAX		(128 * 1024)
#define TRACE_HEADING_MAX	10		/* lines of title above the data */
#define TRACE_PAGE_SIZE		4096
#define TRACE_SECTOR		512
#define TRACE_PID_MAX		((1U << 22) - 1)
#define TRACE_REMARKS_MAX	4
#define TRACE_GROUP_MAX		7		/* an instruction of ChampSim's, and its operands */
#define TRACE_READING_SIZE	96
#define TRACE_MESSAGE_MAX	16384

/* Marks a page that belongs to one process or device.  owners.c has the rest of it. */
#define TRACE_OWNED		(1ULL << 63)

/* A lettered page: one more than its number if it has any, then the letter. */
#define TRACE_LETTER_BITS	5

#define ARRAY_LENGTH(array)	(sizeof(array) / sizeof(*(array)))

/* Whose page a number names.  Page 7 of one owner is not page 7 of another. */
enum trace_owner { TRACE_SHARED, TRACE_OF_PROCESS, TRACE_OF_DEVICE };

/**
 * struct trace_run - what one line stands for: references to consecutive pages
 * @page: the first
 * @length: how many; 0 for a line that holds none
 * @pid: as in struct trace_ref
 * @kind: the same
 * @owner: an enum trace_owner
 * @device: for TRACE_OF_DEVICE, its number in &trace.devices
 */
struct trace_run {
	uint64_t page;
	uint64_t length;
	uint32_t pid;
	uint32_t kind;
	uint32_t owner;
	uint32_t device;
};

/**
 * struct trace_format - one kind of trace
 * @name: for --format
 * @binary: its bytes are not text
 * @chatty: other output, in lines of any length, comes between its own
 * @state_size: bytes of zeroed &trace.state that it needs
 * @if_empty: optional; advice for a trace without references
 * @detect: optional; whether the trace, which starts with @sample, is of this
 *	kind.  What it leaves in &trace.state, @start finds there
 * @start: consume any header, and settle what the options left open
 * @read: as trace_read(), for a @max above 0
 * @parse: with trace_read_lines() as @read: fill in the zeroed @run from @line.  With
 *	trace_read_groups(), it may call trace_add_to_group() instead, and @line may be a record
 * @explain: optional; more lines for trace_explain()
 */
struct trace_format {
	const char *name;
	bool binary;
	bool chatty;
	size_t state_size;
	const char *if_empty;
	bool (*detect)(const struct trace *trace, struct span sample);
	int (*start)(struct trace *trace);
	ssize_t (*read)(struct trace *trace, struct trace_ref *refs, size_t max);
	int (*parse)(struct trace *trace, struct span line, struct trace_run *run);
	void (*explain)(const struct trace *trace, FILE *out);
};

/* Something that was done to many lines, and is said once, at the end. */
struct trace_remark {
	const char *verb, *rest;
	uint64_t count, first_line;
};

/**
 * struct trace - an open trace
 * @format_name: the format's, or a better one that it chose
 * @head: a copy of the start of the text, for trace_line_text()
 * @reading: the words of the options that readings_settle() added, if it did
 * @record_size: for trace_read_groups(), if the trace is binary
 * @line: number of the line or record being read
 * @event_line: that of the last event, if a format reads ahead of its events
 * @newline: the byte that ends a line
 * @run: what remains of the last line
 * @group: or its references, if they are not to consecutive pages
 * @group_size: how many
 * @group_done: those of them that have been given out
 * @radix: of numbers without 0x
 * @page_size: as trace_page_size()
 * @block_size: bytes that a number counts, if there is a @page_size
 * @shift: from a number to its page, unless @scaled
 * @scaled: it takes a multiplication or a division
 * @typed: it was given on the command line
 * @lettered: pages are letters
 * @mixed: lines have words beside their numbers, so not every word is a page
 * @keyed: pages are numbers in @keys
 * @has_owners: TRACE_OWNED is a flag, and no part of a page's number
 * @referenced: a read or a write has been seen
 * @processes: their names, if they have no numbers; the first is process 1
 * @regions: see owners.c
 */
struct trace {
	const struct trace_format *format;
	const char *format_name;
	struct trace_options options;
	struct stream *in;
	void *state;
	char *name;
	char *head;
	int fd;
	char reading[TRACE_READING_SIZE];
	size_t record_size;
	uint64_t line;
	uint64_t event_line;
	char newline;
	struct trace_run run;
	struct trace_ref group[TRACE_GROUP_MAX];
	unsigned int group_size, group_done;
	unsigned int radix;
	uint64_t page_size;
	uint64_t block_size;
	unsigned int shift;
	bool scaled;
	bool typed;
	bool lettered;
	bool mixed;
	bool keyed;
	atomic_bool has_owners;
	bool referenced;
	bool ended;
	struct dictionary keys, processes, devices, regions;
	struct trace_remark remarks[TRACE_REMARKS_MAX];
};

/* options.c */
bool trace_names_columns(const struct trace_options *options);

/* Whether an option for a column says to use none. */
static inline bool trace_is_none(const char *column)
{
	return column && !strcasecmp(column, "none");
}

/* messages.c */
#define TRACE_QUOTE_SIZE	200

const char *trace_quote(struct span text, char buf[TRACE_QUOTE_SIZE]);
void trace_append(char *buf, size_t size, const char *fmt, ...) __printf(3, 4);
int trace_bad_line(const struct trace *trace, struct span text, const char *fmt, ...)
	__printf(3, 4);
void trace_note(const struct trace *trace, const char *fmt, ...) __printf(2, 3);
void trace_remark(struct trace *trace, const char *verb, const char *rest);
void trace_say_remarks(const struct trace *trace);

/* lines.c */
struct span trace_sample(const struct trace *trace);
struct span trace_whole_lines(const struct trace *trace, struct span sample);
bool trace_sample_line(const struct trace *trace, struct span *sample, struct span *line);
bool trace_lines_match(const struct trace *trace, struct span sample,
		       bool (*match)(struct span line));
const char *trace_first_match(const struct trace *trace, struct span sample,
			      bool (*match)(struct span line));
void trace_skip_to(struct trace *trace, const char *pos);
void trace_skip_heading(struct trace *trace, const char *end);
ssize_t trace_read_lines(struct trace *trace, struct trace_ref *refs, size_t max);
ssize_t trace_read_groups(struct trace *trace, struct trace_ref *refs, size_t max);
int trace_add_to_group(struct trace *trace, uint64_t number, enum trace_kind kind);

/* numbers.c */

/* What a sample's numbers look like, for choosing their radix and unit. */
struct number_survey {
	size_t count;
	size_t prefixed;	/* with 0x */
	size_t hex_only;	/* with a digit above 9 */
	size_t padded;		/* eight digits or more, starting with 0 */
	uint64_t largest;	/* read as hexadecimal */
	size_t binary;		/* with no digit but 0 and 1 */
	size_t most_bits;	/* digits in the longest of those */
	size_t most_ones;	/* and the most ones in any */
};

bool survey_add(struct number_survey *survey, struct span word);
unsigned int survey_radix(const struct number_survey *survey);
const char *trace_radix_name(unsigned int radix);
void trace_set_numbers(struct trace *trace, unsigned int radix, enum trace_unit unit);
void trace_guess_numbers(struct trace *trace, const struct number_survey *survey,
			 enum trace_unit unit);
uint64_t trace_scale(const struct trace *trace, uint64_t number);
size_t trace_failed_cell(struct span text);
int trace_check_comment(const struct trace *trace, struct span text);
bool trace_is_lost_number(struct span word);
int trace_bad_page(const struct trace *trace, struct span word);
int trace_parse_key(struct trace *trace, struct span word, uint64_t *page);
int trace_cover(struct trace *trace, struct span line, uint64_t number, uint64_t size,
		uint64_t size_unit, struct trace_run *run);

/* All ones if the page is too large. */
static inline uint64_t trace_page_of(const struct trace *trace, uint64_t number)
{
	return trace->scaled ? trace_scale(trace, number) : number >> trace->shift;
}

static inline int trace_parse_page(struct trace *trace, struct span word, uint64_t *page)
{
	uint64_t number;

	if (trace->keyed)
		return trace_parse_key(trace, word, page);
	if (!span_value(word, trace->radix, &number))
		return trace_bad_page(trace, word);
	*page = trace_page_of(trace, number);
	return *page == UINT64_MAX ? trace_bad_page(trace, word) : 0;
}

/* operations.c: these give an enum trace_kind, or -1 if @word names none. */
int trace_parse_access(struct span word);
int trace_parse_operation(struct span word);
int trace_parse_scsi(struct span word);
int trace_scsi_kind(uint64_t code);

/* owners.c */
int trace_own_page(struct trace *trace, enum trace_owner owner, uint32_t id, uint64_t *page);
int trace_set_device(struct trace *trace, struct span name, struct trace_run *run);

#endif /* TRACE_READER_H */
