// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/sysfile.h"
#include "cgroup.h"

bool cgroup_available(void)
{
	char text[256];

	return !sysfile_read(CGROUP_MOUNT "/cgroup.controllers", text, sizeof(text)) &&
	       strstr(text, "memory") && !access(CGROUP_MOUNT, W_OK);
}

static const char *path_in(int cgroup, const char *file, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "/proc/self/fd/%d/%s", cgroup, file);
	return path;
}

int cgroup_read(int cgroup, const char *file, char *text, size_t size)
{
	char path[PATH_MAX];

	return sysfile_read(path_in(cgroup, file, path), text, size);
}

int cgroup_write(int cgroup, const char *file, const char *text)
{
	char path[PATH_MAX];

	return sysfile_write(path_in(cgroup, file, path), text);
}

int cgroup_write_pages(int cgroup, const char *file, uint64_t pages)
{
	char text[32];

	snprintf(text, sizeof(text), "%" PRIu64, pages * getpagesize());
	return cgroup_write(cgroup, file, text);
}

uint64_t cgroup_read_pages(int cgroup, const char *file)
{
	char text[32];

	if (cgroup_read(cgroup, file, text, sizeof(text)))
		return 0;
	return strtoull(text, NULL, 10) / getpagesize();
}

uint64_t cgroup_read_limit(int cgroup, const char *file)
{
	char text[32];

	if (cgroup_read(cgroup, file, text, sizeof(text)) || !strcmp(text, "max"))
		return CGROUP_NO_LIMIT;
	return strtoull(text, NULL, 10) / getpagesize();
}

uint64_t cgroup_read_field(int cgroup, const char *file, const char *name)
{
	char text[SYSFILE_MAX];

	return cgroup_read(cgroup, file, text, sizeof(text)) ? 0 : sysfile_field(text, name);
}

bool cgroup_exists(int cgroup)
{
	return !faccessat(cgroup, "memory.max", F_OK, 0);
}

bool cgroup_populated(int cgroup)
{
	return cgroup_read_field(cgroup, "cgroup.events", "populated");
}

uint64_t cgroup_oom_kills(int cgroup)
{
	return cgroup_read_field(cgroup, "memory.events", "oom_kill");
}
