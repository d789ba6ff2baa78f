// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "arena/error.h"
#include "base/parse.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "limit.h"
#include "machine/cgroup.h"
#include "machine/machine.h"
#include "usage.h"

/* The policy is taken to have done its part after half a second without progress. */
#define SETTLE_MS	100
#define SETTLE_TRIES	5
/* The members go on meanwhile, so the kernel is asked more than once. */
#define RECLAIM_TRIES	5
/* The kernel starts to pause a cgroup that is over memory.high by a little more than 1%. */
#define PAUSE_SHARE	100
/* This share of the frames covers those that the policy keeps free, and a busy member's swings. */
#define MARGIN_SHARE	16
/* Past memory.swap.high the members would be slowed down for good, so this share stays unused. */
#define SWAP_HIGH_SHARE	8
/* Left for the kernel.  Half would forbid swap that is merely crowded, and less fills too soon. */
#define SWAP_RESERVE_SHARE	4

/*
 * How long a cgroup may stay over a soft limit without coming closer.  Half a second will do
 * if the cause is plain.  Otherwise it gets twice the kernel's longest pause, which is 2 s.
 */
#define CHECKS_WITH_CAUSE	(500 / LIMIT_CHECK_MS)
#define CHECKS_WITHOUT_CAUSE	(4000 / LIMIT_CHECK_MS)

#define SIZE_OF(pages)	format_size((pages) * getpagesize(), (char [SIZE_TEXT_MAX]) { 0 })

static int folder(const struct limit *limit)
{
	return limit->lineage->level[0].folder;
}

static const char *path_of(const struct limit *limit, const char *file, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s/%s", limit->path, file);
	return path;
}

static uint64_t pages_over(const struct limit *limit, uint64_t frames)
{
	return excess_over(cgroup_read_pages(folder(limit), "memory.current"), frames);
}

static bool reads(const char *path, const char *value)
{
	char text[32];

	return !sysfile_read(path, text, sizeof(text)) && !strcmp(text, value);
}

static int check_may_swap(const struct limit *limit)
{
	static const char *const files[] = {
		"memory.swap.max", "memory.swap.high", "memory.zswap.writeback"
	};
	struct swap_room room = lineage_swap_room(limit->lineage);
	char text[32];

	for_each_level(level, limit->lineage)
		for (size_t i = 0; i < ARRAY_SIZE(files); i++)
			if (!cgroup_read(level->folder, files[i], text, sizeof(text)) &&
			    !strcmp(text, "0"))
				return arena_fail("%s may not swap: its %s is 0", level->path, files[i]);
	if (room.file && !strcmp(room.file, "memory.swap.high") &&
	    room.left < room.size / SWAP_HIGH_SHARE)
		return arena_fail("%s is near its memory.swap.high of %s, past which the kernel would slow it down",
				  room.path, SIZE_OF(room.size));
	return 0;
}

/*
 * A victim that has been written takes both memory and swap for a while, and once swap is full
 * the kernel cannot free even those.  With a memory.max ahead, that could end in a kill.
 */
static int check_swap_reserve(const struct limit *limit, uint64_t frames)
{
	struct swap_room room = lineage_swap_room(limit->lineage);
	char *text;

	if (room.left >= min_t(uint64_t, frames, room.size / SWAP_RESERVE_SHARE))
		return 0;
	for_each_level(level, limit->lineage) {
		uint64_t most = cgroup_read_limit(level->folder, "memory.max");

		if (most == CGROUP_NO_LIMIT || most <= frames)
			continue;
		text = swap_room_text(&room);
		arena_fail("%s needs the rest of swap to stay within its memory.max: %s",
			   level->path, text);
		free(text);
		return -1;
	}
	return 0;
}

/* Frees @cause. */
static int fail_over(uint64_t over, uint64_t frames, char *cause)
{
	arena_fail("the cgroup stays %" PRIu64 " pages over %" PRIu64 " frames: %s", over, frames,
		   cause);
	free(cause);
	return -1;
}

static char *fixed_text(const struct usage *usage)
{
	return xasprintf("%s is locked, and the kernel itself holds %s for it",
			 SIZE_OF(usage->locked), SIZE_OF(usage->kernel_fixed));
}

