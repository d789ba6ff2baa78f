/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Plug-ins: a policy in a file outside the tree, for a module of its own or for BPF.
 * What is built from one is cached by its contents.  On failure these say why on
 * standard error.
 */
#ifndef PAGELAB_PLUGIN_H
#define PAGELAB_PLUGIN_H

#include <stdbool.h>
#include <stddef.h>

#define PLUGIN_GUEST_KERNEL	"6.12"	/* the default of scripts/vm */

struct pl_policy_ops;

/* Is @name, without its parameters, a plug-in's file and not a policy's name? */
bool plugin_is_path(const char *name);

/* FILE.bpf.c or FILE.bpf.o. */
bool plugin_is_bpf(const char *path);

/* The policy in @path; NULL on failure.  One in BPF has no operations to simulate. */
const struct pl_policy_ops *plugin_open(const char *path);

/* The path of its shared object or BPF object, for the caller to free; NULL on failure. */
char *plugin_object(const char *path);

struct plugin {
	const char *name;	/* of the policy */
	char *module;		/* path of the .ko or .bpf.o, for the caller to free */
};

/*
 * Build @path for the simulator and for @kernel, as scripts/vm names kernels, or
 * for the running one if NULL.  This and those below return 0 or -1.
 */
int plugin_build(const char *path, const char *kernel, struct plugin *plugin);

/* Build ahead for a guest with @kernel (NULL: its default), which then compiles nothing. */
int plugin_prepare(const char *path, const char *kernel);

/* Have the running module offer @path's policy, and give its @name. */
int plugin_load(const char *path, char *name, size_t size);
int plugin_unload(const char *policy);

#endif /* PAGELAB_PLUGIN_H */
