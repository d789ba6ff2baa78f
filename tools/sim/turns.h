/* SPDX-License-Identifier: GPL-2.0 */
/* A set of process numbers, in which the next one round the circle is found at once. */
#ifndef PAGELAB_SIM_TURNS_H
#define PAGELAB_SIM_TURNS_H

#include "source.h"

#define TURNS_WORDS	DIV_ROUND_UP(SOURCE_MAX_PROCESSES, 64)

/* All zero is an empty set. */
struct turns {
	u64 members[TURNS_WORDS];
	u64 words_in_use[DIV_ROUND_UP(TURNS_WORDS, 64)];
};

void turns_set(struct turns *turns, u32 number, bool present);

/* The first member after @number, which comes last itself; or -1 if there is none. */
int turns_next(const struct turns *turns, u32 number);

#endif /* PAGELAB_SIM_TURNS_H */
