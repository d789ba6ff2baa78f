// SPDX-License-Identifier: GPL-2.0
/*
 * Reference strings as people type them, and lists with a page a line.  This
 * reads words and not lines, since a whole trace may be on one line.
 */
#include <inttypes.h>

#include "trace/reader.h"
#include "trace/typed.h"

#define MANY_LINES	16
#define NIBBLE		4
#define RUN_TOGETHER	4	/* a string of one number this long is more likely several */

/**
 * struct text - the state between words
 * @held: the last reference, kept back because an R or W may follow it
 * @held_line: where it stands
 * @holding: @held is in use
 * @open: @held is on this line and has no R or W yet
 * @next_kind: an R or W that waits for its page, or -1
 * @process: from the last "P2:"
 * @in_process: there was one
 * @plain: a number is a shared page, after a shift
 * @kind_first: R and W stand before their page
 * @rw_are_pages: in a string of letters, R and W are two more
 * @huge_pages: a shared page has had the top bit set
 */
struct text {
	struct trace_ref held;
	uint64_t held_line;
	bool holding;
	bool open;
	int next_kind;
	uint64_t process;
	bool in_process;
	bool plain;
	bool kind_first;
	bool rw_are_pages;
	bool huge_pages;
};

struct text_survey {
	struct number_survey numbers;
	size_t letters;		/* pages such as A and B2 */
	size_t kinds;		/* R and W on their own */
	size_t lines;
	size_t width;		/* pages a line, if that is the same on all lines */
	size_t first_width;	/* pages on the first line */
	size_t second_width;
	size_t pairs;		/* such as (1, 5) */
	size_t crowded;		/* lines with several pages */
	size_t grouped;		/* lines that could be one number, as 1,234 */
	size_t spaced;		/* rows of a spreadsheet with a number such as 1 234 */
	size_t mixed;		/* lines with both numbers and unknown words */
	bool kind_first;
	bool kinds_adjoin;
	bool last_was_kind;
};

/* An event, or a mistake for one that should be reported. */
static bool is_event(struct span word)
{
	return is_digit(*word.pos) || *word.pos == '-' || typed_is_event(word);
}

static bool is_data(struct span line)
{
	bool lost = trace_is_lost_number(line);
	struct span word = typed_next_word(&line);

	if (lost || !span_length(word) || is_digit(*word.pos) || trace_is_lost_number(word))
		return true;
	if (!is_event(word) || span_consists_of(word, "-"))
		return false;
	word = typed_next_word(&line);
	return !span_length(word) || span_is_comment(word) || is_event(word) ||
	       trace_is_lost_number(word);
}

/*
 * Where the string starts in "References: 4 5 6" or "int pages[] = {4, 5, 6};",
 * or NULL.  "Frames: 3" and "Exercise 4" have a number too, but only one.
 */
static const char *after_label(struct span line)
{
	const char *mark = line.pos, *start = NULL;
	struct span rest = line, word;
	int events = 0;

	while (mark < line.end && *mark != ':' && *mark != '=')
		mark++;
	if (mark < line.end)
		rest.pos = mark + 1;

	while (word = typed_next_word(&rest), span_length(word) && !span_is_comment(word)) {
		/* "face" is a number only to a program. */
		if (!typed_is_event(word) || (span_is_number(word, 16) && span_length(word) > 1 &&
					      span_consists_of(word, "abcdefABCDEF")))
			events = 0;
		else if (!events++)
			start = word.pos;
	}
	if (events < (mark < line.end ? 2 : 3))
		return NULL;

	line.end = start;
	if (span_contains(line, "ref") || span_contains(line, "string"))
		return start;
	return span_contains(line, "frame") || span_contains(line, "time") ||
	       span_contains(line, "date") || span_contains(line, "step") ? NULL : start;
}

/* Consume titles, which are lines that start with no digit, and the string's label. */
static void skip_heading(struct trace *trace)
{
	struct span sample = trace_sample(trace), line;
	char quote[TRACE_QUOTE_SIZE];

	for (int i = 0; i <= TRACE_HEADING_MAX && trace_sample_line(trace, &sample, &line); i++) {
		const char *start = is_data(line) ? line.pos : after_label(line);

		if (!start)
			continue;
		trace_skip_heading(trace, line.pos);
		if (start > line.pos)
			trace_note(trace, "took %s for a label",
				   trace_quote(span_trim((struct span){ line.pos, start }), quote));
		trace_skip_to(trace, start);
		return;
	}
}

