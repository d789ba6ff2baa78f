// SPDX-License-Identifier: GPL-2.0
/*
 * The same command runs again in each guest, and prints its results as JSON.
 * Every guest gets the same input.  The first one's footprint is passed to the
 * others, so that a share of it is the same number of frames on every kernel.
 */
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/paths.h"
#include "guest.h"
#include "launch/launch.h"
#include "policy/plugin.h"
#include "policy/registry.h"
#include "streams.h"

#define BOOTED		"PAGELAB_COMPARE_FOOTPRINT"	/* 0 in the first guest */
#define GUEST_FAILED	"the guest ended with an error, such as a warning from its kernel"
#define NAME_CHARACTERS	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_0123456789"

struct words {
	const char **word;
	size_t count;
};

static void add(struct words *words, const char *word)
{
	grow_array(words->word, words->count);
	words->word[words->count++] = word;
}

static void add_option(struct words *words, const char *option, const char *value)
{
	if (value) {
		add(words, option);
		add(words, value);
	}
}

/* The guest has its own /tmp, so it must be told of files there. */
static void show_folder_of(struct words *words, const char *file)
{
	char *path = realpath(file, NULL), *inside;

	if (!path)
		return;
	inside = xasprintf("%s/.", path);
	add_option(words, "--share-ro", access(inside, F_OK) ? dirname(path) : path);
	free(inside);
}

static void add_environment(struct words *words)
{
	static const char *const guests_own[] = { "PATH=", "TMPDIR=", "PAGELAB_", "XDG_RUNTIME_" };

	for (char **variable = environ; *variable; variable++) {
		size_t length = strspn(*variable, NAME_CHARACTERS);
		bool pass = (*variable)[length] == '=' && length > 0 && **variable > '9';

		for (size_t i = 0; i < ARRAY_SIZE(guests_own); i++)
			pass &= !!strncmp(*variable, guests_own[i], strlen(guests_own[i]));
		if (pass)
			add_option(words, "--env", *variable);
	}
}

/* A mistake in the last kernel's name should not cost the runs on the others. */
static void prepare_kernel(const char *kernel)
{
	char *vm = path_data("scripts/vm");
	char *const argv[] = { vm, "--kernel", (char *)kernel, "--prepare", NULL };
	struct launch launch = { .argv = argv, .stdio[1] = STDERR_FILENO };

	if (launch_start(&launch))
		die("%s", launch.error);
	launch_wait(&launch, -1);
	if (launch.result.status)
		launch_exit_alike(&launch.result);
	free(vm);
}

/* What can be refused without booting. */
static void check(const struct experiment *experiment)
{
	const struct guest *guest = &experiment->guest;
	struct launch launch = {
		.argv = experiment->program,
		.heap_dir = experiment->memory == MEMORY_HEAP ? "" : NULL,
	};
	struct policy_spec spec;

	if (experiment->arena.backing)
		die("--backing is for a machine with the module loaded; the VM has its own disk");
	if (launch_check(&launch))
		die("%s", launch.error);
	for (size_t i = 0; i < experiment->nr_contenders; i++) {
		const struct contender *contender = &experiment->contenders[i];

		if (contender->kind == CONTENDER_ARENA)
			policy_parse(&spec, contender->name);
		for (size_t j = 0; contender->plugin && j < guest->nr_kernels; j++)
			if (plugin_prepare(contender->plugin, guest->kernels[j]))
				exit(1);
	}
	for (size_t i = 1; i < guest->nr_kernels; i++)
		prepare_kernel(guest->kernels[i]);
}

