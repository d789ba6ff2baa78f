// SPDX-License-Identifier: GPL-2.0
/* The frame table, which grows a chunk at a time so that frames never move. */
#include "internal.h"

/* Times are in milliseconds of CPU time, and rates in faults for a second of it. */
#define DEFAULT_WS_WINDOW	100
#define DEFAULT_PFF_LOW		20
#define DEFAULT_PFF_HIGH	200
#define DEFAULT_TURN		1000
#define DEFAULT_THRASH_RATE	1000

static u32 chunks_for(u32 frames)
{
	return DIV_ROUND_UP((u64)frames, PL_CHUNK_FRAMES);
}

static int grow(struct pl_engine *engine, u32 frames)
{
	u32 have = chunks_for(engine->nr_frames), want = chunks_for(frames), i;
	void **chunks = pl_alloc(want, sizeof(*chunks));

	if (!chunks)
		return -ENOMEM;
	for (i = 0; i < want; i++) {
		chunks[i] = i < have ? engine->chunks[i] :
				       pl_alloc(PL_CHUNK_FRAMES, engine->frame_size);
		if (chunks[i])
			continue;
		while (i-- > have)
			pl_free(chunks[i]);
		pl_free(chunks);
		return -ENOMEM;
	}
	pl_free(engine->chunks);
	engine->chunks = chunks;

	for (i = engine->nr_frames; i < frames; i++) {
		struct pl_frame *frame = pl_engine_frame(engine, i);

		frame->nr = i;
		list_add_tail(&frame->link, &engine->free);
	}
	engine->nr_frames = frames;
	return 0;
}

int pl_engine_resize(struct pl_engine *engine, u32 limit)
{
	struct pl_policy *pol = engine->ops ? &engine->common->pol : NULL;
	int err = limit > engine->nr_frames ? grow(engine, limit) : 0;

	/* A restart costs the policy its history, so it is only for a real misfit. */
	if (!err && pol && (limit > pol->max_frames || limit < pol->max_frames / 4))
		err = pl_engine_restart(engine, engine->ops, engine->param, engine->exact,
					engine->scope, limit);
	if (err)
		return err;
	engine->limit = limit;
	/* If this fails, the old tables go on serving. */
	if (engine->prefetcher && limit / 2 >= engine->prefetching->pol.max_frames)
		pl_engine_set_prefetcher(engine, engine->prefetcher);
	pl_quotas_reset(engine);
	return 0;
}

/* The engine must be destroyed even if this fails. */
int pl_engine_init(struct pl_engine *engine, const struct pl_host_ops *host,
		   size_t frame_size, u32 limit)
{
	static const struct pl_host_ops no_host;

	*engine = (struct pl_engine){
		.host = host ?: &no_host,
		.frame_size = frame_size,
		.next_use = PL_NEVER,
		.ws_window = DEFAULT_WS_WINDOW,
		.pff_low = DEFAULT_PFF_LOW,
		.pff_high = DEFAULT_PFF_HIGH,
		.load = { .turn = DEFAULT_TURN, .thrash_rate = DEFAULT_THRASH_RATE },
	};
	INIT_LIST_HEAD(&engine->free);
	engine->members = pl_alloc(1, sizeof(*engine->members));
	if (!engine->members)
		return -ENOMEM;
	engine->members[engine->nr_ids++] = &engine->nobody;
	return pl_engine_resize(engine, limit);
}

void pl_engine_destroy(struct pl_engine *engine)
{
	u32 i;

	pl_partitions_stop(engine);
	pl_partition_stop(&engine->prefetching);
	for (i = 0; i < chunks_for(engine->nr_frames); i++)
		pl_free(engine->chunks[i]);
	pl_free(engine->chunks);
	pl_free(engine->members);
	pl_free(engine->donors);
	memset(engine, 0, sizeof(*engine));
}
