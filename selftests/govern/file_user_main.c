// SPDX-License-Identifier: GPL-2.0
/*
 * file_user WAY FILE: use a file as a database might, beside more other memory than
 * fits in 4M, and print what happened.
 *
 *	hot	keep reading one page of each piece of it.  Prints how often one had gone
 *	locked	mlock one page of each piece.  Prints how many of those have left memory
 *	direct	fill the other memory by O_DIRECT.  Prints the major faults of that, and all
 */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "../lib/util.h"

/* Written at once, a piece is one large folio on a filesystem that has those. */
#define PIECE	(128L << 10)
#define PIECES	4
#define OTHER	(10L << 20)

static volatile char *map(long bytes, int flags, int fd)
{
	void *base = mmap(NULL, bytes, PROT_READ | PROT_WRITE, flags, fd, 0);

	must(base != MAP_FAILED && !madvise(base, bytes, MADV_RANDOM));
	return base;
}

static long major_faults(void)
{
	struct rusage usage;

	must(!getrusage(RUSAGE_SELF, &usage));
	return usage.ru_majflt;
}

static int create(const char *path)
{
	int fd = open(path, O_RDWR | O_CREAT | O_EXCL, 0600);
	static const char piece[PIECE];

	for (int i = 0; i < PIECES; i++)
		must(write(fd, piece, PIECE) == PIECE);
	must(!fsync(fd));
	return fd;
}

/* Of the second page of each piece. */
static long count_gone(volatile char *file, long page)
{
	unsigned char resident;
	long gone = 0;

	for (int i = 0; i < PIECES; i++) {
		must(!mincore((char *)file + i * PIECE + page, page, &resident));
		gone += !(resident & 1);
	}
	return gone;
}

static long hot(volatile char *file, volatile char *other, long page)
{
	long gone = 0;

	/* With every page mapped, the cold ones have frames too. */
	for (long at = 0; at < PIECES * PIECE; at += page)
		must(!file[at]);
	for (long at = 0; at < OTHER; at += page) {
		gone += count_gone(file, page);
		for (int i = 0; i < PIECES; i++)
			must(!file[i * PIECE + page]);
		other[at] = 1;
	}
	return gone;
}

static long locked(volatile char *file, volatile char *other, long page)
{
	for (long at = 0; at < PIECES * PIECE; at += page)
		must(!file[at]);
	for (int i = 0; i < PIECES; i++)
		must(!mlock((char *)file + i * PIECE + page, page));
	for (long at = 0; at < OTHER; at += page)
		other[at] = 1;
	return count_gone(file, page);
}

static void direct(int fd, volatile char *other, long page)
{
	long before;

	for (long at = 0; at < OTHER; at += page)
		other[at] = 1;
	must(!fcntl(fd, F_SETFL, O_DIRECT));
	before = major_faults();
	for (long at = 0; at < OTHER; at += PIECE)
		must(pread(fd, (char *)other + at, PIECE, 0) == PIECE);
	printf("%ld %ld\n", major_faults() - before, major_faults());
}

int main(int argc, char **argv)
{
	volatile char *file, *other = map(OTHER, MAP_PRIVATE | MAP_ANONYMOUS, -1);
	long page = getpagesize();
	int fd;

	must(argc == 3);
	/* These come first in the policy's order, so that it does not begin with the file. */
	for (long at = 0; at < OTHER / 8; at += page)
		other[OTHER - page - at] = 1;
	fd = create(argv[2]);
	file = map(PIECES * PIECE, MAP_SHARED, fd);
	if (!strcmp(argv[1], "direct"))
		direct(fd, other, page);
	else
		printf("%ld\n", (strcmp(argv[1], "hot") ? locked : hot)(file, other, page));
	return 0;
}