/* Fails if the cgroup's own figures show that it cannot get down to @frames. */
static int check_fit(const struct limit *limit, uint64_t frames)
{
	struct swap_room room = lineage_swap_room(limit->lineage);
	struct usage usage = usage_read(folder(limit));
	uint64_t fixed = usage.locked + usage.kernel_fixed;
	uint64_t least = fixed + excess_over(usage.swappable, room.left);

	if (fixed > frames)
		return fail_over(fixed - frames, frames, fixed_text(&usage));
	return least > frames ? fail_over(least - frames, frames, swap_room_text(&room)) : 0;
}

/* For a cgroup that has stayed @over pages over.  Fails if it is plain why. */
static int explain(const struct limit *limit, uint64_t frames, uint64_t over)
{
	struct swap_room room = lineage_swap_room(limit->lineage);

	if (check_fit(limit, frames))
		return -1;
	return swap_room_is_full(&room) ? fail_over(over, frames, swap_room_text(&room)) : 0;
}

/* The same where it is not plain, but the wait is over. */
static int give_up(const struct limit *limit, uint64_t frames, uint64_t over)
{
	struct usage usage = usage_read(folder(limit));
	char *cause;

	if (usage.locked + usage.kernel_fixed > frames - frames / MARGIN_SHARE)
		cause = fixed_text(&usage);
	else if (usage.zswap > over)
		cause = xasprintf("zswap holds %s for it", SIZE_OF(usage.zswap));
	else if (usage.dirty > over)
		cause = xasprintf("%s of its page cache waits to be written", SIZE_OF(usage.dirty));
	else if (reads(KNOB_SWAPPINESS, "0"))
		cause = xstrdup("the policy cannot take the rest, and with vm.swappiness at 0 the kernel will not");
	else
		cause = xstrdup("neither the policy nor the kernel frees the rest, which may be pinned or protected by memory.min");
	return fail_over(over, frames, cause);
}

/*
 * Has the kernel take what no one maps.  Older kernels cannot be told to leave anonymous
 * memory alone, but they begin with the cache, so they are asked for half at a time.
 */
static void drop_unused(const struct limit *limit, uint64_t target)
{
	uint64_t least = UINT64_MAX, pages;
	char request[64];

	for (int idle = 0; idle < RECLAIM_TRIES;) {
		pages = min(pages_over(limit, target), usage_read(folder(limit)).droppable);
		if (pages < CGROUP_BATCH)
			return;
		idle = pages + CGROUP_BATCH / 4 < least ? 0 : idle + 1;
		least = min(least, pages);
		snprintf(request, sizeof(request), "%" PRIu64 " swappiness=0", pages * getpagesize());
		if (cgroup_write(folder(limit), "memory.reclaim", request) && errno == EINVAL)
			cgroup_write_pages(folder(limit), "memory.reclaim", pages / 2);
	}
}

/* What goes to zswap stays charged to the cgroup, where it would crowd the frames out. */
static int avoid_zswap(const struct limit *limit)
{
	char path[PATH_MAX];

	if (access(path_of(limit, "memory.zswap.max", path), F_OK))
		return 0;
	if (limit->soft)
		return reads(KNOB_ZSWAP, "Y") ? machine_set(path, "0") : 0;
	return sysfile_write(path, "0") ? arena_fail("%s: %m", path) : 0;
}

int limit_prepare(struct limit *limit, uint64_t frames)
{
	uint64_t target = frames - frames / MARGIN_SHARE;

	if (limit->frames && frames >= limit->frames)
		return 0;
	if (limit->soft && (check_may_swap(limit) || check_swap_reserve(limit, frames)))
		return -1;
	if (check_fit(limit, frames))
		return -1;
	if (!limit->frames) {
		limit->own = cgroup_read_limit(folder(limit), "memory.high");
		limit->seen = limit->own;
		if (avoid_zswap(limit))
			return -1;
	}
	if (!pages_over(limit, frames))
		return 0;
	/* Reclaim passes over dirty cache, and takes live memory instead. */
	if (usage_read(folder(limit)).dirty > frames / MARGIN_SHARE)
		sync();
	drop_unused(limit, target);
	return 0;
}

