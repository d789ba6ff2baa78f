// SPDX-License-Identifier: GPL-2.0
/* pagelab record: the reference string of a program, or of all who use an arena. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arena/arena.h"
#include "base/command.h"
#include "base/parse.h"
#include "base/util.h"
#include "launch/outside.h"
#include "record/record.h"
#include "trace/trace.h"

static const char help[] =
	"Usage: pagelab record -o TRACE [OPTION]... -- PROGRAM [ARGUMENT]...\n"
	"       pagelab record -o TRACE --arena DIR\n"
	"\n"
	"Run PROGRAM with its heap in an arena, and write its page references to TRACE.\n"
	"Without a program, record all who use the arena on DIR until Ctrl-C or unmount.\n"
	"Each change of page costs a page fault, so programs run many times slower.\n"
	"\n"
	"  -o, --output FILE the trace, or - for standard output\n"
	ARENA_OPTIONS_HELP
	"\n"
	"The exit status is the program's, or 125 if the recording failed.\n"
	"\n"
	"Example:\n"
	"  pagelab record -o sort.trace -- sort -o /dev/null /etc/services\n"
	"  pagelab sim sort.trace --frames 16,32 --policy opt,lru,clock\n";

static void __noreturn give_up(const char *why)
{
	note("%s", why);
	exit(LAUNCH_EXIT_FAILED);
}

static const char *parse_arguments(int argc, char **argv, struct arena_options *arena)
{
	static const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		ARENA_LONG_OPTIONS,
		{}
	};
	const char *output = NULL;
	int opt;

	while ((opt = command_getopt(argc, argv, "+o:", options)) != -1) {
		if (opt == 'o')
			output = optarg;
		else if (arena_parse_option(arena, opt, optarg) < 0)
			die_usage("%s", arena_error());
	}
	if (!output)
		die_usage("name the trace with -o FILE");
	if (optind == argc && !arena->existing)
		die_usage("name a program to run, or an arena to watch with --arena");
	return output;
}

/* An old trace is not cut short here, in case the recording cannot start. */
static int open_output(const char *path, const struct arena *arena)
{
	struct stat file, root;
	int fd;

	if (strcmp(path, "-"))
		fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	else
		fd = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
	if (fd < 0)
		give_up(xasprintf("%s: %s", path, strerror(errno)));
	if (isatty(fd))
		give_up("a trace is binary, and is not written to a terminal");
	if (!fstat(fd, &file) && !stat(arena->path, &root) && file.st_dev == root.st_dev)
		give_up("the trace cannot be in the arena that it records");
	return fd;
}

/* Drop what is left of an old, longer trace. */
static int close_output(const char *path, int fd)
{
	struct stat file;

	if (strcmp(path, "-") && !fstat(fd, &file) && S_ISREG(file.st_mode) &&
	    ftruncate(fd, lseek(fd, 0, SEEK_CUR)))
		return -1;
	return close(fd);
}

static int stop_signals(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		give_up(xasprintf("cannot wait for signals: %s", strerror(errno)));
	return fd;
}

static void watch(const struct recorder *recorder, const struct arena *arena, int signals)
{
	struct pollfd events[] = {
		{ .fd = signals, .events = POLLIN },
		{ .fd = record_end_fd(recorder), .events = POLLIN },
	};

	note("recording arena %s; Ctrl-C stops", arena->name);
	while (poll(events, ARRAY_SIZE(events), -1) < 0 && errno == EINTR)
		;
}

static void run_program(struct launch *launch)
{
	char anonymous[SIZE_TEXT_MAX], mapped[SIZE_TEXT_MAX];

	if (launch_start(launch)) {
		note("%s", launch->error);
		return;
	}
	launch_wait(launch, -1);
	note("up to %s of anonymous memory and %s of mapped files stayed outside the arena, and are not in the trace",
	     format_size(launch->result.outside_bytes, anonymous),
	     format_size(launch->result.mapped_bytes, mapped));
	launch_warn_outside(launch);
}

static int run(int argc, char **argv)
{
	struct arena_options options = {};
	const char *output = parse_arguments(argc, argv, &options);
	struct arena arena = {};
	struct launch launch = {
		.argv = argv + optind,
		.heap_dir = arena.path,
		.advice = "; to trace all of its memory, use valgrind --tool=lackey --trace-mem=yes",
	};
	int fd, signals = *launch.argv ? -1 : stop_signals();
	struct record_totals totals;
	struct recorder *recorder;

	if (*launch.argv && launch_check(&launch)) {
		note("%s", launch.error);
		return launch_exit_code(&launch.result);
	}
	if (arena_open(&arena, &options))
		give_up(arena_error());
	fd = open_output(output, &arena);
	if (!strcmp(output, "-"))
		launch.stdio[STDOUT_FILENO] = STDERR_FILENO;

	recorder = record_start(&arena, fd);
	if (!recorder)
		give_up(trace_error());
	if (*launch.argv)
		run_program(&launch);
	else
		watch(recorder, &arena, signals);

	if (record_stop(recorder, &totals))
		give_up(xasprintf("%s; %s is incomplete", trace_error(), output));
	if (close_output(output, fd))
		give_up(xasprintf("%s: %s", output, strerror(errno)));

	note("%" PRIu64 " references (%" PRIu64 " writes), %" PRIu64 " ticks, %" PRIu64 " discards",
	     totals.reads + totals.writes, totals.writes, totals.ticks, totals.discards);
	if (*launch.argv)
		launch_exit_alike(&launch.result);
	return 0;
}

COMMAND(record, "record the page references of a program", help, run);
