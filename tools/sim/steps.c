// SPDX-License-Identifier: GPL-2.0
/*
 * Watch a run, and make a struct step of each event.  Its sentences come from two
 * places: the policy says why it chose, and this file tells the rest.
 */
#include <stdlib.h>

#include "base/util.h"
#include "start.h"
#include "step.h"
#include "steps.h"

#define MOST_STEPS	10000	/* each is a column, and all are kept in memory */
#define MOST_DRAWN	100000	/* frames in a report, over all steps and runs */

/**
 * struct watch - a run being watched
 * @observer: for the simulator
 * @view: where the steps go
 * @config: of the run
 * @trace: for the names of pages
 * @pids: by process number, or NULL if there is one process
 * @show_ticks: they matter to this run
 * @explain: make sentences
 * @explained: the frame that the policy last spoke of in this step
 * @step: the one under way
 */
struct watch {
	struct sim_observer observer;
	struct step_view *view;
	const struct sim_config *config;
	const struct trace *trace;
	const u32 *pids;
	bool show_ticks;
	bool explain;
	const struct pl_frame *explained;
	struct step step;
};

static struct watch *to_watch(struct sim_observer *observer)
{
	return container_of(observer, struct watch, observer);
}

static __printf(2, 3) void say(struct watch *watch, const char *format, ...)
{
	struct step *step = &watch->step;
	va_list args;

	if (!watch->explain)
		return;
	grow_array(step->sentences, step->nr_sentences);
	va_start(args, format);
	if (vasprintf(&step->sentences[step->nr_sentences++], format, args) < 0)
		die("out of memory");
	va_end(args);
}

/* The sentence just said goes before the others of its step. */
static void put_first(struct step *step)
{
	size_t at;

	for (at = step->nr_sentences; at > 1; at--)
		swap(step->sentences[at - 1], step->sentences[at - 2]);
}

static bool shows_time(const struct watch *watch)
{
	return watch->config->model->start && start_is_timed(watch->config->policy);
}

static void inspect(const struct watch *watch, struct pl_engine *engine, u32 nr)
{
	struct pl_frame *frame = pl_engine_frame(engine, nr);
	struct step_frame *shown = &watch->step.frames[nr];
	const struct pl_policy_ops *ops = engine->ops;
	struct pl_policy *pol;
	size_t length;

	if (!(frame->flags & PL_RESIDENT))
		return;
	pol = pl_engine_policy(engine, pl_engine_owner(engine, frame));
	trace_page_name(watch->trace, frame->page, shown->page);
	shown->referenced = frame->flags & PL_R;
	shown->modified = frame->flags & PL_M;
	shown->hand = ops->hand && ops->hand(pol) == frame;
	if (ops->show_frame)
		ops->show_frame(pol, frame, shown->state, sizeof(shown->state));
	length = strlen(shown->state);
	if (shows_time(watch))
		snprintf(shown->state + length, sizeof(shown->state) - length, " used=%u",
			 frame->last_used);
}

static void inspect_all(const struct watch *watch, struct pl_engine *engine)
{
	u32 nr;

	for (nr = 0; nr < watch->config->frames; nr++)
		inspect(watch, engine, nr);
}

/* Show the step, and get ready for the next. */
static void publish(struct watch *watch, bool show)
{
	struct step *step = &watch->step;

	if (show)
		watch->view->add(watch->view, step);
	while (step->nr_sentences)
		free(step->sentences[--step->nr_sentences]);
	free(step->label);
	free(step->evicted);
	*step = (struct step){
		.number = step->number,
		.frames = step->before,
		.before = step->frames,
		.sentences = step->sentences,
	};
	memset(step->frames, 0, watch->config->frames * sizeof(*step->frames));
	watch->explained = NULL;
}

static void say_plainly(void *watch, const char *sentence)
{
	say(watch, "%s", sentence);
}

