// SPDX-License-Identifier: GPL-2.0
/* The processes that use an arena.  One joins at its first reference. */
#include <linux/sched/signal.h>
#include <linux/string_helpers.h>

#include "pagelab.h"

static struct member *to_member(struct pl_member *core)
{
	return container_of(core, struct member, core);
}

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

static void member_free(struct arena *arena, struct member *member)
{
	pl_engine_leave(&arena->engine, &member->core);
	hash_del(&member->node);
	put_pid(member->pid);
	kfree(member);
}

static void reap(struct arena *arena)
{
	struct hlist_node *next;
	struct member *member;
	unsigned int bucket;
	u64 runtime_ns;

	hash_for_each_safe(arena->members, bucket, next, member, node)
		if (!process_runtime(member->pid, &runtime_ns))
			member_free(arena, member);
}

/* Lasts as long as the process.  One that cannot join counts as nobody. */
struct pl_member *member_current(struct arena *arena)
{
	struct pid *pid = task_tgid(current);
	struct member *member;

	lockdep_assert_held(&arena->lock);
	hash_for_each_possible(arena->members, member, node, (unsigned long)pid)
		if (member->pid == pid)
			return &member->core;
	if (current->flags & PF_KTHREAD)
		return &arena->engine.nobody;

	reap(arena);
	member = kzalloc(sizeof(*member), GFP_NOIO | __GFP_NOWARN);
	if (!member || pl_engine_join(&arena->engine, &member->core)) {
		kfree(member);
		return &arena->engine.nobody;
	}
	member->pid = get_pid(pid);
	process_runtime(pid, &member->runtime_ns);
	hash_add(arena->members, &member->node, (unsigned long)pid);
	return &member->core;
}

/* As the reader's PID namespace knows it, or 0. */
pid_t member_pid(struct arena *arena, struct pl_member *core)
{
	return core == &arena->engine.nobody ? 0 : pid_vnr(to_member(core)->pid);
}

/* Advance virtual time: by CPU milliseconds, or by one if the timer is off. */
void members_tick(struct arena *arena)
{
	u32 tick_ms = READ_ONCE(arena->tick_ms);
	struct hlist_node *next;
	struct member *member;
	unsigned int bucket;
	u64 now, ms;

	lockdep_assert_held(&arena->lock);
	arena->engine.nobody.vtime += tick_ms ?: 1;
	hash_for_each_safe(arena->members, bucket, next, member, node) {
		if (!process_runtime(member->pid, &now)) {
			member_free(arena, member);
			continue;
		}
		/* The sum can dip while a thread exits. */
		ms = now > member->runtime_ns ? (now - member->runtime_ns) / NSEC_PER_MSEC : 0;
		member->runtime_ns += ms * NSEC_PER_MSEC;
		member->core.vtime += tick_ms ? ms : 1;
	}
}

void members_destroy(struct arena *arena)
{
	struct hlist_node *next;
	struct member *member;
	unsigned int bucket;

	hash_for_each_safe(arena->members, bucket, next, member, node)
		member_free(arena, member);
}

static void show_comm(struct seq_file *m, struct pid *pid)
{
	struct task_struct *task = get_pid_task(pid, PIDTYPE_TGID);
	char comm[TASK_COMM_LEN] = "";

	if (task) {
		get_task_comm(comm, task);
		put_task_struct(task);
	}
	seq_escape_str(m, *comm ? comm : "-", ESCAPE_OCTAL | ESCAPE_NAP | ESCAPE_APPEND, " \\");
}

int members_show(struct seq_file *m, void *unused)
{
	struct arena *arena = m->private;
	struct member *member;
	unsigned int bucket;

	seq_puts(m, "    pid resident working_set fault_rate    quota      vtime state       faults comm\n");
	mutex_lock(&arena->lock);
	reap(arena);
	hash_for_each(arena->members, bucket, member, node) {
		const struct pl_member *core = &member->core;

		seq_printf(m, "%7d %8u %11u %10u %8u %10llu %-7s %10llu ", pid_vnr(member->pid),
			   core->resident, core->working_set, core->fault_rate, core->quota,
			   core->vtime, "running", core->faults);
		show_comm(m, member->pid);
		seq_putc(m, '\n');
	}
	mutex_unlock(&arena->lock);
	return 0;
}
