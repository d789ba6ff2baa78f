/* SPDX-License-Identifier: GPL-2.0 */
/* The future tells a policy such as opt when each page will be used again. */
#ifndef PAGELAB_FUTURE_H
#define PAGELAB_FUTURE_H

#include "core/base/arena.h"

/**
 * struct future - a reference string
 * @arena: that it is being written for
 * @refs: the string
 * @bytes: written so far
 * @room: bytes allocated
 * @pos: references that have happened
 * @failed: a write failed, so the string is not used
 */
struct future {
	struct arena *arena;
	struct pagelab_future *refs;
	size_t bytes;
	size_t room;
	size_t pos;
	bool failed;
};

void future_advance(struct arena *arena, pgoff_t index);
int future_grow(struct future *future, size_t needed);
void future_free(struct future *future);

#endif /* PAGELAB_FUTURE_H */
