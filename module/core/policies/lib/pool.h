/* SPDX-License-Identifier: GPL-2.0 */
/* Counted lists of frames, oldest first, for a policy that has several. */
#ifndef PAGELAB_LIB_POOL_H
#define PAGELAB_LIB_POOL_H

#include <pagelab/policy.h>

struct pl_pool {
	struct list_head frames;
	const char *name;
	u32 nr;
};

/* A frame's private bytes.  All but @pool is the policy's to use. */
struct pl_pooled {
	struct pl_pool *pool;
	u64 stamp:61;
	u64 marked:1;
	u64 uses:2;
};

static inline struct pl_pooled *pl_pooled(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct pl_pooled);
}

static inline bool pl_pool_has(struct pl_pool *pool, struct pl_frame *frame)
{
	return pl_pooled(frame)->pool == pool;
}

static inline struct pl_frame *pl_pool_oldest(struct pl_pool *pool)
{
	return list_first_entry_or_null(&pool->frames, struct pl_frame, link);
}

void pl_pool_init(struct pl_pool *pool, const char *name);

/* Make @frame the newest of @pool, wherever it was. */
void pl_pool_append(struct pl_pool *pool, struct pl_frame *frame);
void pl_pool_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted);

/* The oldest frame that can go, or NULL.  Locked ones are in use, and become the newest. */
struct pl_frame *pl_pool_victim(struct pl_policy *pol, struct pl_pool *pool);

/* The same of @first, or else of @second. */
struct pl_frame *pl_pools_victim(struct pl_policy *pol, struct pl_pool *first,
				 struct pl_pool *second);

/* A victim by the rule @choose, which is asked again after each late hit on its choice. */
struct pl_frame *pl_unused_victim(struct pl_policy *pol, u64 incoming,
				  struct pl_frame *(*choose)(struct pl_policy *, u64),
				  void (*hit)(struct pl_policy *, struct pl_frame *));

/* A hit() that sets the frame's mark, and the hand's test of it. */
void pl_mark(struct pl_policy *pol, struct pl_frame *frame);
bool pl_test_and_clear_mark(struct pl_policy *pol, struct pl_frame *frame);

void pl_pool_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size);

/* Has @frame had a hit that no tick has reported yet? */
static inline bool pl_late_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	return !pol->exact && pl_test_and_clear_reuse(pol, frame);
}

static inline u32 pl_percent(u32 frames, u64 percent)
{
	return min_t(u64, div_u64(frames * percent, 100), U32_MAX);
}

#endif /* PAGELAB_LIB_POOL_H */
