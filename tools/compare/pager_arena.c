// SPDX-License-Identifier: GPL-2.0
/* pagelab's side of a comparison: a temporary arena, mounted or governing a cgroup. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "base/sysfile.h"
#include "pager.h"

static void sample_arena(struct pager *pager, struct sample *sample)
{
	char text[SYSFILE_MAX];
	uint64_t pages_per_frame;

	sysfile_reread(pager->counters_fd, text, sizeof(text));
	pages_per_frame = sysfile_field(text, "page_size") / getpagesize();
	sample->resident = sysfile_field(text, "resident") * pages_per_frame;
	sample->faults = sysfile_field(text, "faults") - sysfile_field(text, "zero_fills");
	sample->zero_reads = sysfile_field(text, "zero_ins") * pages_per_frame;
	sample->prefetched = sysfile_field(text, "prefetched") * pages_per_frame;
	sample->prefetch_used = sysfile_field(text, "prefetch_used") * pages_per_frame;
	sample->policy_failures = sysfile_field(text, "policy_failures");
	sample->check_reads = sysfile_field(text, "page_ins") * pages_per_frame;
	if (pager->disk->counts) {
		sample->traffic = disk_traffic(pager->disk);
	} else {
		sample->traffic.read = sample->check_reads;
		sample->traffic.written = sysfile_field(text, "page_outs") * pages_per_frame;
	}
}

static void close_arena(struct pager *pager)
{
	close(pager->counters_fd);
	arena_close(&pager->mount);
}

/* This takes the arena's lock, for which the agents would have to wait. */
static void tally_governed(struct pager *pager, struct sample *sample)
{
	char text[SYSFILE_MAX];

	sysfile_reread(pager->counters_fd, text, sizeof(text));
	sample->evictions = sysfile_field(text, "evictions");
	sample->kernel_evictions = sysfile_field(text, "kernel_evictions");
	sample->policy_failures = sysfile_field(text, "policy_failures");
	stock_tally(pager, sample);
}

static void close_governed(struct pager *pager)
{
	close(pager->counters_fd);
	governor_stop(&pager->governor);
	stock_close(pager);
}

/* A governing arena has no readahead of its own: that is the kernel's. */
static void add_settings(struct arena_options *options, const char *const *settings,
			 unsigned int count, bool governing)
{
	const char *skipped = governing ? "readahead=" : "readahead=default";

	for (unsigned int i = 0; i < count; i++)
		if (settings[i] && strncmp(settings[i], skipped, strlen(skipped)) &&
		    arena_add_setting(options, settings[i]))
			die("%s", arena_error());
}

static int open_mounted(struct pager *pager, const struct experiment *experiment,
			struct arena_options *options)
{
	*pager = (struct pager) {
		.disk = &experiment->disk, .sample = sample_arena, .close = close_arena,
		.arena = &pager->mount, .checked = experiment->disk.counts,
	};
	options->backing = experiment->disk.path;
	disk_wait_idle(pager->disk);
	return arena_open(&pager->mount, options);
}

/* Pages and faults are counted just as on the stock side. */
static int open_governed(struct pager *pager, const struct experiment *experiment,
			 const struct entry *entry, const struct arena_options *options)
{
	pager_open_stock(pager, experiment, entry);
	pager->tally = tally_governed;
	pager->close = close_governed;
	pager->arena = &pager->governor.arena;
	return governor_start(&pager->governor,
			      &(struct members){ .cgroup = pager->cgroup.path, .measured = true },
			      options);
}

void pager_open_arena(struct pager *pager, const struct experiment *experiment,
		      const struct entry *entry)
{
	bool governing = experiment->memory == MEMORY_ALL;
	char frames[32];
	struct arena_options options = { .policy = entry->contender->policy, .frames = frames };

	/* As a size, which is the same memory whatever the page_size. */
	snprintf(frames, sizeof(frames), "%lluK", entry->row.frames * (getpagesize() >> 10));
	add_settings(&options, experiment->arena.settings, experiment->arena.nr_settings, governing);
	add_settings(&options, entry->varied, MAX_VARIED, governing);

	if (governing ? open_governed(pager, experiment, entry, &options) :
			open_mounted(pager, experiment, &options))
		die("%s: %s", entry->label, arena_error());
	pager->counters_fd = arena_open_file(pager->arena, "counters", O_RDONLY | O_CLOEXEC);
	if (pager->counters_fd < 0)
		die("%s", arena_error());
}
