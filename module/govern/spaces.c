// SPDX-License-Identifier: GPL-2.0
#include <linux/cgroup.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>

#include "govern/spaces.h"
#include "govern/walk.h"

#define NR_LIMIT	XA_LIMIT(1, BIT(64 - PAGELAB_INDEX_BITS) - 2)

/* Those of every governing arena.  RCU covers readers. */
static LIST_HEAD(all_spaces);
static DEFINE_MUTEX(all_spaces_lock);

static bool covers(const struct spaces *spaces, struct task_struct *task)
{
	struct task_struct *parent;

	if (spaces->memcg)
		return mem_cgroup_is_descendant(mem_cgroup_from_task(task), spaces->memcg);
	for (; task_tgid(task) != spaces->root; task = parent) {
		parent = rcu_dereference(task->real_parent);
		if (parent == task || task_tgid(task) == spaces->maker || !pid_alive(task))
			return false;
	}
	return true;
}

/*
 * Is @task a member?  One that has entered a governed cgroup belongs to that.  The
 * caller is in an RCU read-side section.
 */
bool spaces_have(const struct spaces *spaces, struct task_struct *task)
{
	const struct spaces *other;

	if (!covers(spaces, task))
		return false;
	if (spaces->memcg)
		return true;
	list_for_each_entry_rcu(other, &all_spaces, link)
		if (other->memcg && covers(other, task))
			return false;
	return true;
}

/* Under RCU or arena->lock. */
struct space *space_find(struct spaces *spaces, const struct mm_struct *mm)
{
	struct space *space;

	hash_for_each_possible_rcu(spaces->by_mm, space, node, (unsigned long)mm,
				   lockdep_is_held(&spaces->arena->lock))
		if (space->mm == mm && !READ_ONCE(space->gone))
			return space;
	return NULL;
}

/* The address space of the process @pid, grabbed; NULL unless it has one and is a member. */
static struct mm_struct *member_mm(struct spaces *spaces, struct pid *pid)
{
	struct task_struct *leader, *thread;
	struct mm_struct *mm = NULL;

	rcu_read_lock();
	leader = pid_task(pid, PIDTYPE_TGID);
	if (!leader || (leader->flags & PF_KTHREAD))
		goto out;
	for_each_thread(leader, thread) {
		task_lock(thread);
		mm = thread->mm && spaces_have(spaces, thread) ? thread->mm : NULL;
		if (mm)
			mmgrab(mm);
		task_unlock(thread);
		if (mm)
			break;
	}
out:
	rcu_read_unlock();
	return mm;
}

/* Of all the threads that the process of @task has had. */
static unsigned long major_faults_of(struct task_struct *task)
{
	struct signal_struct *signal = task->signal;
	struct task_struct *thread;
	unsigned long total;
	unsigned int seq;

	rcu_read_lock();
	do {
		seq = read_seqbegin(&signal->stats_lock);
		total = READ_ONCE(signal->maj_flt);
		__for_each_thread(signal, thread)
			total += READ_ONCE(thread->maj_flt);
	} while (read_seqretry(&signal->stats_lock, seq));
	rcu_read_unlock();
	return total;
}

static void add_major_faults(struct spaces *spaces, struct space *space)
{
	unsigned long total = major_faults_of(space->task);

	spaces->major_faults += total - space->major_faults;
	space->major_faults = total;
}

/* Unlike the faults that perf tells of, these include those of get_user_pages(). */
unsigned long spaces_major_faults(struct spaces *spaces)
{
	struct space *space;
	unsigned long nr;

	xa_for_each(&spaces->by_nr, nr, space)
		if (!space->gone)
			add_major_faults(spaces, space);
	return spaces->major_faults;
}

static void space_free(struct spaces *spaces, struct space *space)
{
	xa_erase(&spaces->by_nr, space->nr);
	hash_del_rcu(&space->node);
	put_pid(space->pid);
	put_task_struct(space->task);
	mmdrop(space->mm);
	kfree_rcu(space, rcu);
}

