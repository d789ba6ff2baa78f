// SPDX-License-Identifier: GPL-2.0
/* Which runs make up an experiment, and in what order. */
#include <stdlib.h>
#include <unistd.h>

#include "base/parse.h"
#include "conditions.h"
#include "experiment.h"
#include "machine.h"
#include "opens.h"
#include "plan.h"
#include "policy/plugin.h"
#include "recording.h"
#include "results/ranking.h"
#include "trial.h"

static void load_plugin(struct contender *contender)
{
	char name[NAME_MAX];

	if (plugin_load(contender->plugin, name, sizeof(name)))
		exit(1);
	contender->policy = xasprintf("%s%s", name, contender->name + strlen(contender->plugin));
}

/* A mistake should cost a moment, not the runs before it. */
static void rehearse(struct experiment *experiment)
{
	struct pager pager;

	for (unsigned int i = 0; i < experiment->nr_contenders; i++) {
		if (experiment->contenders[i].plugin)
			load_plugin(&experiment->contenders[i]);
		if (is_stock(experiment->contenders[i].kind) || experiment->memory == MEMORY_ALL)
			stock_check(&experiment->contenders[i]);
	}
	for (unsigned int i = 0; i < experiment->nr_entries; i++) {
		if (experiment->entries[i].contender->kind == CONTENDER_ARENA) {
			pager_open_arena(&pager, experiment, &experiment->entries[i]);
			pager.close(&pager);
		}
	}
}

static void run_unlimited(struct experiment *experiment, enum trial_kind kind, int opens)
{
	struct unlimited_run *unlimited = &experiment->batch.unlimited;
	uint64_t page = getpagesize();
	struct pager pager;
	struct trial trial;

	pager_open_unlimited(&pager, experiment, opens);
	trial_run(experiment, &pager, kind, &trial);
	pager.close(&pager);
	if (trial.run.outcome == OUTCOME_TIMEOUT)
		die("even without a limit, the program takes longer than --timeout");

	*unlimited = (struct unlimited_run) {
		.exit_status = trial.run.exit_status,
		/* A heap reports its size before it shrinks, which the samples may have missed. */
		.footprint = max(trial.run.peak_resident, trial.launch.inside_bytes / page),
		.outside = max(pager.outside.anon, trial.launch.outside_bytes / page),
		.mapped = max(pager.outside.mapped, trial.launch.mapped_bytes / page),
		.other_tmpfs = pager.outside.tmpfs,
		.first_reads = trial.run.file_reads,
		.copied = trial.launch.copied_bytes / page,
		.notice = trial.launch.notice[0] ? xstrdup(trial.launch.notice) : NULL,
		.output_bytes = trial.output.bytes,
		.output_crc = trial.output.crc,
	};
	if (experiment->memory == MEMORY_FILES && !memcg_available())
		unlimited->notice = "without a memory cgroup, the memory outside the test was not measured";
	experiment->overhead = pager.outside.charged;
	experiment->unlimited_seconds = trial.run.seconds;
	experiment->marked = trial.marked;
}

/*
 * The first run shows which files the program uses, and brings its code into the page
 * cache at no later cgroup's expense.  The second starts as every later run will, with
 * its data cold, and so gives the footprint.
 */
static void run_unlimited_twice(struct experiment *experiment)
{
	struct unlimited_run *unlimited = &experiment->batch.unlimited;
	int opens = opens_watch(), error = errno;
	struct files *files = &experiment->files;
	struct file_pages cached;

	run_unlimited(experiment, TRIAL_FIRST, opens);
	if (machine_interrupted())
		return;
	files_locate(files);
	files_make_cold(files);
	cached = files_outside(files);
	run_unlimited(experiment, TRIAL_UNLIMITED, -1);
	unlimited->cached = cached;
	unlimited->uncounted = files_uncounted(files);
	if (opens < 0)
		unlimited->notice = xasprintf("files that the program reads without mapping them may be cached outside the limit, because fanotify cannot watch them: %s",
					     strerror(error));
}

static void measure_unlimited(struct experiment *experiment)
{
	const struct unlimited_run *unlimited = &experiment->batch.unlimited;
	char size[SIZE_TEXT_MAX];

	note("a first run without a limit, for the output and the footprint");
	if (experiment->memory == MEMORY_ALL)
		run_unlimited_twice(experiment);
	else
		run_unlimited(experiment, TRIAL_FIRST, -1);
	if (machine_interrupted())
		return;

	format_size(unlimited->footprint * getpagesize(), size);
	if (unlimited->footprint >= experiment->disk.pages)
		die("%s is too small for the program's %s", experiment->disk.path, size);
	note("footprint %s, %.2f s, exit status %llu", size, experiment->unlimited_seconds,
	     unlimited->exit_status);
	plan_shares(experiment, experiment->footprint ?: unlimited->footprint);
}

