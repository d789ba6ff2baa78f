// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <unistd.h>

#include "base/parse.h"
#include "base/util.h"
#include "exercise.h"
#include "options.h"

#define MAX_THREADS	1024

#define TUNABLE(name, field, least, most) \
	{ name, offsetof(struct pl_engine, field), least, most }

static const struct tunable {
	const char *name;
	size_t offset;
	u32 least, most;
} tunables[] = {
	TUNABLE("pff_low", pff_low, 0, U32_MAX),
	TUNABLE("pff_high", pff_high, 0, U32_MAX),
	TUNABLE("ws_window", ws_window, 0, U32_MAX / 2),
	TUNABLE("thrash_rate", load.thrash_rate, 0, U32_MAX),
	TUNABLE("turn", load.turn, 1, 3600000),
};

static void set_scope(struct sim_model *model, const char *what, const char *text)
{
	static const char *const scopes[] = {
		[PL_SCOPE_GLOBAL] = "global", [PL_SCOPE_LOCAL] = "local", [PL_SCOPE_PFF] = "pff", NULL
	};

	model->scope = parse_choice(what, text, scopes);
}

static void set_quotas(struct sim_model *model, const char *what, const char *text)
{
	size_t count, i;
	char **items = parse_list(what, text, &count);

	for (i = 0; i < count; i++) {
		char *frames = items[i], *pid = strsep(&frames, ":");

		if (!frames && (!strcmp(pid, "equal") || !strcmp(pid, "proportional"))) {
			model->proportional = *pid == 'p';
			continue;
		}
		if (!frames)
			die_usage("%s: '%s' is not equal, proportional or PID:FRAMES", what, pid);
		if (model->nr_quotas == SIM_MAX_SETTINGS)
			die_usage("%s: more than %d quotas", what, SIM_MAX_SETTINGS);
		model->quotas[model->nr_quotas].pid = parse_count(what, pid, 0, U32_MAX);
		model->quotas[model->nr_quotas++].frames = parse_count(what, frames, 1, MAX_FRAMES);
	}
	free(items);
}

static void set_tunable(struct sim_model *model, const char *name, const char *value)
{
	const struct tunable *tunable = tunables;

	while (strcmp(tunable->name, name))
		if (++tunable == tunables + ARRAY_SIZE(tunables))
			die_usage("--set: the simulator has no setting '%s'", name);
	if (model->nr_tunables == SIM_MAX_SETTINGS)
		die_usage("--set: more than %d settings", SIM_MAX_SETTINGS);
	model->tunables[model->nr_tunables].offset = tunable->offset;
	model->tunables[model->nr_tunables++].value =
		parse_count(name, value, tunable->least, tunable->most);
}

/* The names are an arena's, so that a command line can move between sim and run. */
static void set(struct sim_model *model, const char *setting)
{
	char *name = xstrdup(setting), *value = name;

	strsep(&value, "=");
	if (!value)
		die_usage("--set: '%s' is not NAME=VALUE", setting);
	if (!strcmp(name, "scope"))
		set_scope(model, name, value);
	else if (!strcmp(name, "quota"))
		set_quotas(model, name, value);
	else if (!strcmp(name, "load_control"))
		model->load_control = parse_count(name, value, 0, 1);
	else if (!strcmp(name, "readahead"))
		model->readahead = parse_count(name, value, 0, PL_READAHEAD_MAX);
	else if (!strcmp(name, "prefetcher"))
		model->prefetcher = prefetcher_parse(value);
	else if (!strcmp(name, "prepage"))
		model->no_prepage = !parse_count(name, value, 0, 1);
	else
		set_tunable(model, name, value);
	free(name);
}

void sim_option(struct sim_options *options, int opt, const char *arg)
{
	static const char *const r_on_load[] = { "set", "clear", NULL };
	static const char *const r_on_tick[] = { "keep", "clear", NULL };
	static const char *const ties[] = { "policy", "frame", NULL };
	struct sim_model *model = &options->model;

	switch (opt) {
	case SIM_OPT_FRAMES:
		options->frames = arg;
		break;
	case SIM_OPT_POLICY:
		options->policy = arg;
		break;
	case SIM_OPT_EXACT:
		model->exact = true;
		break;
	case SIM_OPT_TICK:
		model->tick = strcmp(arg, "trace") ? parse_count("--tick", arg, 1, 1ULL << 60) :
						     SIM_TICK_TRACE;
		break;
	case SIM_OPT_R_ON_LOAD:
		model->conventions.load_clears_r = parse_choice("--r-on-load", arg, r_on_load);
		break;
	case SIM_OPT_R_ON_TICK:
		model->conventions.tick_clears_r = parse_choice("--r-on-tick", arg, r_on_tick);
		break;
	case SIM_OPT_TIES:
		model->conventions.lowest_frame = parse_choice("--ties", arg, ties);
		break;
	case SIM_OPT_SCOPE:
		set_scope(model, "--scope", arg);
		break;
	case SIM_OPT_QUOTA:
		set_quotas(model, "--quota", arg);
		break;
	case SIM_OPT_LOAD_CONTROL:
		model->load_control = true;
		break;
	case SIM_OPT_SET:
		set(model, arg);
		break;
	case SIM_OPT_JOBS:
		options->threads = parse_count("--jobs", arg, 1, MAX_THREADS);
		break;
	default:
		if (!table_option(&options->format, opt) &&
		    trace_option(&options->trace, opt, arg) < 0)
			die_usage("%s", trace_error());
	}
}

