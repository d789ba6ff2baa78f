// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arena/error.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "cgroup.h"
#include "machine.h"
#include "restorer.h"
#include "swap.h"
#include "undo.h"

#define CONTROLLERS	CGROUP_MOUNT "/cgroup.subtree_control"

/* Held by the one "pagelab restore --wait" that does the waiting for all. */
#define HOLD_WAITER	"waiter"
/* It may wait for days, and no one waits for it. */
#define WAIT_STEP_US	200000

static pid_t borrower;
static bool shared;

static int take_turn(void)
{
	if (journal_hold(HOLD_MACHINE, !shared))
		return 0;
	if (shared)
		return arena_fail("a comparison is running, and each would disturb the other");
	if (!journal_hold(HOLD_MACHINE, false))
		return arena_fail("another comparison is running, and each would disturb the other");
	journal_release(HOLD_MACHINE);
	return arena_fail("another pagelab is governing memory, and each would disturb the other");
}

int machine_borrow(enum machine_use use)
{
	int ret;

	if (journal_open())
		return -1;
	shared = use == MACHINE_SHARED;
	undo_abandoned(false);
	ret = take_turn();
	journal_close();
	if (ret || restorer_start())
		return -1;
	borrower = getpid();
	atexit(machine_return);
	return 0;
}

void machine_return(void)
{
	struct undo_result result;

	if (borrower != getpid() || journal_open())
		return;
	borrower = 0;
	journal_release_all();
	result = undo_abandoned(false);
	journal_close();
	restorer_dismiss(result.waiting);
}

static int apply_setting(struct change *change, const char *value)
{
	const char *path = change->path;
	char now[JOURNAL_VALUE_MAX];
	struct change earlier;
	bool known;
	int ret = 0;

	if (sysfile_read(path, now, sizeof(now)))
		return arena_fail("%s: %m", path);
	known = journal_find(path, &earlier);
	if (known && journal_held_by_another(path) && strcmp(earlier.ours, value))
		return arena_fail("another pagelab needs %s to be %s", path, earlier.ours);
	/* If someone has changed it since we did, theirs is the value to come back to. */
	known = known && (!earlier.ours[0] || !strcmp(earlier.ours, now));
	snprintf(change->old, sizeof(change->old), "%s", known ? earlier.old : now);
	journal_hold(path, false);
	if (journal_write(change))
		return -1;
	if (strcmp(now, value) && sysfile_write(path, value))
		ret = arena_fail("cannot write '%s' to %s: %m", value, path);
	/* The kernel may spell it otherwise: "y" reads as "0x0007". */
	sysfile_read(path, change->ours, sizeof(change->ours));
	return journal_write(change) ?: ret;
}

static int begin(const struct change *change)
{
	journal_hold(change->path, false);
	return journal_write(change);
}

/* For a change that the kernel refused: what is there is not ours to undo. */
static int cancel(const struct change *change)
{
	journal_erase(change);
	journal_release(change->path);
	return -1;
}

static int apply_swap(struct change *change, const char *unused)
{
	int priority;

	if (swap_is_active(change->path, &priority))
		return 0;
	if (begin(change))
		return -1;
	if (!swapon(change->path, SWAP_FLAG_PREFER | SWAP_TOP_PRIORITY))
		return 0;
	if (errno == EINVAL)
		arena_fail("cannot swap to %s: %m (it needs mkswap, and a file must have no holes)",
			   change->path);
	else
		arena_fail("cannot swap to %s: %m", change->path);
	return cancel(change);
}

static int apply_controller(struct change *change, const char *unused)
{
	char text[256];

	if (!sysfile_read(change->path, text, sizeof(text)) && strstr(text, "memory"))
		return 0;
	if (begin(change))
		return -1;
	if (!sysfile_write(change->path, "+memory"))
		return 0;
	arena_fail("%s: %m", change->path);
	return cancel(change);
}

static int apply_cgroup(struct change *change, const char *unused)
{
	if (!access(change->path, F_OK))
		return arena_fail("%s exists already", change->path);
	if (begin(change))
		return -1;
	if (!mkdir(change->path, 0755))
		return 0;
	arena_fail("%s: %m", change->path);
	return cancel(change);
}

static int make_change(enum change_kind kind, const char *path, const char *value, bool lasting)
{
	static int (*const apply[NR_CHANGE_KINDS])(struct change *change, const char *value) = {
		[CHANGE_CGROUP] = apply_cgroup,
		[CHANGE_SETTING] = apply_setting,
		[CHANGE_SWAP] = apply_swap,
		[CHANGE_CONTROLLER] = apply_controller,
	};
	struct change change = { .kind = kind, .lasting = lasting };
	int ret;

	snprintf(change.path, sizeof(change.path), "%s", path);
	if (journal_open())
		return -1;
	ret = apply[kind](&change, value);
	journal_close();
	return ret;
}

int machine_set(const char *path, const char *value)
{
	return make_change(CHANGE_SETTING, path, value, false);
}

int machine_set_lasting(const char *path, const char *value)
{
	return make_change(CHANGE_SETTING, path, value, true);
}

/* Whoever undoes it may be in another folder. */
int machine_swap_on(const char *path)
{
	char absolute[PATH_MAX];

	if (!realpath(path, absolute))
		return arena_fail("%s: %m", path);
	return make_change(CHANGE_SWAP, absolute, NULL, shared);
}

int machine_make_cgroup(const char *path)
{
	if (!cgroup_available())
		return arena_fail("this needs cgroup v2 with the memory controller on " CGROUP_MOUNT);
	return make_change(CHANGE_CONTROLLER, CONTROLLERS, NULL, shared) ?:
	       make_change(CHANGE_CGROUP, path, NULL, shared);
}

int machine_put_back(const char *path)
{
	struct change change;
	int ret = 0;

	if (journal_open())
		return -1;
	journal_release(path);
	if (journal_find(path, &change) && !journal_held_by_another(path))
		ret = undo_change(&change);
	journal_close();
	return ret;
}

bool machine_restore(bool wait)
{
	struct undo_result result;

	for (;; usleep(WAIT_STEP_US)) {
		if (journal_open()) {
			note("%s", arena_error());
			return false;
		}
		result = undo_abandoned(!wait);
		if (!wait || !result.waiting || !journal_hold(HOLD_WAITER, true))
			break;
		journal_close();
	}
	journal_release_all();
	journal_close();
	return !result.failed;
}
