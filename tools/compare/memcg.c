// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "arena/error.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "machine/machine.h"
#include "memcg.h"

bool memcg_available(void)
{
	return cgroup_available();
}

static int open_in(const struct memcg *cgroup, const char *file)
{
	int fd = openat(cgroup->folder, file, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		die_errno("%s/%s", cgroup->path, file);
	return fd;
}

void memcg_open(struct memcg *cgroup, const char *path)
{
	if (machine_make_cgroup(path))
		die("%s", arena_error());
	cgroup->path = path;
	cgroup->folder = sysfile_open(path);
	cgroup->stat_fd = open_in(cgroup, "memory.stat");
	if (cgroup_write(cgroup->folder, "memory.oom.group", "1"))
		die_errno("%s/memory.oom.group", path);
}

void memcg_close(struct memcg *cgroup)
{
	if (!cgroup->path)
		return;
	close(cgroup->stat_fd);
	close(cgroup->folder);
	if (machine_put_back(cgroup->path))
		note("%s", arena_error());
	cgroup->path = NULL;
}

int memcg_enter(const struct memcg *cgroup)
{
	return cgroup->path ? cgroup_write(cgroup->folder, "cgroup.procs", "0") : 0;
}

struct memcg_stat memcg_stat(const struct memcg *cgroup)
{
	uint64_t page = getpagesize(), shmem;
	char text[SYSFILE_MAX];

	sysfile_reread(cgroup->stat_fd, text, sizeof(text));
	shmem = sysfile_field(text, "shmem");
	return (struct memcg_stat) {
		.anon = sysfile_field(text, "anon") / page,
		.shmem = shmem / page,
		.file = (max(sysfile_field(text, "file"), shmem) - shmem) / page,
		.file_mapped = sysfile_field(text, "file_mapped") / page,
		.swap_cache = sysfile_field(text, "swapcached") / page,
		.kernel = (sysfile_field(text, "kernel") + sysfile_field(text, "sock")) / page,
		.major_faults = sysfile_field(text, "pgmajfault"),
		.zero_reads = sysfile_field(text, "swpin_zero"),
		.file_refaults = sysfile_field(text, "workingset_refault_file"),
	};
}

bool memcg_lacked_swap(const struct memcg *cgroup)
{
	char text[256];

	return cgroup_read(cgroup->folder, "memory.swap.max", text, sizeof(text)) ||
	       strcmp(text, "max") ||
	       cgroup_read(cgroup->folder, "memory.swap.events", text, sizeof(text)) ||
	       sysfile_field(text, "fail");
}

uint64_t memcg_sum_members(const struct memcg *cgroup, uint64_t (*visit)(pid_t pid, void *arg),
			   void *arg)
{
	FILE *members = fdopen(open_in(cgroup, "cgroup.procs"), "r");
	uint64_t sum = 0;
	char line[32];

	if (!members)
		die("out of memory");
	while (fgets(line, sizeof(line), members))
		sum += visit(atoi(line), arg);
	fclose(members);
	return sum;
}
