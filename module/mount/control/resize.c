// SPDX-License-Identifier: GPL-2.0
/* Changing the number of frames. */
#include "mount/control/control.h"

/* Victims whose writes are waited for together. */
#define SHRINK_BATCH	128

/* One mount grows at a time, so that no two are promised the same memory. */
static DEFINE_MUTEX(limits_lock);

/*
 * Frames that @arena could have.  They are allocated as they are needed and
 * cannot be reclaimed, so what other mounts may still take is not to spare, and
 * neither is a sixteenth of memory.
 */
static u64 frames_to_spare(struct arena *arena)
{
	long pages = si_mem_available() - totalram_pages() / 16;
	struct arena *other;
	u64 serial = 0;

	lockdep_assert_held(&limits_lock);
	while ((other = arena_get_next(&serial))) {
		long limit = other == arena ? 0 : READ_ONCE(other->engine.limit);

		if (other->ops == arena->ops)
			pages -= (limit - READ_ONCE(to_mount(other)->frames.populated)) *
				 arena_unit(other);
		arena_put(other);
	}
	return min_t(u64, max(pages, 0L) >> arena->order, U32_MAX / 2);
}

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

int mount_resize(struct arena *arena, u64 frames)
{
	u32 old = arena->engine.limit;
	int err;

	lockdep_assert_held(&arena_control(arena)->lock);
	mutex_lock(&limits_lock);
	err = arena_set_limit(arena, frames, frames_to_spare(arena));
	mutex_unlock(&limits_lock);
	if (err)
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
