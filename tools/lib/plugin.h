/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Plug-ins: a policy in a C file outside the tree.  What is built from one is
 * cached by its contents.  On failure these say why on standard error.
 */
#ifndef PAGELAB_PLUGIN_H
#define PAGELAB_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>

struct pl_policy_ops;

/* Is @name, without its parameters, a plug-in's file and not a policy's name? */
bool plugin_is_path(const char *name);

/* The policy in @path, for this process to simulate; NULL on failure. */
const struct pl_policy_ops *plugin_open(const char *path);

/*
 * Build @path for the simulator and for @kernel, as scripts/vm names kernels, or
 * for the running one if NULL.  Copies go to the folder @out unless it is NULL.
 * Returns 0 or -1.
 */
int plugin_build(const char *path, const char *kernel, const char *out);

/* Build ahead for a guest with @kernel (NULL: its default), which then compiles nothing. */
int plugin_prepare(const char *path, const char *kernel);

/* Have the running module offer @path's policy, and give its @name.  Returns 0 or -1. */
int plugin_load(const char *path, char *name, size_t size);

#endif /* PAGELAB_PLUGIN_H */
