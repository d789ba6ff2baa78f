// SPDX-License-Identifier: GPL-2.0
/* With one thread, no timer and no daemon, every unusable victim is the policy's own fault. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/util.h"
#include "live.h"

#define FRAMES		64
#define PAGES		256
#define ROUNDS		12

static void must(int ret, const char *what)
{
	if (ret < 0)
		die_errno("cannot %s", what);
}

static void set(const struct arena *arena, const char *file, const char *value)
{
	if (arena_write(arena, file, value))
		die("%s", arena_error());
}

static size_t bytes(size_t pages)
{
	return pages * getpagesize();
}

static void lock_most(const struct arena *arena, char *map, unsigned int round)
{
	must(munlock(map, bytes(PAGES)), "unlock pages");
	must(mlock(map + bytes(round * 8), bytes(FRAMES * 3 / 4)), "lock pages");
}

static void punch(const struct arena *arena, char *map, unsigned int round)
{
	must(madvise(map, bytes(round % 4 ? round : PAGES), MADV_REMOVE), "discard pages");
}

static void resize(const struct arena *arena, char *map, unsigned int round)
{
	static const char *const sizes[] = { "3", "40", "128", "20" };

	set(arena, "frames", sizes[round % ARRAY_SIZE(sizes)]);
}

static void change_scope(const struct arena *arena, char *map, unsigned int round)
{
	set(arena, "scope", round % 2 ? "global" : "local");
}

const struct live_rule live_rules[] = {
	{ "victims", "it names a victim that can go, in bounded time" },
	{ "locked", "it passes over frames that are locked", .disturb = lock_most },
	{ "discards", "it forgets pages that it did not choose", .disturb = punch },
	{ "prefetch", "it takes pages that had no miss", "readahead=8" },
	{ "resize", "it follows a change of the frames", .disturb = resize },
	{ "restart", "it starts over pages that are resident", .disturb = change_scope },
	{}
};

/* Sweeps alternate with uses of a few hot pages. */
static void make_references(volatile char *map, unsigned int round)
{
	unsigned int seed = round;

	for (size_t i = 0; i < PAGES / 2; i++) {
		size_t page = round % 2 ? rand_r(&seed) % (FRAMES + 8) : (i + round * 32) % PAGES;

		if (i % 3)
			map[bytes(page)] = 1;
		else
			(void)map[bytes(page)];
	}
}

static char *verdict(const struct arena *arena)
{
	struct arena_stats stats;
	char *failure;

	if (arena_read_counters(arena, &stats))
		die("%s", arena_error());
	failure = arena_policy_failure(arena, NULL, &stats);
	if (failure || !arena_stat(&stats, "policy_fallbacks"))
		return failure;
	return xasprintf("%" PRIu64 " times it named no victim that could go",
			 arena_stat(&stats, "policy_fallbacks"));
}

char *live_breach(const struct live_rule *rule, const char *policy, bool exact)
{
	char frames[16];
	struct arena_options options = {
		.frames = frames,
		.policy = policy,
		.settings = { "tick_ms=0", "readahead=0", exact ? "window=1" : "window=0",
			      rule->setting },
		.nr_settings = rule->setting ? 4 : 3,
	};
	struct arena arena;
	char *map, *cause;
	int fd;

	sprintf(frames, "%d", FRAMES);
	if (arena_open(&arena, &options))
		return xstrdup(arena_error());
	fd = open(arena.path, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
	must(fd < 0 ? fd : ftruncate(fd, bytes(PAGES)), "make a file in the arena");
	map = mmap(NULL, bytes(PAGES), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	must(map == MAP_FAILED ? -1 : close(fd), "map a file in the arena");

	for (unsigned int round = 0; round < ROUNDS; round++) {
		make_references(map, round);
		set(&arena, "tick", "1");
		if (rule->disturb)
			rule->disturb(&arena, map, round);
	}
	cause = verdict(&arena);
	munmap(map, bytes(PAGES));
	arena_close(&arena);
	return cause;
}
