/* SPDX-License-Identifier: GPL-2.0 */
/* Where a test's memory is. */
#ifndef SELFTESTS_RUN_WHERE_H
#define SELFTESTS_RUN_WHERE_H

#include "../../lib/util.h"

/* Starts this program again under "pagelab run", unless that has been done. */
void enter_heap(char **argv);

/* Whether @address is in a heap file; in a plain run, always. */
bool in_heap(const void *address);

/* @pages of heap, holding pattern_fill()'s for @seed. */
char *map_filled(long pages, uint64_t seed);

#endif /* SELFTESTS_RUN_WHERE_H */
