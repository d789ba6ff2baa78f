/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The results of pagelab sim: a row for each trace, size and policy.
 *
 * One trace without shards is printed in JSON as a bare list of rows.  Anything
 * else is an object, which also has the conditions.
 */
#ifndef RESULTS_SWEEP_H
#define RESULTS_SWEEP_H

#include "shard.h"

#define SWEEP_FORMAT	"pagelab-sim"

struct sweep_trace {
	const char *name;
	json_t *read_as;	/* the options that said how to read it */
	u64 bytes, crc;		/* of its file, if it is one */
	u64 references;		/* 0 if no row of it is here */
	bool several_processes;
	bool unnamed;		/* it is from a bare list, and has the name of that file */
	const char *file;	/* that its rows were read from */
};

struct sweep_row {
	size_t trace;
	u64 cell;		/* the place of its size among the sizes */
	const char *policy;
	const char *share;	/* "10%", if the size was given so */
	u64 frames, faults, writebacks;
	double vs_opt;		/* NAN if opt was not run */
	u64 thrashing_ticks, holds, prepaged;
	u64 prefetched, prefetch_used;
	const char *file;
};

struct sweep {
	const char *file;
	json_t *commands;	/* for a shell; one for each sweep that was merged into this */
	json_t *command;	/* of a shard, as words */
	json_t *conditions;	/* the version, and the options that change the counts */
	json_t *warnings;
	bool load_control;
	struct shard shard;
	struct sweep_trace *traces;
	size_t nr_traces;
	struct sweep_row *rows;
	size_t nr_rows;
};

#define for_each_sweep_row(pos, sweep) \
	for (struct sweep_row *pos = (sweep)->rows; pos != (sweep)->rows + (sweep)->nr_rows; pos++)

/* Makes @sweep empty, and ready for what is added. */
void sweep_init(struct sweep *sweep);
struct sweep_trace *sweep_add_trace(struct sweep *sweep, const struct sweep_trace *trace);
struct sweep_row *sweep_add_row(struct sweep *sweep, const struct sweep_row *row);

/* A ratio as it is saved, so that a merged sweep has the same figures as a whole one. */
double sweep_ratio(u64 faults, u64 least);

/* Whether any row read pages ahead. */
bool sweep_prefetches(const struct sweep *sweep);

/* Whether @a and @b are for the same trace and size. */
bool same_cell(const struct sweep_row *a, const struct sweep_row *b);

/* What cannot be done here ends the program. */
json_t *sweep_write(const struct sweep *sweep);
void sweep_read(struct sweep *sweep, const char *file, const json_t *document);

/*
 * sweep_merge.c: moves the rows of @more to @sweep, which may be all zero.  With
 * @shards, the two are parts of one sweep.
 */
void sweep_merge(struct sweep *sweep, struct sweep *more, bool shards);

#endif /* RESULTS_SWEEP_H */
