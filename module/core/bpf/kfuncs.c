// SPDX-License-Identifier: GPL-2.0
/*
 * What a BPF policy can call; <pagelab/kfuncs.h> describes each.  After a wrong argument
 * the program runs on to its end, on harmless answers.
 */
#include <linux/bpf.h>
#include <linux/btf_ids.h>
#include <pagelab/kfuncs.h>

#include "core/bpf/bpf.h"

/* As many as a policy in C can be asked to keep. */
#define GHOSTS_PER_FRAME	10

static struct instance *instance_of(struct pl_bpf *view)
{
	return container_of(view, struct instance, view);
}

static struct pl_policy *policy_of(struct pl_bpf *view)
{
	return instance_of(view)->pol;
}

static struct pl_frame *frame_of(struct pl_bpf *view, u32 nr)
{
	return instance_frame(instance_of(view), nr);
}

static struct pl_pool *list_of(struct pl_bpf *view, u32 nr)
{
	struct instance *instance = instance_of(view);

	if (nr >= PL_BPF_LISTS)
		instance_fail(instance, "it used list %d, and the last is %d", nr, PL_BPF_LISTS - 1);
	return nr < PL_BPF_LISTS && instance->running ? &instance->lists[nr] : NULL;
}

/* The frame that has @link, unless that is the head of @list. */
static u32 linked(struct pl_pool *list, struct list_head *link)
{
	return link == &list->frames ? PL_BPF_NONE : list_entry(link, struct pl_frame, link)->nr;
}

static struct pl_ghosts *ghosts_of(struct pl_bpf *view)
{
	struct instance *instance = instance_of(view);

	if (instance->ghosts.table)
		return &instance->ghosts;
	instance_fail(instance, "it used ghosts without bpf_pl_ghosts_init()");
	return NULL;
}

/* The inside of a struct bpf_iter_pl. */
struct loop {
	struct instance *instance;
	u32 turn;
	u32 times;
};

__bpf_kfunc_start_defs();

__bpf_kfunc bool bpf_pl_referenced(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame && pl_referenced(policy_of(view), frame);
}

__bpf_kfunc bool bpf_pl_test_and_clear_referenced(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame && pl_test_and_clear_referenced(policy_of(view), frame);
}

__bpf_kfunc bool bpf_pl_test_and_clear_reuse(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame && pl_test_and_clear_reuse(policy_of(view), frame);
}

__bpf_kfunc bool bpf_pl_modified(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame && pl_modified(policy_of(view), frame);
}

__bpf_kfunc bool bpf_pl_evictable(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame && pl_evictable(policy_of(view), frame);
}

__bpf_kfunc bool bpf_pl_schedule_write(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame && pl_schedule_write(policy_of(view), frame);
}

__bpf_kfunc u32 bpf_pl_frame_age(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame ? pl_frame_age(policy_of(view), frame) : 0;
}

__bpf_kfunc u32 bpf_pl_neighbour(struct pl_bpf *view, u32 nr, int offset)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame_number(frame ? pl_neighbour(policy_of(view), frame, offset) : NULL);
}

__bpf_kfunc u32 bpf_pl_writes_pending(struct pl_bpf *view)
{
	return pl_writes_pending(policy_of(view));
}

__bpf_kfunc u64 bpf_pl_page(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame ? frame->page : PL_NO_PAGE;
}

__bpf_kfunc u64 bpf_pl_value(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame ? *frame_value(frame) : 0;
}

__bpf_kfunc void bpf_pl_set_value(struct pl_bpf *view, u32 nr, u64 value)
{
	struct pl_frame *frame = frame_of(view, nr);

	if (frame)
		*frame_value(frame) = value;
}

static void move_to(struct pl_pool *list, struct pl_frame *frame, bool oldest)
{
	if (!list || !frame)
		return;
	pl_pool_append(list, frame);
	if (oldest)
		list_move(&frame->link, &list->frames);
}

__bpf_kfunc void bpf_pl_make_newest(struct pl_bpf *view, u32 list_nr, u32 nr)
{
	move_to(list_of(view, list_nr), frame_of(view, nr), false);
}

__bpf_kfunc void bpf_pl_make_oldest(struct pl_bpf *view, u32 list_nr, u32 nr)
{
	move_to(list_of(view, list_nr), frame_of(view, nr), true);
}

__bpf_kfunc u32 bpf_pl_list_of(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame ? pl_pooled(frame)->pool - instance_of(view)->lists : 0;
}

__bpf_kfunc u32 bpf_pl_newer(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame ? linked(pl_pooled(frame)->pool, frame->link.next) : PL_BPF_NONE;
}

__bpf_kfunc u32 bpf_pl_older(struct pl_bpf *view, u32 nr)
{
	struct pl_frame *frame = frame_of(view, nr);

	return frame ? linked(pl_pooled(frame)->pool, frame->link.prev) : PL_BPF_NONE;
}

