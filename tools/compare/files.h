/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The files that the program uses, for --memory all.  A page of a file belongs to
 * the cgroup that read it first.  So a limit covers a file only if it is cold: if it
 * has left the page cache before the run.
 */
#ifndef COMPARE_FILES_H
#define COMPARE_FILES_H

#include "file_disks.h"
#include "results/comparison.h"

/* What the program did with a file. */
enum file_use {
	FILE_OPENED	= 0,
	FILE_READ	= 1 << 0,
	FILE_MAPPED	= 1 << 1,
	FILE_CODE	= 1 << 2,
	FILE_WRITTEN	= 1 << 3,
};

/* Start from all zeroes. */
struct files {
	struct used_file **list;
	size_t count;
	void *by_path;		/* the same, for tsearch() */
	struct file_disks disks;
};

void files_add(struct files *files, const char *path, enum file_use use);

/* Finds the disks that hold the files, and decides which files are to be cold. */
void files_locate(struct files *files);

void files_make_cold(const struct files *files);

/* Just after files_make_cold(): the data that is cached all the same, and so is outside. */
struct file_pages files_outside(const struct files *files);

/* Just after a run: the data that it has read from where no disk counts reads. */
struct file_pages files_uncounted(const struct files *files);

#endif /* COMPARE_FILES_H */
