// SPDX-License-Identifier: GPL-2.0
/* Reading the pages that a prefetcher asks for. */
#include "base/util.h"
#include "internal.h"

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
