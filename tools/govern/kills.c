// SPDX-License-Identifier: GPL-2.0
/*
 * A cgroup counts its own kills.  A process that is governed by its PID shares that count
 * with its neighbours, so there the kernel's log has to say who it was.
 */
#include <stdlib.h>
#include <unistd.h>

#include "base/klog.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "kills.h"
#include "machine/cgroup.h"

void kills_open(struct kills *kills, int cgroup, pid_t root)
{
	*kills = (struct kills){ .log = klog_watch(), .cgroup = cgroup, .root = root };
	if (cgroup >= 0)
		kills->before = cgroup_oom_kills(cgroup);
}

void kills_close(struct kills *kills)
{
	if (kills->log >= 0)
		close(kills->log);
	free(kills->members);
	*kills = (struct kills){ .log = -1 };
}

void kills_note_members(struct kills *kills, const struct arena *arena)
{
	free(kills->members);
	kills->members = arena_read(arena, "processes");
}

static pid_t parent_of(pid_t pid)
{
	char path[32], text[SYSFILE_MAX], *field;

	snprintf(path, sizeof(path), "/proc/%d/status", pid);
	field = sysfile_read(path, text, sizeof(text)) ? NULL : strstr(text, "\nPPid:");
	return field ? atoi(field + strlen("\nPPid:")) : 0;
}

static bool is_member(const struct kills *kills, pid_t pid)
{
	for (const char *line = kills->members; line && (line = strchr(line, '\n'));)
		if (atoi(++line) == pid)
			return true;
	while (pid && pid != kills->root)
		pid = parent_of(pid);
	return pid;
}

/* Before it kills at a cgroup's limit, the kernel logs that cgroup's memory.stat. */
static void read_record(struct kills *kills, const char *record)
{
	static const char locked[] = "unevictable ", killed[] = ": Killed process ";
	const char *at = strstr(record, locked);

	if (at)
		kills->locked = strtoull(at + strlen(locked), NULL, 10) / getpagesize();
	at = strstr(record, killed);
	if (!at)
		return;
	kills->at_limit = strstr(record, "Memory cgroup out of memory");
	if (kills->cgroup < 0 && is_member(kills, atoi(at + strlen(killed))))
		kills->count++;
}

uint64_t kills_check(struct kills *kills)
{
	uint64_t earlier = kills->count;
	const char *record;

	if (kills->cgroup >= 0)
		kills->count = max(earlier, excess_over(cgroup_oom_kills(kills->cgroup), kills->before));
	while ((record = klog_next(kills->log)))
		read_record(kills, record);
	return kills->count - earlier;
}
