/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one way in which pagelab changes the machine: its settings, swap and cgroups.
 * Each change goes into a journal first, and is undone once no one needs it, however
 * pagelab ends.
 *
 * What returns an int gives 0, or -1 with the cause in arena_error().  Only one thread
 * at a time may call these.
 */
#ifndef PAGELAB_MACHINE_MACHINE_H
#define PAGELAB_MACHINE_MACHINE_H

#include <stdbool.h>

#define KNOB_MGLRU		"/sys/kernel/mm/lru_gen/enabled"
#define KNOB_PAGE_CLUSTER	"/proc/sys/vm/page-cluster"
#define KNOB_SWAPPINESS		"/proc/sys/vm/swappiness"
#define KNOB_ZSWAP		"/sys/module/zswap/parameters/enabled"

enum machine_use {
	/* Beside others.  A program that outlives us keeps its cgroup and its swap. */
	MACHINE_SHARED,
	/* For a comparison.  What is left in its cgroups is killed. */
	MACHINE_ALONE,
};

/* Comes before any change.  It first undoes what a dead pagelab has left behind. */
int machine_borrow(enum machine_use use);

/* Gives everything back.  exit() does so too. */
void machine_return(void);

/*
 * Writes @value to the kernel's file @path.  Instances that want the same value share it.
 * The old one comes back after the last of them, unless someone has written another.
 */
int machine_set(const char *path, const char *value);

/* The same, for a setting that stays for as long as any governed program runs. */
int machine_set_lasting(const char *path, const char *value);

/* Swaps to the device or file @path before any other.  Swap that is on already is left alone. */
int machine_swap_on(const char *path);

/* Makes the folder @path, just below CGROUP_MOUNT, a cgroup with the memory controller. */
int machine_make_cgroup(const char *path);

/* Undoes now what one of those did to @path, unless another instance needs it. */
int machine_put_back(const char *path);

/*
 * Undoes what dead instances have left behind, and says so on standard error.  With @wait it
 * says only what fails, and stays until the programs that outlived them have ended too.
 * Returns whether nothing failed.
 */
bool machine_restore(bool wait);

#endif /* PAGELAB_MACHINE_MACHINE_H */
