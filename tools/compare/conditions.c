// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/sysinfo.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif

#include "base/command.h"
#include "base/parse.h"
#include "base/sysfile.h"
#include "conditions.h"
#include "plan.h"
#include "streams.h"

#define MAX_INPUT_TEXT	4096

/* The project's VM says how it runs.  On x86, QEMU's emulator also names itself. */
static bool is_emulated(void)
{
	unsigned int words[4] = { };

#ifdef __x86_64__
	__cpuid(0x40000000, words[0], words[1], words[2], words[3]);
#endif
	return !memcmp(&words[1], "TCGTCGTCGTCG", 12) || !strcmp(getenv("PAGELAB_VM") ?: "", "tcg");
}

static __printf(3, 4) void add(struct batch *batch, const char *name, const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		die("out of memory");
	va_end(args);
	json_object_set_new(batch->conditions, name, json_text(text));
	free(text);
}

static const char *cpu_model(char *text, size_t size)
{
	char *model = sysfile_read("/proc/cpuinfo", text, size) ? NULL : strstr(text, "model name");

	model = model ? strstr(model, ": ") : NULL;
	if (!model)
		return NULL;
	model[strcspn(model, ",\n")] = '\0';
	return model + 2;
}

static void describe_machine(struct batch *batch, const struct disk *disk)
{
	char text[SYSFILE_MAX], size[SIZE_TEXT_MAX];
	struct setup *setup = &batch->setup;
	time_t now = time(NULL);
	struct sysinfo system;
	struct utsname name;

	uname(&name);
	sysinfo(&system);
	setup->release = xstrdup(name.release);
	setup->build = xstrdup(name.version);
	setup->version = pagelab_version();
	setup->nr_cpus = xasprintf("%d", get_nprocs());
	setup->cpu = xstrdup(cpu_model(text, sizeof(text)) ?: name.machine);
	setup->disk = disk->path;
	strftime(text, sizeof(text), "%F %R UTC", gmtime(&now));
	add(batch, "kernel", "Linux %s, pagelab %s, %s", name.release, pagelab_version(), text);
	add(batch, "build", "%s", name.version);
	add(batch, "machine", "%s x %s, %s of RAM%s", setup->nr_cpus, setup->cpu,
	    format_size((uint64_t)system.totalram * system.mem_unit, size),
	    getenv("PAGELAB_VM") ? ", in pagelab's VM" : "");
	batch->emulated = is_emulated();
	if (batch->emulated)
		add(batch, "times", "taken under emulation: compare only with each other");
	add(batch, "disk", "%s, %s; %s", disk->path, format_size(disk->pages * getpagesize(), size),
	    disk->counts ? "pages moved are from its own counters" :
	    "it keeps no counters, so pages moved are from each pager's");
}

static void describe_readahead(struct batch *batch, const struct experiment *experiment)
{
	bool varied = plan_varies(experiment, "readahead");
	int cluster = plan_page_cluster(experiment, NULL);
	bool follows = varied && experiment->page_cluster < 0;
	struct setup *setup = &batch->setup;
	const char *number;

	setup->page_cluster = follows ? "varied" : cluster < 0 ? "default" : xasprintf("%d", cluster);
	if (follows || experiment->memory != MEMORY_ALL)
		setup->readahead = varied ? "varied" : plan_setting(experiment, NULL, "readahead");
	number = cluster < 0 ? "the machine's" : setup->page_cluster;
	if (follows)
		add(batch, "readahead", "varied, and vm.page-cluster with it");
	else if (!setup->readahead)
		add(batch, "readahead", "vm.page-cluster %s on both sides", number);
	else
		add(batch, "readahead", "%s in arenas; vm.page-cluster %s for stock reclaim",
		    setup->readahead, number);
	batch->unequal_readahead = !plan_has_equal_readahead(experiment);
}

static void describe_settings(struct batch *batch, const struct arena_options *arena)
{
	json_t *settings = document_keep(json_array());

	for (unsigned int i = 0; i < arena->nr_settings; i++)
		if (strncmp(arena->settings[i], "readahead=", strlen("readahead=")))
			json_array_append_new(settings, json_text(arena->settings[i]));
	if (!json_array_size(settings))
		return;
	batch->setup.settings = join_list(settings, " ");
	add(batch, "arenas", "%s", batch->setup.settings);
}

static void describe_program(struct batch *batch, const struct experiment *experiment)
{
	static const char *const kinds[] = {
		[MEMORY_HEAP] = "the heap (jemalloc on both sides)",
		[MEMORY_FILES] = "the program's files in $PAGELAB_DIR",
		[MEMORY_ALL] = "all that its cgroup holds, which leaves out code",
	};
	const struct unlimited_run *unlimited = &batch->unlimited;
	char size[SIZE_TEXT_MAX], outside[SIZE_TEXT_MAX], runs[32];

	add(batch, "memory", "%s, %s; %s outside it", kinds[experiment->memory],
	    format_size(unlimited->footprint * getpagesize(), size),
	    format_size(pages_outside(unlimited) * getpagesize(), outside));
	if (unlimited->first_reads)
		add(batch, "files", "cold at the start of each run; %llu pages are read even without a limit",
		    unlimited->first_reads);
	add(batch, "unlimited", "%.2f s, exit status %llu, %llu bytes in, %llu out",
	    experiment->unlimited_seconds, unlimited->exit_status, batch->input.bytes,
	    unlimited->output_bytes);
	if (batch->auto_runs)
		snprintf(runs, sizeof(runs), "%d to %u", AUTO_RUNS_LEAST, experiment->runs);
	else
		snprintf(runs, sizeof(runs), "%u", experiment->runs);
	add(batch, "runs", "%s of each, interleaved; THP and zswap off%s", runs,
	    experiment->marked ? "; measured between the program's marks" : "");
}

void conditions_describe(struct experiment *experiment)
{
	struct batch *batch = &experiment->batch;
	struct digest input = streams_input();

	batch->input.bytes = input.bytes;
	batch->input.crc = input.crc;
	batch->input.partial = !streams_input_ended();
	batch->input.text = streams_input_text(MAX_INPUT_TEXT);
	describe_program(batch, experiment);
	describe_readahead(batch, experiment);
	describe_settings(batch, &experiment->arena);
	for (unsigned int i = 0; i < experiment->nr_entries; i++)
		if (experiment->entries[i].row.kind == CONTENDER_OPT && batch->heat_map.references)
			add(batch, "opt", "computed over %llu recorded references, %s",
			    batch->heat_map.references,
			    experiment->marked ? "of the whole run" : "without readahead");
	describe_machine(batch, &experiment->disk);
}
