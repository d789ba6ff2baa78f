/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An arena under test.  The first mount moves the process to a mount namespace
 * of its own, so its arenas go when it ends, however it ends.  Mount before
 * starting threads.
 */
#ifndef SELFTESTS_LAB_H
#define SELFTESTS_LAB_H

#include "util.h"

#define LAB_DEBUGFS	"/sys/kernel/debug/pagelab"

/* Mount options: pages move only when a fault needs them to. */
#define ON_DEMAND	"free_low=0,free_high=0,readahead=0"
/* And time passes only by lab_tick(). */
#define BY_HAND		ON_DEMAND ",tick_ms=0"

struct lab {
	char name[256];
	char dir[64];
};

/* A file, mapped shared.  Its size is in base pages. */
struct lab_file {
	int fd;
	char *map;
	long pages;
	long ino;
};

/* A line of frame_table. */
struct lab_frame {
	long frame, file, page, owner, r, m, pinned, age;
	char state[64], hand[4], kind[16], sharing[16];
};

/* A line of processes. */
struct lab_process {
	long pid, resident, working_set, fault_rate, quota, vtime, faults;
	char state[32], comm[80];
};

__printf(2, 3) void lab_mount(struct lab *lab, const char *options, ...);

/* @type is "pagelab", or "tmpfs" for comparison.  A NULL @name picks a new one. */
int lab_try_mount(struct lab *lab, const char *type, const char *name, const char *options);
void lab_unmount(struct lab *lab);

/* Paths of a file in the arena, and of one in its debugfs folder; see format(). */
const char *lab_path(const struct lab *lab, const char *name);
const char *lab_control(const struct lab *lab, const char *name);

/* A debugfs file; see read_text(). */
char *lab_read(const struct lab *lab, const char *name);
long lab_get(const struct lab *lab, const char *name);
long lab_stat(const struct lab *lab, const char *name);
int lab_try_set(const struct lab *lab, const char *name, const char *value);
__printf(3, 4) void lab_set(const struct lab *lab, const char *name, const char *value, ...);
void lab_tick(const struct lab *lab);

/* Returns the number of lines, of which the first @max are stored. */
long lab_frames(const struct lab *lab, struct lab_frame *frames, long max);

/* False if the page is not resident, or the process no member.  The result may be NULL. */
bool lab_frame(const struct lab *lab, const struct lab_file *file, long page,
	       struct lab_frame *frame);
bool lab_process(const struct lab *lab, pid_t pid, struct lab_process *process);

/* The resident pages of @file in order, such as "0 2 5"; see format(). */
const char *lab_resident(const struct lab *lab, const struct lab_file *file);

/* A file of untouched pages, and one that holds pattern_fill()'s for @seed. */
struct lab_file lab_create(const struct lab *lab, const char *name, long pages);
struct lab_file lab_create_filled(const struct lab *lab, const char *name, long pages,
				  uint64_t seed);
void lab_close(struct lab_file *file);

/* Evicts all that can be evicted, and leaves those frames free.  Needs policy fifo. */
void lab_evict_all(const struct lab *lab);

/* Names of the policies that need no future, and cannot be detached; returns how many. */
int lab_policies(char names[][32], int max);

#endif /* SELFTESTS_LAB_H */
