// SPDX-License-Identifier: GPL-2.0
#include <linux/freezer.h>
#include <trace/events/pagelab.h>

#include "core/runtime/daemon.h"

/* The limit has changed, or something else that the default watermarks depend on. */
void watermarks_update(struct arena *arena)
{
	lockdep_assert_held(&arena->lock);
	if (!arena->watermarks_set) {
		arena->ops->default_watermarks(arena);
	} else if (arena->free_high >= arena->engine.limit) {
		arena->free_high = arena->engine.limit / 2;
		arena->free_low = min(arena->free_low, arena->free_high);
	}
}

/* Returns false if it found nothing to evict.  It does not chase a moving target. */
bool daemon_run(struct arena *arena)
{
	long wanted, freed = 0, most;
	u64 start = local_clock();
	int ret = 0;

	mutex_lock(&arena->lock);
	most = daemon_shortfall(arena, arena->free_high);
	while (ret >= 0 && freed < most && !arena->dying && !freezing(current) &&
	       (wanted = daemon_shortfall(arena, arena->free_high)) > 0) {
		ret = arena->ops->reclaim(arena, wanted);
		freed += max(ret, 0);
		cond_resched();
	}
	mutex_unlock(&arena->lock);

	count(arena, COUNT_DAEMON_RUNS, 1);
	trace_pagelab_daemon(arena->name, freed, arena_free(arena), local_clock() - start);
	return ret >= 0;
}
