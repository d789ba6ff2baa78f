// SPDX-License-Identifier: GPL-2.0
#include "base/command.h"
#include "output/html.h"
#include "results/document.h"

static const char help[] =
	"Usage: pagelab report [OPTION]... RESULTS.json...\n"
	"Show, merge and draw what pagelab compare or pagelab sim printed with --json.\n"
	"\n"
	"  --csv, --json      instead of the table\n"
	"  --report DIR       also write DIR/index.html, with plots, and DIR/results.json\n"
	"\n"
	"The files may differ in their policies and sizes, and in the kernel of a\n"
	"comparison or the traces of a simulation.  Any other difference is refused, as\n"
	"is a sweep with a shard missing, repeated or cut short.  - is standard input.\n"
	"\n"
	"Example:\n"
	"  pagelab report --report out before.json after.json\n";

static void parse_options(struct show_options *show, int argc, char **argv)
{
	static const struct option options[] = {
		{ "report", required_argument, NULL, 'r' },
		TABLE_LONG_OPTIONS,
		{ }
	};
	int option;

	while ((option = command_getopt(argc, argv, "", options)) != -1)
		if (!table_option(&show->format, option))
			show->report = optarg;
	if (optind == argc)
		die_usage("name a file of results");
}

static int run(int argc, char **argv)
{
	struct show_options show = { };
	struct document *doc;

	parse_options(&show, argc, argv);
	doc = document_load(argv + optind, argc - optind);
	if (show.report)
		html_make_folder(show.report);
	document_show(doc, &show);
	document_free(doc);
	return 0;
}

COMMAND(report, "show, merge and draw saved results of compare and sim", help, run);
