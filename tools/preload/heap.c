// SPDX-License-Identifier: GPL-2.0
/*
 * The memory system calls, giving a shared file mapping the behaviour of
 * private anonymous memory.
 *
 * A call may span heap, other mappings and gaps.  Wherever possible the kernel
 * gets the original call first, so that it chooses addresses and errors.
 */
#include <errno.h>
#include <string.h>

#include "preload.h"

#define ANONYMOUS	(MAP_PRIVATE | MAP_ANONYMOUS)
#define FILL_FLAGS	(MAP_POPULATE | MAP_LOCKED)

/* Stacks stay out: see fork.c. */
#define OUTSIDE_FLAGS	(MAP_STACK | MAP_GROWSDOWN | MAP_HUGETLB)

static size_t round_to_pages(size_t length)
{
	return (length + getpagesize() - 1) & -(size_t)getpagesize();
}

static uintptr_t end_of(const void *address, size_t length)
{
	return (uintptr_t)address + round_to_pages(length);
}

/* False also for a malformed range, which the kernel then refuses. */
static bool touches_heap(const void *address, size_t length)
{
	struct region piece;

	return !((uintptr_t)address % getpagesize()) &&
	       regions_find((uintptr_t)address, end_of(address, length), &piece);
}

/* Whatever part of the heap was in this range is no longer mapped. */
static void forget(uintptr_t start, uintptr_t end)
{
	struct region piece;

	for_each_piece(&piece, start, end) {
		file_discard(piece.start, piece.end);
		regions_clear(piece.start, piece.end);
	}
}

static void *map_outside(const struct region *region, int flags)
{
	notice("some memory stayed outside the arena: %s", strerrordesc_np(errno));
	return real()->mmap((void *)region->start, region->end - region->start, region->prot,
			    ANONYMOUS | MAP_FIXED | MAP_NORESERVE | flags, -1, 0);
}

void *heap_mmap(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
	bool wanted = file_is_open() && !(flags & OUTSIDE_FLAGS) &&
		      (flags & (MAP_TYPE | MAP_ANONYMOUS)) == ANONYMOUS;
	struct region region = { .prot = prot };

	address = real()->mmap(address, length, prot, wanted ? flags & ~FILL_FLAGS : flags, fd,
			       offset);
	if (address == MAP_FAILED)
		return address;
	region.start = (uintptr_t)address;
	region.end = end_of(address, length);
	forget(region.start, region.end);
	if (!wanted)
		return address;
	if (!file_can_grow() || file_map(&region, flags & FILL_FLAGS))
		return map_outside(&region, flags & FILL_FLAGS);
	regions_set(&region);
	return address;
}

int heap_munmap(void *address, size_t length)
{
	if (real()->munmap(address, length))
		return -1;
	forget((uintptr_t)address, end_of(address, length));
	return 0;
}

static int protect(uintptr_t start, size_t length, int prot, int key)
{
	if (key == -1)
		return real()->mprotect((void *)start, length, prot);
	return real()->pkey_mprotect((void *)start, length, prot, key);
}

/* Piece by piece, because a call that fails has still changed what came before the failure. */
int heap_mprotect(void *address, size_t length, int prot, int key)
{
	uintptr_t at = (uintptr_t)address, end = end_of(address, length);
	struct region piece;

	if (!touches_heap(address, length))
		return protect(at, length, prot, key);
	for_each_piece(&piece, at, end) {
		if (protect(at, piece.end - at, prot, key))
			return -1;
		piece.prot = prot;
		regions_set(&piece);
		at = piece.end;
	}
	return at < end ? protect(at, end - at, prot, key) : 0;
}

static int zero_piece(const struct region *piece, int advice)
{
	/* This only drops page table entries, but it refuses mlocked memory as it should. */
	if (real()->madvise((void *)piece->start, piece->end - piece->start, advice))
		return -1;
	if (!file_discard(piece->start, piece->end))
		return 0;
	regions_clear(piece->start, piece->end);
	return map_outside(piece, 0) == MAP_FAILED ? -1 : 0;
}

static int advise_piece(struct region *piece, int advice)
{
	switch (advice) {
	case MADV_FREE:
		return zero_piece(piece, MADV_DONTNEED);
	case MADV_DONTNEED:
	case MADV_DONTNEED_LOCKED:
		return zero_piece(piece, advice);
	case MADV_REMOVE:
		errno = EINVAL;
		return -1;
	case MADV_DONTFORK:
		piece->flags |= REGION_DONTFORK;
		break;
	case MADV_DOFORK:
		piece->flags &= ~REGION_DONTFORK;
		break;
	case MADV_WIPEONFORK:
		piece->flags |= REGION_WIPEONFORK;
		break;
	case MADV_KEEPONFORK:
		piece->flags &= ~REGION_WIPEONFORK;
		break;
	default:
		return real()->madvise((void *)piece->start, piece->end - piece->start, advice);
	}
	regions_set(piece);
	return 0;
}

