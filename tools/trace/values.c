// SPDX-License-Identifier: GPL-2.0
/* What the words of a text trace mean: decimal or hex, page or address, read or write. */
#include <inttypes.h>
#include <stdio.h>

#include "reader.h"

/* Spreadsheets and data frames write whole numbers as 7.0. */
static struct span without_zero_fraction(struct span word)
{
	const char *end = word.end;

	while (end > word.pos && end[-1] == '0')
		end--;
	if (end > word.pos && end[-1] == '.' && word.end - end != 3)	/* 7.000 may be 7000 */
		word.end = end - 1;
	return word;
}

/* Returns whether @word is a number in either radix. */
bool survey_add(struct number_survey *survey, struct span word)
{
	uint64_t value = UINT64_MAX, decimal;
	bool hex;

	word = without_zero_fraction(word);
	hex = span_number(word, 16, &value);
	if (span_has_0x(word) && hex)
		survey->prefixed++;
	else if (span_number(word, 10, &decimal))
		survey->padded += *word.pos == '0' && span_length(word) >= 8;
	else if (hex)
		survey->hex_only++;
	else
		return false;

	survey->count++;
	if (value > survey->largest)
		survey->largest = value;
	return true;
}

/* A stray letter among decimal numbers is a mistake to report, and no sign of hex. */
static bool bare_numbers_are_hex(const struct number_survey *survey)
{
	size_t bare = survey->count - survey->prefixed;

	if (survey->hex_only && survey->largest >= 0x1000 && survey->hex_only * 3 >= bare)
		return true;
	if (survey->hex_only >= 2 && survey->hex_only * 10 >= bare)
		return true;
	return survey->padded * 2 > bare;
}

bool survey_is_hex(const struct number_survey *survey)
{
	return survey->prefixed * 2 > survey->count || bare_numbers_are_hex(survey);
}

/* Use @radix and @unit, unless the options say otherwise. */
void trace_set_numbers(struct trace *trace, unsigned int radix, enum trace_unit unit)
{
	const struct trace_options *options = &trace->options;

	trace->radix = options->radix ? options->radix : radix;
	if ((options->unit ? options->unit : unit) == TRACE_UNIT_ADDRESS) {
		trace->page_size = options->page_size ? options->page_size : TRACE_PAGE_SIZE;
		trace->shift = __builtin_ctzll(trace->page_size);
	} else if (options->page_size > 1) {
		trace_note(trace, "--page-size has no effect on page numbers; see --unit");
	}
}

/* Choose what neither the options nor the format's @unit settle, and say so. */
void trace_guess_numbers(struct trace *trace, const struct number_survey *survey,
			 enum trace_unit unit)
{
	const struct trace_options *options = &trace->options;
	bool hex = options->radix ? options->radix == 16 : survey_is_hex(survey);
	bool radix_known = options->radix || survey->prefixed == survey->count;
	bool unit_known = options->unit || unit || options->page_size > 1;
	bool obvious = !hex && survey->largest < (trace->typed ? 0x100 : 0x10);
	char what[64] = "page numbers";

	if (!unit && (options->page_size > 1 || (hex && survey->largest >= TRACE_PAGE_SIZE)))
		unit = TRACE_UNIT_ADDRESS;
	trace_set_numbers(trace, hex ? 16 : 10, unit);

	if (obvious || (radix_known && unit_known))
		return;
	if (trace->page_size > 1)
		snprintf(what, sizeof(what), "addresses in %" PRIu64 "-byte pages",
			 trace->page_size);
	trace_note(trace, "assuming %s %s (see --radix, --unit)", hex ? "hexadecimal" : "decimal",
		   trace->page_size == 1 ? "addresses" : what);
}

static int bad_page(const struct trace *trace, struct span word)
{
	const char *p = word.pos + (span_has_0x(word) ? 2 : 0);
	unsigned int radix = span_has_0x(word) ? 16 : trace->radix;
	uint64_t value;

	while (p < word.end && digit_value(*p) < radix)
		p++;
	if (p == word.end && span_length(word))
		return trace_bad_line(trace, word, "is too large: the limit is 2^%s",
				      trace->private_pages ? "63 - 1" : "64 - 2");
	if (span_number(word, 16, &value))
		return trace_bad_line(trace, word,
				      "is not a decimal number; for hexadecimal, give --radix 16");
	return trace_bad_line(trace, word, "is not %s",
			      trace->page_size ? "an address" : "a page number");
}

int trace_parse_page(struct trace *trace, struct span word, uint64_t *page)
{
	uint64_t value;

	if (!span_number(without_zero_fraction(word), trace->radix, &value))
		return bad_page(trace, word);
	*page = value >> trace->shift;
	if (*page == UINT64_MAX || (trace->private_pages && (*page & TRACE_PRIVATE)))
		return bad_page(trace, word);
	return 0;
}

/* Tell @ref's page from the page with the same number in another process. */
int trace_make_private(struct trace *trace, struct span word, struct trace_ref *ref)
{
	if (ref->pid > TRACE_PID_MAX || ref->page >> TRACE_PRIVATE_BITS)
		return trace_bad_line(trace, word, "is past the limits: process %u, page 2^%d - 1",
				      TRACE_PID_MAX, TRACE_PRIVATE_BITS);
	ref->page |= TRACE_PRIVATE | (uint64_t)ref->pid << TRACE_PRIVATE_BITS;
	trace->private_pages = true;
	return 0;
}

/* TRACE_READ, TRACE_WRITE, or -1 if @word names neither. */
int trace_parse_access(struct span word)
{
	if (span_length(word) == 1) {
		if (lower_letter(*word.pos) == 'r')
			return TRACE_READ;
		return lower_letter(*word.pos) == 'w' ? TRACE_WRITE : -1;
	}
	if (span_is(word, "read") || span_is(word, "load"))
		return TRACE_READ;
	if (span_is(word, "write") || span_is(word, "store"))
		return TRACE_WRITE;
	return -1;
}
