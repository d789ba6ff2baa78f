/* SPDX-License-Identifier: GPL-2.0 */
/* Why a request about an arena failed, in words for the user. */
#ifndef PAGELAB_TOOLS_ARENA_ERROR_H
#define PAGELAB_TOOLS_ARENA_ERROR_H

#include <limits.h>

#include <pagelab/compiler.h>

#define ARENA_NAME_MAX	64
#define ARENA_ERROR_MAX	(PATH_MAX + 512)

/* The cause of this thread's last failure. */
const char *arena_error(void);

/* Sets arena_error() and returns -1. */
int arena_fail(const char *format, ...) __printf(1, 2);

#endif /* PAGELAB_TOOLS_ARENA_ERROR_H */
