// SPDX-License-Identifier: GPL-2.0
/*
 * Each reference takes the next slot of a time line, and gives up its page's last
 * one.  The depth of a page is then the number of taken slots from its own on,
 * which a Fenwick tree counts.  When the slots run out, the taken ones are moved
 * together, so that memory follows the pages and not the references.
 *
 * A discarded page leaves a hole in the stack, as it leaves a free frame in each
 * memory that held it.  A reference from below the top hole fills that hole, and
 * leaves one where it came from.
 */
#include <stdlib.h>

#include "base/util.h"
#include "stack.h"

#define VACANT		U32_MAX
#define HOLE		(U32_MAX - 1)
#define SPARE_SLOTS	1024	/* so that a shallow stack is seldom compacted */

/* Slots are numbered from 1. */
struct stack {
	u32 *tree;
	u32 *holder;		/* of each slot: a page's number, HOLE or VACANT */
	u32 nr_slots, now, depth;
	u32 *slot;		/* of each page, or 0 */
	size_t nr_pages;
	u32 *holes;		/* their slots, as a max-heap */
	size_t nr_holes, room_for_holes;
};

static void tree_add(struct stack *stack, size_t slot, int change)
{
	for (; slot <= stack->nr_slots; slot += slot & -slot)
		stack->tree[slot] += change;
	stack->depth += change;
}

static u32 depth_of(const struct stack *stack, u32 slot)
{
	u32 below = 0;

	for (slot--; slot; slot &= slot - 1)
		below += stack->tree[slot];
	return stack->depth - below;
}

static void make_hole(struct stack *stack, u32 slot)
{
	size_t at = stack->nr_holes++;

	extend_array(stack->holes, &stack->room_for_holes, stack->nr_holes);
	for (; at && stack->holes[(at - 1) / 2] < slot; at = (at - 1) / 2)
		stack->holes[at] = stack->holes[(at - 1) / 2];
	stack->holes[at] = slot;
	stack->holder[slot] = HOLE;
}

static u32 take_top_hole(struct stack *stack)
{
	u32 *heap = stack->holes, top = heap[0], last = heap[--stack->nr_holes];
	size_t at, child;

	for (at = 0; (child = 2 * at + 1) < stack->nr_holes; at = child) {
		child += child + 1 < stack->nr_holes && heap[child + 1] > heap[child];
		if (heap[child] < last)
			break;
		heap[at] = heap[child];
	}
	heap[at] = last;
	return top;
}

static void compact(struct stack *stack)
{
	size_t used = stack->now, slot;

	stack->now = 0;
	stack->nr_holes = 0;
	for (slot = 1; slot <= used; slot++) {
		u32 holder = stack->holder[slot];

		if (holder == HOLE) {
			make_hole(stack, ++stack->now);
		} else if (holder != VACANT) {
			stack->holder[++stack->now] = holder;
			stack->slot[holder] = stack->now;
		}
	}

	stack->nr_slots = 2 * stack->depth + SPARE_SLOTS;
	stack->holder = xreallocarray(stack->holder, stack->nr_slots + 1, sizeof(u32));
	stack->tree = xreallocarray(stack->tree, stack->nr_slots + 1, sizeof(u32));
	for (slot = 1; slot <= stack->nr_slots; slot++)
		stack->tree[slot] = min_t(size_t, slot, stack->now) -
				    min_t(size_t, slot & (slot - 1), stack->now);
}

static u32 reference(struct stack *stack, u32 id)
{
	u32 old, freed, distance;

	if (stack->now == stack->nr_slots)
		compact(stack);
	old = stack->slot[id];
	if (old && old == stack->now)
		return 1;
	distance = old ? depth_of(stack, old) : DISTANCE_INFINITE;

	freed = old;
	if (stack->nr_holes && stack->holes[0] > old) {
		freed = take_top_hole(stack);
		if (old)
			make_hole(stack, old);
	}
	if (freed) {
		stack->holder[freed] = VACANT;
		tree_add(stack, freed, -1);
	}
	stack->slot[id] = ++stack->now;
	stack->holder[stack->now] = id;
	tree_add(stack, stack->now, 1);
	return distance;
}

static void discard(struct stack *stack, u32 id)
{
	if (stack->slot[id])
		make_hole(stack, stack->slot[id]);
	stack->slot[id] = 0;
}

void stack_distances(struct source *source, struct distances *result, distance_fn each, void *data)
{
	const struct event *event;
	struct stack stack = {};
	struct chunk chunk;
	size_t room = 0;
	u32 distance;

	*result = (struct distances){};
	while (source_next(source, &chunk)) {
		extend_array(stack.slot, &stack.nr_pages, chunk.nr_pages);
		extend_array(result->count, &room, chunk.nr_pages + 1);
		for (event = chunk.events; event < chunk.events + chunk.count; event++) {
			if (event->kind == TRACE_DISCARD)
				discard(&stack, event->id);
			if (!is_reference(event))
				continue;
			distance = reference(&stack, event->id);
			result->count[distance]++;
			result->longest = max(result->longest, distance);
			result->references++;
			if (each)
				each(data, event, distance);
		}
	}
	free(stack.tree);
	free(stack.holder);
	free(stack.slot);
	free(stack.holes);
}

u64 *stack_faults(const struct distances *distances)
{
	u64 *faults = xcalloc(distances->longest + 1, sizeof(*faults));
	u32 frames;

	faults[0] = distances->references;
	for (frames = 1; frames <= distances->longest; frames++)
		faults[frames] = faults[frames - 1] - distances->count[frames];
	return faults;
}
