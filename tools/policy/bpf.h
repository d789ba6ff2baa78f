/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Policies in BPF, as compiled objects.  One that is loaded has a folder in BPF_PINS,
 * with its maps and the link that keeps it.  On failure these say why on standard error,
 * calling it by the user's @path.  Without libbpf, without_bpf.c stands in for bpf.c.
 */
#ifndef PAGELAB_TOOLS_BPF_H
#define PAGELAB_TOOLS_BPF_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#define BPF_PINS	"/sys/fs/bpf/pagelab"

struct pl_policy_ops;

/* Show all that libbpf and the verifier say. */
extern bool bpf_verbose;

/* Its name, flags and parameters, with no operations; NULL on failure. */
const struct pl_policy_ops *bpf_describe(const char *path, const char *object);

/* These return 0 or -1.  @name is what bpf_describe() gave. */
int bpf_load(const char *path, const char *object, const char *name);
int bpf_unload(const char *name);

static inline bool bpf_is_loaded(const char *name)
{
	char folder[PATH_MAX];

	snprintf(folder, sizeof(folder), BPF_PINS "/%s", name);
	return !access(folder, F_OK);
}

#endif /* PAGELAB_TOOLS_BPF_H */
