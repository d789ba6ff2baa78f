/* SPDX-License-Identifier: GPL-2.0 */
/* The files of a cgroup, by its open folder. */
#ifndef PAGELAB_MACHINE_CGROUP_H
#define PAGELAB_MACHINE_CGROUP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CGROUP_MOUNT	"/sys/fs/cgroup"
#define CGROUP_NO_LIMIT	UINT64_MAX

/* The kernel charges a cgroup this many pages at a time, on each CPU. */
#define CGROUP_BATCH	64

/* Is cgroup v2 there, with the memory controller, and ours to change? */
bool cgroup_available(void);

/* These return 0, or -1 with errno set. */
int cgroup_read(int cgroup, const char *file, char *text, size_t size);
int cgroup_write(int cgroup, const char *file, const char *text);
int cgroup_write_pages(int cgroup, const char *file, uint64_t pages);

/* Of a file that holds one size, such as memory.current; 0 if it cannot be read. */
uint64_t cgroup_read_pages(int cgroup, const char *file);

/* The same for a limit, such as memory.max; CGROUP_NO_LIMIT if there is none. */
uint64_t cgroup_read_limit(int cgroup, const char *file);

/* The value on the line "@name value" of @file, or 0. */
uint64_t cgroup_read_field(int cgroup, const char *file, const char *name);

/* Is it still there, with the memory controller? */
bool cgroup_exists(int cgroup);

/* Is there a process in it, or below it? */
bool cgroup_populated(int cgroup);

uint64_t cgroup_oom_kills(int cgroup);

#endif /* PAGELAB_MACHINE_CGROUP_H */
