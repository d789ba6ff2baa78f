// SPDX-License-Identifier: GPL-2.0
/* A governing arena: putting its parts together, and taking them apart. */
#include <linux/cgroup.h>

#include "core/base/tlb.h"
#include "govern/govern.h"

/*
 * While it holds arena->lock, the scanner holds the agents up.  If a member then took
 * its CPU, that member would run unchecked.  So while memory is short, it goes first.
 */
static unsigned long harvest(struct arena *arena)
{
	struct governor *gov = to_governor(arena);
	bool tight = arena_free(arena) < FAULT_QUEUE + READ_ONCE(arena->paging->daemon.free_high);

	if (current == READ_ONCE(arena->ticker->scanner) && tight != gov->scanner_first) {
		gov->scanner_first = tight;
		if (tight)
			sched_set_fifo_low(current);
		else
			sched_set_normal(current, 0);
	}
	return track_scan(gov);
}

static unsigned int collect(struct arena *arena, struct pl_frame *core)
{
	return tracked_take_bits(to_tracked(core));
}

static struct frame_facts inspect(struct arena *arena, struct pl_frame *core)
{
	struct tracked *frame = to_tracked(core);
	struct sighting seen;

	if (track_probe(to_governor(arena), frame, false, &seen) != PLACE_MEMORY)
		seen = (struct sighting){ .traits = frame->traits };
	return (struct frame_facts){
		.referenced = (seen.bits | frame->bits) & PL_R,
		.dirty = (seen.bits | frame->bits | core->flags) & PL_M,
		.pinned = seen.traits & TRAIT_LOCKED,
		.code = seen.traits & TRAIT_CODE,
		.shared = seen.traits & TRAIT_SHARED,
		.anonymous = seen.traits & TRAIT_ANON,
	};
}

/* Its lowest nodes, which are nearly all. */
static u64 index_bytes(struct xarray *xa)
{
	unsigned long index;
	u64 bytes = 0;

	for (index = 0; xa_find(xa, &index, ULONG_MAX, XA_PRESENT);
	     index = (index | XA_CHUNK_MASK) + 1) {
		bytes += sizeof(struct xa_node);
		cond_resched();
	}
	return bytes;
}

static u64 metadata_bytes(struct arena *arena)
{
	struct governor *gov = to_governor(arena);

	return index_bytes(&gov->by_id) + index_bytes(&gov->by_pfn);
}

static const struct arena_ops governor_ops = {
	.host = &evict_host_ops,
	.size = sizeof(struct governor),
	.frame_size = sizeof(struct tracked),
	.harvest = harvest,
	.collect = collect,
	.reclaim = evict_choose,
	.inspect = inspect,
	.metadata_bytes = metadata_bytes,
};

static int take_cgroup(struct governor *gov, int fd)
{
	const char *name = governor_arena(gov)->name;
	struct cgroup *cgroup = cgroup_get_from_fd(fd);
	struct cgroup_subsys_state *css;
	int err = 0;

	if (IS_ERR(cgroup))
		return refuse(name, PTR_ERR(cgroup), "that is not a folder of cgroup v2");
	css = cgroup_get_e_css(cgroup, &memory_cgrp_subsys);
	gov->memcg = mem_cgroup_from_css(css);
	if (!css || css->cgroup != cgroup)
		err = refuse(name, -EINVAL, "the memory controller is not enabled for that cgroup");
	else if (!cgroup_parent(cgroup))
		err = refuse(name, -EINVAL, "the root cgroup can have no limit");
	cgroup_put(cgroup);
	return err;
}

static int take_process(struct governor *gov, pid_t nr)
{
	const char *name = governor_arena(gov)->name;
	struct task_struct *task;
	bool user;

	gov->root = find_get_pid(nr);
	rcu_read_lock();
	task = pid_task(gov->root, PIDTYPE_TGID);
	user = task && !(task->flags & PF_KTHREAD);
	rcu_read_unlock();
	if (!task)
		return refuse(name, -ESRCH, "there is no process %d", nr);
	return user ? 0 : refuse(name, -EINVAL, "%d is a kernel thread", nr);
}

static int take_members(struct governor *gov, const struct pagelab_attach *request)
{
	const char *name = governor_arena(gov)->name;
	bool inside;
	int err;

	gov->maker = get_pid(task_tgid(current));
	err = request->pid ? take_process(gov, request->pid) : take_cgroup(gov, request->cgroup_fd);
	if (err)
		return err;
	rcu_read_lock();
	inside = governor_has(gov, current);
	rcu_read_unlock();
	if (inside)
		return refuse(name, -EINVAL, "pagelab cannot govern itself; start it from outside");
	if (!tlb_flush_proven())
		return refuse(name, -EOPNOTSUPP,
			      "the TLB flush failed its test here, so R cannot be read from ordinary memory");
	return 0;
}

static int apply_defaults(struct arena *arena)
{
	const struct setting *setting;
	int err = 0;

	for (setting = settings; setting->name && !err; setting++)
		if (setting->def && !setting->not_governing)
			err = setting_set(arena, setting->name, setting->def);
	return err;
}

/* It watches from now on, but evicts nothing until an agent calls. */
struct governor *governor_create(const struct pagelab_attach *request)
{
	struct arena *arena = arena_create(request->name, &governor_ops);
	struct governor *gov;
	int err;

	if (IS_ERR(arena))
		return ERR_CAST(arena);
	gov = to_governor(arena);
	xa_init_flags(&gov->spaces, XA_FLAGS_ALLOC1);
	xa_init(&gov->by_id);
	xa_init(&gov->by_pfn);
	INIT_LIST_HEAD(&gov->victims);
	raw_spin_lock_init(&gov->queue_lock);
	INIT_KFIFO(gov->queue);
	gov->census_due = true;
	gov->swap_crowded = jiffies - 2 * HZ;

	err = take_members(gov, request) ?: apply_defaults(arena) ?: agents_init(gov) ?:
	      faults_listen(gov) ?: ticker_start(arena);
	if (err) {
		governor_destroy(gov);
		return ERR_PTR(err);
	}
	debugfs_add_arena(arena, &gov->folder);
	return gov;
}

/* No agent is calling.  The members' pages stay wherever they are. */
void governor_destroy(struct governor *gov)
{
	struct arena *arena = governor_arena(gov);
	struct tracked *frame;
	unsigned long id;

	faults_ignore(gov);
	debugfs_remove_arena(arena);
	arena_stop(arena);

	xa_for_each(&gov->by_id, id, frame) {
		if (frame->stage == STAGE_HELD)
			pl_engine_remove(&arena->engine, &frame->core, false);
		pl_engine_free(&arena->engine, &frame->core);
		cond_resched();
	}
	xa_destroy(&gov->by_id);
	xa_destroy(&gov->by_pfn);
	spaces_destroy(gov);
	free_percpu(gov->agents);
	mem_cgroup_put(gov->memcg);
	put_pid(gov->root);
	put_pid(gov->maker);
	arena_destroy(arena);
}
