// SPDX-License-Identifier: GPL-2.0
/* pagelab run: a program with its heap, or all of its memory, in an arena. */
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "arena/summary.h"
#include "base/command.h"
#include "base/parse.h"
#include "base/util.h"
#include "govern/governor.h"
#include "govern/host.h"
#include "launch/outside.h"
#include "machine/cgroup.h"
#include "machine/machine.h"

static const char help[] =
	"Usage: pagelab run [OPTION]... [--] PROGRAM [ARGUMENT]...\n"
	"\n"
	"Run PROGRAM, and what it starts, in an arena.  Its output, signals and exit\n"
	"status are its own; a summary goes to standard error.  Needs the module and,\n"
	"unless the arena is mounted already, root.\n"
	"\n"
	"  --memory heap     move its heap and private anonymous mappings into an arena\n"
	"                    with a store of its own (the default)\n"
	"  --memory all      govern all of its memory in place, with the kernel's swap:\n"
	"                    what is active, or the device or file that --backing names\n"
	ARENA_OPTIONS_HELP
	"  --tmpfs DIR       use no arena: put the heap on the tmpfs at DIR\n"
	"  -q, --quiet       leave out the summary, but not warnings\n"
	"\n"
	"The exit status is 125 if the arena cannot be set up, 126 if PROGRAM cannot\n"
	"run in it, and 127 if PROGRAM is not found.  With --memory all it is 137 in\n"
	"place of 0 if the kernel killed one of its processes.\n"
	"\n"
	"Example:\n"
	"  pagelab run --memory all --frames 16M --policy aging -- sort big.txt >sorted.txt\n";

#define WATCH_MS	500

enum { OPT_TMPFS = 256, OPT_MEMORY };

struct run {
	struct arena_options options;
	const char *tmpfs;
	bool in_place;
	bool quiet;
	struct arena arena;
	struct launch launch;
	struct arena_stats before, after;
};

static void parse(struct run *run, int argc, char **argv)
{
	static const char *const memories[] = { "heap", "all", NULL };
	static const struct option options[] = {
		ARENA_LONG_OPTIONS,
		{ "memory", required_argument, NULL, OPT_MEMORY },
		{ "tmpfs", required_argument, NULL, OPT_TMPFS },
		{ "quiet", no_argument, NULL, 'q' },
		{ }
	};
	bool wants_arena = false;
	int opt;

	while ((opt = command_getopt(argc, argv, "+q", options)) != -1) {
		if (opt == 'q')
			run->quiet = true;
		else if (opt == OPT_MEMORY)
			run->in_place = parse_choice("--memory", optarg, memories);
		else if (opt == OPT_TMPFS)
			run->tmpfs = optarg;
		else if (arena_parse_option(&run->options, opt, optarg) < 0)
			die_usage("%s", arena_error());
		else
			wants_arena = true;
	}
	if (run->tmpfs && wants_arena)
		die_usage("--tmpfs uses no arena, so it takes none of an arena's options");
	if (run->in_place && (run->tmpfs || run->options.existing))
		die_usage("--memory all moves nothing, so it takes neither --arena nor --tmpfs");
	if (optind == argc)
		die_usage("no program to run");
	run->launch.argv = argv + optind;
}

/* Names of programs and files come from the program, and may hold anything. */
static void note_text(const char *text)
{
	char *safe = printable(text);

	note("%s", safe);
	free(safe);
}

static uint64_t growth(const struct run *run, const char *counter)
{
	return arena_growth(&run->before, &run->after, counter);
}

/* A user who may run in an arena need not be one who may read its counters. */
static bool read_stats(const struct run *run, struct arena_stats *stats)
{
	return !run->tmpfs && !arena_read_stats(&run->arena, stats);
}

/* A program that waits for a frame cannot say so itself. */
static void watch(struct run *run)
{
	bool watching = !run->tmpfs;

	while (watching && launch_wait(&run->launch, WATCH_MS) == LAUNCH_RUNNING) {
		watching = !arena_read_counters(&run->arena, &run->after);
		if (watching && growth(run, "locked_waits")) {
			note("the program waits: all %" PRIu64 " frames are mlocked or pinned; raise --frames or lock less",
			     arena_stat(&run->after, "frames"));
			watching = false;
		}
	}
	launch_wait(&run->launch, -1);
}

static void report(struct run *run)
{
	const struct launch_result *result = &run->launch.result;
	bool has_stats = read_stats(run, &run->after);
	char outside[SIZE_TEXT_MAX];

	if (has_stats)
		arena_warn(&run->arena, &run->before, &run->after);
	if (!run->quiet) {
		if (has_stats)
			arena_summarize(&run->arena, &run->before, &run->after);
		note("%.2f s, %u heap%s; up to %s of anonymous memory stayed outside",
		     result->seconds, result->processes, result->processes == 1 ? "" : "s",
		     format_size(result->outside_bytes, outside));
	}
	launch_warn_outside(&run->launch);
	if (has_stats && growth(run, "too_few_frames"))
		note("an instruction needed more pages at once than there are frames; 6 will do");
	else if (has_stats && growth(run, "io_errors"))
		note("warning: the store had %" PRIu64 " I/O errors", growth(run, "io_errors"));
	else if (WIFSIGNALED(result->status) && WTERMSIG(result->status) == SIGBUS)
		note("the program died of SIGBUS, which is also how a full store shows itself");
}

static int not_set_up(void)
{
	note_text(arena_error());
	return LAUNCH_EXIT_FAILED;
}

static int not_run(const struct launch *launch)
{
	note_text(launch->error);
	return launch_exit_code(&launch->result);
}

/*
 * A temporary arena is not unmounted here.  It goes with the mount namespace,
 * so what the program left running in the background can go on using it.
 */
static int run_on_heap(struct run *run)
{
	struct launch *launch = &run->launch;

	launch->heap_dir = run->tmpfs ?: run->arena.path;
	if (launch_check(launch))
		return not_run(launch);
	if (!run->tmpfs && arena_open(&run->arena, &run->options))
		return not_set_up();
	read_stats(run, &run->before);
	if (launch_start(launch))
		return not_run(launch);
	watch(run);

	signal(SIGPIPE, SIG_IGN);
	report(run);
	launch_exit_alike(&launch->result);
}

/* One huge page would take more at a fault than the daemon keeps free. */
static int enter_cgroup(void *host)
{
	return cgroup_write(((struct host *)host)->folder, "cgroup.procs", "0") ?:
	       prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
}

static int run_in_place(struct run *run)
{
	struct host host = { .make_cgroup = true };
	struct members members = { .cgroup = host.cgroup };
	struct launch *launch = &run->launch;
	struct governor gov;

	launch->prepare = enter_cgroup;
	launch->prepare_arg = &host;
	launch->outlives = true;
	if (launch_check(launch))
		return not_run(launch);
	if (host_borrow(&host, &run->options) || governor_start(&gov, &members, &run->options))
		return not_set_up();
	if (launch_start(launch)) {
		governor_stop(&gov);
		return not_run(launch);
	}
	launch_wait(launch, -1);

	signal(SIGPIPE, SIG_IGN);
	/* A program may not notice that one of its children was killed. */
	if (governor_report(&gov, run->quiet) && !launch->result.status)
		launch->result.status = W_EXITCODE(128 + SIGKILL, 0);
	governor_stop(&gov);
	machine_return();
	launch_exit_alike(&launch->result);
}

static int run_program(int argc, char **argv)
{
	struct run run = { 0 };

	parse(&run, argc, argv);
	return run.in_place ? run_in_place(&run) : run_on_heap(&run);
}

COMMAND(run, "run a program in an arena", help, run_program);
