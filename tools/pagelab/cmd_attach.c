// SPDX-License-Identifier: GPL-2.0
/* pagelab attach: govern the memory of processes that are running already. */
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/command.h"
#include "base/parse.h"
#include "base/util.h"
#include "govern/governor.h"
#include "govern/host.h"
#include "machine/cgroup.h"
#include "machine/machine.h"

static const char help[] =
	"Usage: pagelab attach (--cgroup DIR | --pid PID) --frames N [OPTION]...\n"
	"\n"
	"Govern the memory of running processes in place, until Ctrl-C or the last of\n"
	"them exits.  Every setting is then put back.  Needs the module, swap and root.\n"
	"\n"
	"  --cgroup DIR      the processes in this cgroup and below it; its memory.high\n"
	"                    is the frames meanwhile, unless it is lower already\n"
	"  --pid PID         this process and its descendants, which stay in their cgroup\n"
	"  --frames N        a count, or a size such as 64M\n"
	"  --policy P        replacement policy, such as clock or aging:width=16\n"
	"  --backing DEV     swap to this device or file (default: the active swap)\n"
	"  --set NAME=VALUE  any other setting, such as tick_ms=100\n"
	"  -q, --quiet       print nothing but warnings\n"
	"\n"
	"The exit status is 1 if they do not fit in the frames, now or later, or if the\n"
	"kernel kills one of them.\n"
	"\n"
	"Example:\n"
	"  pagelab attach --cgroup /sys/fs/cgroup/system.slice/redis.service --frames 64M\n";

/* Soon enough for someone who waits for it to end. */
#define CHECK_MS	100

enum { OPT_CGROUP = 256, OPT_PID };

struct attach {
	struct arena_options options;
	struct host host;
	pid_t pid;
	bool quiet;
};

/* As /proc/PID/cgroup and systemctl give it, a cgroup's name is relative to the mount. */
static void name_cgroup(struct host *host, const char *name)
{
	bool relative = access(name, F_OK);
	char *path = xasprintf("%s%s", relative ? CGROUP_MOUNT "/" : "", name);

	if (!realpath(path, host->cgroup))
		die_errno("--cgroup: %s", printable(name));
	free(path);
}

static void parse(struct attach *attach, int argc, char **argv)
{
	static const struct option options[] = {
		ARENA_LONG_OPTION("frames", FRAMES),
		ARENA_LONG_OPTION("policy", POLICY),
		ARENA_LONG_OPTION("backing", BACKING),
		ARENA_LONG_OPTION("set", SET),
		{ "cgroup", required_argument, NULL, OPT_CGROUP },
		{ "pid", required_argument, NULL, OPT_PID },
		{ "quiet", no_argument, NULL, 'q' },
		{ }
	};
	const char *cgroup = NULL;
	int opt;

	while ((opt = command_getopt(argc, argv, "q", options)) != -1) {
		if (opt == 'q')
			attach->quiet = true;
		else if (opt == OPT_CGROUP)
			cgroup = optarg;
		else if (opt == OPT_PID)
			attach->pid = parse_count("--pid", optarg, 1, INT_MAX);
		else if (arena_parse_option(&attach->options, opt, optarg) < 0)
			die_usage("%s", arena_error());
	}
	if (optind < argc)
		die_usage("unexpected argument '%s'", printable(argv[optind]));
	if (!cgroup == !attach->pid)
		die_usage("give either --cgroup or --pid");
	if (!attach->options.frames)
		die_usage("say with --frames how much memory they may have");
	if (cgroup)
		name_cgroup(&attach->host, cgroup);
}

/* A shell starts a background job with SIGINT ignored; blocked, it arrives all the same. */
static int catch_signals(void)
{
	sigset_t ending;
	int fd;

	sigemptyset(&ending);
	sigaddset(&ending, SIGINT);
	sigaddset(&ending, SIGTERM);
	if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
		sigaddset(&ending, SIGHUP);
	signal(SIGPIPE, SIG_IGN);
	sigprocmask(SIG_BLOCK, &ending, NULL);
	fd = signalfd(-1, &ending, SFD_CLOEXEC);
	if (fd < 0)
		die_errno("cannot wait for signals");
	return fd;
}

static int run_attach(int argc, char **argv)
{
	struct pollfd ends[] = { { .events = POLLIN }, { .fd = -1, .events = POLLIN } };
	struct attach attach = { 0 };
	struct host *host = &attach.host;
	struct members members;
	struct governor gov;
	bool failed;

	parse(&attach, argc, argv);
	if (attach.pid) {
		ends[1].fd = syscall(SYS_pidfd_open, attach.pid, 0);
		if (ends[1].fd < 0)
			die("there is no process %d", attach.pid);
	}
	ends[0].fd = catch_signals();
	members = (struct members){
		.cgroup = attach.pid ? NULL : host->cgroup,
		.pid = attach.pid,
		.borrowed = true,
	};
	if (host_borrow(host, &attach.options) || governor_start(&gov, &members, &attach.options))
		die("%s", printable(arena_error()));
	if (!attach.quiet)
		note("steer it in " ARENA_DEBUGFS "/%s; Ctrl-C detaches", gov.arena.name);

	/* A cgroup that is empty now is waiting for its first process. */
	for (bool used = false; poll(ends, ARRAY_SIZE(ends), CHECK_MS) <= 0;) {
		bool populated = attach.pid || cgroup_populated(host->folder);

		if (gov.gave_up || (!populated && (used || !cgroup_exists(host->folder))))
			break;
		used = populated;
	}
	failed = governor_report(&gov, attach.quiet) || gov.gave_up;
	governor_stop(&gov);
	machine_return();
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

COMMAND(attach, "govern the memory of a running process or cgroup", help, run_attach);
