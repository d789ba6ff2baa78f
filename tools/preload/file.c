// SPDX-License-Identifier: GPL-2.0
/*
 * The heap file.  It has no name, so its space is released when the process
 * exits or execs, and the price is a descriptor that must stay open.
 *
 * descriptors.c shields it from the C library's calls.  A program can still
 * close it by a bare system call and reuse the number, so a descriptor is
 * identified again before each use, and reopened if it has gone.
 */
#include <errno.h>
#include <linux/fs.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "preload.h"

struct kept {
	atomic_int fd;
	dev_t device;
	ino_t inode;
};

static struct kept folder = { .fd = -1 }, heap = { .fd = -1 }, snapshot = { .fd = -1 };
static struct kept *const all_kept[] = { &folder, &heap, &snapshot };

#define NR_KEPT		(sizeof(all_kept) / sizeof(all_kept[0]))

/* One page of the heap file, mapped only so that /proc/self/map_files has a known link to it. */
static char *anchor;

/* A discard has failed, so unmapped parts of the file are no longer known to be holes. */
static bool tainted;

static char chunk[65536];

/* Limits that the program sets for its own files should not apply to its memory. */
static struct rlimit lift_limit(int resource, rlim_t needed)
{
	struct rlimit old, lifted;

	getrlimit(resource, &old);
	lifted = (struct rlimit){ needed, MAX(needed, old.rlim_max) };
	if (old.rlim_cur < needed)
		setrlimit(resource, &lifted);
	return old;
}

static void restore_limit(int resource, const struct rlimit *old)
{
	struct rlimit now;

	if (!getrlimit(resource, &now) && now.rlim_cur != old->rlim_cur)
		setrlimit(resource, old);
}

/* Fails, rather than provoke SIGXFSZ, if the hard limit is in the way. */
static int allow_large_files(struct rlimit *old)
{
	struct rlimit now;

	*old = lift_limit(RLIMIT_FSIZE, HEAP_FILE_SIZE);
	if (old->rlim_cur >= HEAP_FILE_SIZE ||
	    (!getrlimit(RLIMIT_FSIZE, &now) && now.rlim_cur >= HEAP_FILE_SIZE))
		return 0;
	errno = EFBIG;
	return -1;
}

/* Out of the way of the lowest-number rule, but without making the descriptor table large. */
static int duplicate_high(int fd)
{
	int high = MIN(getdtablesize(), FD_SETSIZE) - 2 * (int)NR_KEPT;
	int copy = real()->fcntl(fd, F_DUPFD_CLOEXEC, MAX(high, STDERR_FILENO + 1));

	return copy >= 0 ? copy : real()->fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
}

static int keep(struct kept *kept, int at, const char *path, int flags)
{
	int fd = openat(at, path, flags | O_CLOEXEC, 0600);
	struct stat st;
	int high;

	if (fd < 0 && errno == EMFILE) {
		struct rlimit old = lift_limit(RLIMIT_NOFILE, getdtablesize() + NR_KEPT);

		fd = openat(at, path, flags | O_CLOEXEC, 0600);
		restore_limit(RLIMIT_NOFILE, &old);
	}
	if (fd < 0)
		return -1;
	high = duplicate_high(fd);
	if (high >= 0) {
		real()->close(fd);
		fd = high;
	}
	fstat(fd, &st);
	kept->device = st.st_dev;
	kept->inode = st.st_ino;
	kept->fd = fd;
	return fd;
}

static bool is_intact(const struct kept *kept)
{
	struct stat st;

	return kept->fd >= 0 && !fstat(kept->fd, &st) &&
	       st.st_dev == kept->device && st.st_ino == kept->inode;
}

static void drop(struct kept *kept)
{
	if (is_intact(kept))
		real()->close(kept->fd);
	kept->fd = -1;
}

static int heap_fd(void)
{
	char path[64];

	if (is_intact(&heap))
		return heap.fd;
	errno = EBADF;
	if (!anchor || !process_is_owner())
		return -1;
	snprintf(path, sizeof(path), "/proc/self/map_files/%lx-%lx", (unsigned long)anchor,
		 (unsigned long)anchor + getpagesize());
	return keep(&heap, AT_FDCWD, path, O_RDWR);
}

/* The folder stays open for programs that chroot. */
static int create(struct kept *kept)
{
	if (!is_intact(&folder) &&
	    keep(&folder, AT_FDCWD, settings.folder, O_PATH | O_DIRECTORY) < 0)
		return -1;
	if (keep(kept, folder.fd, ".", O_TMPFILE | O_RDWR) < 0)
		return -1;
	if (ftruncate(kept->fd, HEAP_FILE_SIZE)) {
		drop(kept);
		return -1;
	}
	return 0;
}

static void set_anchor(void)
{
	anchor = real()->mmap(anchor, getpagesize(), PROT_NONE,
			      MAP_SHARED | (anchor ? MAP_FIXED : 0), heap.fd, 0);
	if (anchor == MAP_FAILED)
		die("cannot map the heap file");
}

