// SPDX-License-Identifier: GPL-2.0
/* The calls into the prefetcher.  One serves all members, whatever the scope. */
#include <uapi/pagelab.h>

#include "internal.h"

int pl_engine_set_prefetcher(struct pl_engine *engine, const struct pl_policy_ops *ops)
{
	const struct pl_policy like = { .max_frames = engine->limit, .capacity = engine->limit };
	struct pl_partition *started;
	int err = pl_partition_start(engine, ops, &like, &started);

	if (err)
		return err;
	pl_partition_stop(&engine->prefetching);
	engine->prefetcher = ops;
	engine->prefetching = started;
	return 0;
}

void pl_engine_prefetch(struct pl_engine *engine, struct pl_prefetch *question)
{
	struct pl_policy *pol = &engine->prefetching->pol;

	pol->capacity = min(question->member->quota ?: engine->limit, pol->max_frames);
	/* Two readaheads can be unused at once: keep them to a quarter of the frames. */
	pol->readahead = min(question->readahead, (question->member->quota ?: engine->limit) / 8);
	pol->sequential = question->sequential;
	pol->origin = question->origin;

	question->nr_runs = 0;
	engine->question = question;
	engine->allowance = pol->readahead;
	if (!question->frame)
		engine->prefetcher->miss(pol, question->page);
	else if (engine->prefetcher->hit)
		engine->prefetcher->hit(pol, question->frame);
	engine->allowance = 0;
}

void pl_engine_wasted(struct pl_engine *engine, struct pl_frame *frame)
{
	if (engine->prefetcher->remove)
		engine->prefetcher->remove(&engine->prefetching->pol, frame, true);
}

bool pl_prefetch(struct pl_policy *pol, u64 first, u32 nr)
{
	struct pl_engine *engine = engine_of(pol);
	struct pl_prefetch *question = engine->question;
	struct pl_run *next;

	nr = min(nr, engine->allowance);
	if (!nr || (first ^ question->page) >> PAGELAB_INDEX_BITS)
		return engine->allowance;

	next = &question->runs[question->nr_runs];
	if (question->nr_runs && next[-1].first + next[-1].nr == first)
		next[-1].nr += nr;
	else
		question->runs[question->nr_runs++] = (struct pl_run){ first, nr };
	engine->allowance = question->nr_runs < PL_PREFETCH_RUNS ? engine->allowance - nr : 0;
	return engine->allowance;
}
EXPORT_SYMBOL_GPL(pl_prefetch);
