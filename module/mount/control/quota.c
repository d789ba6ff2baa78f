// SPDX-License-Identifier: GPL-2.0
/* The quotas that the user sets. */
#include "mount/control/control.h"

void quota_set_sharing(struct arena *arena, bool proportional)
{
	WRITE_ONCE(arena->engine.proportional, proportional);
	members_measure(arena);
	mutex_lock(&arena->lock);
	pl_engine_rebalance(&arena->engine);
	mutex_unlock(&arena->lock);
}

/* Give the process numbered @nr a quota of its own, or with 0 a share again. */
int quota_set_fixed(struct arena *arena, u32 nr, u32 frames)
{
	struct pid *pid = nr <= PID_MAX_LIMIT ? find_get_pid(nr) : NULL;
	struct member *member;

	if (!pid || !pid_has_task(pid, PIDTYPE_TGID)) {
		put_pid(pid);
		return refuse(arena->name, -EINVAL, "quota: there is no process %u", nr);
	}
	mutex_lock(&arena->lock);
	member = member_of(arena, pid);
	if (member) {
		member->core.fixed_quota = frames;
		pl_engine_rebalance(&arena->engine);
	}
	mutex_unlock(&arena->lock);
	put_pid(pid);
	return member ? 0 : refuse(arena->name, -ENOMEM, "quota: process %u cannot join", nr);
}
