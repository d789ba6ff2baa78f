// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "arena/error.h"
#include "base/parse.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "lineage.h"
#include "machine/cgroup.h"

/* Each CPU sets some slots aside, so swap is full a little before its count says so. */
#define SWAP_FULL_PAGES	256

static void find_cgroup_of(pid_t pid, char path[PATH_MAX])
{
	char text[SYSFILE_MAX] = "\n", *line;

	snprintf(path, PATH_MAX, "/proc/%d/cgroup", pid);
	line = sysfile_read(path, text + 1, sizeof(text) - 1) ? NULL : strstr(text, "\n0::");
	snprintf(path, PATH_MAX, CGROUP_MOUNT "%s", line ? line + strlen("\n0::") : "");
	path[strcspn(path, "\n")] = '\0';
}

/* In a cgroup namespace the top folder is no root, and counts. */
int lineage_open(struct lineage *lineage, const char *cgroup, pid_t pid)
{
	char path[PATH_MAX], *slash;

	*lineage = (struct lineage){ 0 };
	if (cgroup)
		snprintf(path, sizeof(path), "%s", cgroup);
	else
		find_cgroup_of(pid, path);
	for (; (slash = strrchr(path, '/')); *slash = '\0') {
		int folder = slash[1] ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;

		if (folder >= 0 && cgroup_exists(folder)) {
			lineage->level = xreallocarray(lineage->level, lineage->count + 1,
						       sizeof(*lineage->level));
			lineage->level[lineage->count++] = (struct level){ printable(path), folder };
			continue;
		}
		if (folder >= 0)
			close(folder);
		if (cgroup && !lineage->count)
			return arena_fail("%s is not a cgroup with the memory controller", cgroup);
	}
	return 0;
}

void lineage_close(struct lineage *lineage)
{
	for_each_level(level, lineage) {
		close(level->folder);
		free(level->path);
	}
	free(lineage->level);
	*lineage = (struct lineage){ 0 };
}

void lineage_warn_of_limit(const struct lineage *lineage, uint64_t frames)
{
	static const char *const files[] = { "memory.max", "memory.high" };
	const char *file = NULL, *path = NULL;
	char size[SIZE_TEXT_MAX];
	uint64_t least = frames;

	for_each_level(level, lineage) {
		for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
			uint64_t pages = cgroup_read_limit(level->folder, files[i]);

			if (pages < least) {
				least = pages;
				file = files[i];
				path = level->path;
			}
		}
	}
	if (file)
		note("warning: %s of %s is %s, less than the frames; it stays, so the kernel will evict before the policy does",
		     file, path, format_size(least * getpagesize(), size));
}

struct swap_room lineage_swap_room(const struct lineage *lineage)
{
	static const char *const files[] = { "memory.swap.max", "memory.swap.high" };
	struct sysinfo system = { 0 };
	struct swap_room least;

	sysinfo(&system);
	least = (struct swap_room){
		.size = (uint64_t)system.totalswap * system.mem_unit / getpagesize(),
		.left = (uint64_t)system.freeswap * system.mem_unit / getpagesize(),
	};
	for_each_level(level, lineage) {
		uint64_t used = cgroup_read_pages(level->folder, "memory.swap.current");

		for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
			uint64_t size = cgroup_read_limit(level->folder, files[i]);
			uint64_t left = size - min(used, size);

			if (left < least.left)
				least = (struct swap_room){ size, left, files[i], level->path };
		}
	}
	return least;
}

bool swap_room_is_full(const struct swap_room *room)
{
	return room->left < SWAP_FULL_PAGES;
}

char *swap_room_text(const struct swap_room *room)
{
	char size[SIZE_TEXT_MAX], left[SIZE_TEXT_MAX];

	format_size(room->size * getpagesize(), size);
	format_size(room->left * getpagesize(), left);
	if (room->file && swap_room_is_full(room))
		return xasprintf("%s of %s allows only %s of swap", room->file, room->path, size);
	if (room->file)
		return xasprintf("%s of %s allows only %s of swap, of which %s is left", room->file,
				 room->path, size, left);
	if (swap_room_is_full(room))
		return xasprintf("the machine's %s of swap is full", size);
	return xasprintf("only %s of the machine's %s of swap is free", left, size);
}
