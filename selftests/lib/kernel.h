/* SPDX-License-Identifier: GPL-2.0 */
/* What the guest's kernel says: its log, its tracepoints and its memory. */
#ifndef SELFTESTS_KERNEL_H
#define SELFTESTS_KERNEL_H

#include "util.h"

/* Whether a message since log_mark() holds both strings. */
void log_mark(void);
bool log_has(const char *first, const char *second);

/* Records one of the module's tracepoints, where @filter holds. */
void trace_start(const char *event, const char *filter);

/* Returns the number of events recorded. */
long trace_stop(const char *event);

/* A line of /proc/meminfo, in KiB. */
long meminfo(const char *name);

/* Free memory in KiB, after caches have been dropped. */
long settled_free_kb(void);

/* The folder of a new cgroup that holds @pid, and has the memory controller. */
const char *cgroup_around(pid_t pid);

/* Removes the module, and loads the file that it came from. */
int module_try_remove(void);
int module_try_insert(void);
void module_insert(void);

#endif /* SELFTESTS_KERNEL_H */
