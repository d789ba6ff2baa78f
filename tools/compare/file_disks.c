// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/sysfile.h"
#include "base/util.h"
#include "file_disks.h"

/* Reading a file can leave the disk alone, if it is tiny or compressed.  Several seldom do. */
#define MAX_PROBES	8

struct file_system {
	dev_t device;
	unsigned int probes;
	bool counted;
};

/* A device that has gone counts nothing. */
static struct traffic traffic_in(const char *counters)
{
	char text[512];

	if (sysfile_read(counters, text, sizeof(text)))
		return (struct traffic) { };
	return disk_parse_traffic(text, counters);
}

static void add_counters(struct file_disks *disks, const char *counters)
{
	for (size_t i = 0; i < disks->nr_counters; i++)
		if (!strcmp(disks->counters[i], counters))
			return;
	grow_array(disks->counters, disks->nr_counters);
	disks->counters[disks->nr_counters++] = xstrdup(counters);
}

/* Whether the device has neither partitions nor another device on top of it. */
static bool is_topmost(const char *counters)
{
	char *above = xasprintf("%.*s/{holders/*,*/partition}",
				(int)(strrchr(counters, '/') - counters), counters);
	glob_t found;
	bool none = glob(above, GLOB_BRACE, NULL, &found) == GLOB_NOMATCH;

	globfree(&found);
	free(above);
	return none;
}

/* Returns whether a read went to a disk. */
static bool read_past_cache(const char *path)
{
	static _Alignas(DIRECT_ALIGN) char block[DIRECT_ALIGN];
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_DIRECT | O_CLOEXEC);
	struct rusage before, after;
	bool done;

	if (fd < 0)
		return false;
	getrusage(RUSAGE_THREAD, &before);
	done = pread(fd, block, sizeof(block), lseek(fd, 0, SEEK_DATA) & -sizeof(block)) > 0;
	getrusage(RUSAGE_THREAD, &after);
	close(fd);
	return done && after.ru_inblock > before.ru_inblock;
}

/* overlayfs and btrfs do not name their disks.  So read from the file, and see which moves. */
static bool probe(struct file_disks *disks, const char *path)
{
	bool found = false, reached;
	uint64_t *before;
	glob_t all;

	if (glob("/sys/dev/block/*/stat", 0, NULL, &all))
		return false;
	before = xcalloc(all.gl_pathc, sizeof(*before));
	for (size_t i = 0; i < all.gl_pathc; i++)
		before[i] = traffic_in(all.gl_pathv[i]).read;
	reached = read_past_cache(path);
	for (size_t i = 0; reached && i < all.gl_pathc; i++) {
		if (traffic_in(all.gl_pathv[i]).read > before[i] && is_topmost(all.gl_pathv[i])) {
			add_counters(disks, all.gl_pathv[i]);
			found = true;
		}
	}
	free(before);
	globfree(&all);
	return found;
}

static struct file_system *find_system(const struct file_disks *disks, dev_t device)
{
	for (size_t i = 0; i < disks->nr_systems; i++)
		if (disks->systems[i].device == device)
			return &disks->systems[i];
	return NULL;
}

void file_disks_add(struct file_disks *disks, const char *path)
{
	struct file_system *system;
	char counters[64];
	struct stat st;

	if (stat(path, &st))
		return;
	system = find_system(disks, st.st_dev);
	if (!system) {
		snprintf(counters, sizeof(counters), "/sys/dev/block/%u:%u/stat", major(st.st_dev),
			 minor(st.st_dev));
		grow_array(disks->systems, disks->nr_systems);
		system = &disks->systems[disks->nr_systems++];
		/* Mounting has read from the disk, so one that shows no reads does not count. */
		*system = (struct file_system) { st.st_dev, .counted = traffic_in(counters).read };
		if (system->counted)
			add_counters(disks, counters);
	}
	if (!system->counted && !major(st.st_dev) && S_ISREG(st.st_mode) &&
	    st.st_size >= getpagesize() && system->probes++ < MAX_PROBES)
		system->counted = probe(disks, path);
}

bool file_disks_count(const struct file_disks *disks, dev_t device)
{
	const struct file_system *system = find_system(disks, device);

	return system && system->counted;
}

struct traffic file_disks_traffic(const struct file_disks *disks)
{
	struct traffic sum = { };

	for (size_t i = 0; i < disks->nr_counters; i++) {
		struct traffic traffic = traffic_in(disks->counters[i]);

		sum.read += traffic.read;
		sum.written += traffic.written;
	}
	return sum;
}