/* Returns whether it was only our hard limit that ended the run. */
static bool try_entry(const struct experiment *experiment, const struct entry *entry,
		      struct trial *trial)
{
	bool stock = is_stock(entry->contender->kind), needless;
	struct pager pager;

	if (stock)
		pager_open_stock(&pager, experiment, entry);
	else
		pager_open_arena(&pager, experiment, entry);
	trial_run(experiment, &pager, TRIAL_LIMITED, trial);
	trial->run.soft_limit = entry->soft_limit;
	if (!stock && experiment->memory == MEMORY_ALL)
		trial->run.kernel_cause = governor_kernel_cause(&pager.governor);
	needless = stock && trial->run.outcome == OUTCOME_OOM && !entry->soft_limit &&
		   !memcg_lacked_swap(&pager.cgroup);
	pager.close(&pager);
	return needless;
}

/* @steps is 0 if it is not known. */
static void run_entry(const struct experiment *experiment, struct entry *entry, size_t step,
		      size_t steps)
{
	char of[32] = "";
	struct trial trial;

	if (try_entry(experiment, entry, &trial) && !machine_interrupted()) {
		note("%s was OOM-killed with swap to spare; again, under memory.high", entry->label);
		entry->soft_limit = true;
		try_entry(experiment, entry, &trial);
	}
	if (machine_interrupted())
		return;
	row_add_run(&entry->row, &trial.run);
	if (steps)
		snprintf(of, sizeof(of), "/%zu", steps);
	note("[%zu%s] %s in %llu frames: %llu pages read, %.2f s, %s", step, of, entry->label,
	     entry->row.frames, trial.run.read, trial.run.seconds,
	     outcome_names[trial.run.outcome]);
}

static bool needs_run(const struct experiment *experiment, const struct entry *entry)
{
	struct summary summary;

	if (entry->contender->kind == CONTENDER_OPT)
		return false;
	if (!experiment->batch.auto_runs || entry->row.nr_runs < AUTO_RUNS_LEAST)
		return true;
	summary = summarize(&entry->row);
	return !summary_is_settled(&summary);
}

/* Each round starts at another entry, so that a drifting machine favours none. */
static void run_rounds(struct experiment *experiment)
{
	size_t count = experiment->nr_entries, step = 0, steps = 0;
	unsigned int cycle = experiment->batch.auto_runs ? AUTO_RUNS_LEAST : experiment->runs;

	for (size_t i = 0; i < count && !experiment->batch.auto_runs; i++)
		steps += experiment->runs * needs_run(experiment, &experiment->entries[i]);
	for (unsigned int round = 0; round < experiment->runs; round++) {
		size_t first = count * round / cycle;

		for (size_t i = 0; i < count && !machine_interrupted(); i++) {
			struct entry *entry = &experiment->entries[(first + i) % count];

			if (needs_run(experiment, entry))
				run_entry(experiment, entry, ++step, steps);
		}
	}
}

static bool needs_recording(const struct experiment *experiment)
{
	for (unsigned int i = 0; i < experiment->nr_contenders; i++)
		if (experiment->contenders[i].kind == CONTENDER_OPT)
			return true;
	return experiment->heat_map;
}

static void measure(struct experiment *experiment)
{
	if (machine_borrow(MACHINE_ALONE))
		die("%s", arena_error());
	disk_open(&experiment->disk, experiment->arena.backing);
	machine_catch_signals();
	rehearse(experiment);
	measure_unlimited(experiment);
	run_rounds(experiment);
	if (needs_recording(experiment) && !machine_interrupted())
		recording_run(experiment);
	machine_return();
	conditions_describe(experiment);
}

int experiment_run(struct experiment *experiment, struct comparison *results)
{
	experiment->batch.conditions = document_keep(json_object());
	plan_entries(experiment);
	if (experiment->nr_entries)
		measure(experiment);
	experiment->batch.interrupted = machine_interrupted();
	*results = (struct comparison) {
		.doc = { .ops = &comparison_ops },
		.program = document_keep(json_words(experiment->program)),
		.memory = experiment->memory,
		.page_size = getpagesize(),
	};
	comparison_add_batch(results, &experiment->batch);
	for (unsigned int i = 0; i < experiment->nr_entries; i++)
		if (experiment->entries[i].row.nr_runs)
			comparison_add_row(results, &experiment->entries[i].row);
	return machine_interrupted();
}
