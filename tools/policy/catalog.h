/* SPDX-License-Identifier: GPL-2.0 */
/* The policies that this program knows: the built-in ones, then those of pl_register_policy(). */
#ifndef PAGELAB_TOOLS_CATALOG_H
#define PAGELAB_TOOLS_CATALOG_H

#include <pagelab/policy.h>

/* NULL past the last. */
const struct pl_policy_ops *policy_at(size_t index);
size_t policy_nr_builtin(void);

/* The one that best fits @name, in any spelling or by a synonym; NULL if none does. */
const struct pl_policy_ops *policy_find(const char *name);

/* The built-in prefetchers; NULL past the last. */
const struct pl_policy_ops *prefetcher_at(size_t index);

#endif /* PAGELAB_TOOLS_CATALOG_H */