static void on_start(struct sim_observer *self, struct pl_engine *engine)
{
	struct watch *watch = to_watch(self);

	start_describe(watch->config->model, watch->config->policy, say_plainly, watch);
	watch->step.event = "start";
	watch->step.label = xstrdup("start");
	inspect_all(watch, engine);
	publish(watch, true);
}

static void on_explain(struct sim_observer *self, const struct pl_frame *frame, const char *text)
{
	struct watch *watch = to_watch(self);
	char name[TRACE_NAME_MAX];

	say(watch, "Page %s %s.", trace_page_name(watch->trace, frame->page, name), text);
	watch->explained = frame;
}

static void on_evict(struct sim_observer *self, u64 reference, const struct pl_frame *frame)
{
	struct watch *watch = to_watch(self);
	const struct pl_policy_ops *ops = watch->config->policy->ops;
	char *name = watch->step.frames[frame->nr].lost, *earlier = watch->step.evicted;
	bool dirty = frame->flags & PL_M;

	trace_page_name(watch->trace, frame->page, name);
	watch->step.evicted = xasprintf("%s %s%s", earlier ?: "", name, dirty ? "w" : "");
	free(earlier);

	if (watch->explained != frame && watch->config->model->load_control)
		say(watch, "Page %s is chosen by %s, or by load control.", name, ops->name);
	else if (watch->explained != frame)
		say(watch, "Page %s is chosen by %s%s%s.", name, ops->name, ops->summary ? ": " : "",
		    ops->summary ?: "");
	say(watch, dirty ? "Page %s is evicted, and written back because M is set." :
			   "Page %s is evicted; it is clean, so nothing is written.", name);
}

static void tell_tick(struct watch *watch, struct pl_engine *engine)
{
	const struct step *step = &watch->step;
	u32 nr;

	if (shows_time(watch))
		say(watch, "The clock ticks, at time %llu.", engine->nobody.vtime);
	else
		say(watch, "The clock ticks.");
	put_first(&watch->step);
	for (nr = 0; nr < watch->config->frames; nr++) {
		const struct step_frame *now = &step->frames[nr], *was = &step->before[nr];
		const char *r = !was->referenced ? "has R clear" :
				now->referenced ? "has R set" : "had R set, which is cleared";

		if (!*now->page || strcmp(now->page, was->page))
			continue;
		if (strcmp(now->state, was->state))
			say(watch, "Page %s %s: %s becomes %s.", now->page, r, was->state, now->state);
		else if (now->referenced != was->referenced)
			say(watch, "Page %s %s.", now->page, r);
	}
}

static void tell_reference(struct watch *watch, struct pl_engine *engine, const struct event *event)
{
	const char *verb = event->kind == TRACE_WRITE ? "written" : "read";
	const char *bits = event->kind == TRACE_WRITE ? "R and M" : "R";
	struct step *step = &watch->step;
	u32 nr = 0;

	while (!*step->frames[nr].page || pl_engine_frame(engine, nr)->page != event->page)
		nr++;
	step->frames[nr].touched = true;
	if (step->fault) {
		say(watch, "Page %s is %s, and is not in memory: a fault.", step->page, verb);
		put_first(step);
		if (!watch->config->model->conventions.load_clears_r)
			say(watch, "Page %s is loaded into frame %u, with %s set.", step->page, nr, bits);
		else
			say(watch, "Page %s is loaded into frame %u, with R clear%s.", step->page, nr,
			    event->kind == TRACE_WRITE ? " and M set" : "");
	} else {
		say(watch, "Page %s is %s in frame %u: a hit, which sets %s.", step->page, verb, nr,
		    bits);
		put_first(step);
	}
}

static char *label_of(const struct watch *watch, const struct event *event)
{
	const char *name = watch->step.page;
	char pid[16] = "";

	if (!name)
		return xstrdup("tick");
	if (watch->pids && !strchr(name, ':'))
		snprintf(pid, sizeof(pid), "@%u", watch->pids[event->process]);
	return xasprintf("%s%s%s", name, pid,
			 event->kind == TRACE_WRITE ? "w" : event->kind == TRACE_DISCARD ? "!" : "");
}

