/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PAGELAB_SIM_INTERNAL_H
#define PAGELAB_SIM_INTERNAL_H

#include "sim.h"

/* A page's word: its frame's number plus one, or 0, and these. */
#define PAGE_EXISTS	(1U << 31)
#define PAGE_STORED	(1U << 30)
#define PAGE_FRAME	(PAGE_STORED - 1)

/* As many writes as the module lets a policy schedule in one call. */
#define MAX_WRITES	128

struct frame {
	struct pl_frame core;
	u32 id;
	bool predicted;		/* read ahead, and not used yet */
	bool locked;		/* while a readahead makes room */
};

/* Events, first in first out. */
struct queue {
	struct event *events;
	size_t head, tail, room;
};

/**
 * struct process - a process of the trace
 * @core: the engine's view, while @joined
 * @result: so far
 * @joined: it has made a reference, and has not exited
 * @swapped: load control has held it, and its pages are out
 * @backlog: what it has yet to do, for having been held
 * @saved: its working set, for prepaging
 * @frames: under load control, its frames, and some that were
 */
struct process {
	struct pl_member core;
	struct sim_process_result result;
	bool joined;
	bool swapped;
	struct queue backlog;
	struct queue saved;
	struct list_head frames;
};

/**
 * struct sim - one policy at one size
 * @engine: the memory
 * @host: its answers to the engine
 * @model: never NULL
 * @policy: with its parameters
 * @adapted: the same as the engine runs it
 * @observer: or NULL
 * @load: load control, which decides when each event happens; or NULL
 * @result: so far
 * @pages: a word for each page, by number
 * @nr_pages: length of @pages
 * @known: the pages that have been resident since the first sim_find()
 * @ids: the number of each of those
 * @origin: of the current reference
 * @reading_ahead: inside sim_read_ahead()
 * @load_clears_r: the convention, kept at hand for faults
 * @processes: by number
 * @nr_processes: length of @processes
 * @period: references between ticks, or 0 for the trace's own ticks
 * @until_tick: references until the next
 * @writes: frames whose write the policy has scheduled
 * @nr_writes: how many
 */
struct sim {
	struct pl_engine engine;
	struct pl_host_ops host;
	const struct sim_model *model;
	const struct policy_spec *policy;
	struct adapted_policy adapted;
	struct sim_observer *observer;
	struct load_control *load;
	struct sim_result result;
	u32 *pages;
	size_t nr_pages;
	struct pagemap known;
	u32 *ids;
	struct pl_origin origin;
	bool reading_ahead;
	bool load_clears_r;
	struct process **processes;
	u32 nr_processes;
	u64 period;
	u64 until_tick;
	struct frame *writes[MAX_WRITES];
	unsigned int nr_writes;
};

static inline struct frame *sim_frame(struct sim *sim, u32 nr)
{
	return container_of(pl_engine_frame(&sim->engine, nr), struct frame, core);
}

/* play.c */
void sim_play(struct sim *sim, const struct chunk *chunk, size_t first);
void sim_execute(struct sim *sim, const struct event *event);
void sim_tick(struct sim *sim);
void sim_pass_time(struct sim *sim);

/* memory.c */
u32 sim_find(struct sim *sim, u64 page);
struct frame *sim_page_in(struct sim *sim, struct process *process, const struct event *event,
			  unsigned int bits);
void sim_page_out(struct sim *sim, struct frame *frame);

/* prefetch.c */
void sim_read_ahead(struct sim *sim, struct process *process, struct frame *frame);

/* process.c */
void processes_add(struct sim *sim, const struct chunk *chunk);
void processes_finish(struct sim *sim);
void process_join(struct sim *sim, struct process *process);
void process_take_stock(struct process *process);
void process_leave(struct sim *sim, struct process *process);

/* load.c */
struct load_control *load_start(u32 frames);
void load_submit(struct sim *sim, const struct event *event);
void load_tick(struct sim *sim);
void load_took_frame(struct sim *sim, struct process *process, const struct frame *frame);
void load_finish(struct sim *sim);

#endif /* PAGELAB_SIM_INTERNAL_H */
