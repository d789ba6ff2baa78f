// SPDX-License-Identifier: GPL-2.0
/* One run: setting it up, giving it the trace, and taking its result. */
#include <stdlib.h>

#include "base/util.h"
#include "internal.h"
#include "start.h"

static bool schedule_write(struct pl_engine *engine, struct pl_frame *frame)
{
	struct sim *sim = container_of(engine, struct sim, engine);

	if (sim->nr_writes == MAX_WRITES)
		return false;
	sim->writes[sim->nr_writes++] = container_of(frame, struct frame, core);
	return true;
}

static __printf(3, 4) void explain(struct pl_policy *pol, struct pl_frame *frame,
				   const char *format, ...)
{
	struct pl_engine *engine = container_of(pol, struct pl_partition, pol)->engine;
	struct sim_observer *observer = container_of(engine, struct sim, engine)->observer;
	char text[512];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	observer->explain(observer, frame, text);
}

static bool locked(struct pl_engine *engine, struct pl_frame *frame)
{
	return container_of(frame, struct frame, core)->locked;
}

static struct pl_frame *neighbour(struct pl_engine *engine, struct pl_frame *frame, int offset)
{
	struct sim *sim = container_of(engine, struct sim, engine);
	u32 id = sim_find(sim, frame->page + offset);
	u32 nr = id == PAGEMAP_MAX ? 0 : sim->pages[id] & PAGE_FRAME;

	return nr ? pl_engine_frame(engine, nr - 1) : NULL;
}

/* Give the frame of an exercise's row its page, which is event @nr. */
static void place_row(struct sim *sim, const struct chunk *chunk, u32 nr)
{
	const struct exercise_row *row = &sim->model->start->rows[nr];
	struct pl_member *owner = &sim->processes[0]->core;
	struct pl_policy *pol = pl_engine_policy(&sim->engine, owner);
	struct frame *frame = sim_frame(sim, nr);
	u64 counter;

	if (sim->policy->ops->flags & PL_POLICY_COUNTER) {
		counter = start_counter(row, sim->policy);
		pol->counter = &counter;
	}
	if (chunk->next_use)
		sim->engine.next_use = chunk->next_use[nr];
	frame->id = chunk->events[nr].id;
	sim->pages[frame->id] = PAGE_EXISTS | (nr + 1);
	pl_engine_insert(&sim->engine, &frame->core, owner, chunk->events[nr].page,
			 (row->referenced ? PL_R : 0) | (row->modified ? PL_M : 0));
	pol->counter = NULL;
	frame->core.flags &= ~PL_FRESH;
	frame->core.last_used = row->used;
}

/* Fill the memory from the model's table.  Returns how many events that stands for. */
static u32 place_exercise(struct sim *sim, const struct chunk *chunk)
{
	const struct exercise *exercise = sim->model->start;
	struct process *process = sim->processes[0];
	u32 count = exercise->nr_rows, order[EXERCISE_MAX_ROWS], i;
	bool tick_first = count < chunk->count && chunk->events[count].kind == TRACE_TICK;

	process_join(sim, process);
	process->core.size = count;
	process->core.vtime = start_time(exercise, tick_first);
	sim->engine.nobody.vtime = process->core.vtime;
	for (i = 0; i < count; i++)
		pl_engine_alloc(&sim->engine, &process->core);
	start_order(sim->model, sim->policy, order);
	for (i = 0; i < count; i++)
		place_row(sim, chunk, order[i]);
	if (sim->observer && sim->observer->start)
		sim->observer->start(sim->observer, &sim->engine);
	return count;
}

void sim_feed(struct sim *sim, const struct chunk *chunk)
{
	extend_array(sim->pages, &sim->nr_pages, chunk->nr_pages);
	processes_add(sim, chunk);
	sim_play(sim, chunk, sim->model->start ? place_exercise(sim, chunk) : 0);
}

static void configure(struct pl_engine *engine, const struct sim_model *model)
{
	unsigned int i;

	engine->proportional = model->proportional;
	for (i = 0; i < model->nr_tunables; i++)
		*(u32 *)((char *)engine + model->tunables[i].offset) = model->tunables[i].value;
	if (engine->pff_low > engine->pff_high)
		die("pff_low, %u, is above pff_high, %u; set both", engine->pff_low,
		    engine->pff_high);
	pl_engine_set_load_control(engine, model->load_control);
}

struct sim *sim_start(const struct sim_config *config, bool has_ticks)
{
	static const struct sim_model defaults;
	const struct sim_model *model = config->model ?: &defaults;
	const struct policy_spec *policy = config->policy;
	bool explained = config->observer && config->observer->explain;
	bool sampled = model->tick || has_ticks;
	struct sim *sim = xcalloc(1, sizeof(*sim));
	int err;

	sim->model = model;
	sim->policy = policy;
	sim->load_clears_r = model->conventions.load_clears_r;
	conventions_adapt(&model->conventions, policy->ops, &sim->adapted);
	sim->observer = config->observer;
	sim->load = model->load_control ? load_start(config->frames) : NULL;
	if (!sampled)
		sim->period = config->frames;
	else if (model->tick != SIM_TICK_TRACE)
		sim->period = model->tick;
	sim->until_tick = sim->period;

	if (!policy->ops->victim)
		die("%s is in BPF, which only the module runs; pagelab replay takes the same options",
		    policy->label);
	sim->host = (struct pl_host_ops){
		.locked = model->readahead ? locked : NULL,
		.neighbour = neighbour,
		.schedule_write = schedule_write,
		.explain = explained ? explain : NULL,
	};
	err = pl_engine_init(&sim->engine, &sim->host, sizeof(struct frame), config->frames);
	/* A policy that knows the future is the measure for the others, and reads only on demand. */
	if (!err && model->readahead && !(policy->ops->flags & PL_POLICY_FUTURE)) {
		sim_find(sim, 0);
		err = pl_engine_set_prefetcher(&sim->engine,
					       model->prefetcher ?: prefetcher_parse("sequential"));
	}
	if (!err) {
		configure(&sim->engine, model);
		err = pl_engine_set_scope(&sim->engine, model->scope);
	}
	if (!err)
		err = pl_engine_set_policy(&sim->engine, &sim->adapted.ops, policy->param,
					   model->exact || !sampled);
	if (err)
		die("%s cannot start with %u frames: %s", policy->label, config->frames,
		    strerror(-err));
	return sim;
}

void sim_finish(struct sim *sim, struct sim_result *result)
{
	u32 i;

	if (sim->load)
		load_finish(sim);
	processes_finish(sim);
	sim->result.thrashing_ticks = sim->engine.load.thrashing_ticks;
	*result = sim->result;
	if (sim->engine.fallbacks)
		note("%s named no usable victim %llu times with %u frames; the first frame went instead",
		     sim->engine.ops->name, sim->engine.fallbacks, sim->engine.limit);

	pl_engine_destroy(&sim->engine);
	for (i = 0; i < sim->nr_processes; i++) {
		free(sim->processes[i]->backlog.events);
		free(sim->processes[i]->saved.events);
		free(sim->processes[i]);
	}
	free(sim->processes);
	free(sim->pages);
	free(sim->ids);
	pagemap_free(&sim->known);
	free(sim);
}
