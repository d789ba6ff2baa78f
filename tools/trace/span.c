// SPDX-License-Identifier: GPL-2.0
/* The classes of characters, and numbers as other programs write them. */
#include "span.h"

#define BLANK	(CHAR_BLANK | CHAR_SEPARATOR)

const uint8_t char_classes[256] = {
	[' '] = BLANK, ['\t' ... '\r'] = BLANK,
	[0xc2] = BLANK, [0xa0] = BLANK,		/* a no-break space */
	[0x1a] = BLANK,				/* the end-of-file mark of DOS */
	[','] = CHAR_SEPARATOR, [';'] = CHAR_SEPARATOR, ['"'] = CHAR_SEPARATOR,
};

const uint8_t char_digits[256] = {
	[0 ... '0' - 1] = NO_DIGIT, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
	['9' + 1 ... 'A' - 1] = NO_DIGIT, 10, 11, 12, 13, 14, 15,
	['G' ... 'a' - 1] = NO_DIGIT, 10, 11, 12, 13, 14, 15,
	['g' ... 255] = NO_DIGIT,
};

bool span_long_number(struct span digits, unsigned int radix, uint64_t *number)
{
	uint64_t value = 0;

	for (const char *p = digits.pos; p < digits.end; p++) {
		unsigned int digit = digit_value(*p);

		if (digit >= radix || __builtin_mul_overflow(value, radix, &value) ||
		    __builtin_add_overflow(value, digit, &value))
			return false;
	}
	*number = value;
	return digits.pos < digits.end;
}

/* The exponent that ends @span, which loses it; 0 without one. */
static uint64_t take_exponent(struct span *span)
{
	const char *mark = memchr(span->pos, '+', span_length(*span));
	uint64_t exponent;

	if (!mark || mark == span->pos || lower_letter(mark[-1]) != 'e' ||
	    !span_number((struct span){ mark + 1, span->end }, 10, &exponent))
		return 0;
	span->end = mark - 1;
	return exponent;
}

bool span_real_number(struct span span, unsigned int radix, uint64_t *number)
{
	const char *end = span.end, *point;
	uint64_t places = take_exponent(&span), value;
	struct span fraction;

	if (radix == 2 && span_has_0b(span))
		span.pos += 2;
	point = memchr(span.pos, '.', span_length(span));
	fraction = (struct span){ point ? point + 1 : span.end, span.end };
	if (!span_number((struct span){ span.pos, point ? point : span.end }, radix, &value))
		return false;
	if (span_length(fraction) == 3 && span.end == end)	/* 7.000 may be 7000 */
		return false;

	for (; places; places--, fraction.pos++)
		if (radix != 10 || !span_length(fraction) || !is_digit(*fraction.pos) ||
		    __builtin_mul_overflow(value, 10, &value) ||
		    __builtin_add_overflow(value, *fraction.pos - '0', &value))
			return false;
	if (!span_consists_of(fraction, "0"))
		return false;
	*number = value;
	return true;
}

bool span_consists_of(struct span span, const char *bytes)
{
	for (; span.pos < span.end; span.pos++)
		if (!*span.pos || !strchr(bytes, *span.pos))
			return false;
	return true;
}

bool span_contains(struct span span, const char *text)
{
	for (size_t size = strlen(text); span_length(span) >= size; span.pos++)
		if (lower_letter(*span.pos) == lower_letter(*text) &&
		    !strncasecmp(span.pos, text, size))
			return true;
	return false;
}

bool span_is_among(struct span span, const char *list)
{
	while (*list) {
		size_t size = strchrnul(list, ',') - list;

		if (size == span_length(span) && !strncasecmp(span.pos, list, size))
			return true;
		list += size + !!list[size];
	}
	return false;
}