/* Whether the pages on @line might be one: 1,234, or 1 234 with a no-break space. */
static bool has_digit_groups(struct span line)
{
	struct span last = {}, word;
	int groups = 0;

	while (word = span_next_word(&line), span_length(word) && is_digit(*word.pos)) {
		struct span gap = { last.end, word.pos };

		if (!span_consists_of(word, "0123456789") || span_length(word) > 3)
			return false;
		if (groups++ && (span_length(word) < 3 || !(span_is(gap, ",") ||
							    span_is(gap, "\xc2\xa0"))))
			return false;
		last = word;
	}
	return groups > 1;
}

/* Spreadsheets that group digits with a no-break space separate cells with semicolons or tabs. */
static bool has_spaced_cell(struct span line)
{
	const char *gap = memmem(line.pos, span_length(line), "\xc2\xa0", 2);
	struct span rest = { gap, line.end }, group;

	if (!gap || gap == line.pos || !is_digit(gap[-1]))
		return false;
	group = span_next_word(&rest);
	return group.pos == gap + 2 && span_length(group) == 3 && span_is_number(group, 10) &&
	       (span_contains(line, ";") || span_contains(line, "\t"));
}

static size_t survey_line(struct text_survey *survey, struct span line)
{
	struct span word = typed_next_word(&line);
	size_t pages = 0, unknown = 0;

	for (; span_length(word) && !span_is_comment(word); word = typed_next_word(&line)) {
		struct typed_ref ref;
		uint64_t page;
		bool kind;

		if (is_digit(*word.pos) && survey_add(&survey->numbers, word)) {
			survey->last_was_kind = false;
			pages++;
			continue;
		}

		kind = trace_parse_access(word) >= 0;
		if (kind && !survey->kinds && !survey->letters && !survey->numbers.count)
			survey->kind_first = true;
		survey->kinds_adjoin |= kind && survey->last_was_kind;
		survey->last_was_kind = kind;
		survey->kinds += kind;
		if (kind)
			continue;

		typed_split(word, &ref);
		if (typed_lettered_page(ref.page, &page)) {
			survey->letters++;
		} else if (!survey_add(&survey->numbers, ref.page)) {
			unknown++;
			continue;
		}
		pages++;
	}
	survey->mixed += pages && unknown;
	return pages;
}

static size_t count_pairs(struct span line)
{
	size_t pairs = 0;

	while ((line.pos = memchr(line.pos, '(', span_length(line)))) {
		struct span inside = { ++line.pos, line.pos };

		while (inside.end < line.end && *inside.end != ')' && *inside.end != '(')
			inside.end++;
		pairs += span_is_number(typed_next_word(&inside), 10) &&
			 span_is_number(typed_next_word(&inside), 10) &&
			 !span_length(typed_next_word(&inside));
	}
	return pairs;
}

static void survey_sample(const struct trace *trace, struct text_survey *survey)
{
	struct span sample = trace_sample(trace), line;

	survey->pairs = count_pairs(sample);
	while (trace_sample_line(trace, &sample, &line)) {
		size_t pages = survey_line(survey, line);

		/* The sample may end in the middle of a line. */
		if (!span_length(sample) && survey->lines > MANY_LINES)
			break;
		if (survey->lines < 2)
			*(survey->lines ? &survey->second_width : &survey->first_width) = pages;
		survey->width = !survey->lines++ || pages == survey->width ? pages : 0;
		if (pages > 1) {
			survey->crowded++;
			survey->grouped += has_digit_groups(line);
			survey->spaced += has_spaced_cell(line);
		}
	}
}

/* "0120130" is seven references to some, and one to others. */
static int check_lone_number(const struct trace *trace)
{
	const struct trace_options *options = &trace->options;
	struct span sample = trace_sample(trace), line;

	if (options->radix || options->unit || options->page_size > 1 ||
	    !trace_sample_line(trace, &sample, &line) || span_length(line) < RUN_TOGETHER ||
	    !span_consists_of(line, "0123456789"))
		return 0;
	if (trace->typed || *line.pos == '0')
		return trace_bad_line(trace, line, "is one number; put spaces between the pages, or give --format text for one");
	trace_note(trace, "assuming one page; if each digit is one, put spaces between them");
	return 0;
}