static char **vm_command(const struct experiment *experiment, const char *kernel)
{
	const struct guest *guest = &experiment->guest;
	struct words words = { };

	add(&words, path_data("scripts/vm"));
	add_option(&words, "--kernel", kernel);
	add_option(&words, "--mem", guest->memory ?: "2G");
	add_option(&words, "--disk", guest->disk ?: "2G");
	for (char **argument = experiment->program; *argument; argument++)
		show_folder_of(&words, *argument);
	for (size_t i = 0; i < experiment->nr_contenders; i++)
		if (experiment->contenders[i].plugin)
			show_folder_of(&words, experiment->contenders[i].plugin);
	add_environment(&words);
	add_option(&words, "--env", xasprintf(BOOTED "=%llu", (u64)experiment->footprint));
	add_option(&words, "--", path_self());
	for (char **argument = experiment->command_line; *argument; argument++)
		add(&words, *argument);
	add(&words, NULL);
	return (char **)words.word;
}

/* Leaves what the guest printed in @output. */
static int boot(const struct experiment *experiment, size_t index, FILE *output)
{
	struct launch launch = { .argv = vm_command(experiment, experiment->guest.kernels[index]) };
	struct pollfd fds[1 + STREAMS_POLLFDS];
	struct streams streams;

	streams_open(&streams, !index);
	streams.copy = output;
	launch.stdio[0] = streams.child[0];
	launch.stdio[1] = streams.child[1];
	if (launch_start(&launch))
		die("%s", launch.error);
	streams_started(&streams);
	do {
		fds[0] = (struct pollfd) { .fd = launch.pidfd, .events = POLLIN };
		streams_watch(&streams, fds + 1);
		if (poll(fds, ARRAY_SIZE(fds), -1) > 0)
			streams_pump(&streams, fds + 1);
	} while (launch_wait(&launch, 0) == LAUNCH_RUNNING);
	streams_close(&streams);
	return launch.result.interrupted ? W_EXITCODE(0, launch.result.interrupted) :
	       launch.result.status;
}

/* A guest whose kernel complained has results, and a status that is not 0. */
static int run_kernel(struct experiment *experiment, size_t index, struct comparison *results)
{
	const char *kernel = experiment->guest.kernels[index];
	FILE *output = tmpfile();
	struct comparison *part;
	json_t *document;
	int status;

	if (!output || fcntl(fileno(output), F_SETFD, FD_CLOEXEC))
		die_errno("cannot make a temporary file");
	note("%sbooting a VM%s%s", experiment->guest.wanted ? "" : "the module is not usable here; ",
	     kernel ? " with " : "", kernel ?: "");
	status = boot(experiment, index, output);
	rewind(output);
	document = json_loadf(output, 0, NULL);
	fclose(output);
	if (!document && !status)
		die("the guest printed no results");
	if (!document)
		return status;

	part = to_comparison(document_read("the guest's output", document_keep(document)));
	part->batches->kernel = kernel;
	part->batches->input.file = experiment->batch.input.file;
	if (status)
		part->batches->remarks = document_keep(json_pack("[s]", GUEST_FAILED));
	experiment->footprint = experiment->footprint ?: part->batches->unlimited.footprint;
	comparison_join(results, part, false);
	document_free(&part->doc);
	return status;
}

int guest_run(struct experiment *experiment, struct comparison *results)
{
	size_t count = experiment->guest.nr_kernels;
	int status = 0;

	check(experiment);
	for (size_t i = 0; i < count && !status; i++)
		status = run_kernel(experiment, i, results);
	if (results->nr_batches && (WIFSIGNALED(status) || results->nr_batches < count))
		results->batches->interrupted = true;
	return status;
}

bool guest_is_inside(struct experiment *experiment)
{
	const char *footprint = getenv(BOOTED);

	if (!footprint)
		return false;
	experiment->footprint = strtoull(footprint, NULL, 10);
	experiment->guest.wanted = false;
	/* The report shows the first kernel's only. */
	experiment->heat_map &= !experiment->footprint;
	unsetenv(BOOTED);
	return true;
}

bool guest_is_needed(const struct experiment *experiment)
{
	if (experiment->guest.wanted)
		return true;
	if (!arena_check_module())
		return false;
	if (getenv("PAGELAB_VM"))
		die("%s", arena_error());
	return true;
}
