// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/command.h"
#include "base/util.h"
#include "policy/bpf.h"
#include "policy/plugin.h"

static const char help[] =
"Usage: pagelab plugin build FILE.c [--kernel K] [-o DIR]\n"
"       pagelab plugin load FILE.c [--verbose]\n"
"       pagelab plugin unload NAME\n"
"\n"
"Build a policy of your own, as NAME.so for the simulator and as a kernel module\n"
"pagelab_NAME.ko that registers it; or have the running module offer it, or stop.\n"
"Other commands do this for themselves when given FILE.c in place of a policy.\n"
"FILE.bpf.c is a policy in BPF, which needs no module of its own.  It is built as\n"
"NAME.bpf.o, and that can be loaded too.\n"
"\n"
"  -v, --verbose     show the verifier's whole log\n"
"  --kernel K        6.1, 6.12, debug or a kernel's build folder; default the\n"
"                    running kernel if its headers are at hand, or else 6.12\n"
"  -o, --output DIR  where the two files go; default the current folder\n"
"\n"
"Example: pagelab plugin build examples/gclock.c\n";

/* The copy is a new file, as a program may have the old one mapped. */
static void install(char *from, char *to)
{
	int in = open(from, O_RDONLY), out;
	ssize_t copied;

	if (in < 0)
		die_errno("%s", from);
	unlink(to);
	out = open(to, O_WRONLY | O_CREAT | O_EXCL, 0666);
	if (out < 0)
		die_errno("%s", to);
	while ((copied = sendfile(out, in, NULL, 1 << 20)) > 0)
		;
	if (copied < 0 || close(out))
		die_errno("%s", to);
	close(in);
	puts(to);
	free(from);
	free(to);
}

static bool have_running_headers(void)
{
	char path[sizeof(struct utsname)];
	struct utsname system;

	uname(&system);
	snprintf(path, sizeof(path), "/lib/modules/%s/build", system.release);
	return !access(path, F_OK);
}

static int build(const char *path, const char *kernel, const char *out)
{
	struct plugin plugin;
	char *object;

	if (!kernel && !getenv("PAGELAB_VM") && !have_running_headers())
		kernel = PLUGIN_GUEST_KERNEL;
	if (plugin_build(path, kernel, &plugin))
		return EXIT_FAILURE;
	if (mkdir(out, 0777) && errno != EEXIST)
		die_errno("%s", out);
	if (plugin_is_bpf(path)) {
		install(plugin.module, xasprintf("%s/%s.bpf.o", out, plugin.name));
		return 0;
	}
	object = plugin_object(path);
	if (!object)
		return EXIT_FAILURE;
	install(object, xasprintf("%s/%s.so", out, plugin.name));
	install(plugin.module, xasprintf("%s/%s", out, basename(plugin.module)));
	return 0;
}

static int run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "kernel", required_argument, NULL, 'k' },
		{ "output", required_argument, NULL, 'o' },
		{ "verbose", no_argument, NULL, 'v' },
		{}
	};
	const char *kernel = NULL, *out = NULL, *verb, *operand;
	char name[64];
	int opt;

	while ((opt = command_getopt(argc, argv, "o:v", options)) != -1) {
		if (opt == 'v')
			bpf_verbose = true;
		else
			*(opt == 'k' ? &kernel : &out) = optarg;
	}
	if (argc - optind != 2)
		die_usage("expected build FILE.c, load FILE.c or unload NAME");
	verb = argv[optind];
	operand = argv[optind + 1];

	if (!strcmp(verb, "build"))
		return build(operand, kernel, out ?: ".");
	if (strcmp(verb, "load") && strcmp(verb, "unload"))
		die_usage("'%s' is not build, load or unload", verb);
	if (kernel || out)
		die_usage("--kernel and --output are for build");
	if (!strcmp(verb, "unload"))
		return plugin_unload(operand) ? EXIT_FAILURE : 0;
	if (plugin_load(operand, name, sizeof(name)))
		return EXIT_FAILURE;
	puts(name);
	return 0;
}

COMMAND(plugin, "build or load a policy of your own", help, run);
