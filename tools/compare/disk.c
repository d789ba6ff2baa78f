// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/sysfile.h"
#include "base/util.h"
#include "disk.h"

#define SWAP_SIGNATURE	"SWAPSPACE2"
#define PROBE_BYTES	(256 << 10)	/* past the superblock of any common filesystem */
#define PAGE_SECTORS	(getpagesize() / 512)

enum contents { UNAVAILABLE, BLANK, SWAP, OTHER };

/* UNAVAILABLE leaves the reason in errno. */
static enum contents examine(const char *path)
{
	static _Alignas(DIRECT_ALIGN) char head[PROBE_BYTES];
	const size_t signature = strlen(SWAP_SIGNATURE);
	struct stat st;
	ssize_t length;
	int fd;

	if (stat(path, &st))
		return UNAVAILABLE;
	errno = ENOTBLK;
	fd = S_ISBLK(st.st_mode) ? open(path, O_RDONLY | O_EXCL | O_DIRECT | O_CLOEXEC) : -1;
	if (fd < 0)
		return UNAVAILABLE;
	length = read(fd, head, sizeof(head));
	close(fd);
	if (length < getpagesize())
		return OTHER;
	if (!memcmp(head + getpagesize() - signature, SWAP_SIGNATURE, signature))
		return SWAP;
	return head[0] || memcmp(head, head + 1, length - 1) ? OTHER : BLANK;
}

static void format(char *path)
{
	char *const argv[] = { "/sbin/mkswap", "--quiet", path, NULL };
	int status;
	pid_t pid;

	if (posix_spawn(&pid, argv[0], NULL, NULL, argv, environ) ||
	    waitpid(pid, &status, 0) < 0 || status)
		die("mkswap failed on %s", path);
}

static char *find_scratch_disk(void)
{
	char *path = xstrdup("/dev/vdb");
	char *letter = strchr(path, '\0') - 1;

	if (!getenv("PAGELAB_VM"))
		die("name a swap device that is not in use with --backing, or add --vm");
	for (*letter = 'b'; *letter <= 'z'; ++*letter) {
		enum contents contents = examine(path);

		if (contents == BLANK)
			format(path);
		if (contents == BLANK || contents == SWAP)
			return path;
	}
	die("every scratch disk is in use or holds data; name a swap device with --backing");
}

static uint64_t size_in_pages(const char *folder)
{
	char path[96], text[32];

	snprintf(path, sizeof(path), "%s/size", folder);
	if (sysfile_read(path, text, sizeof(text)))
		die_errno("%s", path);
	return strtoull(text, NULL, 10) / PAGE_SECTORS;
}

/* Before Linux 6.3, swap went around the block layer to reach a disk that is memory. */
static bool is_unaccounted(const char *path)
{
	struct utsname name;

	uname(&name);
	return strverscmp(name.release, "6.3") < 0 &&
	       (strstr(path, "/ram") || strstr(path, "/zram") || strstr(path, "/pmem"));
}

void disk_open(struct disk *disk, const char *path)
{
	char folder[64], file[96];
	enum contents contents;
	struct traffic before;
	struct stat st;

	path = path ?: find_scratch_disk();
	disk->path = realpath(path, NULL);
	if (!disk->path || examine(path) == UNAVAILABLE || stat(path, &st))
		die_errno("cannot page to %s", path);
	snprintf(folder, sizeof(folder), "/sys/dev/block/%u:%u", major(st.st_rdev),
		 minor(st.st_rdev));
	disk->pages = size_in_pages(folder);
	snprintf(file, sizeof(file), "%s/stat", folder);
	disk->stat_fd = open(file, O_RDONLY | O_CLOEXEC);
	if (disk->stat_fd < 0)
		die_errno("%s", file);

	before = disk_traffic(disk);
	contents = examine(path);
	if (contents == UNAVAILABLE)
		die_errno("cannot page to %s", path);
	if (contents != SWAP)
		die("%s has no swap signature; if its contents can go, run mkswap on it", path);
	disk->counts = disk_traffic(disk).read > before.read;
	disk->unaccounted = is_unaccounted(disk->path);
}

void disk_wait_idle(const struct disk *disk)
{
	int fd;

	for (int tries = 0; (fd = open(disk->path, O_RDONLY | O_EXCL | O_CLOEXEC)) < 0; tries++) {
		if (errno != EBUSY || tries == 1000)
			die_errno("cannot page to %s", disk->path);
		usleep(10000);
	}
	close(fd);
}

struct traffic disk_parse_traffic(const char *text, const char *name)
{
	uint64_t read, written;

	if (sscanf(text, "%*u %*u %" SCNu64 " %*u %*u %*u %" SCNu64, &read, &written) != 2)
		die("cannot make sense of the statistics of %s", name);
	return (struct traffic) { read / PAGE_SECTORS, written / PAGE_SECTORS };
}

struct traffic disk_traffic(const struct disk *disk)
{
	char text[512];

	sysfile_reread(disk->stat_fd, text, sizeof(text));
	return disk_parse_traffic(text, disk->path);
}
