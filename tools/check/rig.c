// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "rig.h"

#define TICK_REFS	97	/* a prime, so that ticks fall all over the patterns */
#define PHASE_REFS	1500	/* long enough to turn the memory over several times */
#define MAX_WAITS	(4 * RIG_FRAMES)

void rig_fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vdprintf(STDOUT_FILENO, format, args);
	va_end(args);
	_exit(1);
}

static struct rig *to_rig(struct pl_engine *engine)
{
	return container_of(engine, struct rig, engine);
}

static u32 page_of(struct rig *rig, struct pl_frame *frame)
{
	u64 page = frame->page - rig->file;

	if (page >= RIG_PAGES || rig->frame[page] != frame)
		rig_fail("it changed a frame's page, or used a frame that it does not hold");
	return page;
}

static unsigned int sample(struct pl_engine *engine, struct pl_frame *frame)
{
	page_of(to_rig(engine), frame);
	return to_rig(engine)->busy ? PL_R : 0;
}

static bool locked(struct pl_engine *engine, struct pl_frame *frame)
{
	return to_rig(engine)->locked[page_of(to_rig(engine), frame)];
}

static struct pl_frame *neighbour(struct pl_engine *engine, struct pl_frame *frame, int offset)
{
	struct rig *rig = container_of(engine, struct rig, engine);
	u64 page = frame->page - rig->file + offset;

	return page < RIG_PAGES ? rig->frame[page] : NULL;
}

static bool schedule_write(struct pl_engine *engine, struct pl_frame *frame)
{
	return rig_random(to_rig(engine), 8);
}

void rig_start(struct rig *rig, const struct policy_spec *spec, bool exact, u32 frames,
	       size_t padding)
{
	static const struct pl_host_ops host = {
		.sample = sample,
		.locked = locked,
		.neighbour = neighbour,
		.schedule_write = schedule_write,
	};
	int err;

	*rig = (struct rig){ .member = &rig->engine.nobody, .random = 1 };
	err = pl_engine_init(&rig->engine, &host, sizeof(struct pl_frame) + padding, frames) ?:
	      pl_engine_set_policy(&rig->engine, spec->ops, spec->param, exact);
	if (err)
		rig_fail("start() failed with %u frames: %s", frames, strerror(-err));
}

void rig_stop(struct rig *rig)
{
	pl_engine_destroy(&rig->engine);
}

u32 rig_random(struct rig *rig, u32 below)
{
	rig->random = rig->random * GOLDEN_RATIO_64 + 1;
	return (rig->random >> 32) % below;
}

static void release(struct rig *rig, struct pl_frame *frame)
{
	rig->frame[page_of(rig, frame)] = NULL;
	memset(frame->priv, 0xa5, sizeof(frame->priv));
	pl_engine_free(&rig->engine, frame);
}

static void finish_writes(struct rig *rig)
{
	u32 nr;

	for (nr = 0; rig->engine.writes_pending && nr < rig->engine.nr_frames; nr++)
		if (pl_engine_frame(&rig->engine, nr)->flags & PL_WRITING)
			pl_engine_cleaned(&rig->engine, pl_engine_frame(&rig->engine, nr), true);
}

static bool evict(struct rig *rig, struct pl_member *member, u64 incoming)
{
	struct pl_frame *frame;
	u32 waits = 0;

	do {
		frame = pl_engine_victim(&rig->engine, member, incoming);
		if (rig->engine.fallbacks)
			rig_fail("victim() named no frame that could go, though there was one");
		if (waits++ == MAX_WAITS)
			rig_fail("victim() answers PL_WAIT for ever");
		finish_writes(rig);
	} while (frame == PL_WAIT);
	if (!frame)
		return false;
	rig->victims = rig->victims * GOLDEN_RATIO_64 + page_of(rig, frame);
	release(rig, frame);
	return true;
}

bool rig_reclaim(struct rig *rig)
{
	return evict(rig, NULL, PL_NO_PAGE);
}

void rig_discard(struct rig *rig, u32 page)
{
	if (!rig->frame[page])
		return;
	pl_engine_remove(&rig->engine, rig->frame[page], false);
	release(rig, rig->frame[page]);
}

void rig_access(struct rig *rig, u32 page, unsigned int bits)
{
	struct pl_engine *engine = &rig->engine;
	struct pl_frame *frame = rig->frame[page];

	engine->next_use = rig_random(rig, 16) ? rig->refs + 1 + rig_random(rig, 999) : PL_NEVER;
	if (frame) {
		pl_engine_touch(engine, frame, bits);
		return;
	}
	if (bits & PL_R)
		pl_engine_miss(engine, rig->member, rig->file + page);
	while (!(frame = pl_engine_alloc(engine, rig->member)))
		if (!evict(rig, rig->member, rig->file + page))
			return;
	rig->frame[page] = frame;
	pl_engine_insert(engine, frame, rig->member, rig->file + page, bits);
}

static u32 next_page(struct rig *rig)
{
	u32 frames = rig->engine.limit;

	switch (rig->refs / PHASE_REFS % 4) {
	case 0:		/* skewed */
		return rig_random(rig, 1 + rig_random(rig, 3 * frames));
	case 1:		/* a loop */
		return rig->refs % (frames + frames / 2);
	case 2:		/* a hot set and a scan */
		return rig->refs % 2 ? rig_random(rig, frames / 2 + 1) : rig->refs / 2 % RIG_PAGES;
	default:	/* a working set that fits, and drifts */
		return (rig->refs / 16 + rig_random(rig, frames)) % RIG_PAGES;
	}
}

void rig_work(struct rig *rig, u32 refs)
{
	while (refs--) {
		u32 page = next_page(rig);

		rig_access(rig, page, rig_random(rig, 4) ? PL_R : PL_R | PL_M);
		if (++rig->refs % TICK_REFS == 0) {
			rig->member->vtime += 10;
			pl_engine_tick(&rig->engine);
		}
	}
}
