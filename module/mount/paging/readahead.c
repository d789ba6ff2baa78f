// SPDX-License-Identifier: GPL-2.0
/* Reading pages before they are needed: those that the prefetcher names, or the program. */
#include <linux/blkdev.h>

#include "mount/paging/paging.h"

#define PREFETCH_BATCH	32

/**
 * struct cursor - a place in some runs of pages
 * @file: that they are in
 * @run: the current one, whose first pages are taken off as they are passed
 * @end: of the runs
 */
struct cursor {
	struct arena_file *file;
	struct pl_run *run;
	struct pl_run *end;
};

static bool in_store(struct arena_file *file, u64 id)
{
	void *entry = xa_load(&file->pages, id_index(id));

	return xa_is_value(entry) && entry_slot(entry) != NO_SLOT;
}

/* Move on to the first page that can be read; false if there is none. */
static bool find_stored(struct cursor *at)
{
	for (; at->run < at->end; at->run++)
		for (; at->run->nr; at->run->first++, at->run->nr--)
			if (in_store(at->file, at->run->first))
				return true;
	return false;
}

/* Evict for the stored pages from @at on, all at once. */
static bool make_room(const struct cursor *at, struct pl_member *member)
{
	struct reclaim request = { .member = member, .incoming = PL_NO_PAGE };
	unsigned int i, left = PREFETCH_BATCH;
	const struct pl_run *run;
	int ret;

	for (run = at->run; run < at->end; run++)
		for (i = 0; i < run->nr && left; i++, left--)
			request.nr += in_store(at->file, run->first + i);
	ret = reclaim(file_arena(at->file), &request);
	count(file_arena(at->file), COUNT_DIRECT_EVICTIONS, max(ret, 0));
	return ret > 0;
}

/* Give the next stored pages @frames, which stay locked until read.  Returns how many. */
static unsigned int take_frames(struct cursor *at, struct frame **frames, bool predicted)
{
	struct arena_file *file = at->file;
	struct arena *arena = file_arena(file);
	struct pl_member *member;
	unsigned int n = 0;

	mutex_lock(&arena->lock);
	member = member_current(arena);
	while (n < PREFETCH_BATCH && !file->frozen && find_stored(at)) {
		struct frame *frame = frame_alloc(arena, member);
		pgoff_t index = id_index(at->run->first);

		/* Frames already taken are locked, so those are read before any eviction. */
		if (frame == ERR_PTR(-EAGAIN) || (!frame && !n && make_room(at, member)))
			continue;
		if (IS_ERR_OR_NULL(frame) ||
		    frame_install(arena, frame, file, index, xa_load(&file->pages, index)))
			break;
		frame_info(frame)->prefetched = true;
		frame_info(frame)->predicted = predicted;
		arena->engine.next_use = PL_NEVER;
		pl_engine_insert(&arena->engine, &frame->core, member, page_id(file, index), 0);
		frames[n++] = frame;
	}
	if (predicted)
		member->read_ahead += n;
	mutex_unlock(&arena->lock);
	return n;
}

/* Returns how many reads were started.  It gives up when frames are hard to get. */
static unsigned long read_runs(struct cursor *at, bool predicted)
{
	struct arena *arena = file_arena(at->file);
	struct frame *frames[PREFETCH_BATCH];
	unsigned long total = 0;
	struct blk_plug plug;
	unsigned int n, i;

	blk_start_plug(&plug);
	do {
		struct store_io io = {};

		n = take_frames(at, frames, predicted);
		io.expected = n;
		for (i = 0; i < n; i++)
			frame_read(&io, frames[i]);
		store_io_submit(&io);
		total += n;
		daemon_poke(arena);
	} while (n && at->run < at->end && !fatal_signal_pending(current));
	blk_finish_plug(&plug);

	count(arena, COUNT_PREFETCHED, total);
	return total;
}

/* Start reading the stored pages among @nr from the index @first on; returns how many. */
unsigned long prefetch_pages(struct arena_file *file, pgoff_t first, unsigned long nr)
{
	struct pl_run run = { page_id(file, first), nr };

	return read_runs(&(struct cursor){ file, &run, &run + 1 }, false);
}

/* After a page-in, or the first use of a predicted page, which is still locked. */
void readahead_after(struct access *access)
{
	struct arena_file *file = access->file;
	struct arena *arena = file_arena(file);
	struct pl_prefetch question;

	question.readahead = READ_ONCE(arena_frames(arena)->readahead);
	if (!question.readahead || (access->flags & ACCESS_RANDOM))
		return;
	question.page = access->frame->core.page;
	question.frame = access->predicted ? &access->frame->core : NULL;
	question.origin = access->origin;
	question.sequential = (access->flags & ACCESS_SEQUENTIAL) || READ_ONCE(file->sequential);

	mutex_lock(&arena->lock);
	question.member = member_current(arena);
	pl_engine_prefetch(&arena->engine, &question);
	mutex_unlock(&arena->lock);

	if (question.nr_runs)
		read_runs(&(struct cursor){ file, question.runs, question.runs + question.nr_runs },
			  true);
}
