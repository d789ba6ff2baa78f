// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <pagelab/names.h>

#include "base/command.h"
#include "base/parse.h"
#include "compare/experiment.h"
#include "compare/guest.h"
#include "compare/plan.h"
#include "launch/launch.h"
#include "output/html.h"
#include "policy/plugin.h"
#include "policy/registry.h"

#define DEFAULT_POLICIES	"aging,clock,wsclock,stock-lru,stock-mglru"

static const char help[] =
	"Usage: pagelab compare [OPTION]... -- PROGRAM [ARGUMENT]...\n"
	"Run PROGRAM under each policy and size, and under the kernel's own reclaim, and\n"
	"show the pages that each moved.  Without the module, this happens in a VM.\n"
	"\n"
	"  --memory M         what is under test: heap (default), all of PROGRAM's memory,\n"
	"                     or the files that it keeps in $PAGELAB_DIR; for those, an\n"
	"                     argument {} stands for that folder\n"
	"  --files            the same as --memory files\n"
	"  --frames N,...     counts of frames, sizes such as 16M, ranges such as\n"
	"                     8M-32M+8M, or shares of the footprint (default 66%)\n"
	"  --policy P,...     policies such as aging:width=16, plug-ins such as my.c,\n"
	"                     stock-lru, stock-mglru, or opt, computed from a recording\n"
	"                     (default " DEFAULT_POLICIES ")\n"
	"  --runs N|auto      runs of each, interleaved (default 3); auto goes on until\n"
	"                     the ratios are known to 5%, or for 20 runs\n"
	"  --timeout S        end a run after S seconds\n"
	"  --set NAME=VALUE   any setting of the arenas.  readahead is for both sides:\n"
	"                     0 unless set, and each side's own with readahead=default\n"
	"  --vary NAME=A,B    a row for each value of a setting\n"
	"  --page-cluster N   vm.page-cluster for stock reclaim, whatever readahead is\n"
	"  --shard I/N        only every Nth size, from the Ith; see pagelab report\n"
	"  --csv, --json      instead of the table\n"
	"  --report DIR       also write DIR/index.html, with plots, and DIR/results.json\n"
	"  --backing DEV      with the module loaded: an idle swap device to page to\n"
	"  --vm               use a VM even if the module is loaded; so do these:\n"
	"  --kernel K,...     6.12 (default), 6.1, latest, or the folder of your own\n"
	"                     build; several are shown side by side\n"
	"  --vm-mem SIZE      default 2G\n"
	"  --vm-disk SIZE     default 2G\n"
	"\n"
	"Every run gets the same standard input.  Standard output is compared, not shown.\n"
	"\n"
	"Example:\n"
	"  seq 300000 | pagelab compare --frames 50%,75% --report out -- sort -r\n";

static const struct option options[] = {
	{ "frames", required_argument, NULL, 'f' },
	{ "policy", required_argument, NULL, 'p' },
	{ "runs", required_argument, NULL, 'n' },
	{ "timeout", required_argument, NULL, 't' },
	{ "set", required_argument, NULL, 's' },
	{ "vary", required_argument, NULL, 'v' },
	{ "page-cluster", required_argument, NULL, 'c' },
	{ "memory", required_argument, NULL, 'M' },
	{ "shard", required_argument, NULL, 'S' },
	{ "files", no_argument, NULL, 'F' },
	{ "report", required_argument, NULL, 'r' },
	{ "backing", required_argument, NULL, 'b' },
	{ "vm", no_argument, NULL, 'V' },
	{ "kernel", required_argument, NULL, 'k' },
	{ "vm-mem", required_argument, NULL, 'm' },
	{ "vm-disk", required_argument, NULL, 'd' },
	TABLE_LONG_OPTIONS,
	{ }
};

static void add_size(struct experiment *experiment, struct size size)
{
	grow_array(experiment->sizes, experiment->nr_sizes);
	experiment->sizes[experiment->nr_sizes++] = size;
}

static void parse_size_item(struct experiment *experiment, char *item)
{
	char *last = strchr(item, '\0') - 1;
	size_t count;
	u32 *frames;

	if (*last == '%') {
		*last = '\0';
		add_size(experiment, (struct size) {
			.percent = parse_real("--frames", item, 0.1, 1000),
		});
		return;
	}
	frames = parse_frames_list("--frames", item, getpagesize(), &count);
	for (size_t i = 0; i < count; i++) {
		if (frames[i] < MIN_FRAMES)
			die_usage("--frames: %u is less than %d frames", frames[i], MIN_FRAMES);
		add_size(experiment, (struct size) { .frames = frames[i] });
	}
	free(frames);
}

