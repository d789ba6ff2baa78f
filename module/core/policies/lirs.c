// SPDX-License-Identifier: GPL-2.0
/*
 * LIRS (Jiang and Zhang, SIGMETRICS 2002): most frames go to LIR pages, those
 * whose last two uses were closest together.  The rest are a queue of HIR pages,
 * from which victims come.  An HIR page, resident or ghost, that is used again
 * while its last use is more recent than the oldest LIR page's takes that page's
 * place.
 *
 * The paper keeps all three kinds on one stack, pruned to end in an LIR page.
 * Here a use stamps its page, and to be on the stack is to have a later stamp
 * than the oldest LIR page.
 */
#include "lib/ghosts.h"
#include "lib/pool.h"

enum { HIR, GHOSTS };

struct lirs {
	struct pl_ghosts ghosts;
	struct pl_pool lir, hir;
	u64 now;
};

static int lirs_start(struct pl_policy *pol)
{
	struct lirs *lirs = pol->data;

	pl_pool_init(&lirs->lir, "LIR");
	pl_pool_init(&lirs->hir, "HIR");
	return pl_ghosts_init(&lirs->ghosts, pl_percent(pol->max_frames, pol->param[GHOSTS]));
}

static u32 lir_share(struct pl_policy *pol)
{
	u32 hir = max(pl_percent(pol->capacity, pol->param[HIR]), 2U);

	return pol->capacity > hir ? pol->capacity - hir : 1;
}

static bool on_stack(struct lirs *lirs, u64 stamp)
{
	struct pl_frame *bottom = pl_pool_oldest(&lirs->lir);

	return !bottom || stamp > pl_pooled(bottom)->stamp;
}

/* A ghost has only the low half of its stamp. */
static bool ghost_on_stack(struct lirs *lirs, u32 stamp)
{
	return on_stack(lirs, lirs->now - (u32)(lirs->now - stamp));
}

static void use(struct pl_policy *pol, struct pl_frame *frame, bool low_recency)
{
	struct lirs *lirs = pol->data;
	u32 share = lir_share(pol);

	pl_pooled(frame)->stamp = ++lirs->now;
	pl_pool_append(low_recency || lirs->lir.nr < share ? &lirs->lir : &lirs->hir, frame);
	while (lirs->lir.nr > share)
		pl_pool_append(&lirs->hir, pl_pool_oldest(&lirs->lir));
}

static void lirs_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct lirs *lirs = pol->data;
	u32 stamp;

	use(pol, frame,
	    pl_ghosts_take(&lirs->ghosts, frame->page, &stamp) && ghost_on_stack(lirs, stamp));
}

static void lirs_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct lirs *lirs = pol->data;
	u64 stamp = pl_pooled(frame)->stamp;

	/* References in a row to one page are one use. */
	if (stamp != lirs->now || !pol->exact)
		use(pol, frame, pl_pool_has(&lirs->lir, frame) || on_stack(lirs, stamp));
}

static struct pl_frame *front_of_queue(struct pl_policy *pol, u64 incoming)
{
	struct lirs *lirs = pol->data;

	return pl_pools_victim(pol, &lirs->hir, &lirs->lir);
}

static struct pl_frame *lirs_victim(struct pl_policy *pol, u64 incoming)
{
	return pl_unused_victim(pol, incoming, front_of_queue, lirs_hit);
}

static void lirs_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct lirs *lirs = pol->data;
	u64 stamp = pl_pooled(frame)->stamp;

	if (evicted && on_stack(lirs, stamp)) {
		pl_ghosts_add(&lirs->ghosts, 0, frame->page, stamp);
		pl_ghosts_trim(&lirs->ghosts, 0, pl_percent(pol->capacity, pol->param[GHOSTS]));
	}
	pl_pool_remove(pol, frame, evicted);
}

static void lirs_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct lirs *lirs = pol->data;

	snprintf(buf, size, "lir %u\nhir %u\nghosts %u\n", lirs->lir.nr, lirs->hir.nr,
		 lirs->ghosts.nr[0]);
}

PAGELAB_POLICY(lirs) = {
	.name = "lirs",
	.summary = "keeps the pages whose last two uses were closest together",
	.data_size = sizeof(struct lirs),
	.params = {
		[HIR] = { "hir", "the HIR queue's share of the frames, in percent", 1, 1, 99 },
		[GHOSTS] = { "ghosts", "most ghosts, in percent of the frames", 200, 1, 10000 },
	},
	.start = lirs_start,
	.stop = pl_ghosts_stop,
	.miss = pl_ghosts_miss,
	.insert = lirs_insert,
	.hit = lirs_hit,
	.victim = lirs_victim,
	.remove = lirs_remove,
	.show_frame = pl_pool_show_frame,
	.show = lirs_show,
};
