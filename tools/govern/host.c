// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "base/sysfile.h"
#include "base/util.h"
#include "host.h"
#include "machine/cgroup.h"
#include "machine/machine.h"

/* Returns whether swap readahead is to be turned off, or -1. */
static int take_readahead(struct arena_options *options)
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
	if (strcmp(value, "0") && strcmp(value, "default"))
		return arena_fail("in ordinary memory readahead is 0, or 'default' for what vm.page-cluster says");
	return !strcmp(value, "0");
}

static int find_swap(struct arena_options *options)
{
	const char *backing = options->backing;
	struct sysinfo system;

	options->backing = NULL;
	if (backing)
		return machine_swap_on(backing);
	if (sysinfo(&system) || !system.totalswap)
		return arena_fail("no swap is active: turn some on, or name a device or file with --backing after running mkswap on it");
	return 0;
}

static int open_cgroup(struct host *host)
{
	host->folder = open(host->cgroup, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return host->folder < 0 ? arena_fail("%s: %m", host->cgroup) : 0;
}

/* At 0 the kernel would not swap to meet memory.max, but kill.  1 is the least that lets it. */
static int allow_swapping(void)
{
	char text[16];

	if (sysfile_read(KNOB_SWAPPINESS, text, sizeof(text)) || strcmp(text, "0"))
		return 0;
	if (machine_set_lasting(KNOB_SWAPPINESS, "1"))
		return -1;
	note("warning: vm.swappiness is 1 until the program ends; at 0 the kernel would kill it rather than swap");
	return 0;
}

static int make_cgroup(struct host *host)
{
	for (int n = 0; !n || !access(host->cgroup, F_OK); n++)
		snprintf(host->cgroup, sizeof(host->cgroup), CGROUP_MOUNT "/pagelab-%d-%d",
			 getpid(), n);
	return machine_make_cgroup(host->cgroup) ?: allow_swapping() ?: open_cgroup(host);
}

static int check_cgroup(struct host *host)
{
	char text[32];

	if (open_cgroup(host))
		return -1;
	if (cgroup_read(host->folder, "cgroup.events", text, sizeof(text)))
		return arena_fail("%s is not a cgroup v2 below the root", host->cgroup);
	/* A second would take the first one's limit for the cgroup's own. */
	if (flock(host->folder, LOCK_EX | LOCK_NB))
		return arena_fail("%s is governed already", host->cgroup);
	if (cgroup_read(host->folder, "memory.max", text, sizeof(text)))
		return arena_fail("%s has no memory controller; enable it in the parent, or attach to a process with --pid",
				  host->cgroup);
	return 0;
}

int host_borrow(struct host *host, struct arena_options *options)
{
	int no_readahead;

	host->folder = -1;
	if (arena_check_module())
		return -1;
	no_readahead = take_readahead(options);
	if (no_readahead < 0 || (host->cgroup[0] && check_cgroup(host)))
		return -1;
	if (machine_borrow(MACHINE_SHARED) || find_swap(options))
		return -1;
	/* Pages that swap reads ahead belong to no address, so only the kernel could take them. */
	if (no_readahead && machine_set(KNOB_PAGE_CLUSTER, "0"))
		return -1;
	return host->make_cgroup ? make_cgroup(host) : 0;
}
