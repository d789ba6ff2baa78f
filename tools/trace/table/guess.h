/* SPDX-License-Identifier: GPL-2.0 */
/* Telling a table without a header from a typed string.  This gives no column a meaning. */
#ifndef TRACE_TABLE_GUESS_H
#define TRACE_TABLE_GUESS_H

#include "profile.h"

/* Whether the lines are rows with a reference each, and not a typed string with line breaks. */
bool guess_is_table(const struct trace *trace, const struct shape *shape,
		    const struct profiles *profiles);

#endif /* TRACE_TABLE_GUESS_H */
