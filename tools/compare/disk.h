/* SPDX-License-Identifier: GPL-2.0 */
/* The swap disk that both sides of a comparison page to. */
#ifndef COMPARE_DISK_H
#define COMPARE_DISK_H

#include <stdbool.h>
#include <stdint.h>

#define DIRECT_ALIGN	4096	/* the largest sector */

/* Counts of base pages. */
struct traffic {
	uint64_t read;
	uint64_t written;
};

struct disk {
	char *path;
	uint64_t pages;
	bool counts;		/* it keeps I/O statistics, which brd does not */
	bool unaccounted;	/* reads of swap on it are missing from /proc/PID/io */
	int stat_fd;
};

/*
 * Takes @path, which must be an idle swap device.  Without one, and only in
 * the project's VM, takes a scratch disk that is blank or idle swap.  Exits if
 * there is none.
 */
void disk_open(struct disk *disk, const char *path);

/* Waits until the last run has let go of it. */
void disk_wait_idle(const struct disk *disk);

struct traffic disk_traffic(const struct disk *disk);

/* From the @text of the "stat" file of any block device. */
struct traffic disk_parse_traffic(const char *text, const char *name);

#endif /* COMPARE_DISK_H */
