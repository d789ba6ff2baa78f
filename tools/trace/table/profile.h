/* SPDX-License-Identifier: GPL-2.0 */
/* What the first rows of a table have in each column. */
#ifndef TRACE_TABLE_PROFILE_H
#define TRACE_TABLE_PROFILE_H

#include "shape.h"

#define PROFILE_ROWS	128
#define MANY_ROWS	8	/* the least that make a weak pattern no accident */

/**
 * struct profile - counts of a column's fields
 * @filled: those that are not empty
 * @numbers: those that are numbers in either radix
 * @decimals: decimal numbers
 * @zeroes: of those, the zeroes
 * @labels: those up to 2, as Dinero has them
 * @sizes: powers of two up to 64, and multiples of 512
 * @sectors: multiples of 512, with 0
 * @rises: those above the one before
 * @steps: those above it by one
 * @falls: those below it
 * @least: the least of them
 * @most: and the greatest
 * @last: the latest
 * @zero_led: numbers of five digits or more that start with 0
 * @times: fields that are no whole number, and look like a time or a date
 * @operations: words for a read or a write
 * @accesses: of those, the ones that a typed string may have
 * @codes: SCSI's codes for them
 * @truths: 0, 1, true, false and the like
 * @names: fields that are neither a number nor a damaged one
 * @words: of those, the ones that a typed string cannot have
 * @processes: P and a number
 * @colons: fields that have a colon after them
 * @first: the first field
 * @varies: a later one differs
 * @ragged: they are not all as long
 */
struct profile {
	unsigned int filled;
	struct number_survey numbers;
	unsigned int decimals, zeroes, labels, sizes, sectors, rises, steps, falls;
	uint64_t least, most, last;
	unsigned int zero_led, times;
	unsigned int operations, accesses, codes, truths;
	unsigned int names, words, processes, colons;
	struct span first;
	bool varies, ragged;
};

/* @rows were looked at, and @regular of them have as many fields as the table. */
struct profiles {
	unsigned int rows, regular;
	struct profile column[MAX_COLUMNS];
};

void profiles_take(struct profiles *profiles, const struct trace *trace, const struct shape *shape);

/* 1 or 0, or -1 if @word is neither true nor false. */
int parse_truth(struct span word);

/* A majority decides, so that a bad row is reported by the reader that it was meant for. */
static inline bool mostly(const struct profile *profile, size_t count)
{
	return count && count * 2 >= profile->filled;
}

static inline bool wholly(const struct profile *profile, size_t count)
{
	return count && count == profile->filled;
}

static inline bool profile_has_bits(const struct profile *profile)
{
	return wholly(profile, profile->truths) && profile->varies;
}

/* A column of ones and twos is more likely something else. */
static inline bool profile_has_sizes(const struct profile *profile)
{
	return wholly(profile, profile->sizes) && profile->most >= 4;
}

bool profile_has_operations(const struct profile *profile);

/* Numbers that reach beyond the first page, and are not decimal or are padded with zeroes. */
bool profile_has_addresses(const struct profile *profile);

#endif /* TRACE_TABLE_PROFILE_H */
