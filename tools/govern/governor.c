// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <uapi/pagelab_govern.h>

#include "arena/summary.h"
#include "base/klog.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "machine/cgroup.h"
#include "governor.h"

#define DEVICE			"/dev/pagelab"
#define STEWARD_MS		50
#define SETTLE_MS		100
#define RECLAIM_TRIES		5
#define KERNEL_SHARE_MOST	0.05

static int attach(struct governor *gov, pid_t pid)
{
	static unsigned int serial;
	struct pagelab_attach request = { .cgroup_fd = gov->cgroup, .pid = pid };
	int log, ret = 0;

	if (arena_check_module())
		return -1;
	gov->device = open(DEVICE, O_RDWR | O_CLOEXEC);
	if (gov->device < 0)
		return arena_fail(DEVICE ": %m%s", errno != ENOENT ? "" :
				  " (it needs a kernel with CONFIG_MEMCG and CONFIG_PERF_EVENTS)");
	snprintf(request.name, sizeof(request.name), "gov-%d-%u", getpid(), serial++);
	log = klog_watch();
	if (ioctl(gov->device, PAGELAB_ATTACH, &request))
		ret = arena_fail("cannot govern: %s", klog_reason(log, request.name, errno));
	if (log >= 0)
		close(log);
	return ret ?: arena_attach_name(&gov->arena, request.name);
}

/* Not from the counters: a thread that is preempted while it reads those holds the agents up. */
static uint64_t read_frames(const struct governor *gov)
{
	char *text = arena_read(&gov->arena, "frames");
	uint64_t frames = text ? strtoull(text, NULL, 10) : gov->frames;

	free(text);
	return frames;
}

static uint64_t excess(const struct governor *gov, uint64_t frames)
{
	uint64_t usage = cgroup_read_pages(gov->cgroup, "memory.current");

	return usage > frames ? usage - frames : 0;
}

/* Sleeps, and returns true if the governor is stopping. */
static bool stopping(const struct governor *gov, int ms)
{
	return poll(&(struct pollfd){ .fd = gov->stop, .events = POLLIN }, 1, ms) > 0;
}

/*
 * Given a memory.max that it cannot meet, the kernel kills.  So the cgroup is brought
 * within the frames first: by the policy, and then, for its cache, by the kernel.
 */
static int set_limit(struct governor *gov, uint64_t frames)
{
	uint64_t least = UINT64_MAX, over;

	gov->frames = frames;
	for (int idle = 0; (over = excess(gov, frames)) && idle < RECLAIM_TRIES;) {
		idle = over < least ? 0 : idle + 1;
		least = min(least, over);
		if (stopping(gov, SETTLE_MS))
			return 0;
	}
	for (int tries = 0; (over = excess(gov, frames)) && tries < RECLAIM_TRIES; tries++)
		cgroup_write_pages(gov->cgroup, "memory.reclaim", over);
	if (over > frames / 16)
		return arena_fail("the cgroup stays %" PRIu64 " pages over %" PRIu64 " frames: %s",
				  over, frames, "swap is too small, or that memory is locked");
	if (cgroup_write_pages(gov->cgroup, "memory.max", frames))
		return arena_fail("cannot set memory.max: %m");
	return 0;
}

/* What is on the kernel's lists of anonymous pages, and neither mapped nor tmpfs, is swap cache. */
static void report_charges(const struct governor *gov)
{
	struct pagelab_charges charges;
	int64_t swap_cache, page = getpagesize();
	char text[SYSFILE_MAX];

	if (cgroup_read(gov->cgroup, "memory.stat", text, sizeof(text)))
		return;
	swap_cache = sysfile_field(text, "inactive_anon") + sysfile_field(text, "active_anon") -
		     sysfile_field(text, "anon") - sysfile_field(text, "shmem");
	charges.kernel = (sysfile_field(text, "kernel") + sysfile_field(text, "sock")) / page;
	charges.cache = (sysfile_field(text, "file") + max_t(int64_t, swap_cache, 0)) / page;
	ioctl(gov->device, PAGELAB_CHARGES, &charges);
}

/* Tells the module what it cannot read of the cgroup, and keeps memory.max at the frames. */
static void *steward(void *arg)
{
	struct governor *gov = arg;
	uint64_t frames;

	while (!stopping(gov, STEWARD_MS)) {
		report_charges(gov);
		frames = read_frames(gov);
		if (frames != gov->frames && set_limit(gov, frames))
			note("warning: memory.max stays as it was: %s", arena_error());
	}
	return NULL;
}

static int start_steward(struct governor *gov)
{
	gov->stop = eventfd(0, EFD_CLOEXEC);
	if (gov->stop >= 0)
		errno = pthread_create(&gov->steward, NULL, steward, gov);
	if (gov->stop >= 0 && !errno)
		return 0;
	arena_fail("cannot start a thread: %m");
	close(gov->stop);
	gov->stop = -1;
	return -1;
}

/* Signals are for the caller's own thread. */
static int start_threads(struct governor *gov)
{
	sigset_t all, mask;
	int ret = 0;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &mask);
	if (agents_start(&gov->agents, gov->device, gov->cgroup))
		ret = arena_fail("cannot start a thread: %m");
	else if (gov->cgroup >= 0)
		ret = set_limit(gov, read_frames(gov)) ?: start_steward(gov);
	pthread_sigmask(SIG_SETMASK, &mask, NULL);
	return ret;
}

int governor_start(struct governor *gov, const char *cgroup, pid_t pid,
		   const struct arena_options *options)
{
	*gov = (struct governor){ .device = -1, .cgroup = -1, .stop = -1 };
	if (cgroup) {
		gov->cgroup = open(cgroup, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
		if (gov->cgroup < 0)
			return arena_fail("%s: %m", cgroup);
	}
	if (!attach(gov, cgroup ? 0 : pid) && !arena_configure(&gov->arena, options) &&
	    !start_threads(gov))
		return 0;
	governor_stop(gov);
	return -1;
}

void governor_stop(struct governor *gov)
{
	if (gov->stop >= 0) {
		eventfd_write(gov->stop, 1);
		pthread_join(gov->steward, NULL);
		close(gov->stop);
	}
	agents_stop(&gov->agents);
	if (gov->device >= 0)
		close(gov->device);
	if (gov->cgroup >= 0)
		close(gov->cgroup);
	*gov = (struct governor){ .device = -1, .cgroup = -1, .stop = -1 };
}

char *governor_warning(const struct arena_stats *stats)
{
	uint64_t taken = arena_stat(stats, "kernel_evictions");
	uint64_t all = taken + arena_stat(stats, "evictions");

	if (taken <= KERNEL_SHARE_MOST * all)
		return NULL;
	return xasprintf("the kernel, not the policy, chose %" PRIu64 " of the %" PRIu64
			 " evictions (%.0f%%); page cache, pages shared after fork and %s",
			 taken, all, 100.0 * taken / all, "a low free_low are the usual causes");
}

void governor_report(const struct governor *gov, bool quiet)
{
	struct arena_stats stats;
	char *warning;

	if (arena_read_counters(&gov->arena, &stats))
		return;
	if (!quiet) {
		arena_summarize(&gov->arena, NULL, &stats);
		note("%" PRIu64 " kernel_evictions besides", arena_stat(&stats, "kernel_evictions"));
	}
	arena_warn(&gov->arena, NULL, &stats);
	warning = governor_warning(&stats);
	if (warning)
		note("warning: %s", warning);
	free(warning);
}
