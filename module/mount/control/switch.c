// SPDX-License-Identifier: GPL-2.0
/* Starting a policy with the window that it, the setting and the recorder need. */
#include "mount/control/control.h"

static int start(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
		 u32 setting, bool recording)
{
	u32 size = setting ?: (recording || (ops->flags & (PL_POLICY_EXACT | PL_POLICY_FUTURE)));
	struct window *window = size ? window_alloc() : NULL;
	int err;

	if (size && !window)
		return -ENOMEM;
	mutex_lock(&arena->lock);
	err = arena_start_policy(arena, ops, param, size);
	if (!err) {
		window_replace(arena, window, size);
		arena_observers(arena)->window_size = setting;
	}
	mutex_unlock(&arena->lock);

	if (err)
		kvfree(window);
	else if (size)
		window_unmap_all(arena);
	return err;
}

int mount_check_policy(struct arena *arena, const struct pl_policy_ops *ops, const char *name)
{
	if ((ops->flags & PL_POLICY_FUTURE) && !READ_ONCE(arena->future))
		return refuse(arena->name, -EINVAL,
			      "policy: %s needs the future; see 'pagelab replay'", name);
	return 0;
}

int mount_start_policy(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
		       bool recording)
{
	return start(arena, ops, param, arena_observers(arena)->window_size, recording);
}

int mount_set_window(struct arena *arena, u32 size)
{
	return start(arena, arena->engine.ops, NULL, size, arena->recorder);
}
