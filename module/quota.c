// SPDX-License-Identifier: GPL-2.0
/* The quota setting, and word of the quotas that the engine works out. */
#include <trace/events/pagelab.h>

#include "pagelab.h"

static int set_sharing(struct arena *arena, bool proportional)
{
	WRITE_ONCE(arena->engine.proportional, proportional);
	members_measure(arena);
	mutex_lock(&arena->lock);
	pl_engine_rebalance(&arena->engine);
	mutex_unlock(&arena->lock);
	return 0;
}

static int set_by_hand(struct arena *arena, u32 nr, u32 frames)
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

static bool parse_pair(const char *text, u32 *pid, u32 *frames)
{
	char copy[32], *rest = copy;

	return strscpy(copy, text, sizeof(copy)) > 0 && !kstrtou32(strsep(&rest, ":"), 10, pid) &&
	       rest && !kstrtou32(rest, 10, frames);
}

int quota_set(struct arena *arena, const struct setting *setting, const char *text)
{
	u32 pid, frames;

	if (!strcmp(text, "equal"))
		return set_sharing(arena, false);
	if (!strcmp(text, "proportional"))
		return set_sharing(arena, true);
	if (!parse_pair(text, &pid, &frames))
		return refuse(arena->name, -EINVAL,
			      "quota: '%*pE' is not equal, proportional or PID:FRAMES",
			      ESCAPED(text));
	if (frames && (frames < ARENA_MIN_FRAMES || frames > arena->engine.limit))
		return refuse(arena->name, -EINVAL, "quota: %u frames is not 0, or from %d to %u",
			      frames, ARENA_MIN_FRAMES, arena->engine.limit);
	return set_by_hand(arena, pid, frames);
}

void quota_show(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	struct member *member;
	unsigned int bucket;

	seq_puts(m, arena->engine.proportional ? "proportional\n" : "equal\n");
	mutex_lock(&arena->lock);
	for_each_arena_member(member, bucket, arena)
		if (member->core.fixed_quota)
			seq_printf(m, "%d:%u\n", pid_vnr(member->pid), member->core.fixed_quota);
	mutex_unlock(&arena->lock);
}

void quota_tick(struct arena *arena)
{
	struct member *member;
	unsigned int bucket;

	lockdep_assert_held(&arena->lock);
	for_each_arena_member(member, bucket, arena) {
		if (member->traced_quota == member->core.quota)
			continue;
		member->traced_quota = member->core.quota;
		count(arena, COUNT_QUOTA_CHANGES, 1);
		trace_pagelab_quota(arena->name, pid_nr(member->pid), member->core.quota,
				    member->core.fault_rate);
	}
}
