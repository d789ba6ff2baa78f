/* SPDX-License-Identifier: GPL-2.0 */
/* What the readers of the formats share.  Users of traces need only trace.h. */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include "error.h"
#include "span.h"
#include "stream.h"
#include "trace.h"

#define TRACE_SAMPLE_SIZE	(64 * 1024)	/* detection looks this far */
#define TRACE_LINE_MAX		(128 * 1024)
#define TRACE_HEADING_MAX	10		/* lines of title above the data */
#define TRACE_PAGE_SIZE		4096

/* A page of one process alone: the flag, then 22 bits of process, then the page. */
#define TRACE_PRIVATE		(1ULL << 63)
#define TRACE_PRIVATE_BITS	41
#define TRACE_PID_MAX		((1U << 22) - 1)

/* A lettered page: one more than its number if it has any, then the letter. */
#define TRACE_LETTER_BITS	5

/**
 * struct trace_format - one kind of trace
 * @name: for --format
 * @binary: its bytes are not text
 * @state_size: bytes of zeroed &trace.state that it needs
 * @detect: optional; whether the trace, which starts with @sample, is of this kind
 * @start: consume any header, and settle what the options left open
 * @read: as trace_read(), for a @max above 0
 * @parse: with trace_read_lines() as @read: turn one line into a reference.
 *	Returns 1, 0 if the line holds none, or -1
 */
struct trace_format {
	const char *name;
	bool binary;
	size_t state_size;
	bool (*detect)(const struct trace *trace, struct span sample);
	int (*start)(struct trace *trace);
	ssize_t (*read)(struct trace *trace, struct trace_ref *refs, size_t max);
	int (*parse)(struct trace *trace, struct span line, struct trace_ref *ref);
};

/**
 * struct trace - an open trace
 * @line: number of the line being read
 * @newline: the byte that ends a line
 * @radix: of numbers without 0x
 * @shift: from a number to its page
 * @page_size: as trace_page_size()
 * @typed: it was given on the command line
 * @lettered: pages are letters
 * @private_pages: TRACE_PRIVATE is a flag, and no part of a page's number
 * @referenced: a read or a write has been seen
 */
struct trace {
	const struct trace_format *format;
	struct trace_options options;
	struct stream *in;
	void *state;
	char *name;
	int fd;
	uint64_t line;
	char newline;
	unsigned int radix;
	unsigned int shift;
	uint64_t page_size;
	bool typed;
	bool lettered;
	bool private_pages;
	bool referenced;
	bool ended;
};

extern const struct trace_format trace_format_pagelab, trace_format_oracle, trace_format_lackey,
	trace_format_csv, trace_format_ls, trace_format_rw, trace_format_arc, trace_format_text;

/* trace.c */
const struct trace_format *trace_find_format(const char *name);
void trace_note(const struct trace *trace, const char *fmt, ...) TRACE_PRINTF(2);

/* lines.c */
int trace_bad_line(const struct trace *trace, struct span text, const char *fmt, ...)
	TRACE_PRINTF(3);
struct span trace_sample(const struct trace *trace);
bool trace_sample_line(const struct trace *trace, struct span *sample, struct span *line);
bool trace_lines_match(const struct trace *trace, struct span sample,
		       bool (*match)(struct span line));
int trace_next_line(struct trace *trace, struct span *line);
void trace_skip_to(struct trace *trace, const char *pos);
void trace_skip_heading(struct trace *trace, bool (*is_data)(struct span line));
int trace_check_comment(const struct trace *trace, struct span text);
ssize_t trace_read_lines(struct trace *trace, struct trace_ref *refs, size_t max);

/* values.c */

/* What a sample's numbers look like, for choosing their radix and unit. */
struct number_survey {
	size_t count;
	size_t prefixed;	/* with 0x */
	size_t hex_only;	/* with a digit above 9 */
	size_t padded;		/* eight digits or more, starting with 0 */
	uint64_t largest;	/* read as hexadecimal */
};

bool survey_add(struct number_survey *survey, struct span word);
bool survey_is_hex(const struct number_survey *survey);
void trace_set_numbers(struct trace *trace, unsigned int radix, enum trace_unit unit);
void trace_guess_numbers(struct trace *trace, const struct number_survey *survey,
			 enum trace_unit unit);
int trace_parse_page(struct trace *trace, struct span word, uint64_t *page);
int trace_make_private(struct trace *trace, struct span word, struct trace_ref *ref);
int trace_parse_access(struct span word);

#endif /* TRACE_READER_H */