/*
 * Given a limit that it cannot meet, the kernel kills the members or holds them up.  So the
 * cgroup is brought within the frames first: by the policy, and for the rest by the kernel.
 */
static int shrink(const struct limit *limit, uint64_t frames)
{
	struct pollfd stop = { .fd = limit->stop, .events = POLLIN };
	uint64_t least = UINT64_MAX, over;

	for (int idle = 0; (over = pages_over(limit, frames)) && idle < SETTLE_TRIES;) {
		idle = over < least ? 0 : idle + 1;
		least = min(least, over);
		if (poll(&stop, 1, SETTLE_MS) > 0)
			return arena_fail("pagelab is ending");
	}
	for (int tries = 0; (over = pages_over(limit, frames)) && tries < RECLAIM_TRIES; tries++)
		cgroup_write_pages(folder(limit), "memory.reclaim", over);
	if (over && explain(limit, frames, over))
		return -1;
	return over > frames / MARGIN_SHARE ? give_up(limit, frames, over) : 0;
}

/* Whatever else is written to memory.high is its owner's new limit. */
static bool notice_resize(struct limit *limit)
{
	uint64_t now = cgroup_read_limit(folder(limit), "memory.high");

	if (now == limit->seen)
		return false;
	limit->own = now;
	limit->seen = now;
	return true;
}

static int set_soft(struct limit *limit, uint64_t frames)
{
	char path[PATH_MAX], bytes[32];

	notice_resize(limit);
	path_of(limit, "memory.high", path);
	snprintf(bytes, sizeof(bytes), "%" PRIu64, frames * getpagesize());
	if (frames < limit->own ? machine_set(path, bytes) : machine_put_back(path))
		return -1;
	limit->seen = min(frames, limit->own);
	limit->checks_over = 0;
	lineage_warn_of_limit(limit->lineage, frames);
	return 0;
}

int limit_set(struct limit *limit, uint64_t frames)
{
	if ((!limit->frames || frames < limit->frames) && shrink(limit, frames))
		return -1;
	if (limit->soft && set_soft(limit, frames))
		return -1;
	if (!limit->soft && cgroup_write_pages(folder(limit), "memory.max", frames))
		return arena_fail("cannot set memory.max: %m");
	limit->frames = frames;
	return 0;
}

/* Over memory.high the kernel pauses the members, for longer the further over they are. */
static int check_progress(struct limit *limit)
{
	uint64_t over = pages_over(limit, limit->frames);

	if (!over || limit->seen == limit->own) {
		limit->checks_over = 0;
		return 0;
	}
	if (!limit->checks_over++ || over + CGROUP_BATCH < limit->least_over) {
		limit->checks_over = 1;
		limit->least_over = over;
	}
	if (limit->checks_over < CHECKS_WITH_CAUSE)
		return 0;
	if (explain(limit, limit->frames, over))
		return -1;
	if (limit->checks_over < CHECKS_WITHOUT_CAUSE ||
	    over <= max_t(uint64_t, limit->frames / PAUSE_SHARE, CGROUP_BATCH))
		return 0;
	/* Members that are idle make the kernel reclaim nothing, and busy ones are always over. */
	limit->checks_over = 0;
	if (!cgroup_write_pages(folder(limit), "memory.reclaim", over))
		return 0;
	over = pages_over(limit, limit->frames);
	return over > CGROUP_BATCH ? give_up(limit, limit->frames, over) : 0;
}

int limit_check(struct limit *limit)
{
	char path[PATH_MAX];

	if (notice_resize(limit) && cgroup_exists(folder(limit)))
		note("warning: someone has changed memory.high of %s; their value stays, and the policy still keeps to the frames",
		     limit->lineage->level[0].path);
	if (!check_may_swap(limit) && !check_swap_reserve(limit, limit->frames) &&
	    !check_progress(limit))
		return 0;
	machine_put_back(path_of(limit, "memory.high", path));
	return -1;
}
