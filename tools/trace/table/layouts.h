/* SPDX-License-Identifier: GPL-2.0 */
/* The tables that well-known tools and collections write without a header. */
#ifndef TRACE_TABLE_LAYOUTS_H
#define TRACE_TABLE_LAYOUTS_H

#include "profile.h"

#define LAYOUT_RAGGED	0x01	/* rows may have more fields, which mean nothing */
#define LAYOUT_SWAPS	0x02	/* its two fields may come in either order */
#define LAYOUT_RUNS	0x04	/* the size is used, although it counts pages */
#define LAYOUT_DINERO	0x08	/* the operation is one of Dinero's labels */

/**
 * struct layout - one such table
 * @name: for --format; several layouts may share it
 * @header: the one that it would have
 * @pattern: a letter for the contents of each column; see column_matches()
 * @radix: of the page's column
 * @flags: LAYOUT_*
 * @suffix: a file name with this is evidence
 * @fits: optional; more evidence, needed where the name is none
 * @writes: as --writes
 * @published: the header in its documentation, if that would be misunderstood
 */
struct layout {
	const char *name;
	const char *header;
	const char *pattern;
	unsigned int radix;
	unsigned int flags;
	const char *suffix;
	bool (*fits)(const struct profiles *profiles);
	const char *writes;
	const char *published;
};

/* The last has no name. */
extern const struct layout layouts[];

/* The first with that name, or NULL. */
const struct layout *layout_find(const char *name);

/* A last column that may hold anything may be missing too. */
int layout_least_width(const struct layout *layout);

/* The first that the rows match, among those that --format allows; or NULL. */
const struct layout *layout_match(const struct trace *trace, const struct shape *shape,
				  const struct profiles *profiles);

#endif /* TRACE_TABLE_LAYOUTS_H */
