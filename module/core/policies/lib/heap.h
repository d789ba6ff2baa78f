/* SPDX-License-Identifier: GPL-2.0 */
/* Frames in a binary heap, for a policy that ranks them and evicts the highest. */
#ifndef PAGELAB_LIB_HEAP_H
#define PAGELAB_LIB_HEAP_H

#include <pagelab/policy.h>

struct pl_heap {
	struct pl_frame **frames;
	u32 nr;
};

/* A frame's private bytes.  Its link stays the policy's. */
struct pl_ranked {
	u64 rank;
	u32 at;
};

static inline struct pl_ranked *pl_ranked(struct pl_frame *frame)
{
	return pl_frame_priv(frame, struct pl_ranked);
}

int pl_heap_init(struct pl_heap *heap, u32 room);
void pl_heap_destroy(struct pl_heap *heap);

void pl_heap_add(struct pl_heap *heap, struct pl_frame *frame, u64 rank);
void pl_heap_rerank(struct pl_heap *heap, struct pl_frame *frame, u64 rank);
void pl_heap_remove(struct pl_heap *heap, struct pl_frame *frame);

/* The frame of the highest rank that can go, or NULL. */
struct pl_frame *pl_heap_victim(struct pl_policy *pol, struct pl_heap *heap);

#endif /* PAGELAB_LIB_HEAP_H */
