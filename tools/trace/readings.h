/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ways to read a file that does not say what it holds.  A reading is the
 * options that choose it.  Each is tried on the start of the file, so none is
 * offered to the user that fails there.
 */
#ifndef TRACE_READINGS_H
#define TRACE_READINGS_H

#include "reader.h"

#define READINGS_MAX	48

/*
 * A file is read unasked only if its likely readings all work, and agree.  The
 * merely possible are shown beside them if they do not.
 */
enum likelihood { READING_POSSIBLE, READING_LIKELY };

struct readings {
	struct reading {
		char options[TRACE_READING_SIZE];
		enum likelihood likelihood;
	} list[READINGS_MAX];
	int count;
};

void readings_add(struct readings *readings, enum likelihood likelihood, const char *fmt, ...)
	__printf(3, 4);

/**
 * readings_settle() - take the one reading that fits, or ask
 * @trace: nothing of it has been consumed
 * @readings: of those that agree, the first is taken
 * @rows: the part of the sample whose first lines the user is shown
 * @question: what the user is told first
 *
 * Return: 0 after adding the reading to &trace.options, or -1.
 */
int readings_settle(struct trace *trace, const struct readings *readings, struct span rows,
		    const char *question);

#endif /* TRACE_READINGS_H */