/* Give the process @pid a space, if it is a member and has none. */
static void space_add(struct spaces *spaces, struct pid *pid)
{
	struct mm_struct *mm = member_mm(spaces, pid);
	struct space *space = NULL, *old;
	struct task_struct *task = NULL;
	unsigned long nr;

	if (!mm)
		return;
	if (!space_find(spaces, mm))
		task = get_pid_task(pid, PIDTYPE_TGID);
	if (!task)
		goto drop;
	/* The one that it had before an exec counts its faults no longer. */
	xa_for_each(&spaces->by_nr, nr, old)
		if (old->pid == pid)
			space_check(spaces, old);
	space = kzalloc(sizeof(*space), GFP_KERNEL);
	if (!space || xa_alloc_cyclic(&spaces->by_nr, &space->nr, space, NR_LIMIT,
				      &spaces->next_nr, GFP_KERNEL) < 0) {
		WRITE_ONCE(spaces->census_due, true);
		put_task_struct(task);
		goto drop;
	}
	space->mm = mm;
	space->pid = get_pid(pid);
	space->task = task;
	space->major_faults = major_faults_of(task);
	hash_add_rcu(spaces->by_mm, &space->node, (unsigned long)mm);
	return;
drop:
	kfree(space);
	mmdrop(mm);
}

/* By its number in the first PID namespace, or NULL. */
static struct pid *get_process(pid_t nr)
{
	struct pid *pid;

	rcu_read_lock();
	pid = get_pid(find_pid_ns(nr, &init_pid_ns));
	rcu_read_unlock();
	return pid;
}

/* For a fault of the process @tgid in @mm, which is only compared.  NULL if that is no more. */
struct space *space_get(struct spaces *spaces, const struct mm_struct *mm, pid_t tgid)
{
	struct space *space = space_find(spaces, mm);
	struct pid *pid;

	if (space)
		return space;
	pid = get_process(tgid);
	space_add(spaces, pid);
	put_pid(pid);
	return space_find(spaces, mm);
}

/* Is it still the address space of a member?  If not, it is left alone from now on. */
bool space_check(struct spaces *spaces, struct space *space)
{
	struct mm_struct *mm;

	if (!space || space->gone)
		return false;
	mm = member_mm(spaces, space->pid);
	if (mm != space->mm) {
		add_major_faults(spaces, space);
		WRITE_ONCE(space->gone, true);
		/* Another process may share it, as after vfork(). */
		WRITE_ONCE(spaces->census_due, true);
	}
	if (mm)
		mmdrop(mm);
	return !space->gone;
}

/* The list of processes cannot be left and taken up again, so their numbers are noted first. */
static void census(struct spaces *spaces)
{
	struct task_struct *task;
	struct xarray found;
	unsigned long nr;
	void *entry;

	xa_init(&found);
	WRITE_ONCE(spaces->census_due, false);
	rcu_read_lock();
	for_each_process(task)
		if (spaces_have(spaces, task) &&
		    xa_insert(&found, task->tgid, xa_mk_value(0), GFP_NOWAIT) == -ENOMEM)
			WRITE_ONCE(spaces->census_due, true);
	rcu_read_unlock();

	xa_for_each(&found, nr, entry) {
		struct pid *pid = get_process(nr);

		space_add(spaces, pid);
		put_pid(pid);
	}
	xa_destroy(&found);
}

/* Before a scan, which then frees the frames of the spaces that have gone. */
void spaces_update(struct spaces *spaces)
{
	struct space *space;
	unsigned long nr;

	xa_for_each(&spaces->by_nr, nr, space)
		if (!space_check(spaces, space))
			space_free(spaces, space);
	if (READ_ONCE(spaces->census_due))
		census(spaces);
}

static int take_cgroup(struct spaces *spaces, int fd)
{
	const char *name = spaces->arena->name;
	struct cgroup *cgroup = cgroup_get_from_fd(fd);
	struct cgroup_subsys_state *css;
	int err = 0;

	if (IS_ERR(cgroup))
		return refuse(name, PTR_ERR(cgroup), "that is not a folder of cgroup v2");
	css = cgroup_get_e_css(cgroup, &memory_cgrp_subsys);
	spaces->memcg = mem_cgroup_from_css(css);
	if (!css || css->cgroup != cgroup)
		err = refuse(name, -EINVAL, "the memory controller is not enabled for that cgroup");
	else if (!cgroup_parent(cgroup))
		err = refuse(name, -EINVAL, "the root cgroup can have no limit");
	cgroup_put(cgroup);
	return err;
}

