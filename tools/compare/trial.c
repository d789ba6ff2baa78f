// SPDX-License-Identifier: GPL-2.0
/* Start the program, feed it, sample it, and judge how it ended. */
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "machine.h"
#include "trial.h"

#define SAMPLE_MS		20
#define FOOTPRINT_SAMPLE_MS	2
#define TIMELINE_POINTS		50
#define MARK_FD			9	/* the highest that any shell can redirect */

struct watch {
	const struct experiment *experiment;
	struct pager *pager;
	enum trial_kind kind;
	struct trial *trial;
	struct launch launch;
	struct streams streams;
	int mark[2];		/* ours, and the program's */
	unsigned int marks;
	struct sample origin;	/* of the measurement */
	struct sample *samples;	/* since then */
	size_t nr_samples;
};

static double seconds_now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

/* An @edge is where the measurement starts or ends. */
static struct sample read_counters(struct watch *watch, bool edge)
{
	struct sample sample = { .seconds = seconds_now() };

	watch->pager->sample(watch->pager, &sample);
	if (edge && watch->pager->tally)
		watch->pager->tally(watch->pager, &sample);
	return sample;
}

static void take_sample(struct watch *watch, bool edge)
{
	struct sample sample = read_counters(watch, edge);
	struct run *run = &watch->trial->run;

	run->peak_resident = max_t(u64, run->peak_resident, sample.resident);
	if (watch->marks >= 2)
		return;
	/* Without a limit only the last sample matters, and they are many. */
	if (watch->kind != TRIAL_LIMITED)
		watch->nr_samples = 0;
	grow_array(watch->samples, watch->nr_samples);
	watch->samples[watch->nr_samples++] = sample;
}

/* The first mark starts the measurement afresh, and the second ends it. */
static void answer_mark(struct watch *watch)
{
	char byte;

	if (read(watch->mark[0], &byte, 1) != 1)
		return;
	take_sample(watch, true);
	if (!watch->marks++) {
		watch->trial->marked = true;
		watch->nr_samples = 0;
		watch->origin = read_counters(watch, true);
	}
	send(watch->mark[0], "\n", 1, MSG_NOSIGNAL | MSG_DONTWAIT);
}

static int prepare_child(void *arg)
{
	const struct watch *watch = arg;
	const char *folder = watch->pager->mount.path;
	char number[] = { '0' + MARK_FD, '\0' };

	if (memcg_enter(&watch->pager->cgroup) || prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0) ||
	    dup2(watch->mark[1], MARK_FD) < 0 || setenv("PAGELAB_MARK_FD", number, 1))
		return -1;
	return *folder ? setenv("PAGELAB_DIR", folder, 1) : 0;
}

/* The program's arguments, with the folder in place of each "{}". */
static char **arguments(const struct watch *watch)
{
	char **program = watch->experiment->program, **argv;
	size_t count = 0;

	while (program[count])
		count++;
	argv = xcalloc(count + 1, sizeof(*argv));
	while (count--)
		argv[count] = watch->experiment->memory == MEMORY_FILES &&
			      !strcmp(program[count], "{}") ?
			      watch->pager->mount.path : program[count];
	return argv;
}

static void begin(struct watch *watch)
{
	int null = open("/dev/null", O_WRONLY | O_CLOEXEC);
	bool heap = watch->experiment->memory == MEMORY_HEAP;
	char **argv = arguments(watch);

	streams_open(&watch->streams, watch->kind == TRIAL_FIRST);
	if (null < 0 || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, watch->mark))
		die_errno("cannot start %s", argv[0]);
	watch->launch = (struct launch) {
		.argv = argv,
		.heap_dir = heap ? watch->pager->mount.path : NULL,
		/* An arena leaves the rest of the program in RAM, so the stock side must too. */
		.pin_outside = heap && watch->pager->limit.file,
		.stdio = { watch->streams.child[0], watch->streams.child[1],
			   watch->kind == TRIAL_FIRST ? 0 : null },
		.timeout = watch->experiment->timeout,
		.own_group = true,
		.prepare = prepare_child,
		.prepare_arg = watch,
	};
	watch->origin = read_counters(watch, true);
	if (launch_start(&watch->launch))
		die("%s", watch->launch.error);
	/* Ctrl-C is for us: the program might ignore it. */
	machine_catch_signals();
	streams_started(&watch->streams);
	close(null);
}

