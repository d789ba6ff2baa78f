// SPDX-License-Identifier: GPL-2.0
/* Starting a policy, or a prefetcher. */
#include <linux/module.h>
#include <trace/events/pagelab.h>

#include "core/control/control.h"

/*
 * For arena_ops.start_policy, under arena->lock.  If the policy is running just so,
 * it goes on undisturbed.  @exact is pl_policy.exact.
 */
int arena_start_policy(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
		       bool exact)
{
	struct pl_engine *engine = &arena->engine;
	int err;

	lockdep_assert_held(&arena_control(arena)->lock);
	lockdep_assert_held(&arena->lock);
	engine->next_use = PL_NEVER;
	if (ops == engine->ops && !param) {
		if (exact == engine->exact)
			return 0;
		param = engine->param;
	}
	err = pl_engine_set_policy(engine, ops, param, exact);
	return err ? refuse(arena->name, err, "policy: %s cannot start (%pe)", ops->name,
			    ERR_PTR(err)) : 0;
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
	err = arena->ops->check_policy(arena, ops, name) ?:
	      arena->ops->start_policy(arena, ops, NULL, arena->recorder);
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
	return arena->ops->start_policy(arena, arena->engine.ops, param, arena->recorder);
}

int arena_set_recording(struct arena *arena, bool recording)
{
	return arena->ops->start_policy(arena, arena->engine.ops, NULL, recording);
}
