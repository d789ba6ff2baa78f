/* SPDX-License-Identifier: GPL-2.0 */
/* A policy as users write it: by its name or its file, and with parameters. */
#ifndef PAGELAB_TOOLS_REGISTRY_H
#define PAGELAB_TOOLS_REGISTRY_H

#include <limits.h>

#include "catalog.h"

#define POLICY_LABEL_MAX	256

/**
 * struct policy_spec - a policy with its parameters
 * @ops: the policy
 * @param: the value of each of @ops->params
 * @path: of its file, if it is a plug-in
 * @label: the policy's name and the parameters as given, for results
 */
struct policy_spec {
	const struct pl_policy_ops *ops;
	u64 param[PL_MAX_PARAMS];
	char path[PATH_MAX];
	char label[POLICY_LABEL_MAX];
};

/*
 * "aging", "aging:width=16", "wsclock:tau=5:writes=2", or the same with the
 * path of a plug-in for the name.  Exits with a message if @text is bad.
 */
void policy_parse(struct policy_spec *spec, const char *text);

/* Specs separated by commas, where "all" is every built-in policy.  The caller frees them. */
struct policy_spec *policy_parse_list(const char *text, size_t *count);

/* A built-in prefetcher, or a plug-in's path.  Exits with a message if it is neither. */
const struct pl_policy_ops *prefetcher_parse(const char *name);

#endif /* PAGELAB_TOOLS_REGISTRY_H */
