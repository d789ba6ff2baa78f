// SPDX-License-Identifier: GPL-2.0
/* What every part may do with an arena: go through its frames, and wait on it. */
#include "core/base/arena.h"

/* Pins are dropped without telling us, so waiters look again this often. */
#define WAIT_POLL	(HZ / 100)

struct pl_frame *arena_next_frame(struct arena *arena, u32 *nr)
{
	lockdep_assert_held(&arena->lock);
	return pl_engine_next_frame(&arena->engine, nr);
}

/* Something has changed that arena_wait() may be waiting for. */
void arena_wake(struct arena *arena)
{
	lockdep_assert_held(&arena->lock);
	WRITE_ONCE(arena->progress, arena->progress + 1);
	if (wq_has_sleeper(&arena->wait))
		wake_up_all(&arena->wait);
}

/* Drop arena->lock until something changes, or for a moment.  Gives 0 or -EINTR. */
int arena_wait(struct arena *arena)
{
	unsigned long seen = arena->progress;
	long left;

	mutex_unlock(&arena->lock);
	left = wait_event_killable_timeout(arena->wait, READ_ONCE(arena->progress) != seen,
					   WAIT_POLL);
	mutex_lock(&arena->lock);
	return left < 0 ? -EINTR : 0;
}
