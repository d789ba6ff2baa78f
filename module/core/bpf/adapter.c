// SPDX-License-Identifier: GPL-2.0
/*
 * The policy that the engine runs in place of a BPF program.  Once that has failed, this
 * one names no victim, so the engine chooses for itself until clock has taken over.
 */
#include <linux/uaccess.h>

#include "core/bpf/bpf.h"

/* The turns that the loops of one call may take: clock needs 3 for each frame. */
#define TURNS_LEAST	65536
#define TURNS_PER_FRAME	16

/* A frame can get locked just after a program has looked, so one bad answer is no fault. */
#define STRIKES_MOST	32

/*
 * A program may sleep, but not take a page fault: that could need arena->lock, which its
 * caller has.  Lockdep assumes that it will, unless faults are off.
 */
static struct pl_bpf *enter(struct instance *instance)
{
	const struct pl_policy *pol = instance->pol;
	struct pl_bpf *view = &instance->view;

	view->ticks = pol->ticks;
	view->ip = pol->origin.ip;
	view->mapping = pol->origin.mapping;
	view->capacity = pol->capacity;
	view->nr_frames = pol->nr_frames;
	instance->turns = TURNS_LEAST + (u64)TURNS_PER_FRAME * pol->nr_frames;
	pagefault_disable();
	return view;
}

static void leave(struct pl_bpf **view)
{
	pagefault_enable();
}

#define offers(instance, op)	((instance)->programs->op && !(instance)->failed)
#define call(instance, op, ...) ({					\
	struct pl_bpf *__view __cleanup(leave) = enter(instance);	\
									\
	(instance)->programs->op(__view, ##__VA_ARGS__);		\
})

/* The frame that a program means by @nr.  If that is wrong, it has failed, and this is NULL. */
struct pl_frame *instance_frame(struct instance *instance, u32 nr)
{
	struct pl_engine *engine = instance_partition(instance)->engine;
	struct pl_frame *frame = nr < engine->nr_frames ? pl_engine_frame(engine, nr) : NULL;

	/* Whatever other policies keep in a frame, it is not the address of these lists. */
	if (frame && instance->running && (frame->flags & PL_RESIDENT) &&
	    frame->priv[0] - (unsigned long)instance->lists < sizeof(instance->lists))
		return frame;
	instance_fail(instance, "it used frame %d, which it does not hold", nr);
	return NULL;
}

static void adapter_stop(struct pl_policy *pol)
{
	struct instance *instance = pol->data;

	instance->running = false;
	if (instance->programs->stop)
		call(instance, stop);
	pl_ghosts_stop(pol);
}

static int adapter_start(struct pl_policy *pol)
{
	static atomic64_t started;
	struct instance *instance = pol->data;
	int i, err = 0;

	instance->pol = pol;
	instance->programs = container_of(instance_partition(instance)->ops, struct adapter,
					  ops)->programs;
	instance->view.id = atomic64_inc_return(&started);
	instance->view.max_frames = pol->max_frames;
	instance->view.exact = pol->exact;
	memcpy(instance->view.param, pol->param, sizeof(instance->view.param));
	for (i = 0; i < PL_BPF_LISTS; i++)
		pl_pool_init(&instance->lists[i], NULL);

	if (offers(instance, start))
		err = call(instance, start);
	instance->running = !err && !instance->failed;
	if (instance->running)
		return 0;
	pl_ghosts_stop(pol);
	return IS_ERR_VALUE((long)err) ? err : -EINVAL;
}

static void adapter_miss(struct pl_policy *pol, u64 page)
{
	struct instance *instance = pol->data;

	if (instance->ghosts.table)
		pl_ghosts_miss(pol, page);
	if (offers(instance, miss))
		call(instance, miss, page);
}

static void adapter_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct instance *instance = pol->data;

	pl_pool_append(&instance->lists[0], frame);
	if (offers(instance, insert))
		call(instance, insert, frame->nr);
}

static void adapter_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct instance *instance = pol->data;

	if (offers(instance, hit))
		call(instance, hit, frame->nr);
}

static struct pl_frame *adapter_victim(struct pl_policy *pol, u64 incoming)
{
	struct instance *instance = pol->data;
	u32 nr = offers(instance, victim) ? call(instance, victim, incoming) : PL_BPF_NONE;

	instance->fallbacks = instance_partition(instance)->engine->fallbacks;
	if (nr == PL_BPF_NONE || instance->failed)
		return NULL;
	return nr == PL_BPF_WAIT ? PL_WAIT : instance_frame(instance, nr);
}

/* An eviction follows the answer at once, and the engine has counted it if it was of no use. */
static void judge_answer(struct instance *instance)
{
	u64 fallbacks = instance_partition(instance)->engine->fallbacks;

	instance->strikes = fallbacks == instance->fallbacks ? 0 : instance->strikes + 1;
	instance->fallbacks = fallbacks;
	if (instance->strikes == STRIKES_MOST)
		instance_fail(instance, "%d times in a row it named no victim that could go",
			      STRIKES_MOST);
}

static void adapter_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	struct instance *instance = pol->data;

	if (evicted)
		judge_answer(instance);
	if (offers(instance, remove))
		call(instance, remove, frame->nr, evicted);
	pl_pool_remove(pol, frame, evicted);
	pl_pooled(frame)->pool = NULL;
}

static void adapter_tick(struct pl_policy *pol)
{
	struct instance *instance = pol->data;

	if (offers(instance, tick))
		call(instance, tick);
}

static struct pl_frame *adapter_hand(struct pl_policy *pol)
{
	struct instance *instance = pol->data;
	u32 nr = offers(instance, hand) ? call(instance, hand) : PL_BPF_NONE;

	return nr == PL_BPF_NONE ? NULL : instance_frame(instance, nr);
}

static void adapter_show_frame(struct pl_policy *pol, struct pl_frame *frame, char *buf,
			       size_t size)
{
	struct instance *instance = pol->data;

	snprintf(buf, size, "%td:%llu", pl_pooled(frame)->pool - instance->lists,
		 *frame_value(frame));
}

static void adapter_show(struct pl_policy *pol, char *buf, size_t size)
{
	struct instance *instance = pol->data;
	size_t len = scnprintf(buf, size, "ghosts %u\n", instance->ghosts.nr[0]);
	int i;

	for (i = 0; i < PL_BPF_LISTS; i++)
		if (instance->lists[i].nr)
			len += scnprintf(buf + len, size - len, "list_%d %u\n", i,
					 instance->lists[i].nr);
}

void adapter_init(struct adapter *adapter, const struct pagelab_ops *programs)
{
	const struct pl_bpf_param *param = programs->params;
	int i;

	BUILD_BUG_ON(PL_BPF_PARAMS != PL_MAX_PARAMS || PL_BPF_EXACT != PL_POLICY_EXACT);
	adapter->programs = programs;
	adapter->ops = (struct pl_policy_ops){
		.name = programs->name,
		.summary = programs->summary,
		.flags = programs->flags,
		.data_size = sizeof(struct instance),
		.start = adapter_start,
		.stop = adapter_stop,
		.miss = adapter_miss,
		.insert = adapter_insert,
		/* With one, each tick would clear R. */
		.hit = programs->hit ? adapter_hit : NULL,
		.victim = adapter_victim,
		.remove = adapter_remove,
		.tick = adapter_tick,
		.hand = adapter_hand,
		.show_frame = adapter_show_frame,
		.show = adapter_show,
	};
	for (i = 0; i < PL_BPF_PARAMS && *param->name; i++, param++)
		adapter->ops.params[i] = (struct pl_param){
			param->name, param->help, param->def, param->min, param->max
		};
}