static int take_process(struct spaces *spaces, pid_t nr)
{
	const char *name = spaces->arena->name;
	struct task_struct *task;
	bool user;

	spaces->root = find_get_pid(nr);
	rcu_read_lock();
	task = pid_task(spaces->root, PIDTYPE_TGID);
	user = task && !(task->flags & PF_KTHREAD);
	rcu_read_unlock();
	if (!task)
		return refuse(name, -ESRCH, "there is no process %d", nr);
	return user ? 0 : refuse(name, -EINVAL, "%d is a kernel thread", nr);
}

static bool overlap(const struct spaces *a, const struct spaces *b)
{
	struct task_struct *task;
	bool found = false;

	if (a->memcg && b->memcg)
		return mem_cgroup_is_descendant(a->memcg, b->memcg) ||
		       mem_cgroup_is_descendant(b->memcg, a->memcg);
	rcu_read_lock();
	for_each_process(task)
		found |= covers(a, task) && covers(b, task);
	rcu_read_unlock();
	return found;
}

static int enlist(struct spaces *spaces)
{
	struct spaces *other;
	int err = 0;

	mutex_lock(&all_spaces_lock);
	list_for_each_entry(other, &all_spaces, link)
		if (!err && overlap(spaces, other))
			err = refuse(spaces->arena->name, -EBUSY,
				     "some of those processes are governed already, by %s",
				     other->arena->name);
	if (!err)
		list_add_rcu(&spaces->link, &all_spaces);
	mutex_unlock(&all_spaces_lock);
	return err;
}

/* Call spaces_destroy() even if this fails. */
int spaces_init(struct spaces *spaces, struct arena *arena, const struct pagelab_attach *request)
{
	bool inside;
	int err;

	spaces->arena = arena;
	spaces->maker = get_pid(task_tgid(current));
	spaces->census_due = true;
	INIT_LIST_HEAD(&spaces->link);
	xa_init_flags(&spaces->by_nr, XA_FLAGS_ALLOC1);

	err = request->pid ? take_process(spaces, request->pid) :
			     take_cgroup(spaces, request->cgroup_fd);
	if (err)
		return err;
	rcu_read_lock();
	inside = covers(spaces, current);
	rcu_read_unlock();
	if (inside)
		return refuse(arena->name, -EINVAL,
			      "pagelab cannot govern itself; start it from outside");
	return enlist(spaces);
}

void spaces_destroy(struct spaces *spaces)
{
	struct space *space;
	unsigned long nr;

	mutex_lock(&all_spaces_lock);
	list_del_rcu(&spaces->link);
	mutex_unlock(&all_spaces_lock);
	synchronize_rcu();

	xa_for_each(&spaces->by_nr, nr, space)
		space_free(spaces, space);
	xa_destroy(&spaces->by_nr);
	mem_cgroup_put(spaces->memcg);
	put_pid(spaces->root);
	put_pid(spaces->maker);
}

/*
 * The VMA at @addr of the space numbered @nr, until vma_release().  Otherwise NULL,
 * and *@busy says whether there may be one all the same.
 */
struct vm_area_struct *vma_acquire(struct spaces *spaces, unsigned long nr, unsigned long addr,
				   bool *busy)
{
	struct space *space = space_numbered(spaces, nr);
	struct vm_area_struct *vma;

	lockdep_assert_held(&spaces->arena->lock);
	*busy = false;
	if (!space || space->gone || !mmget_not_zero(space->mm))
		return NULL;
	*busy = !mmap_read_trylock(space->mm);
	if (!*busy) {
		vma = vma_lookup(space->mm, addr);
		if (vma && walk_wanted(vma))
			return vma;
		mmap_read_unlock(space->mm);
	}
	mmput_async(space->mm);
	return NULL;
}

/* If the process has exited meanwhile, its memory is not torn down under our locks. */
void vma_release(struct mm_struct *mm)
{
	mmap_read_unlock(mm);
	mmput_async(mm);
}
