// SPDX-License-Identifier: GPL-2.0
/* Taking policies in: the built-in ones at the start, and plug-ins as they load. */
#include <linux/module.h>
#include <pagelab/builtin.h>

#include "core/control/control.h"

/* A parameter is set as a setting is, so it may have the name of none. */
static const struct setting *other_settings;

static int validate(const struct pl_policy_ops *ops)
{
	const struct pl_param *param;

	if (!pl_name_valid(ops->name))
		return refuse("policy", -EINVAL, "a name is 1 to %d of a-z, 0-9, _ and -",
			      PL_NAME_MAX);
	if (!pl_ops_complete(ops))
		return refuse(ops->name, -EINVAL, "%s", ops->flags & PL_POLICY_PREFETCH ?
			      "a prefetcher needs miss, and has no parameters" :
			      "a policy needs insert, victim and remove");
	for (param = ops->params; param < ops->params + PL_MAX_PARAMS && param->name; param++) {
		if (!pl_name_valid(param->name) || setting_find(other_settings, param->name))
			return refuse(ops->name, -EINVAL, "'%s' cannot name a parameter",
				      param->name);
		if (param->def < param->min || param->def > param->max)
			return refuse(ops->name, -EINVAL, "the default of %s is out of range",
				      param->name);
	}
	return 0;
}

int pl_register_policy(const struct pl_policy_ops *ops, struct module *owner)
{
	return validate(ops) ?: registry_add(ops, owner);
}
EXPORT_SYMBOL_GPL(pl_register_policy);

void pl_unregister_policy(const struct pl_policy_ops *ops)
{
	registry_remove(ops);
}
EXPORT_SYMBOL_GPL(pl_unregister_policy);

/* @more_settings names those that a kind of arena can have besides the core's. */
int __init plugins_module_init(const struct setting *more_settings)
{
	int i, err = 0;

	other_settings = more_settings;
	for (i = 0; i < ARRAY_SIZE(pl_builtin) && !err; i++)
		err = pl_register_policy(pl_builtin[i], NULL);
	for (i = 0; i < ARRAY_SIZE(pl_builtin_prefetchers) && !err; i++)
		err = pl_register_policy(pl_builtin_prefetchers[i], NULL);
	if (err)
		plugins_module_exit();
	return err;
}

void plugins_module_exit(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(pl_builtin); i++)
		pl_unregister_policy(pl_builtin[i]);
	for (i = 0; i < ARRAY_SIZE(pl_builtin_prefetchers); i++)
		pl_unregister_policy(pl_builtin_prefetchers[i]);
}
