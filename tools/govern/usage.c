// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include "base/sysfile.h"
#include "base/util.h"
#include "machine/cgroup.h"
#include "usage.h"

static uint64_t pages(const char *stat, const char *name)
{
	return sysfile_field(stat, name) / getpagesize();
}

/*
 * What is on the kernel's lists of anonymous pages, and is neither mapped nor tmpfs, is
 * swap cache or the unused part of a huge page.
 */
struct usage usage_read(int cgroup)
{
	uint64_t listed, in_use, unmapped, slab;
	struct usage usage = { 0 };
	char stat[SYSFILE_MAX];

	if (cgroup_read(cgroup, "memory.stat", stat, sizeof(stat)))
		return usage;
	listed = pages(stat, "inactive_anon") + pages(stat, "active_anon");
	in_use = pages(stat, "anon") + pages(stat, "shmem");
	unmapped = excess_over(listed, in_use);
	slab = pages(stat, "slab_reclaimable");

	usage.kernel = pages(stat, "kernel") + pages(stat, "sock");
	usage.cache = pages(stat, "file") + unmapped;
	usage.locked = pages(stat, "unevictable");
	usage.swappable = excess_over(min(listed, in_use), pages(stat, "swapcached"));
	/* Mapped tmpfs is in "file_mapped", but not on the lists of file pages. */
	usage.droppable = unmapped + slab +
			  excess_over(pages(stat, "inactive_file") + pages(stat, "active_file"),
				      excess_over(pages(stat, "file_mapped"), pages(stat, "shmem")));
	usage.dirty = pages(stat, "file_dirty") + pages(stat, "file_writeback");
	usage.zswap = pages(stat, "zswap");
	usage.kernel_fixed = excess_over(usage.kernel, slab + usage.zswap);
	usage.reclaimed = sysfile_field(stat, "pgsteal");
	return usage;
}
