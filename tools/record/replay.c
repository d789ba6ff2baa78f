// SPDX-License-Identifier: GPL-2.0
/*
 * With the timer, the daemon and readahead off, nothing happens in an arena but
 * what a reference or a tick causes, so it keeps in lockstep with the simulator.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <uapi/pagelab.h>

#include "base/util.h"
#include "evictions.h"
#include "player.h"
#include "replay.h"

/*
 * A policy may hash page numbers, so those below this are their own index in
 * the file.  The others follow, in order of first use.
 */
#define OWN_INDEXES	(PLAYER_MAX_PAGES / 2)

struct page {
	u64 number;
	uint64_t stamp;
};

struct run {
	struct replay *replay;
	struct source *source;
	struct arena arena;
	struct player *player;
	int tick_fd;
	int origin_fd;
	struct pl_origin origin;	/* as the arena has it */
	u64 period;		/* references between ticks, or 0 for the trace's own */
	struct page *pages;	/* by event.id */
	size_t nr_pages;
};

static u64 file_index(const struct event *event)
{
	if (event->id >= OWN_INDEXES)
		die("the trace has more distinct pages than the limit of %u", OWN_INDEXES);
	return event->page < OWN_INDEXES ? event->page : OWN_INDEXES + event->id;
}

static void check(int err)
{
	if (err < 0)
		die("%s", arena_error());
}

static void mount_arena(struct run *run, bool exact)
{
	static const char *const lockstep[] = {
		"tick_ms=0", "free_low=0", "free_high=0", "readahead=0", "fixed_origin=0:0",
	};
	const struct arena_options *user = run->replay->options;
	struct arena_options options = { .backing = user->backing };
	char frames[16];

	snprintf(frames, sizeof(frames), "%u", run->replay->config.frames);
	options.frames = frames;
	for (size_t i = 0; i < ARRAY_SIZE(lockstep); i++)
		check(arena_add_setting(&options, lockstep[i]));
	if (exact)
		check(arena_add_setting(&options, "window=1"));
	for (size_t i = 0; i < user->nr_settings; i++)
		check(arena_add_setting(&options, user->settings[i]));
	check(arena_open(&run->arena, &options));
}

/* The player makes every reference fault, so repeats have their entries too. */
static void write_future(struct run *run, const struct chunk *whole)
{
	int fd = arena_open_file(&run->arena, "future", O_WRONLY | O_CLOEXEC);
	FILE *future;

	check(fd);
	future = fdopen(fd, "w");
	for (size_t i = 0; future && !ferror(future) && i < whole->count; i++) {
		struct pagelab_future ref = { file_index(&whole->events[i]), whole->next_use[i] };

		if (is_reference(&whole->events[i]))
			fwrite(&ref, sizeof(ref), 1, future);
	}
	if (!future || ferror(future) || fclose(future))
		die_errno("the module cannot hold the future of %zu references", whole->count);
}

static void set_policy(struct run *run)
{
	const struct policy_spec *policy = run->replay->config.policy;
	const struct pl_param *params = policy->ops->params;
	char *text = xstrdup(policy->ops->name);

	for (size_t i = 0; i < PL_MAX_PARAMS && params[i].name; i++) {
		char *before = text;

		if (policy->param[i] == params[i].def)
			continue;
		text = xasprintf("%s:%s=%llu", before, params[i].name, policy->param[i]);
		free(before);
	}
	check(arena_set_policy(&run->arena, text));
	free(text);
}

static void list_victims(struct run *run)
{
	struct table *table = run->replay->victims;
	char name[TRACE_NAME_MAX];
	struct eviction victim;

	while (table && evictions_next(run->arena.name, &victim)) {
		u64 page = victim.index;

		/* Readahead can bring in a page that the trace does not have. */
		if (page >= OWN_INDEXES && page - OWN_INDEXES < run->nr_pages)
			page = run->pages[page - OWN_INDEXES].number;
		table_count(table, run->replay->references);
		table_text(table, trace_page_name(run->source->trace, page, name));
		table_count(table, victim.frame);
		table_count(table, victim.dirty);
	}
}

static void tick(struct run *run)
{
	if (pwrite(run->tick_fd, "1", 1, 0) < 0)
		die_errno("cannot tick");
	list_victims(run);
}

/* The arena would otherwise see the player's own instructions. */
static void set_origin(struct run *run, struct pl_origin origin)
{
	char text[40];

	if (origin.ip == run->origin.ip && origin.mapping == run->origin.mapping)
		return;
	run->origin = origin;
	if (write(run->origin_fd, text, sprintf(text, "%llx:%llx", origin.ip, origin.mapping)) < 0)
		die_errno("cannot set the origin of a reference");
}

static void play(struct run *run, const struct chunk *chunk)
{
	struct replay *replay = run->replay;

	extend_array(run->pages, &run->nr_pages, chunk->nr_pages);
	for (size_t i = 0; i < chunk->count; i++) {
		const struct event *event = &chunk->events[i];
		struct trace_ref ref;

		if (event->kind == TRACE_TICK) {
			if (!run->period)
				tick(run);
			continue;
		}

		ref.page = file_index(event);
		ref.pid = chunk->pids[event->process];
		ref.kind = event->kind;
		run->pages[event->id].number = event->page;
		if (chunk->origins && is_reference(event))
			set_origin(run, chunk->origins[i]);
		player_play(run->player, &ref, &run->pages[event->id].stamp);
		if (!is_reference(event))
			continue;

		replay->references++;
		list_victims(run);
		if (run->period && replay->references % run->period == 0)
			tick(run);
	}
}

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

void replay_run(struct replay *replay, struct source *source)
{
	const struct sim_config *config = &replay->config;
	unsigned int flags = config->policy->ops->flags;
	bool has_ticks = config->model->tick || source->has_ticks;
	bool exact = config->model->exact || !has_ticks || (flags & PL_POLICY_EXACT);
	struct run run = { .replay = replay, .source = source };
	struct chunk chunk;
	char *failure;
	double start;

	if (config->model->tick != SIM_TICK_TRACE)
		run.period = has_ticks ? config->model->tick : config->frames;
	if (flags & PL_POLICY_FUTURE)
		source_load(source);
	source_next(source, &chunk);

	mount_arena(&run, exact);
	if (flags & PL_POLICY_FUTURE)
		write_future(&run, &chunk);
	set_policy(&run);
	check(arena_read_stats(&run.arena, &replay->stats));
	run.player = player_new(run.arena.path, arena_stat(&replay->stats, "page_size"), exact);
	run.tick_fd = arena_open_file(&run.arena, "tick", O_WRONLY | O_CLOEXEC);
	check(run.tick_fd);
	run.origin_fd = arena_open_file(&run.arena, "fixed_origin", O_WRONLY);
	check(run.origin_fd);

	start = now();
	do {
		play(&run, &chunk);
	} while (source_next(source, &chunk));
	replay->seconds = now() - start;
	check(arena_read_stats(&run.arena, &replay->stats));
	failure = arena_policy_failure(&run.arena, NULL, &replay->stats);
	if (failure)
		die("clock took over from %s", failure);

	close(run.origin_fd);
	close(run.tick_fd);
	player_free(run.player);
	arena_close(&run.arena);
	free(run.pages);
}
