// SPDX-License-Identifier: GPL-2.0
/* Changing the number of frames. */
#include "core/control/control.h"

#define SHRINK_BATCH	128

/* Frames that are pinned or cannot be written are left to the daemon. */
static void evict_surplus(struct arena *arena)
{
	struct reclaim request = { .incoming = PL_NO_PAGE };
	long surplus;

	while ((surplus = (long)arena->engine.used - arena->engine.limit) > 0 &&
	       !fatal_signal_pending(current)) {
		request.nr = clamp_t(long, surplus - arena->leaving, 0, SHRINK_BATCH);
		if (request.nr ? reclaim(arena, &request) < 0 : arena_wait(arena))
			break;
		cond_resched();
	}
}

int arena_resize(struct arena *arena, u64 frames)
{
	u32 old = arena->engine.limit;
	int err;

	lockdep_assert_held(&arena_control(arena)->lock);
	if (frames < ARENA_MIN_FRAMES)
		return refuse(arena->name, -EINVAL, "frames: %llu is below the minimum of %d",
			      frames, ARENA_MIN_FRAMES);
	err = arena_set_limit(arena, frames);
	if (err || arena_governs(arena))
		return err;

	mutex_lock(&arena->lock);
	evict_surplus(arena);
	if (frames < old)
		frames_trim(arena);
	daemon_wake(arena);
	arena_wake(arena);
	mutex_unlock(&arena->lock);
	return 0;
}
