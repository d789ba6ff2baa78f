// SPDX-License-Identifier: GPL-2.0
/* FIFO, but a page goes first if its origin or its neighbours say so. */
#include <lib/pool.h>

static int start(struct pl_policy *pol)
{
	pl_pool_init(pol->data, "all");
	return 0;
}

static void insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct pl_pool *pool = pol->data;

	pl_pool_append(pool, frame);
	if (hash_64(pol->origin.ip + pol->origin.mapping, 1) ||
	    (pol->param[0] && pl_neighbour(pol, frame, -1) && pl_neighbour(pol, frame, 1)))
		list_move(&frame->link, &pool->frames);
}

static struct pl_frame *victim(struct pl_policy *pol, u64 incoming)
{
	return pl_pool_victim(pol, pol->data);
}

PAGELAB_POLICY(by_origin) = {
	.name = "by-origin",
	.data_size = sizeof(struct pl_pool),
	.params = { { "neighbours", "whether they count", 1, 0, 1 } },
	.start = start,
	.insert = insert,
	.victim = victim,
	.remove = pl_pool_remove,
};
