// SPDX-License-Identifier: GPL-2.0
/* The processes that use an arena.  One joins at its first reference. */
#include <linux/sched/signal.h>

#include "core/runtime/members.h"

/* The CPU time of all threads so far; false if the process has exited. */
static bool process_runtime(struct pid *pid, u64 *runtime_ns)
{
	struct task_struct *leader, *thread;
	bool alive = false;

	rcu_read_lock();
	leader = pid_task(pid, PIDTYPE_TGID);
	if (leader) {
		*runtime_ns = READ_ONCE(leader->signal->sum_sched_runtime);
		for_each_thread(leader, thread) {
			*runtime_ns += READ_ONCE(thread->se.sum_exec_runtime);
			alive |= !READ_ONCE(thread->exit_state);
		}
	}
	rcu_read_unlock();
	return alive;
}

/* Is it in the middle of exit() or exec()? */
bool member_ending(struct arena *arena, struct pl_member *core)
{
	struct task_struct *leader;
	u64 runtime_ns;
	bool ending;

	if (core == &arena->engine.nobody)
		return false;
	rcu_read_lock();
	leader = pid_task(to_member(core)->pid, PIDTYPE_TGID);
	ending = leader &&
		 (leader->in_execve || (READ_ONCE(leader->signal->flags) & SIGNAL_GROUP_EXIT));
	rcu_read_unlock();
	return ending && process_runtime(to_member(core)->pid, &runtime_ns);
}

static void member_free(struct arena *arena, struct member *member)
{
	hash_del(&member->node);
	if (arena->ops->member_gone)
		arena->ops->member_gone(arena, member);
	pl_engine_leave(&arena->engine, &member->core);
	put_pid(member->pid);
	kfree(member);
}

/* Forget the members that have exited. */
void members_reap(struct arena *arena)
{
	struct hlist_node *next;
	struct member *member;
	unsigned int bucket;
	u64 runtime_ns;

	hash_for_each_safe(arena->members->table, bucket, next, member, node)
		if (!process_runtime(member->pid, &runtime_ns))
			member_free(arena, member);
}

/* The process @pid joins if it has not yet.  NULL if it cannot. */
struct member *member_of(struct arena *arena, struct pid *pid)
{
	struct member *member;

	lockdep_assert_held(&arena->lock);
	hash_for_each_possible(arena->members->table, member, node, (unsigned long)pid)
		if (member->pid == pid)
			return member;

	members_reap(arena);
	member = kzalloc(arena->ops->member_size, GFP_NOIO | __GFP_NOWARN);
	if (!member || pl_engine_join(&arena->engine, &member->core)) {
		kfree(member);
		return NULL;
	}
	member->pid = get_pid(pid);
	process_runtime(pid, &member->runtime_ns);
	hash_add(arena->members->table, &member->node, (unsigned long)pid);
	return member;
}

/* As the reader's PID namespace knows it, or 0. */
pid_t member_pid(struct arena *arena, struct pl_member *core)
{
	return core == &arena->engine.nobody ? 0 : pid_vnr(to_member(core)->pid);
}

u32 members_held(struct arena *arena)
{
	struct member *member;
	unsigned int bucket;
	u32 nr = 0;

	lockdep_assert_held(&arena->lock);
	for_each_arena_member(member, bucket, arena)
		nr += member->held;
	return nr;
}

/*
 * Advance virtual time: by CPU milliseconds, and nobody's by real ones.  If the
 * timer is off (@tick_ms is 0), by one for all that are not held.
 */
void members_tick(struct arena *arena, u32 tick_ms)
{
	struct members *members = arena->members;
	struct hlist_node *next;
	struct member *member;
	unsigned int bucket;
	u64 now = ktime_to_ms(ktime_get()), ms;

	lockdep_assert_held(&arena->lock);
	arena->engine.nobody.vtime += tick_ms && members->ticked_ms ? now - members->ticked_ms : 1;
	members->ticked_ms = tick_ms ? now : 0;
	hash_for_each_safe(arena->members->table, bucket, next, member, node) {
		if (!process_runtime(member->pid, &now)) {
			member_free(arena, member);
			continue;
		}
		/* The sum can dip while a thread exits. */
		ms = now > member->runtime_ns ? (now - member->runtime_ns) / NSEC_PER_MSEC : 0;
		member->runtime_ns += ms * NSEC_PER_MSEC;
		member->core.vtime += tick_ms ? ms : !member->held;
	}
}

void members_destroy(struct arena *arena)
{
	struct hlist_node *next;
	struct member *member;
	unsigned int bucket;

	mutex_lock(&arena->lock);
	hash_for_each_safe(arena->members->table, bucket, next, member, node)
		member_free(arena, member);
	mutex_unlock(&arena->lock);
}
