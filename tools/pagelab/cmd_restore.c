// SPDX-License-Identifier: GPL-2.0
/* pagelab restore: put back what a pagelab that was killed had changed. */
#include <stdlib.h>

#include "base/command.h"
#include "base/util.h"
#include "machine/machine.h"

static const char help[] =
	"Usage: pagelab restore [--wait]\n"
	"\n"
	"Put back the settings, swap and cgroups that a killed run, attach or compare\n"
	"left behind.  That happens by itself, unless the process restore-knobs was\n"
	"killed too.  What a running pagelab needs stays, and so does a setting that\n"
	"someone has changed since.  Needs root.\n"
	"\n"
	"  --wait  a program that outlived its pagelab keeps its cgroup and its swap:\n"
	"          wait for it to end, and print nothing but errors\n"
	"\n"
	"Example:\n"
	"  pagelab restore\n";

enum { OPT_WAIT = 256 };

static int run_restore(int argc, char **argv)
{
	static const struct option options[] = {
		{ "wait", no_argument, NULL, OPT_WAIT },
		{ }
	};
	bool wait = false;

	while (command_getopt(argc, argv, "", options) != -1)
		wait = true;
	if (optind < argc)
		die_usage("unexpected argument '%s'", printable(argv[optind]));
	return machine_restore(wait) ? EXIT_SUCCESS : EXIT_FAILURE;
}

COMMAND(restore, "put back what a killed pagelab had changed", help, run_restore);