/* Refuse, or point out, what might as well mean something else. */
static int check_doubts(const struct trace *trace, const struct text_survey *survey)
{
	if (survey->lines > 2 && survey->grouped == survey->crowded && survey->grouped &&
	    !survey->width)
		return trace_fail("%s: is 1,234 one page or two?  Remove the commas, or give --format text for two",
				  trace->name);
	if (survey->lines > 1 && survey->width > 1 && survey->numbers.most_bits == NIBBLE &&
	    survey->numbers.binary == survey->numbers.count && !survey->letters)
		return trace_fail("%s: is 0001 1010 one number in base 2, or two pages?  Remove the spaces, or give --format text for two",
				  trace->name);
	if (survey->spaced)
		return trace_fail("%s: is 1 234, with a no-break space, one number or two?  Remove those spaces, or give --format text for two",
				  trace->name);
	if (survey->pairs > 1 && survey->pairs * 2 == survey->numbers.count)
		return trace_fail("%s: what is a pair such as (1, 7)?  Write 1:7 for a process and its page, or give --format text for two pages",
				  trace->name);
	if (survey->lines > 1 && survey->width > 1)
		trace_note(trace, "assuming %zu pages a line; if it is a table, give --column with the number of the page's column",
			   survey->width);
	if (survey->first_width == 1 && survey->second_width > 1)
		trace_note(trace, "assuming that line %" PRIu64 " is a page; if it is a count of frames or references, put # before it",
			   trace->line);
	return survey->lines == 1 ? check_lone_number(trace) : 0;
}

static int text_start(struct trace *trace)
{
	struct text *text = trace->state;
	struct text_survey survey = {};

	text->next_kind = -1;
	if (trace->options.unit == TRACE_UNIT_KEY) {
		trace->line++;
		trace_set_numbers(trace, 10, TRACE_UNIT_KEY);
		return 0;
	}

	skip_heading(trace);
	survey_sample(trace, &survey);
	trace->line++;
	text->kind_first = survey.kind_first;
	trace->mixed = survey.mixed > 1;
	if (!trace->options.format && check_doubts(trace, &survey))
		return -1;

	trace->lettered = !trace->options.radix && (survey.letters > survey.numbers.count ||
						    (survey.kinds && !survey.numbers.count));
	if (!trace->lettered) {
		trace_guess_numbers(trace, &survey.numbers, TRACE_UNIT_AUTO);
		text->plain = !trace->scaled;
		return 0;
	}

	text->rw_are_pages = survey.kinds != survey.letters || survey.kinds_adjoin;
	if (survey.kinds)
		trace_note(trace, "assuming that R and W are %s", text->rw_are_pages ?
			   "pages (a write to A is Aw)" : "reads and writes");
	return 0;
}

static int parse_ref(struct trace *trace, struct span word, struct trace_ref *ref, int *kind)
{
	struct text *text = trace->state;
	struct typed_ref parts;
	uint64_t pid = 0;

	typed_split(word, &parts);
	if (trace->lettered && typed_lettered_page(word, &ref->page))
		parts = (struct typed_ref){ .page = word, .kind = -1 };
	if (!parts.process.pos && text->in_process) {
		parts.private = true;
		pid = text->process;
	}
	if ((parts.process.pos && !span_number(parts.process, 10, &pid)) || pid > UINT32_MAX)
		return trace_bad_line(trace, word, "has no process number, as 2:7 and 7@2 have; if pages have names, give --unit key");
	if (parts.process.pos && !span_length(parts.page))
		return trace_bad_line(trace, word, "has no page; write P2: 7 for a process, or if the lines are numbered, give --column 2");
	ref->pid = pid;
	*kind = parts.kind;

	if (!trace->lettered) {
		if (trace_parse_page(trace, parts.page, &ref->page))
			return parts.kind < 0 ? -1 : trace_parse_page(trace, word, &ref->page);
	} else if (!typed_lettered_page(parts.page, &ref->page)) {
		return trace_bad_line(trace, word, "is not a page; pages are all numbers, or all letters such as A and B2");
	}
	if (parts.private && ref->pid > TRACE_PID_MAX)
		return trace_bad_line(trace, word, "is past the limits: process %u", TRACE_PID_MAX);
	if (parts.private && !text->huge_pages)
		return trace_own_page(trace, TRACE_OF_PROCESS, ref->pid, &ref->page);

	/* The top bit is either a part of shared pages' numbers, or the mark of a private one. */
	text->huge_pages |= ref->page & TRACE_OWNED;
	if (text->huge_pages && (parts.private || trace->has_owners))
		return trace_bad_line(trace, word, "is past the limits: beside a process's own pages, shared ones end at 2^63 - 1");
	return 0;
}