static void supervise(struct watch *watch)
{
	int period = watch->kind == TRIAL_LIMITED ? SAMPLE_MS : FOOTPRINT_SAMPLE_MS;
	struct pollfd fds[2 + STREAMS_POLLFDS] = {
		{ .fd = watch->launch.pidfd, .events = POLLIN },
		{ .fd = watch->mark[0], .events = POLLIN },
	};
	double due = 0;

	do {
		if (machine_interrupted())
			launch_kill(&watch->launch);
		streams_watch(&watch->streams, fds + 2);
		if (poll(fds, ARRAY_SIZE(fds), period) > 0) {
			streams_pump(&watch->streams, fds + 2);
			if (fds[1].revents)
				answer_mark(watch);
		}
		if (seconds_now() >= due) {
			due = seconds_now() + period / 1e3;
			take_sample(watch, false);
		}
	} while (launch_wait(&watch->launch, 0) == LAUNCH_RUNNING);
	take_sample(watch, true);
}

/* The resident size matters while the program is faulting, not while it starts or ends. */
static uint64_t usual_resident(const struct watch *watch)
{
	double *sizes = xcalloc(watch->nr_samples, sizeof(*sizes));
	uint64_t usual = watch->trial->run.peak_resident;
	size_t count = 0;

	for (size_t i = 1; i < watch->nr_samples; i++)
		if (watch->samples[i].faults > watch->samples[i - 1].faults)
			sizes[count++] = watch->samples[i].resident;
	if (count >= 3)
		usual = quantile_of(sizes, count, 0.5);
	free(sizes);
	return usual;
}

/* A short last step would give a wild rate, so it is left out. */
static json_t *make_timeline(const struct watch *watch)
{
	double step = watch->trial->run.seconds / TIMELINE_POINTS, last = 0;
	json_t *timeline = document_keep(json_array());

	for (size_t i = 0; i < watch->nr_samples; i++) {
		double seconds = watch->samples[i].seconds - watch->origin.seconds;
		json_int_t faults = watch->samples[i].faults - watch->origin.faults;

		if (seconds - last < fmax(step, SAMPLE_MS / 2e3))
			continue;
		json_array_append_new(timeline,
				      json_pack("[fI]", round(seconds * 1e3) / 1e3, faults));
		last = seconds;
	}
	return timeline;
}

static void add_up(const struct watch *watch, struct run *run)
{
	const struct sample *start = &watch->origin, *end = &watch->samples[watch->nr_samples - 1];

	run->exit_status = launch_exit_code(&watch->launch.result);
	run->seconds = round((end->seconds - start->seconds) * 1e6) / 1e6;
	run->faults = end->faults - start->faults;
	run->read = end->traffic.read - start->traffic.read;
	run->written = end->traffic.written - start->traffic.written;
	run->zero_reads = end->zero_reads - start->zero_reads;
	run->file_reads = end->file_reads - start->file_reads;
	run->checked = watch->pager->checked;
	if (run->checked && end->check_reads > start->check_reads)
		run->check_reads = end->check_reads - start->check_reads;
	run->evictions = end->evictions - start->evictions;
	run->kernel_evictions = end->kernel_evictions - start->kernel_evictions;
	run->prefetched = end->prefetched - start->prefetched;
	run->prefetch_used = end->prefetch_used - start->prefetch_used;
	run->policy_failed = end->policy_failures;
	run->swapped_outside = watch->pager->outside.swapped;
	run->unmapped_cache = watch->pager->outside.unmapped_cache;
	run->resident = usual_resident(watch);
	run->timeline = make_timeline(watch);
}

static enum outcome judge(const struct watch *watch)
{
	const struct unlimited_run *unlimited = &watch->experiment->batch.unlimited;
	const struct trial *trial = watch->trial;

	if (watch->pager->cgroup.path && cgroup_oom_kills(watch->pager->cgroup.folder))
		return OUTCOME_OOM;
	if (trial->launch.timed_out)
		return OUTCOME_TIMEOUT;
	if (trial->run.exit_status != unlimited->exit_status)
		return OUTCOME_STATUS_DIFFERS;
	if (trial->output.bytes != unlimited->output_bytes ||
	    trial->output.crc != unlimited->output_crc)
		return OUTCOME_OUTPUT_DIFFERS;
	return OUTCOME_OK;
}

void trial_run(const struct experiment *experiment, struct pager *pager, enum trial_kind kind,
	       struct trial *trial)
{
	struct watch watch = {
		.experiment = experiment, .pager = pager, .kind = kind, .trial = trial,
	};

	*trial = (struct trial) { };
	files_make_cold(&experiment->files);
	begin(&watch);
	supervise(&watch);
	streams_close(&watch.streams);
	close(watch.mark[0]);
	close(watch.mark[1]);
	free((void *)watch.launch.argv);

	trial->launch = watch.launch.result;
	trial->output = watch.streams.digest;
	add_up(&watch, &trial->run);
	trial->run.outcome = judge(&watch);
	free(watch.samples);
}
