// SPDX-License-Identifier: GPL-2.0
/*
 * Forward progress.  An instruction can need several pages at once, and would
 * fault for ever if each drove out the one before: by a policy such as MRU, or
 * by a window of one page.  So while a thread's registers show that it has
 * completed nothing since its last fault, the frames of its earlier faults are
 * spared.  Threads that share a hash bucket lose the guarantee, not the odds.
 */
#include <linux/task_io_accounting_ops.h>

#include "mount/frames/frames.h"

/* A gather can get through a few pages at a time; none needs this many rounds. */
#define MAX_SETBACKS	64

static struct span *thread_span(struct arena *arena)
{
	struct frames *frames = arena_frames(arena);

	return &frames->spans[hash_ptr(current, ilog2(ARRAY_SIZE(frames->spans)))];
}

static unsigned long thread_io(void)
{
	return task_io_get_inblock(current) + task_io_get_oublock(current);
}

static bool has_page(const struct span *span, u64 page)
{
	unsigned int i;

	for (i = 0; i < span->nr; i++)
		if (span->pages[i] == page)
			return true;
	return false;
}

bool span_has(const struct span *span, const struct frame *frame)
{
	return span && has_page(span, frame->core.page);
}

/*
 * There is no victim for @wanted, so stop sparing the span's pages.  False if there
 * are none, or if that has been tried so often that the instruction needs them all.
 */
bool span_give_way(struct span *span, u64 wanted, bool user)
{
	if (!span->nr || (user && !has_page(span, wanted) && ++span->setbacks > MAX_SETBACKS))
		return false;
	span->nr = 0;
	return true;
}

/* At a page fault: @span, which is zero, gets the pages of the instruction so far. */
void span_begin(struct arena *arena, struct span *span)
{
	const struct span *last = thread_span(arena);

	lockdep_assert_held(&arena->lock);
	span->state = arch_user_state();
	if (last->state == span->state)
		*span = *last;
	span->submitted = span->io != thread_io();
}

/* The fault has found @frame.  @user is false if it came from inside a system call. */
void span_end(struct arena *arena, const struct span *begun, struct frame *frame, bool user)
{
	struct span *span = thread_span(arena);
	/* The registers stand still through a system call, which needs two pages. */
	unsigned int most = user ? ARRAY_SIZE(span->pages) : 1;

	lockdep_assert_held(&arena->lock);
	*span = *begun;
	span->last = frame->core.page;
	if (span_has(span, frame))
		return;
	if (span->nr >= most) {
		memmove(span->pages, span->pages + span->nr - (most - 1),
			(most - 1) * sizeof(span->pages[0]));
		span->nr = most - 1;
	}
	span->pages[span->nr++] = frame->core.page;
}

/*
 * At the very end of a fault for get_user_pages(), so that the fault's own I/O does
 * not count as submitted.  It takes no lock: a clash only makes a later fault wait.
 */
void span_end_pin(struct arena *arena, const struct span *begun, bool pinned)
{
	if (pinned || !begun->submitted)
		WRITE_ONCE(thread_span(arena)->io, thread_io());
}