__bpf_kfunc u32 bpf_pl_length(struct pl_bpf *view, u32 list_nr)
{
	struct pl_pool *list = list_of(view, list_nr);

	return list ? list->nr : 0;
}

__bpf_kfunc u32 bpf_pl_oldest(struct pl_bpf *view, u32 list_nr)
{
	struct pl_pool *list = list_of(view, list_nr);

	return list ? linked(list, list->frames.next) : PL_BPF_NONE;
}

__bpf_kfunc u32 bpf_pl_newest(struct pl_bpf *view, u32 list_nr)
{
	struct pl_pool *list = list_of(view, list_nr);

	return list ? linked(list, list->frames.prev) : PL_BPF_NONE;
}

/* A search that finds nothing has gone through the whole list, and counts as such a loop. */
__bpf_kfunc u32 bpf_pl_oldest_evictable(struct pl_bpf *view, u32 list_nr)
{
	struct instance *instance = instance_of(view);
	struct pl_pool *list = list_of(view, list_nr);
	struct pl_frame *frame = list ? pl_pool_victim(instance->pol, list) : NULL;

	if (list && !frame)
		instance->turns -= min_t(u64, instance->turns, list->nr);
	return frame_number(frame);
}

__bpf_kfunc int bpf_pl_ghosts_init(struct pl_bpf *view, u32 room)
{
	struct instance *instance = instance_of(view);
	int err;

	if (instance->running || instance->ghosts.table) {
		instance_fail(instance, "bpf_pl_ghosts_init() is for start, and only once");
		return -EINVAL;
	}
	err = pl_ghosts_init(&instance->ghosts,
			     min_t(u64, room, (u64)GHOSTS_PER_FRAME * view->max_frames));
	if (err)
		instance->ghosts = (struct pl_ghosts){};
	return err;
}

__bpf_kfunc void bpf_pl_ghost_add(struct pl_bpf *view, u64 page, u32 value, u32 keep)
{
	struct pl_ghosts *ghosts = ghosts_of(view);

	if (!ghosts || pl_ghosts_find(ghosts, page))
		return;
	pl_ghosts_add(ghosts, 0, page, value);
	pl_ghosts_trim(ghosts, 0, keep);
}

__bpf_kfunc s64 bpf_pl_ghost_take(struct pl_bpf *view, u64 page)
{
	struct pl_ghosts *ghosts = ghosts_of(view);
	u32 value;

	return ghosts && pl_ghosts_take(ghosts, page, &value) ? (s64)value : -1;
}

__bpf_kfunc int bpf_iter_pl_new(struct bpf_iter_pl *it, struct pl_bpf *view, u64 times)
{
	BUILD_BUG_ON(sizeof(struct loop) != sizeof(*it));
	*(struct loop *)it = (struct loop){ instance_of(view), -1, min_t(u64, times, U32_MAX) };
	return 0;
}

__bpf_kfunc u32 *bpf_iter_pl_next(struct bpf_iter_pl *it)
{
	struct loop *loop = (struct loop *)it;
	struct instance *instance = loop->instance;

	if (loop->turn + 1 == loop->times)
		return NULL;
	if (!instance->turns) {
		instance_fail(instance, "its loops did not end");
		return NULL;
	}
	if (--instance->turns % 1024 == 0)
		cond_resched();
	loop->turn++;
	return &loop->turn;
}

__bpf_kfunc void bpf_iter_pl_destroy(struct bpf_iter_pl *it)
{
}

__bpf_kfunc_end_defs();

/* Those that look at page tables take locks that sleep. */
BTF_KFUNCS_START(kfunc_ids)
BTF_ID_FLAGS(func, bpf_pl_referenced, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_test_and_clear_referenced, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_test_and_clear_reuse, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_modified, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_evictable, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_schedule_write, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_oldest_evictable, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_ghosts_init, KF_TRUSTED_ARGS | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_pl_frame_age, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_neighbour, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_writes_pending, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_page, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_value, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_set_value, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_make_newest, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_make_oldest, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_list_of, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_newer, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_older, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_length, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_oldest, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_newest, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_ghost_add, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_pl_ghost_take, KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_iter_pl_new, KF_ITER_NEW | KF_TRUSTED_ARGS)
BTF_ID_FLAGS(func, bpf_iter_pl_next, KF_ITER_NEXT | KF_RET_NULL | KF_SLEEPABLE)
BTF_ID_FLAGS(func, bpf_iter_pl_destroy, KF_ITER_DESTROY)
BTF_KFUNCS_END(kfunc_ids)

int __init kfuncs_register(btf_kfunc_filter_t filter)
{
	const struct btf_kfunc_id_set set = {
		.owner = THIS_MODULE,
		.set = &kfunc_ids,
		.filter = filter,
	};

	return register_btf_kfunc_id_set(BPF_PROG_TYPE_STRUCT_OPS, &set);
}
