/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The results of pagelab sim: a row for each trace, size and policy.
 *
 * One trace without shards is printed in JSON as a bare list of rows.  Anything
 * else is an object, which also has the conditions.
 */
#ifndef RESULTS_SWEEP_H
#define RESULTS_SWEEP_H

#include "document.h"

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

#define NR_QUANTILES	5

/* "least", "lower_quartile" and so on. */
extern const char *const quantile_names[NR_QUANTILES];

/* Each trace has one value: the geometric mean, over its sizes, of the policy's ratio. */
struct policy_spread {
	const char *policy;
	double *values;			/* in ascending order */
	size_t nr_traces;
	double quantiles[NR_QUANTILES];
	double mean;			/* geometric */
	const char *worst;		/* the trace with the greatest value */
};

struct sweep_spread {
	/* The ratios are to "opt" if every row has that, and else to the "best" at each size. */
	const char *against;
	struct policy_spread *policies;
	size_t nr_policies;		/* 0 for one trace, or for a shard */
	bool uneven;			/* some policy lacks a trace or a size */
};

struct sweep {
	struct document doc;
	json_t *commands;	/* for a shell; one for each sweep that was merged into this */
	json_t *command;	/* of a shard, as words */
	json_t *conditions;	/* the version, and the options that change the counts */
	bool load_control;
	struct sweep_trace *traces;
	size_t nr_traces;
	struct sweep_row *rows;
	size_t nr_rows;
	struct sweep_spread spread;	/* set by sweep_assess() */
};

#define to_sweep(pointer)	container_of(pointer, struct sweep, doc)

#define for_each_sweep_row(pos, sweep) \
	for (struct sweep_row *pos = (sweep)->rows; pos != (sweep)->rows + (sweep)->nr_rows; pos++)

/* Makes @sweep empty, and ready for what is added. */
void sweep_init(struct sweep *sweep);
struct sweep_trace *sweep_add_trace(struct sweep *sweep, const struct sweep_trace *trace);
struct sweep_row *sweep_add_row(struct sweep *sweep, const struct sweep_row *row);

/* A ratio as it is saved, so that a merged sweep has the same figures as a whole one. */
double sweep_ratio(u64 faults, u64 least);

void sweep_spread_free(struct sweep_spread *spread);

/* Whether any row read pages ahead. */
bool sweep_prefetches(const struct sweep *sweep);

/* Whether @a and @b are for the same trace and size. */
bool same_cell(const struct sweep_row *a, const struct sweep_row *b);

extern const struct document_ops sweep_ops;

/* Its operations, from sweep_merge.c, sweep_spread.c, sweep_show.c and sweep_html.c. */
void sweep_merge(struct document *doc, struct document *more, bool shards);
void sweep_assess(struct document *doc);
bool sweep_print(const struct document *doc, enum table_format format);
void sweep_draw(const struct document *doc, const char *folder);
void sweep_release(struct document *doc);

#endif /* RESULTS_SWEEP_H */
