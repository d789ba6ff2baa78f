// SPDX-License-Identifier: GPL-2.0
/* pagelab replay: what sim does, but in the module. */
#include <stdlib.h>

#include "base/command.h"
#include "base/parse.h"
#include "base/util.h"
#include "policy/plugin.h"
#include "record/evictions.h"
#include "record/replay.h"
#include "sim/options.h"

static const char help[] =
	"Usage: pagelab replay TRACE --frames N[,N...] [--policy P[,P...]] [OPTION]...\n"
	"Put a trace through the module by real loads and stores, checking the pages'\n"
	"contents.  The timer, the daemon and readahead are off, so the results are\n"
	"those of pagelab sim with the same options.  Needs root and the module.\n"
	"\n"
	"  --frames N,...     counts, sizes such as 64M, or ranges: 3-8, 4-64*2\n"
	"  --policy P,...     such as aging:width=16, a .c or .bpf.c file, or all\n"
	"                     (default: fifo,clock,lru,opt)\n"
	"  --exact            show the policy every reference (window=1)\n"
	"  --tick REFS|trace  tick after every REFS references, or only as the trace\n"
	"                     does; without --exact, the policy sees only R and M\n"
	"  --victims          list the evictions of one policy at one size\n"
	"  --scope S          global (default), local or pff\n"
	"  --backing DEV      swap device for evicted pages (default: RAM)\n"
	"  --set NAME=VALUE   any other mount option, such as readahead=32\n"
	"  --csv, --json      results for programs\n"
	"\n"
	TRACE_OPTIONS_HELP
	"\n"
	"Example:\n"
	"  pagelab replay \"1 2 3 4 1 2 5 1 2 3 4 5\" --frames 3,4 --policy fifo,opt\n";

enum { OPT_VICTIMS = 1 };

struct request {
	struct sim_options options;
	struct arena_options arena;
	bool victims;
};

static void parse_arguments(struct request *request, int argc, char **argv)
{
	static const struct option options[] = {
		{ "frames", required_argument, NULL, SIM_OPT_FRAMES },
		{ "policy", required_argument, NULL, SIM_OPT_POLICY },
		{ "exact", no_argument, NULL, SIM_OPT_EXACT },
		{ "tick", required_argument, NULL, SIM_OPT_TICK },
		{ "scope", required_argument, NULL, SIM_OPT_SCOPE },
		{ "victims", no_argument, NULL, OPT_VICTIMS },
		ARENA_LONG_OPTION("backing", BACKING),
		ARENA_LONG_OPTION("set", SET),
		TABLE_LONG_OPTIONS,
		TRACE_LONG_OPTIONS,
		{}
	};
	int opt;

	while ((opt = command_getopt(argc, argv, "", options)) != -1) {
		int taken = arena_parse_option(&request->arena, opt, optarg);

		if (opt == OPT_VICTIMS)
			request->victims = true;
		else if (!taken)
			sim_option(&request->options, opt, optarg);
		if (opt == SIM_OPT_SCOPE)
			taken = arena_add_setting(&request->arena, xasprintf("scope=%s", optarg));
		if (taken < 0)
			die_usage("%s", arena_error());
	}
	sim_options_end(&request->options, argc, argv);
	if (!request->options.frames)
		die_usage("--frames is needed");
}

static void load_plugins(const struct policy_spec *policies, size_t count)
{
	char name[POLICY_LABEL_MAX];

	for (size_t i = 0; i < count; i++)
		if (*policies[i].path && plugin_load(policies[i].path, name, sizeof(name)))
			exit(EXIT_FAILURE);
}

static void add_summary(struct table *table, const struct replay *replay)
{
	u64 faults = arena_stat(&replay->stats, "faults");

	table_text(table, replay->config.policy->label);
	table_count(table, replay->config.frames);
	table_count(table, faults);
	table_real(table, (double)faults / replay->references, 6);
	table_count(table, arena_stat(&replay->stats, "page_outs"));
	table_count(table, arena_stat(&replay->stats, "page_ins"));
	table_count(table, replay->references);
	table_real(table, replay->seconds, 3);
}

static void print_summary(const struct request *request, struct source *source,
			  const struct sim_job *jobs, size_t nr_policies, size_t nr_sizes)
{
	struct table *table =
		table_new("policy,frames,faults,fault_rate,writebacks,page_ins,references,seconds");

	for (size_t size = 0; size < nr_sizes; size++) {
		for (size_t policy = 0; policy < nr_policies; policy++) {
			struct replay replay = {
				.config = jobs[policy * nr_sizes + size].config,
				.options = &request->arena,
			};

			if (size || policy)
				source_rewind(source, 0);
			replay_run(&replay, source);
			add_summary(table, &replay);
		}
	}
	table_print(table, request->options.format, stdout);
	table_free(table);
}

static void print_victims(const struct request *request, struct source *source,
			  const struct sim_job *job)
{
	struct replay replay = {
		.config = job->config,
		.options = &request->arena,
		.victims = table_new("ref,page,frame,dirty"),
	};

	evictions_watch();
	table_stream(replay.victims, request->options.format, stdout);
	replay_run(&replay, source);
	table_free(replay.victims);
}

static bool names_one_run(const struct sim_options *options)
{
	return options->policy && strcmp(options->policy, "all") && !strchr(options->policy, ',') &&
	       !strpbrk(options->frames, ",-");
}

static int run(int argc, char **argv)
{
	struct request request = {};
	const struct sim_options *options = &request.options;
	size_t nr_policies, nr_sizes;
	struct policy_spec *policies;
	struct source *source;
	struct sim_job *jobs;
	u32 *sizes;

	parse_arguments(&request, argc, argv);
	source = source_open(options->path, &options->trace, !names_one_run(options));
	sizes = parse_frames_list("--frames", options->frames, source_page_size(source), &nr_sizes);
	policies = sim_policies(options, source, &nr_policies);
	jobs = sim_jobs(options, policies, nr_policies, sizes, nr_sizes);
	if (request.victims && nr_policies * nr_sizes > 1)
		die_usage("--victims takes one --policy and one size");

	if (arena_check_module())
		die("%s\n(pagelab sim takes the same options, and needs no module)", arena_error());
	load_plugins(policies, nr_policies);
	if (request.victims)
		print_victims(&request, source, jobs);
	else
		print_summary(&request, source, jobs, nr_policies, nr_sizes);

	source_close(source);
	free(jobs);
	free(policies);
	free(sizes);
	return 0;
}

COMMAND(replay, "put a trace through the module", help, run);
