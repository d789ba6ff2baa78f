/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The disks that hold the program's files.  Each is the very device that a file system
 * is on, such as a partition or a logical volume.  The devices below it are left out,
 * so that no page is counted twice.
 */
#ifndef COMPARE_FILE_DISKS_H
#define COMPARE_FILE_DISKS_H

#include <sys/types.h>

#include "disk.h"

/* Start from all zeroes. */
struct file_disks {
	struct file_system *systems;
	size_t nr_systems;
	char **counters;	/* the "stat" file of each disk */
	size_t nr_counters;
};

/* Adds the disk that holds @path, if there is one and it keeps counters. */
void file_disks_add(struct file_disks *disks, const char *path);

/* Whether reads are counted for the files that have this st_dev. */
bool file_disks_count(const struct file_disks *disks, dev_t device);

struct traffic file_disks_traffic(const struct file_disks *disks);

#endif /* COMPARE_FILE_DISKS_H */
