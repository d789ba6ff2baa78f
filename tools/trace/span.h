/* SPDX-License-Identifier: GPL-2.0 */
/* Pieces of text, which are not terminated, and the words and numbers in them. */
#ifndef TRACE_SPAN_H
#define TRACE_SPAN_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

struct span {
	const char *pos, *end;
};

#define CHAR_BLANK	1
#define CHAR_SEPARATOR	2	/* a blank, a comma, a semicolon or a quote */
#define NO_DIGIT	16
#define SHORT_NUMBER	16	/* this many digits cannot overflow */

extern const uint8_t char_classes[256], char_digits[256];

static inline struct span span_of(const char *text)
{
	return (struct span){ text, text + strlen(text) };
}

static inline size_t span_length(struct span span)
{
	return span.end - span.pos;
}

/* For a letter only; anything else stays a non-letter. */
static inline char lower_letter(char c)
{
	return c | 0x20;
}

static inline bool is_letter(char c)
{
	return lower_letter(c) >= 'a' && lower_letter(c) <= 'z';
}

static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* 0 to 15, or NO_DIGIT. */
static inline unsigned int digit_value(char c)
{
	return char_digits[(uint8_t)c];
}

static inline bool is_blank(char c)
{
	return char_classes[(uint8_t)c] & CHAR_BLANK;
}

static inline bool is_separator(char c)
{
	return char_classes[(uint8_t)c] & CHAR_SEPARATOR;
}

static inline struct span span_trim(struct span span)
{
	while (span.pos < span.end && is_blank(*span.pos))
		span.pos++;
	while (span.pos < span.end && is_blank(span.end[-1]))
		span.end--;
	return span;
}

/* Equal to @word, in either case. */
static inline bool span_is(struct span span, const char *word)
{
	return span_length(span) == strlen(word) && !strncasecmp(span.pos, word, strlen(word));
}

static inline bool span_equals(struct span a, struct span b)
{
	return span_length(a) == span_length(b) && !memcmp(a.pos, b.pos, span_length(a));
}

static inline bool span_starts_with(struct span span, const char *text)
{
	return span_length(span) >= strlen(text) && !strncasecmp(span.pos, text, strlen(text));
}

/* It starts with #, with //, or with the fence that Markdown puts around code. */
static inline bool span_is_comment(struct span span)
{
	if (span.pos == span.end || *span.pos == '#')
		return span.pos < span.end;
	return (*span.pos == '/' || *span.pos == '`') && span_length(span) >= 2 &&
	       span.pos[1] == *span.pos;
}

static inline bool span_has_0x(struct span span)
{
	return span_length(span) > 2 && span.pos[0] == '0' && lower_letter(span.pos[1]) == 'x';
}

static inline bool span_has_0b(struct span span)
{
	return span_length(span) > 2 && span.pos[0] == '0' && lower_letter(span.pos[1]) == 'b';
}

/* Take the next word off @line.  It is empty at the end, and at a comment. */
static inline struct span span_next_word(struct span *line)
{
	struct span word;

	while (line->pos < line->end && is_separator(*line->pos))
		line->pos++;
	if (span_is_comment(*line))
		line->pos = line->end;

	word.pos = line->pos;
	while (line->pos < line->end && !is_separator(*line->pos) && *line->pos != '#')
		line->pos++;
	word.end = line->pos;
	return word;
}

/* These two take either case.  @list has commas between its words. */
bool span_contains(struct span span, const char *text);
bool span_is_among(struct span span, const char *list);

bool span_consists_of(struct span span, const char *bytes);
bool span_long_number(struct span digits, unsigned int radix, uint64_t *number);
bool span_real_number(struct span span, unsigned int radix, uint64_t *number);

/* The whole of @span as a number that fits 64 bits.  0x overrides @radix. */
static inline bool span_number(struct span span, unsigned int radix, uint64_t *number)
{
	uint64_t value = 0;

	if (span_has_0x(span)) {
		span.pos += 2;
		radix = 16;
	}
	if (span_length(span) - 1 >= SHORT_NUMBER)
		return span_long_number(span, radix, number);
	for (const char *p = span.pos; p < span.end; p++) {
		unsigned int digit = digit_value(*p);

		if (digit >= radix)
			return false;
		value = value * radix + digit;
	}
	*number = value;
	return true;
}

/* The same, or as spreadsheets write it with no digit lost: 7.0 and 4.096E+03.  Or 0b101. */
static inline bool span_value(struct span span, unsigned int radix, uint64_t *number)
{
	return span_number(span, radix, number) || span_real_number(span, radix, number);
}

static inline bool span_is_number(struct span span, unsigned int radix)
{
	uint64_t number;

	return span_number(span, radix, &number);
}

#endif /* TRACE_SPAN_H */
