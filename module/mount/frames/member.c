// SPDX-License-Identifier: GPL-2.0
/*
 * The processes that use an arena.  One joins at its first reference.
 *
 * A page belongs to the process that brought it in.  When that one exits or is
 * swapped out, the page is handed on to another that maps it.  If there is none
 * at exit, it is nobody's until the next process refers to it.
 */
#include <linux/sched/signal.h>

#include "mount/frames/frames.h"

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

static struct member *member_using(struct arena *arena, const struct mm_struct *mm)
{
	struct member *member;
	unsigned int bucket;

	for_each_arena_member(member, bucket, arena)
		if (member->mm == mm)
			return member;
	return NULL;
}

struct heir_search {
	struct arena *arena;
	bool users_only;
	struct member *heir;
};

static bool consider_heir(struct vm_area_struct *vma, bool present, void *data)
{
	struct heir_search *search = data;
	struct member *member;

	if (!present && (search->users_only || search->heir))
		return false;
	member = member_using(search->arena, vma->vm_mm);
	if (!member || member->core.held)
		return false;
	search->heir = member;
	return present;
}

/*
 * Give @frame, whose owner is held or gone, to a member that has used it.  If the
 * owner is gone, one that only maps it will do.  Returns false if there is none.
 */
bool member_hand_on(struct arena *arena, struct frame *frame)
{
	struct heir_search search = {
		.arena = arena,
		.users_only = pl_engine_owner(&arena->engine, &frame->core)->held,
	};

	lockdep_assert_held(&arena->lock);
	if (mapping_mapped(frame->page->mapping))
		ptes_each_vma(frame_file(frame), frame, consider_heir, &search);
	if (search.heir)
		pl_engine_chown(&arena->engine, &frame->core, &search.heir->core);
	return search.heir;
}

static void member_free(struct arena *arena, struct member *member)
{
	u32 nr, left = arena_governs(arena) ? 0 : member->core.resident;
	struct pl_frame *frame;

	hash_del(&member->node);
	for (nr = 0; left && (frame = arena_next_frame(arena, &nr)); nr++) {
		if (frame->owner != member->core.id)
			continue;
		member_hand_on(arena, to_frame(frame));
		left--;
		cond_resched();
	}
	pl_engine_leave(&arena->engine, &member->core);
	pl_free(member->saved);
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

	hash_for_each_safe(arena->frames->members.table, bucket, next, member, node)
		if (!process_runtime(member->pid, &runtime_ns))
			member_free(arena, member);
}

/* The process @pid joins if it has not yet.  NULL if it cannot. */
struct member *member_of(struct arena *arena, struct pid *pid)
{
	struct member *member;

	lockdep_assert_held(&arena->lock);
	hash_for_each_possible(arena->frames->members.table, member, node, (unsigned long)pid)
		if (member->pid == pid)
			return member;

	members_reap(arena);
	member = kzalloc(sizeof(*member), GFP_NOIO | __GFP_NOWARN);
	if (!member || pl_engine_join(&arena->engine, &member->core)) {
		kfree(member);
		return NULL;
	}
	member->pid = get_pid(pid);
	process_runtime(pid, &member->runtime_ns);
	hash_add(arena->frames->members.table, &member->node, (unsigned long)pid);
	return member;
}

/* Lasts as long as the process.  One that cannot join counts as nobody. */
struct pl_member *member_current(struct arena *arena)
{
	struct member *member;

	member = current->flags & PF_KTHREAD ? NULL : member_of(arena, task_tgid(current));
	if (!member)
		return &arena->engine.nobody;
	member->mm = current->mm;
	return &member->core;
}

/* As the reader's PID namespace knows it, or 0. */
pid_t member_pid(struct arena *arena, struct pl_member *core)
{
	return core == &arena->engine.nobody ? 0 : pid_vnr(to_member(core)->pid);
}

static bool add_to_size(struct vm_area_struct *vma, bool present, void *data)
{
	struct arena_file *file = data;
	struct arena *arena = file_arena(file);
	struct member *member = member_using(arena, vma->vm_mm);
	u64 pages = arena_pages(arena, vma->vm_end - vma->vm_start);

	if (!member)
		return false;
	if (member->sizing != file) {
		member->sizing = file;
		member->unsized = file->inode.i_blocks >> (arena_shift(arena) - SECTOR_SHIFT);
	}
	pages = min(pages, member->unsized);
	member->unsized -= pages;
	member->core.size += pages;
	return false;
}

/* A process's size is what it maps of each file, up to the pages that the file has. */
void members_measure(struct arena *arena)
{
	struct arena_file *file;
	struct member *member;
	unsigned int bucket;
	unsigned long ino;

	if (!READ_ONCE(arena->engine.proportional))
		return;
	mutex_lock(&arena->frames->inodes_lock);
	mutex_lock(&arena->lock);
	for_each_arena_member(member, bucket, arena) {
		member->core.size = 0;
		member->sizing = NULL;
	}
	xa_for_each_marked(&arena->frames->inodes, ino, file, INODE_MAPPED)
		ptes_each_vma(file, NULL, add_to_size, file);
	for_each_arena_member(member, bucket, arena)
		member->core.size = max_t(u64, member->core.size, member->core.working_set);
	mutex_unlock(&arena->lock);
	mutex_unlock(&arena->frames->inodes_lock);
}

/*
 * Advance virtual time: by CPU milliseconds, and nobody's by real ones.  If the
 * timer is off (@tick_ms is 0), by one for all that are not held.
 */
void members_tick(struct arena *arena, u32 tick_ms)
{
	struct members *members = &arena->frames->members;
	struct hlist_node *next;
	struct member *member;
	unsigned int bucket;
	u64 now = ktime_to_ms(ktime_get()), ms;

	lockdep_assert_held(&arena->lock);
	arena->engine.nobody.vtime += tick_ms && members->ticked_ms ? now - members->ticked_ms : 1;
	members->ticked_ms = tick_ms ? now : 0;
	hash_for_each_safe(arena->frames->members.table, bucket, next, member, node) {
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
	hash_for_each_safe(arena->frames->members.table, bucket, next, member, node)
		member_free(arena, member);
	mutex_unlock(&arena->lock);
}
