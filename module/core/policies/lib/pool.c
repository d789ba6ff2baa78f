// SPDX-License-Identifier: GPL-2.0
#include "pool.h"

void pl_pool_init(struct pl_pool *pool, const char *name)
{
	INIT_LIST_HEAD(&pool->frames);
	pool->name = name;
}
EXPORT_SYMBOL_GPL(pl_pool_init);

void pl_pool_append(struct pl_pool *pool, struct pl_frame *frame)
{
	struct pl_pooled *pooled = pl_pooled(frame);

	if (pooled->pool)
		pooled->pool->nr--;
	pooled->pool = pool;
	pool->nr++;
	list_move_tail(&frame->link, &pool->frames);
}
EXPORT_SYMBOL_GPL(pl_pool_append);

void pl_pool_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	pl_pooled(frame)->pool->nr--;
	list_del(&frame->link);
}
EXPORT_SYMBOL_GPL(pl_pool_remove);

struct pl_frame *pl_pool_victim(struct pl_policy *pol, struct pl_pool *pool)
{
	u32 left;

	for (left = pool->nr; left; left--) {
		struct pl_frame *frame = pl_pool_oldest(pool);

		if (pl_evictable(pol, frame))
			return frame;
		list_move_tail(&frame->link, &pool->frames);
	}
	return NULL;
}
EXPORT_SYMBOL_GPL(pl_pool_victim);

struct pl_frame *pl_pools_victim(struct pl_policy *pol, struct pl_pool *first,
				 struct pl_pool *second)
{
	return pl_pool_victim(pol, first) ?: pl_pool_victim(pol, second);
}
EXPORT_SYMBOL_GPL(pl_pools_victim);

struct pl_frame *pl_unused_victim(struct pl_policy *pol, u64 incoming,
				  struct pl_frame *(*choose)(struct pl_policy *, u64),
				  void (*hit)(struct pl_policy *, struct pl_frame *))
{
	struct pl_frame *frame;
	u32 left = pol->nr_frames;

	/* A running program can set R again for ever. */
	while ((frame = choose(pol, incoming)) && left-- && pl_late_hit(pol, frame))
		hit(pol, frame);
	return frame;
}
EXPORT_SYMBOL_GPL(pl_unused_victim);

void pl_mark(struct pl_policy *pol, struct pl_frame *frame)
{
	pl_pooled(frame)->marked = true;
}
EXPORT_SYMBOL_GPL(pl_mark);

bool pl_test_and_clear_mark(struct pl_policy *pol, struct pl_frame *frame)
{
	bool marked = pl_late_hit(pol, frame) || pl_pooled(frame)->marked;

	pl_pooled(frame)->marked = false;
	return marked;
}
EXPORT_SYMBOL_GPL(pl_test_and_clear_mark);

void pl_pool_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	struct pl_pooled *pooled = pl_pooled(frame);

	snprintf(buf, size, "%s%.*s", pooled->pool->name, pooled->marked + pooled->uses, "++++");
}
EXPORT_SYMBOL_GPL(pl_pool_show_frame);
