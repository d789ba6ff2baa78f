/* SPDX-License-Identifier: GPL-2.0 */
/* The readings of a table whose page's column has no known name. */
#ifndef TRACE_TABLE_PROPOSALS_H
#define TRACE_TABLE_PROPOSALS_H

#include "evidence.h"
#include "names.h"
#include "trace/readings.h"

/* @meanings: what the header, the options and the columns' words have settled. */
void propose_readings(struct readings *readings, const struct trace_options *options,
		      const struct evidence *evidence, const struct meaning *meanings);

#endif /* TRACE_TABLE_PROPOSALS_H */
