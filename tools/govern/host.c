// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "base/keeper.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "machine/cgroup.h"
#include "host.h"

#define PAGE_CLUSTER	"/proc/sys/vm/page-cluster"
#define CONTROLLERS	CGROUP_MOUNT "/cgroup.subtree_control"
#define USERS_LOCK	"/run/pagelab-govern.lock"

/* Like /proc/mounts, /proc/swaps begins each line with an escaped path. */
static bool swap_is_active(const struct stat *wanted)
{
	FILE *swaps = setmntent("/proc/swaps", "re");
	const struct mntent *entry;
	bool found = false;
	struct stat st;

	while (swaps && !found && (entry = getmntent(swaps)))
		if (entry->mnt_fsname[0] == '/' && !stat(entry->mnt_fsname, &st))
			found = S_ISBLK(st.st_mode) ?
				S_ISBLK(wanted->st_mode) && st.st_rdev == wanted->st_rdev :
				st.st_dev == wanted->st_dev && st.st_ino == wanted->st_ino;
	if (swaps)
		endmntent(swaps);
	return found;
}

static int plan_swap(struct host *host, const char *backing)
{
	struct sysinfo system;
	struct stat st;

	if (!backing && (sysinfo(&system) || !system.totalswap))
		return arena_fail("no swap is active: turn some on, or name a device or file %s",
				  "with --backing after running mkswap on it");
	if (backing && stat(backing, &st))
		return arena_fail("%s: %m", backing);
	if (backing && !swap_is_active(&st))
		host->swap = backing;
	return 0;
}

/* Pages that swap reads ahead belong to no address, so only the kernel could take them again. */
static int plan_readahead(struct host *host, struct arena_options *options)
{
	const char *value = "0";
	unsigned int kept = 0;

	for (unsigned int i = 0; i < options->nr_settings; i++) {
		if (strncmp(options->settings[i], "readahead=", strlen("readahead=")))
			options->settings[kept++] = options->settings[i];
		else
			value = strchr(options->settings[i], '=') + 1;
	}
	options->nr_settings = kept;
	if (!strcmp(value, "default"))
		return 0;
	if (strcmp(value, "0"))
		return arena_fail("in ordinary memory readahead is 0, or 'default' for %s",
				  "what vm.page-cluster says");
	if (sysfile_read(PAGE_CLUSTER, host->page_cluster, sizeof(host->page_cluster)))
		return arena_fail(PAGE_CLUSTER ": %m");
	if (!strcmp(host->page_cluster, "0"))
		host->page_cluster[0] = '\0';
	return 0;
}

static int plan_new_cgroup(struct host *host)
{
	char text[256];

	if (sysfile_read(CGROUP_MOUNT "/cgroup.controllers", text, sizeof(text)) ||
	    !strstr(text, "memory") || sysfile_read(CONTROLLERS, text, sizeof(text)))
		return arena_fail("this needs cgroup v2 with the memory controller on "
				  CGROUP_MOUNT);
	host->enabled_controller = !strstr(text, "memory");
	for (int n = 0; !n || !access(host->cgroup, F_OK); n++)
		snprintf(host->cgroup, sizeof(host->cgroup), CGROUP_MOUNT "/pagelab-%d-%d",
			 getpid(), n);
	return 0;
}

static int plan_old_cgroup(struct host *host)
{
	char text[32];

	host->folder = open(host->cgroup, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (host->folder < 0)
		return arena_fail("%s: %m", host->cgroup);
	if (cgroup_read(host->folder, "cgroup.events", text, sizeof(text)))
		return arena_fail("%s is not a cgroup v2 below the root", host->cgroup);
	/* A second would take the first one's limit for the cgroup's own. */
	if (flock(host->folder, LOCK_EX | LOCK_NB))
		return arena_fail("%s is governed already", host->cgroup);
	if (cgroup_read(host->folder, "memory.max", host->memory_max, sizeof(host->memory_max)))
		return arena_fail("%s has no memory controller; %s", host->cgroup,
				  "enable it in the parent, or attach to a process with --pid");
	if (!cgroup_read(host->folder, "memory.swap.max", text, sizeof(text)) && !strcmp(text, "0"))
		return arena_fail("%s may not swap: its memory.swap.max is 0", host->cgroup);
	return 0;
}

/* What remains takes a while, or for ever.  Nobody is to wait for it, or for its output. */
static void go_on_alone(void)
{
	static bool alone;

	if (alone)
		return;
	if (fork() > 0)
		_exit(0);
	for (int fd = 0; fd < 3; fd++)
		dup2(open("/dev/null", O_RDWR), fd);
	alone = true;
}

/* A program that outlives us keeps its limit, and so its swap. */
static void remove_cgroup(const char *path)
{
	while (rmdir(path) && errno == EBUSY) {
		go_on_alone();
		usleep(200000);
	}
}

static void put_back(void *arg)
{
	const struct host *host = arg;

	if (host->memory_max[0] && cgroup_write(host->folder, "memory.max", host->memory_max) &&
	    errno != ENOENT)
		note("cannot restore memory.max of %s to %s: %m", host->cgroup, host->memory_max);
	if (host->folder >= 0)
		flock(host->folder, LOCK_UN);
	if (host->page_cluster[0] && sysfile_write(PAGE_CLUSTER, host->page_cluster))
		note("cannot restore " PAGE_CLUSTER " to %s: %m", host->page_cluster);
	if (host->make_cgroup)
		remove_cgroup(host->cgroup);

	/* Others may have come to rely on these two. */
	flock(host->users, LOCK_UN);
	if (!host->swap && !host->enabled_controller)
		return;
	if (flock(host->users, LOCK_EX | LOCK_NB)) {
		go_on_alone();
		flock(host->users, LOCK_EX);
	}
	if (host->swap && swapoff(host->swap) && errno != EINVAL && errno != EBUSY)
		note("cannot take %s out of swap: %m", host->swap);
	if (host->enabled_controller)
		sysfile_write(CONTROLLERS, "-memory");
	flock(host->users, LOCK_UN);
}

static int change(struct host *host)
{
	/* The highest priority, so that no other swap takes a share. */
	if (host->swap && swapon(host->swap, SWAP_FLAG_PREFER | SWAP_FLAG_PRIO_MASK))
		return arena_fail("cannot swap to %s: %m%s", host->swap, errno != EINVAL ? "" :
				  " (it needs mkswap, and a file must have no holes)");
	if (host->page_cluster[0] && sysfile_write(PAGE_CLUSTER, "0"))
		return arena_fail(PAGE_CLUSTER ": %m");
	if (!host->make_cgroup)
		return 0;
	if (host->enabled_controller && sysfile_write(CONTROLLERS, "+memory"))
		return arena_fail(CONTROLLERS ": %m");
	if (!mkdir(host->cgroup, 0755))
		host->folder = open(host->cgroup, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return host->folder < 0 ? arena_fail("%s: %m", host->cgroup) : 0;
}

int host_borrow(struct host *host, struct arena_options *options)
{
	host->folder = -1;
	if (arena_check_module())
		return -1;
	host->users = open(USERS_LOCK, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (host->users < 0 || flock(host->users, LOCK_SH))
		return arena_fail(USERS_LOCK ": %m");
	if (host->make_cgroup ? plan_new_cgroup(host) : host->cgroup[0] && plan_old_cgroup(host))
		return -1;
	if (plan_swap(host, options->backing) || plan_readahead(host, options))
		return -1;
	options->backing = NULL;
	keeper_start(put_back, host);
	return change(host);
}

void host_return(void)
{
	keeper_finish();
}
