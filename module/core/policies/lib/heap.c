// SPDX-License-Identifier: GPL-2.0
#include "heap.h"

int pl_heap_init(struct pl_heap *heap, u32 room)
{
	heap->frames = pl_alloc(room, sizeof(*heap->frames));
	return heap->frames ? 0 : -ENOMEM;
}

void pl_heap_destroy(struct pl_heap *heap)
{
	pl_free(heap->frames);
}

static bool above(struct pl_frame *a, struct pl_frame *b)
{
	return pl_ranked(a)->rank > pl_ranked(b)->rank;
}

static void put(struct pl_frame **frames, struct pl_frame *frame, u32 at)
{
	frames[at] = frame;
	pl_ranked(frame)->at = at;
}

/* Find @frame's place, starting from the hole @at. */
static void sift(struct pl_heap *heap, struct pl_frame *frame, u32 at)
{
	struct pl_frame **frames = heap->frames;
	u32 n = heap->nr, child;

	for (; at && above(frame, frames[(at - 1) / 2]); at = (at - 1) / 2)
		put(frames, frames[(at - 1) / 2], at);
	for (; (child = 2 * at + 1) < n; at = child) {
		child += child + 1 < n && above(frames[child + 1], frames[child]);
		if (!above(frames[child], frame))
			break;
		put(frames, frames[child], at);
	}
	put(frames, frame, at);
}

void pl_heap_add(struct pl_heap *heap, struct pl_frame *frame, u64 rank)
{
	pl_ranked(frame)->rank = rank;
	sift(heap, frame, heap->nr++);
}

void pl_heap_rerank(struct pl_heap *heap, struct pl_frame *frame, u64 rank)
{
	pl_ranked(frame)->rank = rank;
	sift(heap, frame, pl_ranked(frame)->at);
}

void pl_heap_remove(struct pl_heap *heap, struct pl_frame *frame)
{
	struct pl_frame *last = heap->frames[--heap->nr];

	if (last != frame)
		sift(heap, last, pl_ranked(frame)->at);
}

/*
 * A depth-first search that goes down only through locked frames.  Nodes count
 * from 1 here, so the children of a node are twice its number, and one more.
 */
struct pl_frame *pl_heap_victim(struct pl_policy *pol, struct pl_heap *heap)
{
	struct pl_frame *best = NULL;
	u64 node = 1;

	for (;;) {
		struct pl_frame *frame = node <= heap->nr ? heap->frames[node - 1] : NULL;

		if (frame && (!best || above(frame, best))) {
			if (!pl_evictable(pol, frame)) {
				node *= 2;
				continue;
			}
			best = frame;
		}
		while (node % 2)
			node /= 2;
		if (!node)
			return best;
		node++;
	}
}
