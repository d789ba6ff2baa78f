/* SPDX-License-Identifier: GPL-2.0 */
/* Undoing the journal's changes.  The caller has it open. */
#ifndef PAGELAB_MACHINE_UNDO_H
#define PAGELAB_MACHINE_UNDO_H

#include "journal.h"

/* What each pagelab holds in the journal for as long as it has borrowed the machine. */
#define HOLD_MACHINE	"machine"

/* Undoes @change and erases it.  Returns 0, or -1 with the cause in arena_error(). */
int undo_change(const struct change *change);

struct undo_result {
	bool failed;	/* standard error says what could not be undone */
	bool waiting;	/* for a program that has outlived its pagelab */
};

/* Undoes all that no one needs any more.  The caller holds no change. */
struct undo_result undo_abandoned(bool verbose);

#endif /* PAGELAB_MACHINE_UNDO_H */
