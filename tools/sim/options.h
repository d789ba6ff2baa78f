/* SPDX-License-Identifier: GPL-2.0 */
/* The command line that sim and curve share. */
#ifndef PAGELAB_SIM_OPTIONS_H
#define PAGELAB_SIM_OPTIONS_H

#include "output/table.h"
#include "sim.h"

struct sim_options {
	const char *path;
	const char *frames;		/* NULL if not given, as is the next */
	const char *policy;
	struct sim_model model;
	struct trace_options trace;
	enum table_format format;
	unsigned int threads;
	struct {
		struct exercise *table;
		char *string, *frames, *policies;
	} exercise;			/* what sim_options_start() allocates */
};

enum {
	SIM_OPT_FRAMES = 0x7300,
	SIM_OPT_POLICY,
	SIM_OPT_EXACT,
	SIM_OPT_TICK,
	SIM_OPT_R_ON_LOAD,
	SIM_OPT_R_ON_TICK,
	SIM_OPT_TIES,
	SIM_OPT_SCOPE,
	SIM_OPT_QUOTA,
	SIM_OPT_LOAD_CONTROL,
	SIM_OPT_SET,
	SIM_OPT_JOBS,
};

#define SIM_LONG_OPTIONS						\
	{ "frames", required_argument, NULL, SIM_OPT_FRAMES },		\
	{ "policy", required_argument, NULL, SIM_OPT_POLICY },		\
	{ "exact", no_argument, NULL, SIM_OPT_EXACT },			\
	{ "tick", required_argument, NULL, SIM_OPT_TICK },		\
	{ "r-on-load", required_argument, NULL, SIM_OPT_R_ON_LOAD },	\
	{ "r-on-tick", required_argument, NULL, SIM_OPT_R_ON_TICK },	\
	{ "ties", required_argument, NULL, SIM_OPT_TIES },		\
	{ "scope", required_argument, NULL, SIM_OPT_SCOPE },		\
	{ "quota", required_argument, NULL, SIM_OPT_QUOTA },		\
	{ "load-control", no_argument, NULL, SIM_OPT_LOAD_CONTROL },	\
	{ "set", required_argument, NULL, SIM_OPT_SET },		\
	{ "jobs", required_argument, NULL, SIM_OPT_JOBS },		\
	TABLE_LONG_OPTIONS,						\
	TRACE_LONG_OPTIONS

#define SIM_OPTIONS_HELP								\
	"  --csv, --json      results for programs\n"					\
	"  --jobs N           threads (default: one for each CPU)\n"			\
	"\n"										\
	"A trace with ticks is sampled at them, as in the module.  One without is exact,\n" \
	"and gets a tick after as many references as there are frames.  Or:\n"		\
	"  --exact            show the policy every reference\n"			\
	"  --tick REFS|trace  tick after every REFS references, or only as the trace\n"	\
	"                     does; without --exact, the policy sees only R and M\n"	\
	"\n"										\
	"Where courses differ:\n"							\
	"  --r-on-load clear  a page is loaded with R clear (default: set)\n"		\
	"  --r-on-tick clear  a tick clears R for second chance and clock (default: keep)\n" \
	"  --ties frame       in a tie the lowest frame goes (default: policy, its own rule)\n" \
	"\n"										\
	"  --set readahead=N  read up to N pages ahead, as --set prefetcher=P says:\n"	\
	"                     sequential (default), stride, markov or a .c file\n"	\
	"\n"										\
	"For a trace of several processes:\n"						\
	"  --scope S          global (default), local or pff\n"				\
	"  --quota Q          with local: equal (default), proportional, PID:FRAMES,...\n" \
	"  --load-control     swap processes out in turn while they thrash\n"		\
	"  --set NAME=VALUE   an arena's pff_low, pff_high, ws_window, thrash_rate,\n"	\
	"                     turn or prepage\n"					\
	"\n"										\
	TRACE_OPTIONS_HELP

/* One of SIM_LONG_OPTIONS. */
void sim_option(struct sim_options *options, int opt, const char *arg);

/* After the last option: takes the trace from what is left, and checks the whole. */
void sim_options_end(struct sim_options *options, int argc, char **argv);

/*
 * In place of sim_options_end(): start from the exercise in @table, and take its
 * references, if any, from what is left.  Its frames and policies are the defaults.
 */
void sim_options_start(struct sim_options *options, const char *table, int argc, char **argv);
void sim_options_free(struct sim_options *options);

/* The policies asked for, or the defaults.  Says if one will get ticks that were assumed. */
struct policy_spec *sim_policies(const struct sim_options *options, const struct source *source,
				 size_t *count);

/* A job for each policy and size, at policy * nr_sizes + size. */
struct sim_job *sim_jobs(const struct sim_options *options, const struct policy_spec *policies,
			 size_t nr_policies, const u32 *sizes, size_t nr_sizes);

#endif /* PAGELAB_SIM_OPTIONS_H */
