/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The journal: a file under /run for each change that pagelab has made to the machine,
 * written before the change is.  Who still needs a change is not written down, but held
 * as a lock, which the kernel lets go of when its holder dies.
 *
 * What returns an int gives 0, or -1 with the cause in arena_error().
 */
#ifndef PAGELAB_MACHINE_JOURNAL_H
#define PAGELAB_MACHINE_JOURNAL_H

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#define JOURNAL_VALUE_MAX	32

/* In the order in which they are undone. */
enum change_kind { CHANGE_CGROUP, CHANGE_SETTING, CHANGE_SWAP, CHANGE_CONTROLLER, NR_CHANGE_KINDS };

struct change {
	enum change_kind kind;
	bool lasting;			/* it stays while any governed program may rely on it */
	char old[JOURNAL_VALUE_MAX];	/* these two are a setting's */
	char ours[JOURNAL_VALUE_MAX];	/* empty while it is being written */
	char path[PATH_MAX];
};

/* One process at a time has the journal open.  All that follows needs it so. */
int journal_open(void);
void journal_close(void);

bool journal_find(const char *path, struct change *change);
int journal_write(const struct change *change);
void journal_erase(const struct change *change);

/* Every change, in no order.  The caller frees the array. */
struct change *journal_list(size_t *count);

/* Holds @name, a change's path or any other word.  False if another's hold is in the way. */
bool journal_hold(const char *name, bool exclusive);
bool journal_held_by_another(const char *name);
void journal_release(const char *name);
void journal_release_all(void);

#endif /* PAGELAB_MACHINE_JOURNAL_H */
