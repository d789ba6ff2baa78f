// SPDX-License-Identifier: GPL-2.0
/* References, faults and ticks, in the order that engine.h lays down. */
#include "base/util.h"
#include "internal.h"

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
		if (unlikely(frame->core.owner == sim->engine.nobody.id)) {
			pl_engine_chown(&sim->engine, &frame->core, &process->core);
			if (sim->load)
				load_took_frame(sim, process, frame);
		}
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
	if (owner != &sim->engine.nobody && !owner->resident) {
		process_take_stock(container_of(owner, struct process, core));
		process_leave(sim, container_of(owner, struct process, core));
	}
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
	if (sim->load)
		load_tick(sim);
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
		if (chunk->origins && !sim->load)
			sim->origin = chunk->origins[event - chunk->events];
		if (unlikely(sim->load))
			load_submit(sim, event);
		else
			sim_execute(sim, event);
		if (is_reference(event))
			sim_pass_time(sim);
	}
}
