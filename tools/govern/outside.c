// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <unistd.h>

#include "base/parse.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "outside.h"

/* It matters from a quarter of the frames on, but every program shares a few M of libraries. */
#define FRAMES_SHARE	4
#define LEAST_BYTES	(4 << 20)

static struct file_io read_io(pid_t pid)
{
	char path[32], text[512] = "";

	snprintf(path, sizeof(path), "/proc/%d/io", pid);
	sysfile_read(path, text, sizeof(text));
	return (struct file_io){
		sysfile_field(text, "rchar:"), sysfile_field(text, "wchar:"),
		sysfile_field(text, "read_bytes:"), sysfile_field(text, "write_bytes:"),
	};
}

/* The resident pages that have no frame, but no more than are of files. */
static uint64_t mapped_outside(pid_t pid, uint64_t in_frames)
{
	char path[32], text[128];
	uint64_t all, of_files;

	snprintf(path, sizeof(path), "/proc/%d/statm", pid);
	if (sysfile_read(path, text, sizeof(text)) ||
	    sscanf(text, "%*u %" SCNu64 " %" SCNu64, &all, &of_files) != 2)
		return 0;
	return min_t(uint64_t, excess_over(all, in_frames), of_files);
}

void outside_begin(struct outside_watch *watch, pid_t pid)
{
	*watch = (struct outside_watch){ .pid = pid, .before = read_io(pid) };
}

/* Sockets count only as reads and writes, and paging only at the disk.  Files count as both. */
static uint64_t file_bytes(const struct outside_watch *watch, uint64_t paged_in)
{
	struct file_io now = read_io(watch->pid), before = watch->before;

	return min(excess_over(now.read, before.read),
		   excess_over(now.from_disk, before.from_disk + paged_in)) +
	       min(excess_over(now.written, before.written), excess_over(now.to_disk, before.to_disk));
}

void outside_check(struct outside_watch *watch, const struct arena_stats *counters)
{
	uint64_t page = getpagesize(), earlier = watch->mapped, bytes;
	uint64_t matters = max_t(uint64_t, arena_stat(counters, "frames") * page / FRAMES_SHARE,
				 LEAST_BYTES);
	char size[SIZE_TEXT_MAX];

	/* The two are not read at the same moment, so one look proves nothing. */
	watch->mapped = mapped_outside(watch->pid, arena_stat(counters, "resident"));
	bytes = min(earlier, watch->mapped) * page;
	if (bytes > matters && !watch->told_mapped) {
		note("warning: %s that process %d maps is outside the limit, which leaves out the pages of files that others map too",
		     format_size(bytes, size), watch->pid);
		watch->told_mapped = true;
	}
	bytes = file_bytes(watch, arena_stat(counters, "page_ins") * page);
	if (bytes > matters && !watch->told_cache) {
		note("warning: process %d has read or written %s of files, whose page cache is outside the limit; --cgroup covers that too",
		     watch->pid, format_size(bytes, size));
		watch->told_cache = true;
	}
}