static void parse_sizes(struct experiment *experiment, const char *text)
{
	size_t count;
	char **items = parse_list("--frames", text, &count);

	for (size_t i = 0; i < count; i++)
		parse_size_item(experiment, items[i]);
	free(items);
}

static struct contender parse_contender(char *name)
{
	static const char *const specials[] = { "stock-lru", "stock-mglru", "opt" };
	struct contender contender = { .name = name, .policy = name };
	char *bare = xasprintf("%.*s", (int)strcspn(name, ":"), name);

	for (size_t i = 0; i < ARRAY_SIZE(specials); i++) {
		if (!pl_name_match(specials[i], bare))
			continue;
		if (strcmp(bare, name))
			die_usage("--policy: %s has no parameters", bare);
		contender.name = specials[i];
	}
	contender.kind = contender_kind_of(contender.name);
	if (plugin_is_path(bare))
		contender.plugin = bare;
	else
		free(bare);
	return contender;
}

static void parse_contenders(struct experiment *experiment, const char *text)
{
	char **names = parse_policy_list("--policy", text, &experiment->nr_contenders);

	experiment->contenders = xcalloc(experiment->nr_contenders, sizeof(struct contender));
	for (size_t i = 0; names[i]; i++)
		experiment->contenders[i] = parse_contender(names[i]);
}

/* The module refuses a plug-in of this kind itself. */
static void check_governable(const struct experiment *experiment)
{
	for (size_t i = 0; i < experiment->nr_contenders; i++) {
		const char *name = experiment->contenders[i].name;
		char *bare = xasprintf("%.*s", (int)strcspn(name, ":"), name);
		const struct pl_policy_ops *ops = policy_find(bare);

		if (ops && (ops->flags & (PL_POLICY_EXACT | PL_POLICY_FUTURE)))
			die_usage("%s needs every reference, and --memory all shows only R and M; use --memory heap",
				  bare);
		free(bare);
	}
}

/* Returns the name in "name=value". */
static char *setting_name(const char *option, const char *setting)
{
	struct arena_options scratch = { };
	char *name = xasprintf("%.*s", (int)strcspn(setting, "="), setting);

	if (arena_add_setting(&scratch, setting))
		die_usage("%s: %s", option, arena_error());
	if (!strcmp(name, "frames") || !strcmp(name, "policy") || !strcmp(name, "backing"))
		die_usage("%s: give %s with --%s", option, name, name);
	return name;
}

static void check_value(const char *name, const char *value)
{
	if (!strcmp(name, "readahead") && strcmp(value, "default"))
		parse_count("readahead", value, 0, 256);
}

static void parse_setting(struct experiment *experiment, const char *setting)
{
	char *name = setting_name("--set", setting);

	check_value(name, setting + strlen(name) + 1);
	if (arena_add_setting(&experiment->arena, setting))
		die_usage("--set: %s", arena_error());
	free(name);
}

static void parse_variation(struct experiment *experiment, const char *text)
{
	struct variation *variation = &experiment->variations[experiment->nr_variations];

	if (experiment->nr_variations++ == MAX_VARIED)
		die_usage("--vary: at most %d settings can vary", MAX_VARIED);
	variation->name = setting_name("--vary", text);
	variation->values = parse_list("--vary", strchr(text, '=') + 1, &variation->count);
	for (size_t i = 0; i < variation->count; i++)
		check_value(variation->name, variation->values[i]);
	for (const struct variation *other = experiment->variations; other < variation; other++)
		if (!strcmp(other->name, variation->name))
			die_usage("--vary: %s is given twice", other->name);
}

/* The default of 0 is a setting like any other, unless the user has given one. */
static void default_readahead(struct experiment *experiment)
{
	if (plan_varies(experiment, "readahead") || plan_setting(experiment, NULL, "readahead"))
		return;
	if (plan_varies(experiment, "prefetcher") || plan_setting(experiment, NULL, "prefetcher"))
		die_usage("a prefetcher needs --set readahead=PAGES or =default: it is 0 here unless set");
	parse_setting(experiment, "readahead=0");
}

/* A folder's name may have a comma in it. */
static void parse_kernels(struct guest *guest, char *text)
{
	if (text && access(text, F_OK)) {
		guest->kernels = parse_list("--kernel", text, &guest->nr_kernels);
	} else {
		guest->kernels = xcalloc(1, sizeof(*guest->kernels));
		guest->kernels[guest->nr_kernels++] = text;
	}
	for (size_t i = 0; i < guest->nr_kernels; i++)
		for (size_t j = 0; j < i; j++)
			if (!strcmp(guest->kernels[i], guest->kernels[j]))
				die_usage("--kernel: %s is given twice", guest->kernels[i]);
	guest->wanted |= text || guest->memory || guest->disk;
}

