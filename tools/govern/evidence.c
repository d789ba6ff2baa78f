// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <unistd.h>

#include "base/parse.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "evidence.h"
#include "machine/cgroup.h"
#include "machine/machine.h"

/* A cause is named if it can account for a quarter of the kernel's evictions. */
#define CAUSE_SHARE		4
/* At a limit the kernel aims for 32 or 64 pages.  MGLRU overshoots, but hardly by this much. */
#define MOST_PAGES_AT_LIMIT	512

static struct limit_events read_events(int cgroup, const char *file)
{
	char text[256] = "";

	cgroup_read(cgroup, file, text, sizeof(text));
	return (struct limit_events){
		sysfile_field(text, "high"), sysfile_field(text, "max"), sysfile_field(text, "oom"),
	};
}

static struct limit_events events_between(struct limit_events from, struct limit_events to)
{
	return (struct limit_events){
		excess_over(to.high, from.high), excess_over(to.max, from.max),
		excess_over(to.oom, from.oom),
	};
}

/* Level number @lineage->count stands for all the cgroups below the first. */
static struct limit_events events_of(const struct lineage *lineage, unsigned int nr)
{
	struct limit_events all;

	if (!lineage->count)
		return (struct limit_events){ 0 };
	if (nr < lineage->count)
		return read_events(lineage->level[nr].folder, "memory.events.local");
	/* In this order, an event between the two reads is not taken for one below. */
	all = read_events(lineage->level[0].folder, "memory.events");
	return events_between(events_of(lineage, 0), all);
}

static struct limit_events new_events(const struct evidence *evidence, unsigned int nr)
{
	return events_between(evidence->events[nr], events_of(evidence->lineage, nr));
}

static uint64_t own_field(const struct evidence *evidence, const char *file, const char *name)
{
	const struct lineage *lineage = evidence->lineage;

	return lineage->count ? cgroup_read_field(lineage->level[0].folder, file, name) : 0;
}

/* Any shortage of the machine's wakes kswapd, and a cgroup's limit never does. */
static uint64_t global_steals(void)
{
	char text[2 * SYSFILE_MAX] = "";

	sysfile_read("/proc/vmstat", text, sizeof(text));
	return sysfile_field(text, "pgsteal_kswapd");
}

void evidence_begin(struct evidence *evidence, const struct arena_stats *counters)
{
	const struct lineage *lineage = evidence->lineage;

	evidence->counters = *counters;
	evidence->events = xreallocarray(evidence->events, lineage->count + 1,
					 sizeof(*evidence->events));
	for (unsigned int nr = 0; nr <= lineage->count; nr++)
		evidence->events[nr] = events_of(lineage, nr);
	evidence->swap_refusals = own_field(evidence, "memory.swap.events", "max");
	evidence->swap_failures = own_field(evidence, "memory.swap.events", "fail");
	evidence->global_steals = global_steals();
	evidence->requested_steals = own_field(evidence, "memory.stat", "pgsteal_proactive");
	evidence->least_room = lineage_swap_room(lineage);
}

void evidence_end(struct evidence *evidence)
{
	free(evidence->events);
	evidence->events = NULL;
}

void evidence_sample(struct evidence *evidence)
{
	struct swap_room room = lineage_swap_room(evidence->lineage);

	if (room.left < evidence->least_room.left)
		evidence->least_room = room;
}

/* Swap may have filled and emptied between two samples, but then the kernel counted failures. */
static char *lack_of_swap(const struct evidence *evidence)
{
	struct swap_room room = lineage_swap_room(evidence->lineage);

	if (swap_room_is_full(&room))
		return swap_room_text(&room);
	room = evidence->least_room;
	if (swap_room_is_full(&room))
		return swap_room_text(&room);
	room.left = 0;
	if (own_field(evidence, "memory.swap.events", "max") > evidence->swap_refusals)
		return room.file ? swap_room_text(&room) :
				   xstrdup("a cgroup's memory.swap.max was reached");
	/* A huge page that finds no run of free slots is a failure too, so that is not enough. */
	if (own_field(evidence, "memory.swap.events", "fail") > evidence->swap_failures &&
	    evidence->least_room.left < room.size / 2)
		return swap_room_text(&room);
	return NULL;
}

static char *name_limit(const struct lineage *lineage, unsigned int nr, const char *file)
{
	char size[SIZE_TEXT_MAX];
	uint64_t pages;

	if (nr == lineage->count)
		return xasprintf("a cgroup below %s reached its %s", lineage->level[0].path, file);
	pages = cgroup_read_limit(lineage->level[nr].folder, file);
	if (pages == CGROUP_NO_LIMIT)
		return xasprintf("%s reached a %s that has since been lifted",
				 lineage->level[nr].path, file);
	return xasprintf("%s reached its %s of %s", lineage->level[nr].path, file,
			 format_size(pages * getpagesize(), size));
}

/* Appends @cause, which may be NULL, and frees it. */
static void add(char **causes, char *cause)
{
	char *earlier = *causes;

	if (!cause)
		return;
	*causes = xasprintf("%s%s%s", earlier ?: "", earlier ? "; " : "", cause);
	free(earlier);
	free(cause);
}

