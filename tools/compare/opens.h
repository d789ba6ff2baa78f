/* SPDX-License-Identifier: GPL-2.0 */
/* Learning which files the program opens, however briefly. */
#ifndef COMPARE_OPENS_H
#define COMPARE_OPENS_H

#include "files.h"

/* Watches every process that we start from now on.  Returns a descriptor, or -1 and errno. */
int opens_watch(void);

/* Adds to @files those that have been used since the last call. */
void opens_collect(int watch, struct files *files);

#endif /* COMPARE_OPENS_H */
