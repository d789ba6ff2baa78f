// SPDX-License-Identifier: GPL-2.0
/* What the numbers of a trace mean: decimal or hexadecimal, and which pages they stand for. */
#include <inttypes.h>

#include "reader.h"

#define RUN_MAX		(1 << 24)	/* pages in one line */
#define BYTE_BITS	8
#define FEW_BITS	5		/* the shortest addresses that exercises give in base 2 */

/* Returns whether @word could be in base 2. */
static bool survey_bits(struct number_survey *survey, struct span word)
{
	size_t ones = 0;

	if (survey->binary < survey->count)
		return false;
	word.pos += span_has_0b(word) ? 2 : 0;
	if (!span_is_number(word, 2) || span_has_0x(word))
		return false;
	for (const char *p = word.pos; p < word.end; p++)
		ones += *p == '1';
	survey->binary++;
	if (span_length(word) > survey->most_bits)
		survey->most_bits = span_length(word);
	if (ones > survey->most_ones)
		survey->most_ones = ones;
	return true;
}

/* Returns whether @word is a number in any radix. */
bool survey_add(struct number_survey *survey, struct span word)
{
	uint64_t value = UINT64_MAX, decimal;
	bool hex = span_value(word, 16, &value), binary = survey_bits(survey, word);

	if (span_has_0x(word) && hex)
		survey->prefixed++;
	else if (span_value(word, 10, &decimal))
		survey->padded += *word.pos == '0' && span_length(word) >= 8;
	else if (hex)
		survey->hex_only++;
	else if (!binary)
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

static bool may_be_binary(const struct number_survey *survey)
{
	return survey->binary == survey->count && survey->most_bits >= FEW_BITS;
}

/* Round hexadecimal addresses, such as 00011000, have only zeroes and ones too, but few ones. */
unsigned int survey_radix(const struct number_survey *survey)
{
	if (may_be_binary(survey) && survey->most_bits >= BYTE_BITS &&
	    (survey->most_ones > 2 || survey->most_bits > SHORT_NUMBER))
		return 2;
	return survey->prefixed * 2 > survey->count || bare_numbers_are_hex(survey) ? 16 : 10;
}

const char *trace_radix_name(unsigned int radix)
{
	return radix == 2 ? "binary" : radix == 16 ? "hexadecimal" : "decimal";
}

/* Use @radix and @unit, unless the options say otherwise. */
void trace_set_numbers(struct trace *trace, unsigned int radix, enum trace_unit unit)
{
	const struct trace_options *options = &trace->options;

	trace->radix = options->radix ? options->radix : radix;
	if (options->unit)
		unit = options->unit;
	trace->keyed = unit == TRACE_UNIT_KEY;

	if (!trace->keyed && (unit == TRACE_UNIT_ADDRESS || trace->block_size)) {
		trace->page_size = options->page_size ? options->page_size : TRACE_PAGE_SIZE;
		trace->block_size = trace->block_size ? trace->block_size : 1;
		trace->shift = __builtin_ctzll(trace->page_size);
		trace->scaled = trace->block_size > 1 || trace->page_size >> trace->shift > 1;
	} else if (options->page_size > 1 && !options->size_column) {
		trace_note(trace, "--page-size has no effect on page numbers; see --unit");
	}
}

/* Short numbers are in base 2 only beside a page size that takes some of their bits. */
static unsigned int choose_radix(const struct trace_options *options,
				 const struct number_survey *survey)
{
	uint64_t size = options->page_size;

	if (options->radix)
		return options->radix;
	if (may_be_binary(survey) && survey->most_ones > 2 && size > 1 && !(size & (size - 1)) &&
	    (size_t)__builtin_ctzll(size) < survey->most_bits)
		return 2;
	return survey_radix(survey);
}

/* Choose what neither the options nor the format's @unit settle, and say so. */
void trace_guess_numbers(struct trace *trace, const struct number_survey *survey,
			 enum trace_unit unit)
{
	const struct trace_options *options = &trace->options;
	bool sized = options->page_size > 1 || trace->block_size;
	unsigned int radix = choose_radix(options, survey);
	bool large = radix == 2 ? survey->most_bits > (size_t)__builtin_ctz(TRACE_PAGE_SIZE) :
				  radix == 16 && survey->largest >= TRACE_PAGE_SIZE;
	bool radix_known = options->radix || survey->prefixed == survey->count;
	bool unit_known = options->unit || unit || sized;
	bool obvious = radix == 10 && survey->largest < (trace->typed ? 0x100 : 0x10);
	char what[64] = "page numbers";

	if (!unit && (sized || large))
		unit = TRACE_UNIT_ADDRESS;
	trace_set_numbers(trace, radix, unit);

	if (obvious || trace->keyed || (radix_known && unit_known))
		return;
	if (trace->page_size > 1)
		snprintf(what, sizeof(what), "%s in %" PRIu64 "-byte pages",
			 trace->block_size > 1 ? "blocks" : "addresses", trace->page_size);
	trace_note(trace, "assuming %s %s (see --radix, --unit)%s", trace_radix_name(radix),
		   trace->page_size == 1 ? "addresses" : what,
		   !radix_known && radix != 2 && may_be_binary(survey) ?
		   "; for base 2, give --radix 2" : "");
}

uint64_t trace_scale(const struct trace *trace, uint64_t number)
{
	__uint128_t page = (__uint128_t)number * trace->block_size / trace->page_size;

	return page < UINT64_MAX ? page : UINT64_MAX;
}

/* The length of a spreadsheet's error, such as #N/A, at the start of @text; or 0. */
size_t trace_failed_cell(struct span text)
{
	static const char *const cells[] = { "#N/A", "#DIV/0!", "#NAME?", "#NUM!", "#REF!", "#VALUE!" };

	for (size_t i = 0; i < ARRAY_LENGTH(cells); i++)
		if (span_starts_with(text, cells[i]))
			return strlen(cells[i]);
	return 0;
}

/* A spreadsheet's failed cell would otherwise pass for a comment. */
int trace_check_comment(const struct trace *trace, struct span text)
{
	text.end = text.pos + trace_failed_cell(text);
	if (span_length(text))
		return trace_bad_line(trace, text, "is a spreadsheet's error, in place of a value");
	return 0;
}

/* Whether @word stands for a number that cannot be read, and so is neither a title nor a name. */
bool trace_is_lost_number(struct span word)
{
	const char *full_width_digit = "\xef\xbc";

	return trace_failed_cell(word) ||
	       span_is_among(word, "nan,na,n/a,null,none,inf,infinity") ||
	       (span_starts_with(word, full_width_digit) && span_length(word) > 2 &&
		(uint8_t)word.pos[2] >= 0x90 && (uint8_t)word.pos[2] <= 0x99);
}

int trace_bad_page(const struct trace *trace, struct span word)
{
	const char *p = word.pos + (span_has_0x(word) ? 2 : 0);
	unsigned int radix = span_has_0x(word) ? 16 : trace->radix;

	while (p < word.end && digit_value(*p) < radix)
		p++;
	if (p == word.end && span_length(word))
		return trace_bad_line(trace, word, "is too large: the limit is 2^64 - 2");
	if (trace->radix == 2)
		return trace_bad_line(trace, word, "is not a number in base 2 (see --radix)");
	if (span_is_number(word, 16))
		return trace_bad_line(trace, word,
				      "is not a decimal number; for hexadecimal, give --radix 16");
	if (p > word.pos && span_contains(word, "e+"))
		return trace_bad_line(trace, word, "may have lost digits; save the numbers in full");
	if (trace->page_size)
		return trace_bad_line(trace, word, "is not an address");
	if (trace->mixed)
		return trace_bad_line(trace, word, "is not a page number; if each line is one request, give --column with the number of the page's column");
	return trace_bad_line(trace, word, "is not a page number%s",
			      span_length(word) ? "; if pages have names, give --unit key" : "");
}

int trace_parse_key(struct trace *trace, struct span word, uint64_t *page)
{
	int64_t number;

	if (!span_length(word))
		return trace_bad_line(trace, word, "is not a key");
	if (*word.pos == '#' && trace_check_comment(trace, word))
		return -1;
	number = dictionary_number(&trace->keys, word);
	*page = number;
	return number < 0 ? -1 : 0;
}

static __uint128_t bytes_to_page(const struct trace *trace, __uint128_t bytes)
{
	return trace->scaled ? bytes / trace->page_size : bytes >> trace->shift;
}

/**
 * trace_cover() - find the pages of a request
 * @trace: the trace
 * @line: for messages
 * @number: the page, block or address where it starts
 * @size: its length
 * @size_unit: bytes that @size counts, or 0 if it counts what @number does
 * @run: has its kind, and gets every page that the request touches; for a
 *	discard, only those that it holds whole
 *
 * Return: 0, or -1 if the request is too long.
 */
int trace_cover(struct trace *trace, struct span line, uint64_t number, uint64_t size,
		uint64_t size_unit, struct trace_run *run)
{
	uint64_t page_size = trace->options.page_size;
	__uint128_t first = number, end = first + size;

	if (trace->page_size && size) {
		first *= trace->block_size;
		end = first + (__uint128_t)size * (size_unit ? size_unit : trace->block_size);
		if (run->kind == TRACE_DISCARD)
			first += trace->page_size - 1;
		else
			end += trace->page_size - 1;
		first = bytes_to_page(trace, first);
		end = bytes_to_page(trace, end);
	} else if (size_unit) {
		page_size = page_size > 1 ? page_size : TRACE_PAGE_SIZE;
		end = first + ((__uint128_t)size * size_unit + page_size - 1) / page_size;
	}

	if (!size)
		trace_remark(trace, "skipped", "with a size of 0");
	if (end <= first)
		return 0;
	if (end > UINT64_MAX || (end - first > RUN_MAX && trace->page_size != 1))
		return trace_bad_line(trace, span_trim(line),
				      "is past the limits: %d pages a line, page 2^64 - 2", RUN_MAX);
	run->page = first;
	run->length = end - first;
	return 0;
}
