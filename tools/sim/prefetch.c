// SPDX-License-Identifier: GPL-2.0
/* Finding a page by its identity, which only some policies need, and reading ahead. */
#include "base/util.h"
#include "internal.h"

/* The frame has just got its page. */
void sim_remember(struct sim *sim, const struct frame *frame)
{
	size_t count = sim->known.count;

	if (pagemap_id(&sim->known, frame->core.page) < count)
		return;
	grow_array(sim->ids, count);
	sim->ids[count] = frame->id;
}

/* The number of @page, or PAGEMAP_MAX.  Pages are remembered from the first call on. */
u32 sim_find(struct sim *sim, u64 page)
{
	u32 at;

	if (!sim->ids) {
		sim->ids = xcalloc(1, sizeof(*sim->ids));
		for (u32 nr = 0; nr < sim->engine.nr_frames; nr++)
			if (sim_frame(sim, nr)->core.flags & PL_RESIDENT)
				sim_remember(sim, sim_frame(sim, nr));
	}
	at = pagemap_find(&sim->known, page);
	return at == PAGEMAP_MAX ? at : sim->ids[at];
}

/* After a page-in, or the first use of a predicted page.  Frames are locked until read. */
void sim_read_ahead(struct sim *sim, struct process *process, struct frame *frame)
{
	struct pl_prefetch question = {
		.page = frame->core.page,
		.frame = frame->predicted ? &frame->core : NULL,
		.origin = sim->origin,
		.member = &process->core,
		.readahead = sim->model->readahead,
	};
	struct frame *locked[PL_READAHEAD_MAX + 1] = { frame };
	size_t nr = 1;

	sim->result.prefetch_used += frame->predicted;
	frame->predicted = false;
	frame->locked = true;
	pl_engine_prefetch(&sim->engine, &question);

	sim->reading_ahead = true;
	sim->engine.next_use = PL_NEVER;
	for (struct pl_run *run = question.runs; run < question.runs + question.nr_runs; run++) {
		for (u64 page = run->first; page - run->first < run->nr; page++) {
			struct event event = { .page = page, .id = sim_find(sim, page) };

			if (event.id == PAGEMAP_MAX || sim->pages[event.id] != (PAGE_EXISTS | PAGE_STORED))
				continue;
			frame = sim_page_in(sim, process, &event, 0);
			frame->predicted = true;
			frame->locked = true;
			locked[nr++] = frame;
		}
	}
	sim->reading_ahead = false;
	sim->result.prefetched += nr - 1;
	process->core.read_ahead += nr - 1;
	while (nr)
		locked[--nr]->locked = false;
}
