// SPDX-License-Identifier: GPL-2.0
/* The policies that can be chosen: the built-in ones, then plug-ins. */
#include <linux/module.h>
#include <linux/slab.h>

#include "pagelab.h"

struct registration {
	struct list_head link;
	const struct pl_policy_ops *ops;
	struct module *owner;
};

static DEFINE_MUTEX(registry_lock);
static LIST_HEAD(registry);

#define X(id) extern const struct pl_policy_ops pl_policy_##id;
PL_BUILTIN_POLICIES
#undef X

#define X(id) &pl_policy_##id,
static const struct pl_policy_ops *const builtin[] = { PL_BUILTIN_POLICIES };
#undef X

static struct registration *find(const char *name)
{
	struct registration *reg;

	lockdep_assert_held(&registry_lock);
	list_for_each_entry(reg, &registry, link)
		if (!strcmp(reg->ops->name, name))
			return reg;
	return NULL;
}

static bool valid_name(const char *name)
{
	size_t len = name ? strlen(name) : 0;

	return len && len <= POLICY_NAME_MAX &&
	       strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-") == len;
}

static int validate(const struct pl_policy_ops *ops)
{
	const struct pl_param *param;

	if (!valid_name(ops->name))
		return refuse("policy", -EINVAL, "a name is 1 to %d of a-z, 0-9, _ and -",
			      POLICY_NAME_MAX);
	if (!ops->insert || !ops->victim || !ops->remove)
		return refuse(ops->name, -EINVAL, "a policy needs insert, victim and remove");
	for (param = ops->params; param < ops->params + PL_MAX_PARAMS && param->name; param++) {
		if (!valid_name(param->name) || setting_find(param->name))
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
	struct registration *reg;
	int err = validate(ops);

	if (err)
		return err;
	reg = kmalloc(sizeof(*reg), GFP_KERNEL);
	if (!reg)
		return -ENOMEM;
	reg->ops = ops;
	reg->owner = owner;

	mutex_lock(&registry_lock);
	if (find(ops->name)) {
		err = refuse(ops->name, -EEXIST, "a policy of this name is already registered");
		kfree(reg);
	} else {
		list_add_tail(&reg->link, &registry);
	}
	mutex_unlock(&registry_lock);
	return err;
}
EXPORT_SYMBOL_GPL(pl_register_policy);

void pl_unregister_policy(const struct pl_policy_ops *ops)
{
	struct registration *reg;

	mutex_lock(&registry_lock);
	reg = find(ops->name);
	if (reg && reg->ops == ops) {
		list_del(&reg->link);
		kfree(reg);
	}
	mutex_unlock(&registry_lock);
}
EXPORT_SYMBOL_GPL(pl_unregister_policy);

/* Find a policy, and hold its module until the caller's module_put(*@owner). */
const struct pl_policy_ops *registry_get(const char *name, struct module **owner)
{
	const struct pl_policy_ops *ops = NULL;
	struct registration *reg;

	mutex_lock(&registry_lock);
	reg = find(name);
	if (reg && try_module_get(reg->owner)) {
		ops = reg->ops;
		*owner = reg->owner;
	}
	mutex_unlock(&registry_lock);
	return ops;
}

void registry_show_choice(struct seq_file *m, const struct pl_policy_ops *chosen)
{
	struct registration *reg;

	mutex_lock(&registry_lock);
	list_for_each_entry(reg, &registry, link) {
		seq_printf(m, reg->ops == chosen ? "[%s]" : "%s", reg->ops->name);
		seq_putc(m, list_is_last(&reg->link, &registry) ? '\n' : ' ');
	}
	mutex_unlock(&registry_lock);
}

int registry_show(struct seq_file *m, void *unused)
{
	struct registration *reg;

	mutex_lock(&registry_lock);
	list_for_each_entry(reg, &registry, link)
		seq_printf(m, "%-14s %s\n", reg->ops->name, reg->ops->summary ?: "");
	mutex_unlock(&registry_lock);
	return 0;
}

int __init registry_module_init(void)
{
	int i, err = 0;

	for (i = 0; i < ARRAY_SIZE(builtin) && !err; i++)
		err = pl_register_policy(builtin[i], NULL);
	if (err)
		registry_module_exit();
	return err;
}

void registry_module_exit(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(builtin); i++)
		pl_unregister_policy(builtin[i]);
}