/* What is parsed only once all the options are known. */
struct request {
	const char *frames, *policies;
	char *kernels;
	bool has_memory;
	struct show_options show;
};

static void set_memory(struct experiment *experiment, struct request *request, const char *name)
{
	enum memory memory = parse_choice("--memory", name, memory_names);

	if (request->has_memory && memory != experiment->memory)
		die_usage("--memory is both %s and %s", memory_names[experiment->memory], name);
	request->has_memory = true;
	experiment->memory = memory;
}

/* Returns whether the option has a bearing on the figures. */
static bool parse_option(struct experiment *experiment, struct request *request, int option)
{
	switch (option) {
	case 'f':
		request->frames = optarg;
		break;
	case 'p':
		request->policies = optarg;
		break;
	case 'n':
		experiment->batch.auto_runs = !strcmp(optarg, "auto");
		experiment->runs = experiment->batch.auto_runs ? AUTO_RUNS_MOST :
				   parse_count("--runs", optarg, 1, MAX_RUNS);
		break;
	case 't':
		experiment->timeout = parse_real("--timeout", optarg, 0.001, 1e6);
		break;
	case 's':
		parse_setting(experiment, optarg);
		break;
	case 'v':
		parse_variation(experiment, optarg);
		break;
	case 'c':
		experiment->page_cluster = parse_count("--page-cluster", optarg, 0, 10);
		break;
	case 'M':
	case 'F':
		set_memory(experiment, request, option == 'F' ? "files" : optarg);
		break;
	case 'b':
		experiment->arena.backing = optarg;
		break;
	case 'V':
		experiment->guest.wanted = true;
		break;
	case 'k':
		request->kernels = optarg;
		break;
	case 'm':
		experiment->guest.memory = optarg;
		break;
	case 'd':
		experiment->guest.disk = optarg;
		break;
	case 'S':
		experiment->shard = shard_parse(optarg);
		return false;
	case 'r':
		request->show.report = optarg;
		experiment->heat_map = true;
		return false;
	default:
		return !table_option(&request->show.format, option);
	}
	return true;
}

static void parse_options(struct experiment *experiment, struct request *request, int argc,
			  char **argv)
{
	json_t *command = document_keep(json_pack("[s]", "compare"));
	int option;

	while ((option = command_getopt(argc, argv, "+", options)) != -1)
		if (parse_option(experiment, request, option))
			words_add_option(command, options, option, optarg);
	if (optind == argc)
		die_usage("name a program to run");
	experiment->command_line = argv;
	experiment->program = argv + optind;
	json_array_append_new(command, json_string("--"));
	json_array_extend(command, document_keep(json_words(experiment->program)));
	experiment->batch.command = command;
	parse_kernels(&experiment->guest, request->kernels);
	parse_sizes(experiment, request->frames);
	parse_contenders(experiment, request->policies);
	if (experiment->memory == MEMORY_ALL)
		check_governable(experiment);
	default_readahead(experiment);
}

/* Where the command ran, and the file on its standard input. */
static void note_origin(struct batch *batch)
{
	struct stat st;

	batch->folder = getcwd(NULL, 0);
	if (!fstat(STDIN_FILENO, &st) && S_ISREG(st.st_mode) && st.st_nlink)
		batch->input.file = realpath("/proc/self/fd/0", NULL);
}

static int run(int argc, char **argv)
{
	static struct experiment experiment = { .runs = 3, .page_cluster = -1 };
	static struct comparison results = { .doc.ops = &comparison_ops };
	struct request request = { .frames = "66%", .policies = DEFAULT_POLICIES };
	struct launch_result end = { };
	bool inside, empty;

	parse_options(&experiment, &request, argc, argv);
	note_origin(&experiment.batch);
	inside = guest_is_inside(&experiment);
	empty = experiment.shard.index > experiment.nr_sizes;
	if (empty)
		note("this shard is empty, as the sweep has fewer sizes than shards");
	if (request.show.report && !inside)
		html_make_folder(request.show.report);

	if (!empty && guest_is_needed(&experiment))
		end.status = guest_run(&experiment, &results);
	else
		end.status = W_EXITCODE(0, experiment_run(&experiment, &results));

	results.doc.shard = experiment.shard;
	if (inside)
		document_send(&results.doc, stdout);
	else if (results.nr_rows || empty)
		document_show(&results.doc, &request.show);
	if (!end.status)
		return 0;
	if (WIFSIGNALED(end.status))
		note("interrupted; the machine's settings are restored");
	launch_exit_alike(&end);
}

COMMAND(compare, "run a program under several policies and the kernel's own reclaim", help, run);