/* Adds those that are not pagelab's, and returns how often pagelab's own was reached. */
static uint64_t add_limits(char **causes, const struct evidence *evidence, uint64_t frames)
{
	static const char *const files[] = { "memory.high", "memory.max" };
	const struct lineage *lineage = evidence->lineage;
	uint64_t ours = 0;

	for (unsigned int nr = 0; nr <= lineage->count; nr++) {
		struct limit_events events = new_events(evidence, nr);
		uint64_t times[] = { events.high, events.max };

		for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
			if (!nr && evidence->our_limit && !strcmp(files[i], evidence->our_limit) &&
			    cgroup_read_limit(lineage->level[0].folder, files[i]) >= frames)
				ours = times[i];
			else if (times[i])
				add(causes, name_limit(lineage, nr, files[i]));
		}
	}
	return ours;
}

static bool accounts_for(uint64_t pages, uint64_t taken)
{
	return pages * CAUSE_SHARE >= taken;
}

/* Nothing else made the kernel reclaim, so the cgroup got to pagelab's own limit.  How? */
static char *why_at_our_limit(const struct evidence *evidence, const struct arena_stats *now,
			      uint64_t taken)
{
	const struct swap_room *room = &evidence->least_room;
	char *cause = lack_of_swap(evidence), *text;

	if (cause)
		return cause;
	if (room->left < room->size / 2) {
		text = swap_room_text(room);
		cause = xasprintf("swap was more than half full, and the kernel then keeps written pages in memory (%s)",
				  text);
		free(text);
		return cause;
	}
	if (accounts_for(arena_growth(&evidence->counters, now, "unheard_faults"), taken))
		return xstrdup("pages came in for O_DIRECT or KVM, and the policy learns of those only at its next scan");
	if (accounts_for(arena_growth(&evidence->counters, now, "prefetched"), taken))
		return xstrdup("readahead brought pages in faster than frames were freed; lower it with blockdev --setra");
	if (accounts_for(arena_growth(&evidence->counters, now, "stuck_victims"), taken))
		return xstrdup("the policy's victims could not be paged out, as happens to pinned pages");
	return xstrdup("the agents fell behind the program; raise free_low and free_high");
}

char *cause_of_kernel_evictions(const struct evidence *evidence, const struct arena_stats *now)
{
	const struct arena_stats *before = &evidence->counters;
	uint64_t taken = arena_growth(before, now, "kernel_evictions"), at_our_limit, requested;
	char *causes = NULL;

	at_our_limit = add_limits(&causes, evidence, arena_stat(now, "frames"));
	if (accounts_for(global_steals() - evidence->global_steals, taken))
		add(&causes, xstrdup("the machine itself was short of memory"));
	/* The agents ask for reclaim themselves then. */
	if (evidence->our_limit && accounts_for(arena_growth(before, now, "shared_victims"), taken))
		add(&causes, xstrdup("the policy's victims were shared after fork, and only the kernel can take such pages"));
	requested = excess_over(own_field(evidence, "memory.stat", "pgsteal_proactive"),
				evidence->requested_steals);
	/* Older kernels do not count that, so there it is what no limit can account for. */
	if (!causes && (accounts_for(requested, taken) || at_our_limit * MOST_PAGES_AT_LIMIT < taken))
		add(&causes, xstrdup("someone asked for it, through memory.reclaim or MADV_PAGEOUT"));
	if (accounts_for(arena_growth(before, now, "kernel_cache_evictions"), taken))
		add(&causes, xstrdup("it took page cache that no one maps, as from read() and write(), which no policy sees"));
	return causes ?: why_at_our_limit(evidence, now, taken);
}

static char *why_nothing_was_freed(const struct evidence *evidence, uint64_t limit, uint64_t locked)
{
	char text[SIZE_TEXT_MAX], *cause;

	if (locked > limit - limit / CAUSE_SHARE)
		return xasprintf("%s was locked", format_size(locked * getpagesize(), text));
	cause = lack_of_swap(evidence);
	if (cause)
		return cause;
	if (!sysfile_read(KNOB_SWAPPINESS, text, sizeof(text)) && !strcmp(text, "0"))
		return xstrdup("with vm.swappiness at 0 the kernel does not swap for a cgroup");
	return xstrdup("the kernel freed too little in time, although swap had room");
}

char *cause_of_kill(struct evidence *evidence, bool at_limit, uint64_t locked)
{
	const struct lineage *lineage = evidence->lineage;
	uint64_t limit = CGROUP_NO_LIMIT;
	char *causes = NULL;

	for (unsigned int nr = 0; nr <= lineage->count; nr++) {
		uint64_t times = new_events(evidence, nr).oom;

		if (!times)
			continue;
		/* A later kill may have another cause. */
		evidence->events[nr].oom += times;
		add(&causes, name_limit(lineage, nr, "memory.max"));
		if (nr < lineage->count)
			limit = min(limit, cgroup_read_limit(lineage->level[nr].folder, "memory.max"));
	}
	if (!causes && !at_limit)
		return xstrdup("the machine ran out of memory");
	if (!causes)
		add(&causes, xstrdup("its cgroup reached a memory.max"));
	add(&causes, why_nothing_was_freed(evidence, limit, locked));
	return causes;
}