/* As the kernel does, carries on past a gap and reports it at the end. */
int heap_madvise(void *address, size_t length, int advice)
{
	uintptr_t at = (uintptr_t)address, end = end_of(address, length);
	bool gap = false;

	if (!touches_heap(address, length))
		return real()->madvise(address, length, advice);
	while (at < end) {
		struct region piece = { .start = end, .end = end };
		bool found = regions_find(at, end, &piece);

		if (at < piece.start && real()->madvise((void *)at, piece.start - at, advice)) {
			if (errno != ENOMEM)
				return -1;
			gap = true;
		}
		if (found && advise_piece(&piece, advice))
			return -1;
		at = piece.end;
	}
	errno = ENOMEM;
	return gap ? -1 : 0;
}

static void *refuse(int error)
{
	errno = error;
	return MAP_FAILED;
}

/* Maps more heap with the attributes of @model. */
static void *map_like(const struct region *model, void *address, size_t length, int flags)
{
	struct region region;

	address = heap_mmap(address, length, model->prot, ANONYMOUS | flags, -1, 0);
	if (address == MAP_FAILED)
		return address;
	if (!regions_find((uintptr_t)address, end_of(address, length), &region)) {
		real()->munmap(address, length);
		return refuse(ENOMEM);
	}
	region.flags = model->flags;
	regions_set(&region);
	return address;
}

/* Offsets follow addresses, so the contents move within the file as well. */
static void *move(struct region *old, size_t length, int flags, void *target)
{
	size_t old_length = old->end - old->start;

	target = map_like(old, target, length, flags & MREMAP_FIXED ? MAP_FIXED : 0);
	if (target == MAP_FAILED)
		return target;
	if (file_copy(old->start, (uintptr_t)target, length < old_length ? length : old_length)) {
		heap_munmap(target, length);
		return refuse(ENOMEM);
	}
	if (flags & MREMAP_DONTUNMAP)
		zero_piece(old, MADV_DONTNEED_LOCKED);
	else
		heap_munmap((void *)old->start, old_length);
	return target;
}

static bool is_valid_remap(uintptr_t start, size_t old_length, size_t length, int flags,
			   uintptr_t target)
{
	if (!old_length || !length || (flags & ~(MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP)))
		return false;
	if (!(flags & (MREMAP_FIXED | MREMAP_DONTUNMAP)))
		return true;
	if (!(flags & MREMAP_MAYMOVE) || ((flags & MREMAP_DONTUNMAP) && length != old_length))
		return false;
	return !(target % getpagesize()) &&
	       (target >= start + old_length || target + length <= start || !target);
}

static void *remap_outside(void *address, size_t old_length, size_t length, int flags,
			   void *target)
{
	target = real()->mremap(address, old_length, length, flags, target);
	if (target == MAP_FAILED)
		return target;
	forget((uintptr_t)target, end_of(target, length));
	if (length < old_length)
		forget(end_of(address, length), end_of(address, old_length));
	return target;
}

void *heap_mremap(void *address, size_t old_length, size_t length, int flags, void *target)
{
	bool must_move = flags & (MREMAP_FIXED | MREMAP_DONTUNMAP);
	uintptr_t start = (uintptr_t)address;
	struct region old;

	if (!touches_heap(address, 1))
		return remap_outside(address, old_length, length, flags, target);

	old_length = round_to_pages(old_length);
	length = round_to_pages(length);
	if (!is_valid_remap(start, old_length, length, flags, (uintptr_t)target))
		return refuse(EINVAL);
	if (length <= old_length && !must_move) {
		if (length < old_length && heap_munmap(address + length, old_length - length))
			return MAP_FAILED;
		return address;
	}

	if (!regions_find(start, start + old_length, &old) || old.end != start + old_length)
		return refuse(EFAULT);
	if (!must_move &&
	    map_like(&old, (void *)old.end, length - old_length, MAP_FIXED_NOREPLACE) != MAP_FAILED)
		return address;
	return flags & MREMAP_MAYMOVE ? move(&old, length, flags, target) : refuse(ENOMEM);
}

/* Turns the heap in this range into ordinary memory with the same contents. */
void heap_move_out(uintptr_t start, uintptr_t end)
{
	struct region piece;

	for_each_piece(&piece, start, end) {
		size_t length = piece.end - piece.start;
		void *copy = real()->mmap(NULL, length, PROT_READ | PROT_WRITE,
					  ANONYMOUS | MAP_STACK, -1, 0);

		if (copy == MAP_FAILED)
			continue;
		if (file_read(piece.start, length, copy) ||
		    real()->mprotect(copy, length, piece.prot) ||
		    remap_outside(copy, length, length, MREMAP_MAYMOVE | MREMAP_FIXED,
				  (void *)piece.start) == MAP_FAILED)
			real()->munmap(copy, length);
	}
}

/* The child has the table of regions and a snapshot of the file, but none of the mappings. */
void heap_remap_in_child(void)
{
	struct region piece;

	for_each_piece(&piece, 0, UINTPTR_MAX) {
		if (piece.flags & REGION_DONTFORK)
			forget(piece.start, piece.end);
		else if (file_map(&piece, 0))
			die("cannot map the heap after fork");
	}
	for_each_piece(&piece, 0, UINTPTR_MAX)
		if (piece.flags & REGION_WIPEONFORK)
			zero_piece(&piece, MADV_DONTNEED);
}
