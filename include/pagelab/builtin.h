/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The built-in policies, for the one file of a program that keeps its registry.
 * Compile that file with the PL_BUILTIN_FLAGS of module/core/policies/builtin.mk.
 */
#ifndef PAGELAB_BUILTIN_H
#define PAGELAB_BUILTIN_H

#include <pagelab/policy.h>

#define X(id)	extern const struct pl_policy_ops pl_policy_##id;
PL_BUILTIN_POLICIES
PL_BUILTIN_PREFETCHERS
#undef X

#define X(id)	&pl_policy_##id,
static const struct pl_policy_ops *const pl_builtin[] = { PL_BUILTIN_POLICIES };
static const struct pl_policy_ops *const pl_builtin_prefetchers[] = { PL_BUILTIN_PREFETCHERS };
#undef X

#endif /* PAGELAB_BUILTIN_H */
