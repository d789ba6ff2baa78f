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

/* 0 to 15, or more for what is no hexadecimal digit. */
static inline unsigned int digit_value(char c)
{
	if (is_digit(c))
		return c - '0';
	return is_letter(c) ? lower_letter(c) - 'a' + 10 : 36;
}

/* White space, the bytes of a no-break space, and the end-of-file mark of DOS. */
static inline bool is_blank(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r') || c == '\xc2' || c == '\xa0' || c == '\x1a';
}

static inline bool is_separator(char c)
{
	return is_blank(c) || c == ',' || c == ';' || c == '"';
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

static inline bool span_is_comment(struct span span)
{
	return span.pos < span.end &&
	       (*span.pos == '#' || (span_length(span) >= 2 && !memcmp(span.pos, "//", 2)));
}

static inline bool span_has_0x(struct span span)
{
	return span_length(span) > 2 && span.pos[0] == '0' && lower_letter(span.pos[1]) == 'x';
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

/* The whole of @span as a number that fits 64 bits.  0x overrides @radix. */
static inline bool span_number(struct span span, unsigned int radix, uint64_t *number)
{
	uint64_t value = 0;

	if (span_has_0x(span)) {
		span.pos += 2;
		radix = 16;
	}
	for (const char *p = span.pos; p < span.end; p++) {
		unsigned int digit = digit_value(*p);

		if (digit >= radix || __builtin_mul_overflow(value, radix, &value) ||
		    __builtin_add_overflow(value, digit, &value))
			return false;
	}
	*number = value;
	return span.pos < span.end;
}

#endif /* TRACE_SPAN_H */
