// SPDX-License-Identifier: GPL-2.0
/*
 * Load control.  The engine decides who is held; here that process is swapped
 * out and its references wait.
 *
 * Each reference of the trace is a slot of time, in which its process does the
 * oldest thing that it has to do.  If it is held, the slot goes to another that
 * is behind.  After the trace, those that are behind take turns until all are done.
 */
#include <stdlib.h>

#include "base/util.h"
#include "internal.h"
#include "turns.h"

/**
 * struct load_control - who is behind, and whose turn it is
 * @backlog: events in all the processes' backlogs
 * @ready: the processes that are behind, and not held
 * @last_turn: the last of those to get another's slot
 * @places: &pl_load.places, as it was last seen
 * @trace_ended: only the backlogs are left
 * @done: from then on, the processes that have nothing left to do, and have yet to exit
 * @links: for each frame, its place in the list of the last process to take it
 */
struct load_control {
	size_t backlog;
	struct turns ready;
	u32 last_turn;
	u64 places;
	bool trace_ended;
	struct turns done;
	struct list_head links[];
};

struct load_control *load_start(u32 frames)
{
	struct load_control *load = xcalloc(1, sizeof(*load) + frames * sizeof(*load->links));

	while (frames--)
		INIT_LIST_HEAD(&load->links[frames]);
	return load;
}

void load_took_frame(struct sim *sim, struct process *process, const struct frame *frame)
{
	list_move_tail(&sim->load->links[frame->core.nr], &process->frames);
}

static size_t length(const struct queue *queue)
{
	return queue->tail - queue->head;
}

static void push(struct queue *queue, const struct event *event)
{
	if (queue->tail == queue->room && queue->head > queue->room / 2) {
		memmove(queue->events, queue->events + queue->head, length(queue) * sizeof(*event));
		queue->tail -= queue->head;
		queue->head = 0;
	}
	extend_array(queue->events, &queue->room, queue->tail + 1);
	queue->events[queue->tail++] = *event;
}

static const struct event *pop(struct queue *queue)
{
	return &queue->events[queue->head++];
}

static void swap_out(struct sim *sim, struct process *process)
{
	struct pl_engine *engine = &sim->engine;
	struct pl_policy *pol = pl_engine_policy(engine, &process->core);
	u32 nr;

	process->swapped = true;
	process->result.holds++;
	sim->result.holds++;
	for (nr = 0; process->core.resident; nr++) {
		struct frame *frame = sim_frame(sim, nr);
		struct pl_frame *core = &frame->core;

		if (!(core->flags & PL_RESIDENT) || core->owner != process->core.id)
			continue;
		if (!sim->model->no_prepage && pl_frame_age(pol, core) <= engine->ws_window)
			push(&process->saved, &(struct event){ core->page, frame->id });
		pl_engine_remove(engine, core, false);
		sim_page_out(sim, frame);
	}
}

static void prepage(struct sim *sim, struct process *process)
{
	u32 room = process->core.quota ?: sim->engine.limit;

	while (length(&process->saved)) {
		const struct event *saved = pop(&process->saved);
		u32 page = sim->pages[saved->id];

		if (!room || !page || (page & PAGE_FRAME))
			continue;
		sim_page_in(sim, process, saved, 0);
		sim->result.prepaged++;
		room--;
	}
}

/* Process @number can take a slot if it is behind, and not held. */
static void update_turns(struct sim *sim, u32 number)
{
	const struct process *process = sim->processes[number];

	turns_set(&sim->load->ready, number, !process->swapped && length(&process->backlog));
}

void load_tick(struct sim *sim)
{
	/* The engine gives out a place whenever it holds a process or lets one in. */
	if (sim->load->places == sim->engine.load.places)
		return;
	sim->load->places = sim->engine.load.places;
	for (u32 i = 0; i < sim->nr_processes; i++) {
		struct process *process = sim->processes[i];

		if (process->swapped == (process->joined && process->core.held))
			continue;
		if (process->swapped)
			process->swapped = false;
		else
			swap_out(sim, process);
		update_turns(sim, i);
	}
}

/* Returns whether @event was a reference. */
static bool execute(struct sim *sim, struct process *process, const struct event *event)
{
	if (process->joined && length(&process->saved))
		prepage(sim, process);
	sim_execute(sim, event);
	return is_reference(event);
}

/* Up to its next reference.  False if it is held or has none. */
static bool run(struct sim *sim, u32 number)
{
	struct process *process = sim->processes[number];
	bool referenced = false;

	while (!referenced && !process->swapped && length(&process->backlog)) {
		sim->load->backlog--;
		referenced = execute(sim, process, pop(&process->backlog));
	}
	update_turns(sim, number);
	if (sim->load->trace_ended && !length(&process->backlog))
		turns_set(&sim->load->done, number, true);
	return referenced;
}

static bool run_another(struct sim *sim)
{
	int number = sim->load->last_turn;

	while ((number = turns_next(&sim->load->ready, number)) >= 0) {
		if (run(sim, number)) {
			sim->load->last_turn = number;
			return true;
		}
	}
	return false;
}

void load_submit(struct sim *sim, const struct event *event)
{
	struct process *process = sim->processes[event->process];

	if (!process->swapped && !length(&process->backlog)) {
		execute(sim, process, event);
		return;
	}
	if (++sim->load->backlog > memory_limit() / sizeof(*event))
		die("the references of held processes no longer fit in memory");
	push(&process->backlog, event);
	if (!run(sim, event->process) && is_reference(event))
		run_another(sim);
}

/* The engine would search every frame for those that the process leaves behind. */
static void end_process(struct sim *sim, struct process *process)
{
	u32 *owned = xcalloc(process->core.resident + 1, sizeof(*owned)), count = 0;
	const struct list_head *link;

	for (link = process->frames.next; link != &process->frames; link = link->next) {
		const struct pl_frame *frame = &sim_frame(sim, link - sim->load->links)->core;

		if ((frame->flags & PL_RESIDENT) && frame->owner == process->core.id)
			owned[count++] = frame->nr;
	}
	sort_unique(owned, count);
	process_take_stock(process);
	for (u32 i = 0; i < count; i++)
		pl_engine_chown(&sim->engine, &sim_frame(sim, owned[i])->core, &sim->engine.nobody);
	process_leave(sim, process);
	free(owned);
}

void load_finish(struct sim *sim)
{
	struct load_control *load = sim->load;
	int number;

	/* The trace's own ticks go on at their mean rate. */
	if (!sim->period) {
		sim->period = (sim->result.references + load->backlog) /
			      (sim->engine.nobody.vtime ?: 1) ?: 1;
		sim->until_tick = sim->period;
	}
	load->trace_ended = true;
	for (u32 i = 0; i < sim->nr_processes; i++)
		turns_set(&load->done, i, !length(&sim->processes[i]->backlog));

	while (load->backlog) {
		while ((number = turns_next(&load->done, SOURCE_MAX_PROCESSES)) >= 0) {
			turns_set(&load->done, number, false);
			if (sim->processes[number]->joined)
				end_process(sim, sim->processes[number]);
		}
		if (run_another(sim))
			sim_pass_time(sim);
		else
			sim_tick(sim);
	}
	free(load);
}
