// SPDX-License-Identifier: GPL-2.0
#include <pagelab/builtin.h>
#include <pagelab/engine.h>
#include <pagelab/names.h>

#include "base/util.h"
#include "catalog.h"

static const struct pl_policy_ops **added;
static size_t nr_added;

size_t policy_nr_builtin(void)
{
	return ARRAY_SIZE(pl_builtin);
}

const struct pl_policy_ops *policy_at(size_t index)
{
	if (index < ARRAY_SIZE(pl_builtin))
		return pl_builtin[index];
	index -= ARRAY_SIZE(pl_builtin);
	return index < nr_added ? added[index] : NULL;
}

const struct pl_policy_ops *prefetcher_at(size_t index)
{
	return index < ARRAY_SIZE(pl_builtin_prefetchers) ? pl_builtin_prefetchers[index] : NULL;
}

const struct pl_policy_ops *policy_find(const char *name)
{
	const struct pl_policy_ops *ops, *best = NULL;
	enum pl_match most = PL_MATCH_SYNONYM;
	size_t i;

	for (i = 0; (ops = policy_at(i)); i++) {
		enum pl_match match = pl_name_match(ops->name, name);

		if (match >= most && !(ops->flags & PL_POLICY_PREFETCH)) {
			most = match;
			best = ops;
		}
	}
	return best;
}

int pl_register_policy(const struct pl_policy_ops *ops, struct module *owner)
{
	const struct pl_policy_ops *other;
	size_t i;

	if (!ops->name || !pl_ops_complete(ops))
		return -EINVAL;
	for (i = pl_name_yields(ops->name) ? ARRAY_SIZE(pl_builtin) : 0; (other = policy_at(i)); i++)
		if (!strcmp(other->name, ops->name) &&
		    !((other->flags ^ ops->flags) & PL_POLICY_PREFETCH))
			return -EEXIST;
	grow_array(added, nr_added);
	added[nr_added++] = ops;
	return 0;
}

void pl_unregister_policy(const struct pl_policy_ops *ops)
{
	size_t i;

	for (i = 0; i < nr_added; i++)
		if (added[i] == ops)
			added[i] = added[--nr_added];
}
