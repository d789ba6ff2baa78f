// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdlib.h>
#include <sys/swap.h>
#include <unistd.h>

#include "arena/error.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "cgroup.h"
#include "swap.h"
#include "undo.h"

/* A killed process has to finish its I/O first, so its cgroup gets 30 s to empty. */
#define REMOVE_TRIES	3000
#define REMOVE_STEP_US	10000
#define OPEN_FOLDERS	8

static int remove_folder(const char *path, const struct stat *st, int type, struct FTW *at)
{
	return type == FTW_DP ? rmdir(path) : 0;
}

/* The program may have made cgroups of its own below ours. */
static int remove_cgroup(const struct change *change)
{
	char kill[PATH_MAX];

	snprintf(kill, sizeof(kill), "%s/cgroup.kill", change->path);
	for (int tries = 0; nftw(change->path, remove_folder, OPEN_FOLDERS, FTW_DEPTH); tries++) {
		if (access(change->path, F_OK))
			break;
		if (errno != EBUSY || tries == REMOVE_TRIES)
			return arena_fail("cannot remove %s: %m", change->path);
		if (!change->lasting)
			sysfile_write(kill, "1");
		usleep(REMOVE_STEP_US);
	}
	return 0;
}

/* A value that is not ours is someone's later choice, and stays. */
static int reset_setting(const struct change *change)
{
	char now[JOURNAL_VALUE_MAX];
	int ret = sysfile_read(change->path, now, sizeof(now));

	if (!ret && strcmp(now, change->old) && (!change->ours[0] || !strcmp(now, change->ours)))
		ret = sysfile_write(change->path, change->old);
	/* The file goes with its cgroup. */
	if (ret && errno != ENOENT && errno != ENODEV)
		return arena_fail("cannot restore %s to %s: %m", change->path, change->old);
	return 0;
}

/* Swap that was turned on in another mount namespace may be listed under a name that is no use. */
static int remove_swap(const struct change *change)
{
	int priority;

	/* Then someone has turned it on again for themselves. */
	if (swap_is_active(change->path, &priority) && priority != SWAP_TOP_PRIORITY)
		return 0;
	/* Those three say that it is not in swap, is gone, or is an arena's store by now. */
	if (swapoff(change->path) && errno != EINVAL && errno != ENOENT && errno != EBUSY)
		return arena_fail("cannot take %s out of swap: %m", change->path);
	return 0;
}

/* The kernel refuses if someone's cgroup has come to hand the controller on. */
static int disable_controller(const struct change *change)
{
	if (sysfile_write(change->path, "-memory") && errno != EBUSY)
		return arena_fail("cannot restore %s: %m", change->path);
	return 0;
}

int undo_change(const struct change *change)
{
	static int (*const undo[NR_CHANGE_KINDS])(const struct change *change) = {
		[CHANGE_CGROUP] = remove_cgroup,
		[CHANGE_SETTING] = reset_setting,
		[CHANGE_SWAP] = remove_swap,
		[CHANGE_CONTROLLER] = disable_controller,
	};

	if (undo[change->kind](change))
		return -1;
	journal_erase(change);
	return 0;
}

static bool has_processes(const char *path)
{
	int cgroup = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	bool populated = cgroup >= 0 && cgroup_populated(cgroup);

	if (cgroup >= 0)
		close(cgroup);
	return populated;
}

static bool still_needed(const struct change *change, struct undo_result *result)
{
	if (journal_held_by_another(change->path))
		return true;
	if (!change->lasting)
		return false;
	if (change->kind != CHANGE_CGROUP)
		return result->waiting || journal_held_by_another(HOLD_MACHINE);
	if (!has_processes(change->path))
		return false;
	result->waiting = true;
	return true;
}

static void settle(const struct change *change, struct undo_result *result, bool verbose)
{
	bool needed = still_needed(change, result), failed = !needed && undo_change(change);
	char *text = printable(failed ? arena_error() : change->path);

	if (failed)
		note("%s", text);
	else if (verbose)
		note(needed ? "still in use: %s" : "released: %s", text);
	result->failed |= failed;
	free(text);
}

struct undo_result undo_abandoned(bool verbose)
{
	struct undo_result result = { 0 };
	struct change *changes;
	size_t count;

	changes = journal_list(&count);
	for (enum change_kind kind = 0; kind < NR_CHANGE_KINDS; kind++)
		for (size_t i = 0; i < count; i++)
			if (changes[i].kind == kind)
				settle(&changes[i], &result, verbose);
	free(changes);
	return result;
}