/* An unquoted string, as in: pagelab sim 7 0 1 2 --frames 3. */
static const char *join_words(int count, char **words)
{
	static char *text;
	size_t size = 1;
	char *end;
	int i;

	for (i = 0; i < count; i++) {
		if (strpbrk(words[i], "/.") || !strcmp(words[i], "-"))
			die_usage("one trace at a time: '%s' and '%s' were given", words[0], words[1]);
		size += strlen(words[i]) + 1;
	}
	text = xreallocarray(text, size, 1);
	for (end = text, i = 0; i < count; i++)
		end += sprintf(end, "%s ", words[i]);
	return text;
}

void sim_options_end(struct sim_options *options, int argc, char **argv)
{
	const struct sim_model *model = &options->model;

	if (optind == argc)
		die_usage("name a trace: a file, - for standard input, or a string such as \"1 2 3 1\"");
	options->path = optind + 1 == argc ? argv[optind] : join_words(argc - optind, argv + optind);
	if ((model->proportional || model->nr_quotas) && model->scope != PL_SCOPE_LOCAL)
		die_usage("--quota needs --scope local");
	if (model->prefetcher && !model->readahead)
		die_usage("a prefetcher needs --set readahead=PAGES, which is 0 here unless it is set");
}

void sim_options_start(struct sim_options *options, const char *table, int argc, char **argv)
{
	struct sim_model *model = &options->model;

	if (model->scope != PL_SCOPE_GLOBAL || model->load_control)
		die_usage("--start: an exercise has one process, so neither --scope nor --load-control");
	if (model->readahead || model->prefetcher)
		die_usage("--start: an exercise has no readahead");
	if (optind < argc)
		sim_options_end(options, argc, argv);
	if (options->path && (!strcmp(options->path, "-") || !access(options->path, F_OK)))
		die_usage("with --start, type the references as a string; '%s' is a file",
			  options->path);

	options->exercise.table = exercise_read(table);
	model->start = options->exercise.table;
	options->exercise.string = exercise_string(model->start, options->path, &options->trace);
	/* What is assumed about the references has been said. */
	options->trace.quiet = options->path;
	options->exercise.frames = xasprintf("%u", model->start->nr_rows);
	options->exercise.policies = exercise_policies(model->start);
	options->path = options->exercise.string;
	options->frames = options->frames ?: options->exercise.frames;
	options->policy = options->policy ?: options->exercise.policies;
	if (!options->policy)
		die_usage("--start: say which policy this exercise is for, with --policy");
	/* The books' policies see every reference, and the clock ticks only where they say. */
	if (!model->tick) {
		model->tick = SIM_TICK_TRACE;
		model->exact = true;
	}
}

void sim_options_free(struct sim_options *options)
{
	exercise_free(options->exercise.table);
	free(options->exercise.string);
	free(options->exercise.frames);
	free(options->exercise.policies);
}

struct policy_spec *sim_policies(const struct sim_options *options, const struct source *source,
				 size_t *count)
{
	const struct sim_model *model = &options->model;
	const char *list = options->policy ?: "fifo,clock,lru,opt";
	struct policy_spec *policies = policy_parse_list(list, count);
	bool ticks_matter = sim_model_needs_ticks(model);
	size_t kept = 0, i;

	/* Load control reorders the references: only one who asks for opt by name is refused. */
	for (i = 0; i < *count; i++) {
		conventions_check(&model->conventions, &policies[i]);
		ticks_matter |= !!policies[i].ops->tick;
		if (!model->load_control || !(policies[i].ops->flags & PL_POLICY_FUTURE) ||
		    (options->policy && strcasecmp(list, "all")))
			policies[kept++] = policies[i];
	}
	*count = kept;

	for (i = 0; i < kept && !model->exact && (model->tick || source->has_ticks); i++)
		if ((policies[i].ops->flags & PL_POLICY_COUNTER) && policies[i].ops->hit &&
		    strcasecmp(list, "all"))
			note("with ticks, %s counts those in which a page was used; --exact counts references",
			     policies[i].label);

	if (ticks_matter && !model->tick && !source->has_ticks)
		note("the trace has no ticks: assuming one after as many references as there are frames (see --tick)");
	return policies;
}

struct sim_job *sim_jobs(const struct sim_options *options, const struct policy_spec *policies,
			 size_t nr_policies, const u32 *sizes, size_t nr_sizes)
{
	struct sim_job *jobs = xcalloc(nr_policies * nr_sizes, sizeof(*jobs));
	size_t i;

	for (i = 0; i < nr_policies * nr_sizes; i++)
		jobs[i].config = (struct sim_config){
			.policy = &policies[i / nr_sizes],
			.frames = sizes[i % nr_sizes],
			.model = &options->model,
		};
	return jobs;
}
