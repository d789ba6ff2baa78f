// SPDX-License-Identifier: GPL-2.0
/* Starting a policy, with the window that it needs, or a prefetcher. */
#include <linux/module.h>
#include <trace/events/pagelab.h>

#include "core/control/control.h"

/* Start @ops, with the window that it, the setting and the recorder need. */
static int start_policy(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
			u32 setting, bool recording)
{
	u32 size = setting ?: (recording || (ops->flags & (PL_POLICY_EXACT | PL_POLICY_FUTURE)));
	struct window *window = NULL;
	bool same;
	int err = 0;

	lockdep_assert_held(&arena_control(arena)->lock);
	if (arena_governs(arena))
		size = 0;	/* a recording has only what the faults and the scans show */
	if (size) {
		window = window_alloc();
		if (!window)
			return -ENOMEM;
	}

	mutex_lock(&arena->lock);
	same = ops == arena->engine.ops && !param && !window == !arena->observers->window;
	if (ops == arena->engine.ops && !param)
		param = arena->engine.param;
	arena->engine.next_use = PL_NEVER;
	if (!same)
		err = pl_engine_set_policy(&arena->engine, ops, param, size);
	if (!err) {
		window_replace(arena, window, size);
		arena_control(arena)->window = setting;
	}
	mutex_unlock(&arena->lock);

	if (err) {
		kvfree(window);
		return refuse(arena->name, err, "policy: %s cannot start (%pe)", ops->name,
			      ERR_PTR(err));
	}
	if (size)
		window_unmap_all(arena);
	return 0;
}

int arena_set_policy(struct arena *arena, const char *name)
{
	const struct pl_policy_ops *ops, *old = arena->engine.ops;
	struct control *control = arena_control(arena);
	struct module *owner;
	int err;

	ops = registry_get(name, false, &owner);
	if (!ops)
		return refuse(arena->name, -EINVAL, "policy: there is no policy '%*pE'",
			      ESCAPED(name));
	if (arena_governs(arena) && (ops->flags & (PL_POLICY_EXACT | PL_POLICY_FUTURE)))
		err = refuse(arena->name, -EINVAL,
			     "policy: %s needs every reference, and ordinary memory shows only R and M; use --memory heap",
			     name);
	else if ((ops->flags & PL_POLICY_FUTURE) && !READ_ONCE(arena->observers->future))
		err = refuse(arena->name, -EINVAL,
			     "policy: %s needs the future; see 'pagelab replay'", name);
	else
		err = start_policy(arena, ops, NULL, control->window, arena->observers->recorder);

	if (!err) {
		if (old)
			trace_pagelab_switch(arena->name, old->name, ops->name);
		swap(control->policy_owner, owner);
	}
	module_put(owner);
	return err;
}

int arena_set_prefetcher(struct arena *arena, const char *name)
{
	const struct pl_policy_ops *ops;
	struct module *owner;
	int err = 0;

	ops = registry_get(name, true, &owner);
	if (!ops)
		return refuse(arena->name, -EINVAL, "prefetcher: there is no prefetcher '%*pE'",
			      ESCAPED(name));
	mutex_lock(&arena->lock);
	if (ops != arena->engine.prefetcher)
		err = pl_engine_set_prefetcher(&arena->engine, ops);
	mutex_unlock(&arena->lock);

	if (err)
		err = refuse(arena->name, err, "prefetcher: %s cannot start (%pe)", ops->name,
			     ERR_PTR(err));
	else
		swap(arena_control(arena)->prefetcher_owner, owner);
	module_put(owner);
	return err;
}

int arena_set_params(struct arena *arena, const u64 *param)
{
	return start_policy(arena, arena->engine.ops, param, arena_control(arena)->window,
			    arena->observers->recorder);
}

int arena_set_window(struct arena *arena, u32 window)
{
	return start_policy(arena, arena->engine.ops, NULL, window, arena->observers->recorder);
}

int arena_set_recording(struct arena *arena, bool recording)
{
	return start_policy(arena, arena->engine.ops, NULL, arena_control(arena)->window,
			    recording);
}
