/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Who is governed.  A member gets a space at its first fault, or at a census of
 * all processes, and loses it when it exits, calls exec or stops being a member.
 *
 * No process is a member of two arenas, since each would clear the other's R bits.
 */
#ifndef PAGELAB_GOVERN_SPACES_H
#define PAGELAB_GOVERN_SPACES_H

#include <linux/hashtable.h>
#include <linux/memcontrol.h>
#include <uapi/pagelab_govern.h>

#include "core/base/arena.h"

/**
 * struct space - the address space of a member
 * @nr: in spaces.by_nr; a page's identity is this and its virtual page number
 * @mm: grabbed, so that the pointer stays its own
 * @pid: the process
 * @task: one of its threads, by which its totals outlast it
 * @major_faults: its total, when that was last added to that of the spaces
 * @gone: it has exited, called exec or left, and is to be left alone
 * @node: in spaces.by_mm
 * @rcu: for the fault handler's look-up
 */
struct space {
	u32 nr;
	struct mm_struct *mm;
	struct pid *pid;
	struct task_struct *task;
	unsigned long major_faults;
	bool gone;
	struct hlist_node node;
	struct rcu_head rcu;
};

/**
 * struct spaces - the members of one arena; arena->lock covers them from @by_nr on
 * @arena: the arena
 * @memcg: the members are the processes in it or below it; or NULL, and then
 * @root: they are this process and its descendants, but for
 * @maker: the process that made the arena, and its own descendants
 * @link: in the list of all such
 * @by_nr: their spaces
 * @next_nr: where the search for a number starts
 * @by_mm: the same spaces; RCU covers readers too
 * @census_due: some member may have no space yet
 * @major_faults: theirs, as the kernel counts them
 */
struct spaces {
	struct arena *arena;
	struct mem_cgroup *memcg;
	struct pid *root;
	struct pid *maker;
	struct list_head link;

	struct xarray by_nr;
	u32 next_nr;
	DECLARE_HASHTABLE(by_mm, 6);
	bool census_due;
	unsigned long major_faults;
};

static inline struct space *space_numbered(struct spaces *spaces, unsigned long nr)
{
	return xa_load(&spaces->by_nr, nr);
}

/* Pages that the members' cgroup is charged for. */
static inline long spaces_usage(const struct spaces *spaces)
{
	return spaces->memcg ? page_counter_read(&spaces->memcg->memory) : 0;
}

int spaces_init(struct spaces *spaces, struct arena *arena, const struct pagelab_attach *request);
void spaces_destroy(struct spaces *spaces);
bool spaces_have(const struct spaces *spaces, struct task_struct *task);
void spaces_update(struct spaces *spaces);
unsigned long spaces_major_faults(struct spaces *spaces);
struct space *space_find(struct spaces *spaces, const struct mm_struct *mm);
struct space *space_get(struct spaces *spaces, const struct mm_struct *mm, pid_t tgid);
bool space_check(struct spaces *spaces, struct space *space);
struct vm_area_struct *vma_acquire(struct spaces *spaces, unsigned long nr, unsigned long addr,
				   bool *busy);
void vma_release(struct mm_struct *mm);

#endif /* PAGELAB_GOVERN_SPACES_H */
