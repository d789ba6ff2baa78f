// SPDX-License-Identifier: GPL-2.0
/*
 * Forward progress.  An instruction can need several pages at once, and would
 * fault for ever if each drove out the one before: by a policy such as MRU, or
 * by a window of one page.  So while a thread's registers show that it has
 * completed nothing since its last fault, the frames of its earlier faults are
 * spared.  Threads that share a hash bucket lose the guarantee, not the odds.
 */
#include "pagelab.h"

static struct span *thread_span(struct arena *arena)
{
	return &arena->spans[hash_ptr(current, ilog2(ARRAY_SIZE(arena->spans)))];
}

bool span_has(const struct span *span, const struct frame *frame)
{
	unsigned int i;

	for (i = 0; span && i < span->nr; i++)
		if (span->frames[i] == frame)
			return true;
	return false;
}

void span_begin(struct arena *arena, struct access *access)
{
	const struct span *last = thread_span(arena);

	lockdep_assert_held(&arena->lock);
	if (!(access->flags & ACCESS_FAULT))
		return;
	access->span.state = arch_user_state();
	if (last->state == access->span.state)
		access->span = *last;
}

void span_end(struct arena *arena, struct access *access)
{
	struct span *span = thread_span(arena);
	/* The registers stand still through a system call, which needs two pages. */
	unsigned int most = access->flags & ACCESS_USER ? ARRAY_SIZE(span->frames) : 1;

	lockdep_assert_held(&arena->lock);
	if (!(access->flags & ACCESS_FAULT))
		return;
	*span = access->span;
	if (span_has(span, access->frame))
		return;
	if (span->nr >= most) {
		memmove(span->frames, span->frames + span->nr - (most - 1),
			(most - 1) * sizeof(span->frames[0]));
		span->nr = most - 1;
	}
	span->frames[span->nr++] = access->frame;
}
