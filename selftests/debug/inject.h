/* SPDX-License-Identifier: GPL-2.0 */
/* Making the kernel's allocations fail. */
#ifndef SELFTESTS_INJECT_H
#define SELFTESTS_INJECT_H

#include "../lib/util.h"

#define LIMIT_S	900

#define for_each_failure(n, failed)	for (n = 1, failed = true; failed; n++)

void set_injectors(const char *name, const char *value);

/* This thread's @n-th allocation from now on fails.  disarm() tells whether it got so far. */
void arm(long n);
bool disarm(void);

/*
 * An arena's threads cannot be stepped through, so 30% of their allocations fail at random.
 * The first returns how many threads' names begin with @name, the second how many failed.
 */
int starve_threads(const char *name);
long stop_starving(void);

#endif /* SELFTESTS_INJECT_H */
