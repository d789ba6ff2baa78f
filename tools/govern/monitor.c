// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <uapi/pagelab_govern.h>

#include "base/util.h"
#include "monitor.h"
#include "usage.h"

/* The module works from charges of this age, and a change of frames waits this long. */
#define STEP_MS		50
#define STEPS_PER_CHECK	(LIMIT_CHECK_MS / STEP_MS)
/* Single victims stay for passing reasons.  This many, and none that went, is a standstill. */
#define STUCK_LEAST	32
/* A few victims linger for passing reasons too.  A quarter of them, and of the frames, matters. */
#define LINGERING_SHARE	4

/* Not from the counters: a thread that is preempted while it reads those holds the agents up. */
static uint64_t read_frames(const struct governor *gov)
{
	char *text = arena_read(&gov->arena, "frames");
	uint64_t frames = text ? strtoull(text, NULL, 10) : gov->limit.frames;

	free(text);
	return frames;
}

/* What the kernel does not export to the module. */
static void report_usage(const struct governor *gov)
{
	struct usage usage = usage_read(gov->lineage.level[0].folder);
	struct pagelab_charges charges = { .kernel = usage.kernel, .cache = usage.cache };

	ioctl(gov->device, PAGELAB_CHARGES, &charges);
	ioctl(gov->device, PAGELAB_RECLAIMED,
	      (unsigned long)excess_over(usage.reclaimed, gov->reclaimed_before));
}

static int prepare_limit(struct governor *gov, uint64_t frames)
{
	if (limit_prepare(&gov->limit, frames))
		return -1;
	report_usage(gov);
	return 0;
}

static bool stopping(const struct governor *gov)
{
	return poll(&(struct pollfd){ .fd = gov->stop, .events = POLLIN }, 1, 0) > 0;
}

/* With frames that cannot be met, the policy would go on evicting all that it can. */
static void follow_frames(struct governor *gov)
{
	uint64_t frames = read_frames(gov);
	char text[32];

	if (frames == gov->limit.frames)
		return;
	if (!prepare_limit(gov, frames) && !limit_set(&gov->limit, frames))
		return;
	if (stopping(gov))
		return;
	note("warning: the frames and the limit stay as they were: %s", arena_error());
	snprintf(text, sizeof(text), "%" PRIu64, gov->limit.frames);
	if (read_frames(gov) == frames)
		arena_write(&gov->arena, "frames", text);
}

static void report_kills(struct governor *gov)
{
	uint64_t count = gov->members.measured ? 0 : kills_check(&gov->kills);
	char *cause;

	if (!count)
		return;
	pthread_mutex_lock(&gov->lock);
	cause = cause_of_kill(&gov->evidence, gov->kills.at_limit, gov->kills.locked);
	pthread_mutex_unlock(&gov->lock);
	if (count == 1)
		note("the kernel killed a process: %s", cause);
	else
		note("the kernel killed %" PRIu64 " processes: %s", count, cause);
	free(cause);
}

static void begin_evidence(struct governor *gov, const struct arena_stats *counters)
{
	pthread_mutex_lock(&gov->lock);
	evidence_begin(&gov->evidence, counters);
	pthread_mutex_unlock(&gov->lock);
}

/* These reads take the arena's lock, so they run at the agents' own priority. */
static int read_arena(struct governor *gov, struct arena_stats *counters)
{
	struct sched_param param;
	int policy, ret;

	pthread_getschedparam(pthread_self(), &policy, &param);
	pthread_setschedparam(pthread_self(), SCHED_FIFO, &(struct sched_param){ AGENT_PRIORITY });
	ret = arena_read_counters(&gov->arena, counters);
	if (!gov->members.cgroup)
		kills_note_members(&gov->kills, &gov->arena);
	pthread_setschedparam(pthread_self(), policy, &param);
	return ret;
}

static void warn_if_stuck(struct governor *gov, const struct arena_stats *now)
{
	uint64_t stuck = arena_growth(&gov->last_look, now, "stuck_victims");
	struct swap_room room;
	char *cause;

	if (!stuck || gov->told_stuck)
		return;
	room = lineage_swap_room(&gov->lineage);
	if (swap_room_is_full(&room))
		cause = swap_room_text(&room);
	else if (stuck >= STUCK_LEAST && !arena_growth(&gov->last_look, now, "evictions"))
		cause = xstrdup("swap has room, so they may be pinned, or their process may have lost its first thread");
	else
		return;
	note("warning: the policy's victims cannot be paged out, so pagelab tries less often: %s",
	     cause);
	gov->told_stuck = true;
	free(cause);
}

/*
 * Only a scan finds the pages that a process had before, and those that find no frame yet
 * show as withheld.  For other reasons, the module withholds no more than an eighth.
 */
