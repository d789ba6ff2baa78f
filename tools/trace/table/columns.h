/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which column of a table has what.  An option decides, or else the header, or
 * else a known layout, or else the one reading that fits.  The user is told of
 * every column that might have mattered and is not used.
 */
#ifndef TRACE_TABLE_COLUMNS_H
#define TRACE_TABLE_COLUMNS_H

#include "evidence.h"

#define NO_COLUMN	(-1)
#define MAX_DEVICES	4
#define COLUMNS_AGAIN	1

enum operation_style {
	OPERATION_WORDS,	/* or SCSI's codes */
	OPERATION_LISTED,	/* those in &columns.writes write */
	OPERATION_TRUE_WRITES,
	OPERATION_TRUE_READS,
	OPERATION_DINERO,
};

/**
 * struct columns - the decision
 * @page: a column's index
 * @operation: the same, or NO_COLUMN
 * @size: the same
 * @process: the same
 * @devices: those that together name the disk, file or object that has the page
 * @nr_devices: how many
 * @needed: a row must have this many fields
 * @style: how the operation is written
 * @writes: for OPERATION_LISTED
 * @size_unit: as trace_cover() takes it
 * @size_radix: 10 or 16
 * @objects: the page's column is among the @devices, and each request starts at 0
 * @private: each process has its own pages
 * @named_processes: they have names, and no numbers
 * @summary: for people
 */
struct columns {
	int page, operation, size, process;
	int devices[MAX_DEVICES];
	int nr_devices;
	int needed;
	enum operation_style style;
	const char *writes;
	uint64_t size_unit;
	unsigned int size_radix;
	bool objects;
	bool private;
	bool named_processes;
	char summary[512];
};

/*
 * This also settles the trace's radix and unit.  Returns 0 or -1; or COLUMNS_AGAIN
 * after adding to the trace's options, with which the evidence must be gathered anew.
 */
int columns_choose(struct columns *columns, struct trace *trace, const struct evidence *evidence);

#endif /* TRACE_TABLE_COLUMNS_H */
