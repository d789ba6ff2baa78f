/* SPDX-License-Identifier: GPL-2.0 */
/* A process that keeps a file paging, and dies if it reads anything but what it wrote. */
#ifndef SELFTESTS_CHURN_H
#define SELFTESTS_CHURN_H

#include "../lib/lab.h"

struct churn {
	pid_t pid;
	long accesses, errors;
	bool stop;
};

struct churn *churn_start(const struct lab *lab, const char *name, long pages);

/* Waits for it to make some more accesses, failed ones included. */
void churn_goes_on(struct churn *churn);

/* It checks every page, all of which must now be readable.  Returns how many accesses failed. */
long churn_stop(struct churn *churn);

#endif /* SELFTESTS_CHURN_H */
