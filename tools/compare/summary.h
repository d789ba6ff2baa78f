/* SPDX-License-Identifier: GPL-2.0 */
/* From trials to the figures that are shown. */
#ifndef COMPARE_SUMMARY_H
#define COMPARE_SUMMARY_H

#include "compare.h"

struct spread {
	double median;
	double percent;		/* half the range, against the median; NAN for one value */
};

/*
 * The figures cover the trials that ran to their end.  If none did, they are
 * what was counted until then, and @complete is false.
 */
struct summary {
	struct spread faults, read, written, seconds, resident;
	const struct trial *typical;	/* the one that read the median */
	bool complete;
	enum outcome worst;
	char result[64];		/* "ok", or the worst that happened and how often */
};

/* Sorts @values. */
struct spread spread_of(double *values, size_t count);

/* @entry must have a trial. */
struct summary summarize(const struct entry *entry);

/* Pages that @entry read for each that the better stock reclaimer read; NAN if there is none. */
double ratio_to_stock(const struct experiment *experiment, const struct entry *entry);

const char *outcome_name(enum outcome outcome);

#endif /* COMPARE_SUMMARY_H */
