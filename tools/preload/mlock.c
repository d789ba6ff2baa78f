// SPDX-License-Identifier: GPL-2.0
/*
 * Locking heap in memory.  Locked pages keep their frames, and with every frame
 * locked the process would wait for ever.  So a lock that does not fit in the
 * arena is made outside it, or refused.
 */
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/single_threaded.h>

#include "preload.h"

#define LOCK_FLAGS	(REGION_LOCKED | REGION_ONFAULT)

static void mark(uintptr_t start, uintptr_t end, unsigned int flags)
{
	struct region piece;

	for_each_piece(&piece, start, end) {
		piece.flags = (piece.flags & ~LOCK_FLAGS) | flags;
		regions_set(&piece);
	}
}

static uint64_t accessible_bytes(uintptr_t start, uintptr_t end, bool locked)
{
	struct region piece;
	uint64_t bytes = 0;

	for_each_piece(&piece, start, end)
		if (piece.prot != PROT_NONE && !!(piece.flags & REGION_LOCKED) == locked)
			bytes += region_size(&piece);
	return bytes;
}

static bool fits(uintptr_t start, uintptr_t end)
{
	uint64_t added = accessible_bytes(start, end, false);

	return !added || added + accessible_bytes(0, UINTPTR_MAX, true) <= settings.lock_room;
}

/* Has the file of /proc a number other than 0 after @label? */
static bool shows_some(int folder, const char *file, const char *label)
{
	int fd = openat(folder, file, O_RDONLY | O_CLOEXEC);
	char text[2048] = "";
	const char *line;

	if (fd < 0)
		return false;
	line = read(fd, text, sizeof(text) - 1) > 0 ? strstr(text, label) : NULL;
	real()->close(fd);
	return line && atol(line + strlen(label));
}

/* Linux 7 leaves these out of VmPin, for a process that may lock any amount. */
static bool has_ring_buffers(void)
{
	int folder = open("/proc/thread-self/fdinfo", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	struct dirent64 entries[4];
	const struct dirent64 *entry;
	bool found = false;
	ssize_t length;

	if (folder < 0)
		return false;
	while (!found && (length = getdents64(folder, entries, sizeof(entries))) > 0) {
		for (ssize_t at = 0; at < length && !found; at += entry->d_reclen) {
			entry = (void *)entries + at;
			found = shows_some(folder, entry->d_name, "\nUserBufs:");
		}
	}
	real()->close(folder);
	return found;
}

/* A device or an io_uring that has pinned a page would go on using the old one. */
static bool has_pinned_pages(void)
{
	return shows_some(AT_FDCWD, "/proc/thread-self/status", "\nVmPin:") || has_ring_buffers();
}

/* The range is in use, and a system call by another thread would fail on it as it moves. */
static bool can_move(uintptr_t start, uintptr_t end)
{
	return __libc_single_threaded && !outside_holds_our_stack(start, end) &&
	       !has_pinned_pages();
}

/*
 * For after a trial with ONFAULT, which shows that the kernel allows the lock.
 * That is undone first, as every page that is copied would keep its frame.
 */
static int move_out(uintptr_t start, uintptr_t end)
{
	struct region piece;

	for_each_piece(&piece, start, end)
		if (!(piece.flags & REGION_LOCKED))
			real()->munlock((void *)piece.start, region_size(&piece));
	limitation("locked more memory than the arena can spare, so that memory left it");
	return outside_move(start, end);
}

static int refuse(const char *call)
{
	limitation("%s() failed, because the arena has too few frames for it", call);
	errno = ENOMEM;
	return -1;
}

static int lock_range(const void *address, size_t length, unsigned int flags)
{
	uintptr_t start = (uintptr_t)address & -(uintptr_t)getpagesize();
	uintptr_t end = round_to_pages((uintptr_t)address + length);

	if (!(flags & ~MLOCK_ONFAULT) && !fits(start, end)) {
		if (!can_move(start, end))
			return refuse("mlock");
		if (real()->mlock2(address, length, MLOCK_ONFAULT) || move_out(start, end))
			return -1;
	}
	if (real()->mlock2(address, length, flags))
		return -1;
	mark(start, end, flags ? LOCK_FLAGS : REGION_LOCKED);
	return 0;
}

static int lock_current(int flags)
{
	heap_refresh();
	if (fits(0, UINTPTR_MAX)) {
		/* Nothing stands in the way. */
	} else if (can_move(0, UINTPTR_MAX)) {
		if (real()->mlockall(MCL_CURRENT | MCL_ONFAULT) || move_out(0, UINTPTR_MAX))
			return -1;
	} else if (file_bytes() <= settings.lock_room) {
		/* Most of what an allocator has mapped is never touched. */
		flags |= MCL_ONFAULT;
	} else {
		return refuse("mlockall");
	}
	if (real()->mlockall(flags))
		return -1;
	mark(0, UINTPTR_MAX, flags & MCL_ONFAULT ? LOCK_FLAGS : REGION_LOCKED);
	return 0;
}

/* What is mapped under MCL_FUTURE stays outside: see heap_mmap(). */
static int lock_all(int flags)
{
	if (!file_is_open() || (flags & ~(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT)))
		return real()->mlockall(flags);
	if (flags & MCL_CURRENT ? lock_current(flags) : real()->mlockall(flags))
		return -1;
	if (flags & MCL_FUTURE)
		limitation("called mlockall(MCL_FUTURE), so its new memory stayed outside the arena");
	return 0;
}

INTERPOSE int mlock2(const void *address, size_t length, unsigned int flags)
{
	heap_lock();
	return heap_unlock_status(lock_range(address, length, flags));
}

INTERPOSE int mlock(const void *address, size_t length)
{
	return mlock2(address, length, 0);
}

INTERPOSE int mlockall(int flags)
{
	heap_lock();
	return heap_unlock_status(lock_all(flags));
}

INTERPOSE int munlock(const void *address, size_t length)
{
	int ret;

	heap_lock();
	ret = real()->munlock(address, length);
	if (!ret)
		mark((uintptr_t)address & -(uintptr_t)getpagesize(),
		     round_to_pages((uintptr_t)address + length), 0);
	return heap_unlock_status(ret);
}

INTERPOSE int munlockall(void)
{
	int ret;

	heap_lock();
	ret = real()->munlockall();
	if (!ret)
		mark(0, UINTPTR_MAX, 0);
	return heap_unlock_status(ret);
}
