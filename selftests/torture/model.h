/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A model of every byte of a few files, shared by processes that can be killed
 * at any instruction.
 *
 * It has two copies.  An operation locks its range, puts its result in @next,
 * changes the file, and then copies @next to @now.  So at all times each byte
 * of the file is as one copy or the other has it, and the two differ only where
 * an operation was cut short.  The next to lock that range settles it.
 */
#ifndef SELFTESTS_MODEL_H
#define SELFTESTS_MODEL_H

#include "../lib/lab.h"

#define NR_FILES	5
#define FILE_PAGES	128
#define FILE_MAX	(FILE_PAGES * PAGE)
#define FILE_ROOM	(FILE_PAGES * LARGEST_PAGE)

/* Bytes beyond the end of the file are zero. */
struct model {
	char now[FILE_ROOM], next[FILE_ROOM];
	long size, next_size;
};

struct modelled {
	struct lab_file file;
	struct model *model;
	int locks;		/* a file that is only there to be locked */
};

void model_create(struct modelled *m, const struct lab *lab, const char *name);

/* Each worker calls this once.  Its children then share its locks. */
void model_join(struct modelled *m);

/* Returns how much of the range is inside the file.  To change the size, lock all. */
long model_lock(struct modelled *m, long pos, long len);
void model_unlock(struct modelled *m);

void model_commit(struct modelled *m, long pos, long len);

/* Dies unless @bytes, which were got by @how, are right. */
void model_check(const struct modelled *m, long pos, long len, const char *bytes, const char *how);

#endif /* SELFTESTS_MODEL_H */
