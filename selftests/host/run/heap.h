/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A test that includes this runs itself under "pagelab run": in a small arena
 * in the guest, and on tmpfs elsewhere.  With PLAIN=1 it runs without, which
 * shows that what it expects is what the kernel does.
 */
#ifndef SELFTESTS_RUN_HEAP_H
#define SELFTESTS_RUN_HEAP_H

#include <fcntl.h>
#include <sys/mman.h>

#include "../../lib/harness.h"
#include "where.h"

#define RW		(PROT_READ | PROT_WRITE)
#define ANONYMOUS	(MAP_PRIVATE | MAP_ANONYMOUS)

/* Twice the arena, so that the contents have to pass through the store. */
#define PAGES		256L
#define SIZE		(PAGES * PAGE)

/* One more option for "pagelab run". */
#ifndef ENTER_OPTION
#define ENTER_OPTION	"--quiet"
#endif

static __attribute__((constructor)) void enter(int argc, char **argv)
{
	if (!getenv("PAGELAB_HEAP") && !getenv("PLAIN"))
		enter_heap(argv, ENTER_OPTION);
}

#endif /* SELFTESTS_RUN_HEAP_H */
