// SPDX-License-Identifier: GPL-2.0
/* The policies and prefetchers that can be chosen: the built-in ones, then plug-ins. */
#include <linux/module.h>
#include <linux/slab.h>

#include "core/control/control.h"

struct registration {
	struct list_head link;
	const struct pl_policy_ops *ops;
	struct module *owner;
};

static DEFINE_MUTEX(registry_lock);
static LIST_HEAD(registry);

static bool is_prefetcher(const struct pl_policy_ops *ops)
{
	return ops->flags & PL_POLICY_PREFETCH;
}

/* Here and in find_typed(), a plug-in hides a built-in policy of its name. */
static struct registration *find(const struct pl_policy_ops *like)
{
	struct registration *reg;

	lockdep_assert_held(&registry_lock);
	list_for_each_entry_reverse(reg, &registry, link)
		if (!strcmp(reg->ops->name, like->name) &&
		    is_prefetcher(reg->ops) == is_prefetcher(like))
			return reg;
	return NULL;
}

int registry_add(const struct pl_policy_ops *ops, struct module *owner)
{
	struct registration *reg = kmalloc(sizeof(*reg), GFP_KERNEL), *old;
	int err = 0;

	if (!reg)
		return -ENOMEM;
	reg->ops = ops;
	reg->owner = owner;

	mutex_lock(&registry_lock);
	old = find(ops);
	if (old && (old->owner || !pl_name_yields(ops->name))) {
		err = refuse(ops->name, -EEXIST, "a policy of this name is already registered");
		kfree(reg);
	} else {
		list_add_tail(&reg->link, &registry);
	}
	mutex_unlock(&registry_lock);
	return err;
}

void registry_remove(const struct pl_policy_ops *ops)
{
	struct registration *reg;

	mutex_lock(&registry_lock);
	reg = find(ops);
	if (reg && reg->ops == ops) {
		list_del(&reg->link);
		kfree(reg);
	}
	mutex_unlock(&registry_lock);
}

/* The policy that best fits what a user typed. */
static struct registration *find_typed(const char *typed, bool prefetcher)
{
	struct registration *reg, *best = NULL;
	enum pl_match most = PL_MATCH_SYNONYM;

	list_for_each_entry(reg, &registry, link) {
		enum pl_match match = pl_name_match(reg->ops->name, typed);

		if (match >= most && is_prefetcher(reg->ops) == prefetcher) {
			most = match;
			best = reg;
		}
	}
	return best;
}

/* Find a policy, and hold its module until the caller's module_put(*@owner). */
const struct pl_policy_ops *registry_get(const char *name, bool prefetcher, struct module **owner)
{
	const struct pl_policy_ops *ops = NULL;
	struct registration *reg;

	mutex_lock(&registry_lock);
	reg = find_typed(name, prefetcher);
	if (reg && try_module_get(reg->owner)) {
		ops = reg->ops;
		*owner = reg->owner;
	}
	mutex_unlock(&registry_lock);
	return ops;
}

void registry_show_choice(struct seq_file *m, const struct pl_policy_ops *chosen, bool prefetcher)
{
	const char *gap = "";
	struct registration *reg;

	mutex_lock(&registry_lock);
	list_for_each_entry(reg, &registry, link) {
		if (is_prefetcher(reg->ops) != prefetcher)
			continue;
		seq_printf(m, reg->ops == chosen ? "%s[%s]" : "%s%s", gap, reg->ops->name);
		gap = " ";
	}
	seq_putc(m, '\n');
	mutex_unlock(&registry_lock);
}

int registry_show(struct seq_file *m, void *unused)
{
	struct registration *reg;

	mutex_lock(&registry_lock);
	list_for_each_entry(reg, &registry, link)
		if (!is_prefetcher(reg->ops))
			seq_printf(m, "%-22s %s\n", reg->ops->name, reg->ops->summary ?: "");
	mutex_unlock(&registry_lock);
	return 0;
}
