// SPDX-License-Identifier: GPL-2.0
/*
 * What a policy can ask about a frame.  An access reaches the flags at once in
 * the simulator, and in the module only when the page tables are sampled; the
 * answers here are the same either way.
 */
#include "internal.h"

static void sample(struct pl_engine *engine, struct pl_frame *frame)
{
	unsigned int bits;

	if (!engine->host->sample || engine->ticking)
		return;
	bits = engine->host->sample(engine, frame);
	frame->flags |= bits & PL_R ? bits | PL_USED : bits;
}

bool pl_referenced(struct pl_policy *pol, struct pl_frame *frame)
{
	if (!(frame->flags & PL_R))
		sample(engine_of(pol), frame);
	return frame->flags & PL_R;
}
EXPORT_SYMBOL_GPL(pl_referenced);

bool pl_modified(struct pl_policy *pol, struct pl_frame *frame)
{
	if (!(frame->flags & PL_M))
		sample(engine_of(pol), frame);
	return frame->flags & PL_M;
}
EXPORT_SYMBOL_GPL(pl_modified);

bool pl_test_and_clear_referenced(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_engine *engine = engine_of(pol);

	sample(engine, frame);
	if (!(frame->flags & PL_R))
		return false;
	if (frame->flags & PL_USED)
		frame->last_used = pl_engine_owner(engine, frame)->vtime;
	frame->flags &= ~(PL_R | PL_FRESH);
	return true;
}
EXPORT_SYMBOL_GPL(pl_test_and_clear_referenced);

bool pl_test_and_clear_reuse(struct pl_policy *pol, struct pl_frame *frame)
{
	bool fresh = frame->flags & PL_FRESH;

	return pl_test_and_clear_referenced(pol, frame) && !fresh;
}
EXPORT_SYMBOL_GPL(pl_test_and_clear_reuse);

bool pl_evictable(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_engine *engine = engine_of(pol);

	if ((frame->flags & (PL_RESIDENT | PL_WRITING)) != PL_RESIDENT)
		return false;
	return !engine->host->locked || !engine->host->locked(engine, frame);
}
EXPORT_SYMBOL_GPL(pl_evictable);

u32 pl_frame_age(struct pl_policy *pol, struct pl_frame *frame)
{
	return (u32)pl_engine_owner(engine_of(pol), frame)->vtime - frame->last_used;
}
EXPORT_SYMBOL_GPL(pl_frame_age);

struct pl_frame *pl_neighbour(struct pl_policy *pol, struct pl_frame *frame, int offset)
{
	struct pl_engine *engine = engine_of(pol);

	if (!engine->host->neighbour || engine->restarting)
		return NULL;
	frame = engine->host->neighbour(engine, frame, offset);
	return frame && (frame->flags & PL_RESIDENT) && policy_of(engine, frame) == pol ? frame : NULL;
}
EXPORT_SYMBOL_GPL(pl_neighbour);

bool pl_schedule_write(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_engine *engine = engine_of(pol);

	if (!engine->host->schedule_write || engine->ticking || !pl_evictable(pol, frame) ||
	    !pl_modified(pol, frame) || !engine->host->schedule_write(engine, frame))
		return false;
	frame->flags |= PL_WRITING;
	engine->writes_pending++;
	return true;
}
EXPORT_SYMBOL_GPL(pl_schedule_write);

u32 pl_writes_pending(struct pl_policy *pol)
{
	return engine_of(pol)->writes_pending;
}
EXPORT_SYMBOL_GPL(pl_writes_pending);
