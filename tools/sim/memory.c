// SPDX-License-Identifier: GPL-2.0
/* References, faults and ticks, in the order that engine.h lays down. */
#include "base/util.h"
#include "internal.h"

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
		sim_remember(sim, frame);
	sim->result.page_ins += !!(*page & PAGE_STORED);
	*page |= PAGE_EXISTS | (core->nr + 1);
	if (bits)
		sim->engine.origin = sim->origin;
	pl_engine_insert(&sim->engine, core, &process->core, event->page, bits);
	return frame;
}

/* Returns true for a fault. */
static inline bool reference(struct sim *sim, const struct event *event)
{
	unsigned int bits = event->kind == TRACE_WRITE ? PL_R | PL_M : PL_R;
	struct process *process = sim->processes[event->process];
	u32 page = sim->pages[event->id];
	struct frame *frame;

	if (unlikely(!process->joined))
		process_join(sim, process);
	sim->result.references++;
	process->result.references++;
	if (page & PAGE_FRAME) {
		frame = sim_frame(sim, (page & PAGE_FRAME) - 1);
		if (unlikely(frame->core.owner == sim->engine.nobody.id))
			pl_engine_chown(&sim->engine, &frame->core, &process->core);
		pl_engine_touch(&sim->engine, &frame->core, bits);
		if (unlikely(frame->predicted))
			sim_read_ahead(sim, process, frame);
		return false;
	}

	sim->result.faults++;
	process->result.faults++;
	process->core.size += !page;
	sim->engine.origin = sim->origin;
	pl_engine_miss(&sim->engine, &process->core, event->page);
	frame = sim_page_in(sim, process, event, bits);
	if (unlikely(sim->engine.prefetcher) && (page & PAGE_STORED))
		sim_read_ahead(sim, process, frame);
	return true;
}

static void discard(struct sim *sim, const struct event *event)
{
	u32 nr = sim->pages[event->id] & PAGE_FRAME;
	struct pl_member *owner;
	struct pl_frame *frame;

	sim->pages[event->id] = 0;
	if (!nr)
		return;
	frame = pl_engine_frame(&sim->engine, nr - 1);
	owner = pl_engine_owner(&sim->engine, frame);
	if (sim_frame(sim, nr - 1)->predicted)
		pl_engine_wasted(&sim->engine, frame);
	pl_engine_remove(&sim->engine, frame, false);
	pl_engine_free(&sim->engine, frame);

	/* This is all that a trace shows of an exit. */
	if (owner != &sim->engine.nobody && !owner->resident)
		process_exit(sim, container_of(owner, struct process, core));
}

static inline void observe(struct sim *sim, const struct event *event, bool fault)
{
	if (unlikely(sim->observer) && sim->observer->step)
		sim->observer->step(sim->observer, &sim->engine, event, fault);
}

void sim_execute(struct sim *sim, const struct event *event)
{
	bool fault = false;

	if (likely(is_reference(event)))
		fault = reference(sim, event);
	else
		discard(sim, event);
	observe(sim, event, fault);
}

void sim_tick(struct sim *sim)
{
	static const struct event tick = { .kind = TRACE_TICK };
	struct pl_engine *engine = &sim->engine;
	u32 id;

	for (id = 0; id < engine->nr_ids; id++)
		if (engine->members[id] && !engine->members[id]->held)
			engine->members[id]->vtime++;
	pl_engine_tick(engine);
	if (sim->scheduler)
		sim->scheduler->tick(sim);
	observe(sim, &tick, false);
}

/* The time of one reference. */
void sim_pass_time(struct sim *sim)
{
	if (!sim->period || --sim->until_tick)
		return;
	sim->until_tick = sim->period;
	sim_tick(sim);
}

void sim_play(struct sim *sim, const struct chunk *chunk, size_t first)
{
	const struct event *event = chunk->events + first, *end = chunk->events + chunk->count;

	for (; event < end; event++) {
		if (unlikely(event->kind == TRACE_TICK)) {
			if (!sim->period)
				sim_tick(sim);
			continue;
		}
		if (chunk->next_use)
			sim->engine.next_use = chunk->next_use[event - chunk->events];
		if (chunk->origins && !sim->scheduler)
			sim->origin = chunk->origins[event - chunk->events];
		if (unlikely(sim->scheduler))
			sim->scheduler->submit(sim, event);
		else
			sim_execute(sim, event);
		if (is_reference(event))
			sim_pass_time(sim);
	}
}
