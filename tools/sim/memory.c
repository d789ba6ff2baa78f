// SPDX-License-Identifier: GPL-2.0
/* Moving pages in and out of frames, and finding a page by its identity. */
#include "base/util.h"
#include "internal.h"

/* The frame has just got its page. */
static void remember(struct sim *sim, const struct frame *frame)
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
				remember(sim, sim_frame(sim, nr));
	}
	at = pagemap_find(&sim->known, page);
	return at == PAGEMAP_MAX ? at : sim->ids[at];
}

static void write_back(struct sim *sim, struct frame *frame)
{
	sim->result.writebacks++;
	sim->pages[frame->id] |= PAGE_STORED;
}

/* @frame has been taken from its policy. */
void sim_page_out(struct sim *sim, struct frame *frame)
{
	if (unlikely(sim->observer) && sim->observer->evict)
		sim->observer->evict(sim->observer, sim->result.references, &frame->core);
	if (frame->core.flags & PL_M)
		write_back(sim, frame);
	if (unlikely(frame->predicted))
		pl_engine_wasted(&sim->engine, &frame->core);
	sim->pages[frame->id] &= ~PAGE_FRAME;
	pl_engine_free(&sim->engine, &frame->core);
}

static void reclaim(struct sim *sim, struct pl_member *member, u64 incoming)
{
	struct pl_frame *victim = pl_engine_victim(&sim->engine, member, incoming);

	if (!victim && !sim->nr_writes)
		die("%s left no frame to replace", sim->engine.ops->name);
	while (sim->nr_writes) {
		struct frame *frame = sim->writes[--sim->nr_writes];

		write_back(sim, frame);
		pl_engine_cleaned(&sim->engine, &frame->core, true);
	}
	if (victim && victim != PL_WAIT)
		sim_page_out(sim, container_of(victim, struct frame, core));
}

struct frame *sim_page_in(struct sim *sim, struct process *process, const struct event *event,
			  unsigned int bits)
{
	u32 *page = &sim->pages[event->id];
	struct pl_frame *core;
	struct frame *frame;

	while (!(core = pl_engine_alloc(&sim->engine, &process->core)))
		reclaim(sim, &process->core, sim->reading_ahead ? PL_NO_PAGE : event->page);
	frame = container_of(core, struct frame, core);
	frame->id = event->id;
	frame->predicted = false;
	core->page = event->page;
	if (unlikely(sim->ids))
		remember(sim, frame);
	if (unlikely(sim->load))
		load_took_frame(sim, process, frame);
	sim->result.page_ins += !!(*page & PAGE_STORED);
	*page |= PAGE_EXISTS | (core->nr + 1);
	if (bits)
		sim->engine.origin = sim->origin;
	if (unlikely(sim->load_clears_r) && bits) {
		pl_engine_insert(&sim->engine, core, &process->core, event->page, bits & ~PL_R);
		/* The next access to set R is then a reuse. */
		core->flags &= ~PL_FRESH;
	} else {
		pl_engine_insert(&sim->engine, core, &process->core, event->page, bits);
	}
	return frame;
}
