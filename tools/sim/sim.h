/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The simulator: a host for the engine, as the module is, whose pages have no
 * contents and whose writes take no time.  It behaves as an arena does with the
 * timer and the daemon off.  What fails here ends the program.
 */
#ifndef PAGELAB_SIM_SIM_H
#define PAGELAB_SIM_SIM_H

#include <pagelab/engine.h>

#include "conventions.h"
#include "policy/registry.h"
#include "source.h"

struct exercise;

#define SIM_TICK_TRACE		U64_MAX
#define SIM_MAX_SETTINGS	64

/**
 * struct sim_model - what is simulated besides the policy; all zero for the defaults
 * @exact: show the policy every reference.  That is also so if there are no
 *	ticks to sample at, from @tick or from the trace
 * @tick: references between ticks, or SIM_TICK_TRACE for the trace's own.  0 is
 *	the trace's own if it has any, and else as many references as frames
 * @conventions: of the course
 * @scope: of replacement
 * @proportional: local quotas follow the number of pages that each has used
 * @load_control: hold processes to end thrashing
 * @no_prepage: do not bring a resumed process's working set back
 * @readahead: most pages to read ahead
 * @prefetcher: that names them; NULL for an arena's default
 * @quotas: those set by hand
 * @nr_quotas: how many
 * @tunables: values for u32 fields of the engine
 * @nr_tunables: how many
 * @start: the memory to start from, or NULL for an empty one.  The trace must be one
 *	chunk, and begin with its pages as exercise_string() has them
 */
struct sim_model {
	bool exact;
	u64 tick;
	struct conventions conventions;
	enum pl_scope scope;
	bool proportional;
	bool load_control;
	bool no_prepage;
	u32 readahead;
	const struct pl_policy_ops *prefetcher;
	struct {
		u32 pid, frames;
	} quotas[SIM_MAX_SETTINGS];
	unsigned int nr_quotas;
	struct {
		size_t offset;
		u32 value;
	} tunables[SIM_MAX_SETTINGS];
	unsigned int nr_tunables;
	const struct exercise *start;
};

/* Whether ticks change the outcome, even for a policy that ignores them. */
static inline bool sim_model_needs_ticks(const struct sim_model *model)
{
	return model->scope == PL_SCOPE_PFF || model->load_control ||
	       model->conventions.tick_clears_r;
}

/**
 * struct sim_result - what a run came to
 * @references: reads and writes
 * @faults: those that found the page not resident
 * @page_ins: pages read back after a write-back, prepaged ones included
 * @writebacks: modified pages written, at eviction or ahead of it
 * @prepaged: pages brought in for a resumed process
 * @prefetched: pages that the prefetcher had read
 * @prefetch_used: those of them that were used before they left
 * @holds: times that load control swapped a process out
 * @thrashing_ticks: ticks at which some process thrashed
 */
struct sim_result {
	u64 references;
	u64 faults;
	u64 page_ins;
	u64 writebacks;
	u64 prepaged;
	u64 prefetched;
	u64 prefetch_used;
	u64 holds;
	u64 thrashing_ticks;
};

/* A process at the end of the trace, or when it exited. */
struct sim_process_result {
	u32 pid;
	u32 resident, working_set, quota;
	u64 references, faults, holds;
};

/* For views of a run.  Every call is optional, and comes from one thread at a time. */
struct sim_observer {
	/* The memory that the model starts from is in place. */
	void (*start)(struct sim_observer *self, struct pl_engine *engine);
	/* The policy says this of the page in @frame; see pl_explain(). */
	void (*explain)(struct sim_observer *self, const struct pl_frame *frame, const char *text);
	/* The page in @frame leaves it, during reference number @reference. */
	void (*evict)(struct sim_observer *self, u64 reference, const struct pl_frame *frame);
	/* A reference, tick or discard is over. */
	void (*step)(struct sim_observer *self, struct pl_engine *engine,
		     const struct event *event, bool fault);
	void (*process)(struct sim_observer *self, const struct sim_process_result *result);
};

struct sim_config {
	const struct policy_spec *policy;
	u32 frames;
	const struct sim_model *model;		/* may be NULL */
	struct sim_observer *observer;		/* may be NULL */
};

struct sim_job {
	struct sim_config config;
	struct sim_result result;
};

/* Every job over @source, which is read once, on @threads threads or, with 0, on every CPU. */
void sim_run(struct source *source, struct sim_job *jobs, size_t count, unsigned int threads);

/* One run over a trace in memory. */
void sim_trace(const struct sim_config *config, const struct trace_ref *refs, size_t count,
	       struct sim_result *result);

/* What sim_run() is made of.  @has_ticks is the source's. */
struct sim *sim_start(const struct sim_config *config, bool has_ticks);
void sim_feed(struct sim *sim, const struct chunk *chunk);
void sim_finish(struct sim *sim, struct sim_result *result);

/* LRU as hardware would keep it.  They choose the victims that "lru" does, slowly. */
#define LRU_MATRIX_MAX_FRAMES	4096	/* the matrix then takes 2M */
extern const struct pl_policy_ops lru_counter_form, lru_matrix_form;

#endif /* PAGELAB_SIM_SIM_H */
