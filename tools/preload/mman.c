// SPDX-License-Identifier: GPL-2.0
/* The C library's memory calls.  jemalloc comes through here like any other caller. */
#include <stdarg.h>

#include "preload.h"

static int unlock_status(int status)
{
	heap_unlock(status);
	return status;
}

static void *unlock_address(void *address)
{
	heap_unlock(address == MAP_FAILED);
	return address;
}

INTERPOSE void *mmap(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
	heap_lock();
	return unlock_address(heap_mmap(address, length, prot, flags, fd, offset));
}

INTERPOSE typeof(mmap64) mmap64 __attribute__((alias("mmap")));

INTERPOSE int munmap(void *address, size_t length)
{
	heap_lock();
	return unlock_status(heap_munmap(address, length));
}

INTERPOSE int pkey_mprotect(void *address, size_t length, int prot, int key)
{
	heap_lock();
	return unlock_status(heap_mprotect(address, length, prot, key));
}

INTERPOSE int mprotect(void *address, size_t length, int prot)
{
	return pkey_mprotect(address, length, prot, -1);
}

INTERPOSE int madvise(void *address, size_t length, int advice)
{
	heap_lock();
	return unlock_status(heap_madvise(address, length, advice));
}

INTERPOSE void *mremap(void *address, size_t old_length, size_t length, int flags, ...)
{
	void *target = NULL;
	va_list args;

	va_start(args, flags);
	if (flags & MREMAP_FIXED)
		target = va_arg(args, void *);
	va_end(args);
	heap_lock();
	return unlock_address(heap_mremap(address, old_length, length, flags, target));
}

/*
 * A thread's control block lies in its stack, and the kernel writes to it in a
 * forked child before the child has a heap.  So a stack that the program takes
 * from the heap leaves it.  Its first and last page may be shared with other
 * allocations, and the thread goes without them.
 */
INTERPOSE int pthread_attr_setstack(pthread_attr_t *attr, void *stack, size_t size)
{
	uintptr_t mask = getpagesize() - 1;
	uintptr_t start = ((uintptr_t)stack + mask) & ~mask;
	uintptr_t end = ((uintptr_t)stack + size) & ~mask;
	int error = real()->pthread_attr_setstack(attr, stack, size);
	struct region piece;

	if (error)
		return error;
	heap_lock();
	if (regions_find((uintptr_t)stack, (uintptr_t)stack + size, &piece) &&
	    !real()->pthread_attr_setstack(attr, (void *)start, end - start))
		heap_move_out(start, end);
	return unlock_status(0);
}