/* Hold @ref, and return how many references that releases into @out. */
static int hold(struct trace *trace, struct trace_ref ref, bool open, struct trace_ref *out)
{
	struct text *text = trace->state;
	bool released = text->holding;

	*out = text->held;
	trace->event_line = text->held_line;
	text->held_line = trace->line;
	text->held = ref;
	text->holding = true;
	text->open = open;
	return released;
}

static int take_lone_kind(struct trace *trace, struct span word, int kind)
{
	struct text *text = trace->state;

	if (text->next_kind >= 0)
		return trace_bad_line(trace, word, "follows another R or W");
	if (text->open && !text->kind_first)
		text->held.kind = kind;
	else
		text->next_kind = kind;
	text->open = false;
	return 0;
}

static int take_word(struct trace *trace, struct span word, struct trace_ref *out)
{
	struct text *text = trace->state;
	struct trace_ref ref = {};
	int kind = text->rw_are_pages ? -1 : trace_parse_access(word);

	if (kind >= 0)
		return take_lone_kind(trace, word, kind);
	if (span_is(word, "*") || span_is(word, "->"))
		return 0;
	if (typed_is_process(word, &text->process)) {
		text->in_process = true;
		text->plain = false;
		text->open = false;
		return 0;
	}
	if (typed_is_tick(word))
		return hold(trace, (struct trace_ref){ .kind = TRACE_TICK }, false, out);

	if (parse_ref(trace, word, &ref, &kind))
		return -1;
	if (kind >= 0 && text->next_kind >= 0)
		return trace_bad_line(trace, word, "follows another R or W");
	if (kind < 0)
		kind = text->next_kind;
	text->next_kind = -1;
	ref.kind = kind < 0 ? TRACE_READ : kind;
	return hold(trace, ref, kind < 0, out);
}

static int end_line(struct trace *trace)
{
	struct text *text = trace->state;
	const char *letter = text->next_kind == TRACE_WRITE ? "W" : "R";

	if (text->next_kind >= 0)
		return trace_bad_line(trace, (struct span){ letter, letter + 1 }, "has no page");
	text->open = false;
	trace->line++;
	return 0;
}

static int skip_comment(struct trace *trace)
{
	struct stream *in = trace->in;

	while (stream_available(in)) {
		char *end = memchr(in->pos, trace->newline, stream_available(in));

		in->pos = end ? end : in->end;
		if (end)
			break;
		if (stream_fill(in, 1))
			return -1;
	}
	return 0;
}

/* Take a separator, a comment or a word.  Returns the references released, or -1. */
static int step(struct trace *trace, struct trace_ref *out)
{
	struct text *text = trace->state;
	struct stream *in = trace->in;
	struct span rest = { in->pos, in->end }, word;
	uint64_t number;

	if (typed_is_separator(*in->pos))
		return *in->pos++ == trace->newline ? end_line(trace) : 0;
	if (span_is_comment(rest))
		return trace_check_comment(trace, rest) ? -1 : skip_comment(trace);

	word = typed_next_word(&rest);
	in->pos += span_length(word);
	if (span_length(word) > TYPED_WORD_MAX)
		return trace_bad_line(trace, word, "is too long for a page");

	if (trace->keyed) {
		if (trace_parse_key(trace, word, &number))
			return -1;
		return hold(trace, (struct trace_ref){ .page = number }, false, out);
	}

	/* Nearly every word of a long trace is a small, plain number. */
	if (text->plain && text->next_kind < 0 && span_number(word, trace->radix, &number) &&
	    number < TRACE_OWNED)
		return hold(trace, (struct trace_ref){ .page = number >> trace->shift }, true, out);
	return take_word(trace, word, out);
}

static ssize_t text_read(struct trace *trace, struct trace_ref *refs, size_t max)
{
	struct text *text = trace->state;
	struct stream *in = trace->in;
	size_t count = 0;

	while (count < max) {
		int got;

		if (stream_available(in) <= TYPED_WORD_MAX && stream_fill(in, TYPED_WORD_MAX + 1))
			return -1;
		if (!stream_available(in)) {
			if (end_line(trace))
				return -1;
			count += hold(trace, text->held, false, refs + count);
			text->holding = false;
			break;
		}

		got = step(trace, refs + count);
		if (got < 0)
			return -1;
		count += got;
	}
	return count;
}

const struct trace_format trace_format_text = {
	.name = "text",
	.state_size = sizeof(struct text),
	.start = text_start,
	.read = text_read,
};