static void watch_process(struct governor *gov, const struct arena_stats *now)
{
	uint64_t frames = arena_stat(now, "frames"), withheld = arena_stat(now, "withheld");

	if (!arena_stat(now, "ticks") || withheld > frames / 8 ||
	    arena_stat(now, "resident") + withheld > frames)
		return;
	if (!gov->limit_met)
		begin_evidence(gov, now);
	gov->limit_met = true;
	outside_check(&gov->outside, now);
}

/* Under a cgroup's limit the kernel would free them. */
static void warn_if_lingering(struct governor *gov, const struct arena_stats *now)
{
	uint64_t lingering = arena_stat(now, "lingering_victims");

	if (gov->told_lingering || lingering <= arena_stat(now, "frames") / LINGERING_SHARE ||
	    lingering <= arena_stat(now, "evictions") / LINGERING_SHARE)
		return;
	note("warning: %" PRIu64 " evicted pages have stayed in the swap cache, so the limit frees little and page-ins are too few: the kernel keeps shared memory there, and any page once swap is half full; --cgroup frees them",
	     lingering);
	gov->told_lingering = true;
}

static void check(struct governor *gov)
{
	struct arena_stats now;

	pthread_mutex_lock(&gov->lock);
	evidence_sample(&gov->evidence);
	pthread_mutex_unlock(&gov->lock);
	if (gov->limit.soft && limit_check(&gov->limit)) {
		note("the limit is lifted, and pagelab detaches: %s", arena_error());
		gov->gave_up = true;
	}
	if (gov->members.measured || read_arena(gov, &now))
		return;
	warn_if_stuck(gov, &now);
	if (!gov->members.cgroup) {
		watch_process(gov, &now);
		warn_if_lingering(gov, &now);
	}
	gov->last_look = now;
}

static void *monitor(void *arg)
{
	struct governor *gov = arg;
	struct pollfd wakers[] = {
		{ .fd = gov->stop, .events = POLLIN },
		{ .fd = gov->kills.log, .events = POLLIN },
	};
	uint64_t due = monotonic_ms() + STEP_MS;

	for (unsigned int steps = 0; !gov->gave_up;) {
		poll(wakers, ARRAY_SIZE(wakers), excess_over(due, monotonic_ms()));
		if (wakers[0].revents)
			break;
		report_kills(gov);
		if (monotonic_ms() < due)
			continue;
		if (gov->members.cgroup) {
			report_usage(gov);
			follow_frames(gov);
		}
		if (++steps % STEPS_PER_CHECK == 0)
			check(gov);
		due = monotonic_ms() + STEP_MS;
	}
	return NULL;
}

int monitor_prepare(struct governor *gov)
{
	gov->stop = eventfd(0, EFD_CLOEXEC);
	if (gov->stop < 0)
		return arena_fail("cannot make an eventfd: %m");
	gov->evidence.lineage = &gov->lineage;
	begin_evidence(gov, &gov->last_look);
	if (!gov->members.measured)
		kills_open(&gov->kills, gov->members.cgroup ? gov->lineage.level[0].folder : -1,
			   gov->members.pid);
	if (!gov->members.cgroup) {
		lineage_warn_of_limit(&gov->lineage, read_frames(gov));
		outside_begin(&gov->outside, gov->members.pid);
		return 0;
	}
	gov->reclaimed_before = usage_read(gov->lineage.level[0].folder).reclaimed;
	gov->limit = (struct limit){
		.lineage = &gov->lineage,
		.path = gov->members.cgroup,
		.soft = gov->members.borrowed,
		.stop = gov->stop,
	};
	gov->evidence.our_limit = gov->limit.soft ? "memory.high" : "memory.max";
	return prepare_limit(gov, read_frames(gov));
}

/* What it took to get within the limit says nothing of how the policy does there. */
int monitor_start(struct governor *gov)
{
	if (gov->members.cgroup) {
		if (limit_set(&gov->limit, read_frames(gov)))
			return -1;
		report_usage(gov);
		if (read_arena(gov, &gov->last_look))
			return -1;
		report_kills(gov);
		begin_evidence(gov, &gov->last_look);
	}
	errno = pthread_create(&gov->monitor, NULL, monitor, gov);
	gov->monitoring = !errno;
	return errno ? arena_fail("cannot start a thread: %m") : 0;
}

void monitor_stop(struct governor *gov)
{
	if (gov->monitoring) {
		eventfd_write(gov->stop, 1);
		pthread_join(gov->monitor, NULL);
		gov->monitoring = false;
		if (gov->members.cgroup)
			report_usage(gov);
	}
	if (gov->stop < 0)
		return;
	report_kills(gov);
	close(gov->stop);
	gov->stop = -1;
}
