// SPDX-License-Identifier: GPL-2.0
#include "turns.h"

static void assign_bit(u64 *words, u32 bit, bool value)
{
	words[bit / 64] = (words[bit / 64] & ~BIT_ULL(bit % 64)) | (u64)value << bit % 64;
}

void turns_set(struct turns *turns, u32 number, bool present)
{
	assign_bit(turns->members, number, present);
	assign_bit(turns->words_in_use, number / 64, turns->members[number / 64]);
}

/* The first bit that is set from bit @from on, in words up to but not including @end; or -1. */
static int first_set(const u64 *words, u32 from, u32 end)
{
	for (; from / 64 < end; from = (from | 63) + 1)
		if (words[from / 64] >> from % 64)
			return from + __builtin_ctzll(words[from / 64] >> from % 64);
	return -1;
}

int turns_next(const struct turns *turns, u32 number)
{
	int word = number / 64, found = first_set(turns->members, number + 1, word + 1);

	if (found >= 0)
		return found;
	word = first_set(turns->words_in_use, word + 1, ARRAY_SIZE(turns->words_in_use));
	if (word < 0)
		word = first_set(turns->words_in_use, 0, ARRAY_SIZE(turns->words_in_use));
	return word < 0 ? -1 : first_set(turns->members, word * 64, word + 1);
}
