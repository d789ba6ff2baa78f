/* SPDX-License-Identifier: GPL-2.0 */
/* The data files that a program maps, as a database does. */
#ifndef COMPARE_MAPPED_H
#define COMPARE_MAPPED_H

#include "files.h"
#include "memcg.h"

/*
 * Returns the pages that the members of @cgroup now map of files outside @folder,
 * and adds those files to @files.
 */
uint64_t mapped_survey(struct files *files, const struct memcg *cgroup, const char *folder);

#endif /* COMPARE_MAPPED_H */
