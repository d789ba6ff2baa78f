// SPDX-License-Identifier: GPL-2.0
#include <mntent.h>
#include <stdio.h>
#include <sys/stat.h>

#include "swap.h"

static bool same_store(const struct stat *a, const struct stat *b)
{
	if (S_ISBLK(a->st_mode) && S_ISBLK(b->st_mode))
		return a->st_rdev == b->st_rdev;
	return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* /proc/swaps reads like /proc/mounts: an escaped path first, and a number fifth. */
bool swap_is_active(const char *path, int *priority)
{
	const struct mntent *entry;
	struct stat wanted, st;
	bool found = false;
	FILE *swaps;

	swaps = stat(path, &wanted) ? NULL : setmntent("/proc/swaps", "re");
	if (!swaps)
		return false;
	while (!found && (entry = getmntent(swaps))) {
		found = entry->mnt_fsname[0] == '/' && !stat(entry->mnt_fsname, &st) &&
			same_store(&st, &wanted);
		*priority = entry->mnt_freq;
	}
	endmntent(swaps);
	return found;
}
