// SPDX-License-Identifier: GPL-2.0
/* probe [MIB]: succeeds if malloc() gives memory in a heap file.  Also dirties MIB of its BSS. */
#include <stdlib.h>

#include "where.h"

static char outside[32 << 20];

int main(int argc, char **argv)
{
	long pages = argc > 1 ? (atol(argv[1]) << 20) / PAGE : 0;

	must(pages * PAGE <= sizeof(outside));
	pattern_fill(outside, 0, pages, 1);
	unsetenv("PLAIN");
	return !in_heap(calloc(1, 1));
}