static void on_step(struct sim_observer *self, struct pl_engine *engine, const struct event *event,
		    bool fault)
{
	static const char *const events[] = {
		[TRACE_READ] = "read", [TRACE_WRITE] = "write",
		[TRACE_TICK] = "tick", [TRACE_DISCARD] = "discard",
	};
	struct watch *watch = to_watch(self);
	bool show = event->kind != TRACE_TICK || watch->show_ticks;
	struct step *step = &watch->step;
	char name[TRACE_NAME_MAX];

	inspect_all(watch, engine);
	step->number += show;
	step->event = events[event->kind];
	if (event->kind != TRACE_TICK)
		step->page = trace_page_name(watch->trace, event->page, name);
	step->label = label_of(watch, event);
	step->fault = fault;

	if (event->kind == TRACE_TICK)
		tell_tick(watch, engine);
	else if (event->kind == TRACE_DISCARD)
		say(watch, "Page %s ceases to exist, and gives up its frame if it has one.", name);
	else
		tell_reference(watch, engine, event);
	publish(watch, show);
}

static void run_job(const struct source *source, const struct chunk *chunk, struct sim_job *job,
		    struct step_view *view, bool explain)
{
	const struct sim_model *model = job->config.model;
	struct sim_config config = job->config;
	struct watch watch = {
		.observer = {
			.start = on_start, .explain = on_explain, .evict = on_evict, .step = on_step,
		},
		.view = view,
		.config = &config,
		.trace = source->trace,
		.pids = chunk->nr_processes > 1 ? chunk->pids : NULL,
		.show_ticks = config.policy->ops->tick || source->has_ticks || model->tick ||
			      sim_model_needs_ticks(model),
		.explain = explain,
		.step.frames = xcalloc(config.frames, sizeof(struct step_frame)),
		.step.before = xcalloc(config.frames, sizeof(struct step_frame)),
	};
	struct sim *sim;

	config.observer = &watch.observer;
	sim = sim_start(&config, source->has_ticks);
	view->begin(view, &config);
	sim_feed(sim, chunk);
	sim_finish(sim, &job->result);
	view->end(view, &job->result);

	publish(&watch, false);
	free(watch.step.frames);
	free(watch.step.before);
	free(watch.step.sentences);
}

static void show_all(const struct source *source, const struct chunk *chunk, struct sim_job *jobs,
		     size_t count, struct step_view *view, bool explain)
{
	size_t i;

	for (i = 0; i < count; i++)
		run_job(source, chunk, &jobs[i], view, explain);
	view->close(view);
}

void steps_print(struct source *source, struct sim_job *jobs, size_t count,
		 const struct steps_options *options)
{
	struct chunk chunk;
	u64 frames = 0;
	size_t i;

	for (i = 0; i < count; i++) {
		if (jobs[i].config.frames > STEP_MAX_FRAMES)
			die_usage("--steps shows at most %d frames; see --victims", STEP_MAX_FRAMES);
		frames += jobs[i].config.frames;
	}
	if (source->whole) {
		source_load(source);
		source_next(source, &chunk);
	}
	if (!source->whole || chunk.count > MOST_STEPS)
		die_usage("--steps shows at most %d references; see --victims", MOST_STEPS);
	if (options->report && frames * chunk.count > MOST_DRAWN)
		die_usage("--steps --report draws at most %d frames over all steps and policies, and this takes %llu",
			  MOST_DRAWN, frames * chunk.count);

	if (options->report)
		show_all(source, &chunk, jobs, count, step_view_page(options->report), true);
	show_all(source, &chunk, jobs, count, options->format == TABLE_TEXT ? step_view_text() :
		 step_view_rows(options->format, options->explain), options->explain);
}