int file_open(void)
{
	struct rlimit old;
	int ret = allow_large_files(&old) ?: create(&heap);

	restore_limit(RLIMIT_FSIZE, &old);
	if (!ret)
		set_anchor();
	return ret;
}

bool file_is_open(void)
{
	return anchor;
}

bool file_can_grow(void)
{
	if (tainted)
		errno = EIO;
	return !tainted;
}

/*
 * Replaces what is mapped at @region.  No child inherits the mapping, so that
 * none can write to our pages, however it was forked.
 */
int file_map(const struct region *region, int flags)
{
	size_t length = region->end - region->start;
	void *address = (void *)region->start;
	int fd = heap_fd();

	if (fd < 0)
		return -1;
	if (region->end > HEAP_FILE_SIZE) {
		errno = EFBIG;
		return -1;
	}
	if (real()->mmap(address, length, region->prot, MAP_SHARED | MAP_FIXED | flags, fd,
			 region->start) == MAP_FAILED)
		return -1;
	return real()->madvise(address, length, MADV_DONTFORK);
}

int file_discard(uintptr_t start, uintptr_t end)
{
	int fd = heap_fd();

	if (fd >= 0 && !fallocate(fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, start,
				  end - start))
		return 0;
	tainted = true;
	return -1;
}

/* Skips holes, and reads a chunk from [*@at, @end).  Returns its length, or 0 at the end. */
static ssize_t read_data(int fd, off_t *at, off_t end, off_t *extent_end)
{
	if (*at >= *extent_end) {
		*at = lseek(fd, *at, SEEK_DATA);
		if (*at < 0)
			return errno == ENXIO ? 0 : -1;
		if (*at >= end)
			return 0;
		*extent_end = lseek(fd, *at, SEEK_HOLE);
		if (*extent_end < 0)
			return -1;
		*extent_end = MIN(*extent_end, end);
	}
	return pread(fd, chunk, MIN(*extent_end - *at, (off_t)sizeof(chunk)), *at);
}

/* Into a hole.  An arena shares the slots; elsewhere the data is copied and the holes are kept. */
static int copy_range(int source, off_t from, int target, off_t to, size_t length)
{
	const struct file_clone_range range = { source, from, length, to };
	off_t at = from, extent_end = from;
	ssize_t got;

	if (!ioctl(target, FICLONERANGE, &range))
		return 0;
	if (errno == ENOSPC)
		return -1;
	while ((got = read_data(source, &at, from + length, &extent_end)) > 0) {
		got = pwrite(target, chunk, got, to + (at - from));
		if (got < 0)
			break;
		at += got;
	}
	return got;
}

int file_copy(uintptr_t from, uintptr_t to, size_t length)
{
	int fd = heap_fd(), ret;
	struct rlimit old;

	if (fd < 0)
		return -1;
	ret = allow_large_files(&old) ?: copy_range(fd, from, fd, to, length);
	restore_limit(RLIMIT_FSIZE, &old);
	return ret;
}

/* Into a @buffer of zeroes, whose pages stay untouched where the file has holes. */
int file_read(uintptr_t from, size_t length, char *buffer)
{
	off_t at = from, extent_end = from;
	int fd = heap_fd();
	ssize_t got;

	while ((got = read_data(fd, &at, from + length, &extent_end)) > 0) {
		memcpy(buffer + (at - from), chunk, got);
		at += got;
	}
	return got;
}

int file_snapshot(void)
{
	int fd = heap_fd(), ret;
	struct rlimit old;

	if (fd < 0)
		return -1;
	ret = allow_large_files(&old) ?: create(&snapshot) ?:
	      copy_range(fd, 0, snapshot.fd, 0, HEAP_FILE_SIZE);
	restore_limit(RLIMIT_FSIZE, &old);
	if (ret)
		drop(&snapshot);
	return ret;
}

/* With @shares_files the other process uses the very descriptor that this one gives up. */
void file_drop_snapshot(bool shares_files)
{
	if (!shares_files)
		drop(&snapshot);
	snapshot.fd = -1;
}

void file_adopt_snapshot(bool shares_files)
{
	if (!shares_files)
		drop(&heap);
	heap = snapshot;
	snapshot.fd = -1;
	set_anchor();
}

bool file_keeps(int fd)
{
	for (size_t i = 0; i < NR_KEPT; i++)
		if (all_kept[i]->fd == fd && is_intact(all_kept[i]))
			return true;
	return false;
}

int file_next_kept(unsigned int from)
{
	int next = -1;

	for (size_t i = 0; i < NR_KEPT; i++) {
		int fd = all_kept[i]->fd;

		if ((unsigned int)fd >= from && (next < 0 || fd < next) && is_intact(all_kept[i]))
			next = fd;
	}
	return next;
}

void file_vacate(int fd)
{
	for (size_t i = 0; i < NR_KEPT; i++) {
		struct kept *kept = all_kept[i];
		struct rlimit old;

		if (kept->fd != fd)
			continue;
		old = lift_limit(RLIMIT_NOFILE, getdtablesize() + NR_KEPT);
		kept->fd = duplicate_high(fd);
		restore_limit(RLIMIT_NOFILE, &old);
		real()->close(fd);
	}
}
