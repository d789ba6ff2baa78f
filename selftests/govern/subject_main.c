// SPDX-License-Identifier: GPL-2.0
/*
 * subject PAGES ROUNDS SEED WORD...: a static program that checks its own memory.
 *
 * Each word starts a thread on PAGES pages of one kind: globals, brk, stack, mmap,
 * huge, locked, shmem, or a path, which is mapped shared and overwritten.  A round
 * visits as many pages at random, and writes to a third of them.  With 0 ROUNDS it
 * goes on until SIGTERM.  More words:
 *
 *	churn	now and then fork, exec, discard, move and lock pages
 *	hold	at the end, wait for standard input to close
 *	look	only read the pages, once and in order
 *	quiet	print no checksum
 *
 * SIGUSR1 unlocks all pages.
 */
#include <alloca.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../lib/util.h"

#define MOST_BYTES	(64 << 20)
#define MOST_REGIONS	16
#define RUN_PAGES	16

struct region {
	const char *kind;
	char *base;
	uint64_t *stamps;	/* what each page holds */
	uint64_t rng;
	pthread_t thread;
};

static char globals[MOST_BYTES];
static size_t pages, page_size;
static long rounds;
static bool churn, look;
static volatile sig_atomic_t stopping;
static pthread_barrier_t finished;

static bool is(const struct region *region, const char *kind)
{
	return !strcmp(region->kind, kind);
}

static uint64_t *word_of(const struct region *region, size_t page, int n)
{
	return (uint64_t *)(region->base + page * page_size + n * (page_size - 8) / 16 * 8);
}

static void stamp(struct region *region, size_t page)
{
	region->stamps[page] = random_next(&region->rng);
	for (int n = 0; n <= 2; n++)
		*word_of(region, page, n) = region->stamps[page];
}

static void check(const struct region *region, size_t page)
{
	for (int n = 0; n <= 2; n++)
		if (*word_of(region, page, n) != region->stamps[page])
			die("page %zu of %s is wrong", page, region->kind);
}

static char *map(int flags, int fd)
{
	char *base = mmap(NULL, pages * page_size, PROT_READ | PROT_WRITE, flags, fd, 0);

	must(base != MAP_FAILED);
	return base;
}

static char *find_memory(const struct region *region)
{
	char *base;

	if (is(region, "globals"))
		return globals;
	if (is(region, "shmem"))
		return map(MAP_SHARED | MAP_ANONYMOUS, -1);
	if (strchr(region->kind, '/'))
		return map(MAP_SHARED, open(region->kind, O_RDWR | O_CLOEXEC));
	base = map(MAP_PRIVATE | MAP_ANONYMOUS, -1);
	if (is(region, "huge"))
		madvise(base, pages * page_size, MADV_HUGEPAGE);
	else if (is(region, "locked"))
		must(!mlock(base, pages / 8 * page_size));
	else
		must(is(region, "mmap"));
	return base;
}

/* The child has the region as it was, and what it writes stays its own. */
static void fork_and_check(struct region *region, size_t first)
{
	pid_t pid = fork();

	must(pid >= 0);
	if (!pid) {
		for (size_t page = first; page < first + RUN_PAGES; page++) {
			check(region, page);
			stamp(region, page);
		}
		if (first % 2)
			execl("/proc/self/exe", "subject", "64", "1", "1", "quiet", "mmap", NULL);
		_exit(first % 2);
	}
	for (size_t page = 0; page < pages; page += 8)
		stamp(region, page);
	must(!reap(pid));
}

static void disturb(struct region *region)
{
	size_t first = random_below(&region->rng, pages - RUN_PAGES), bytes = pages * page_size;
	char *run = region->base + first * page_size;

	switch (random_below(&region->rng, 4)) {
	case 0:
		fork_and_check(region, first);
		break;
	case 1:
		must(!madvise(run, RUN_PAGES * page_size, MADV_DONTNEED));
		memset(region->stamps + first, 0, RUN_PAGES * sizeof(*region->stamps));
		break;
	case 2:
		must(!mlock(run, RUN_PAGES * page_size) && !munlock(run, RUN_PAGES * page_size));
		break;
	default:
		region->base = mremap(region->base, bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED,
				      map(MAP_PRIVATE | MAP_ANONYMOUS, -1));
		must(region->base != MAP_FAILED);
	}
}

static void visit_pages(struct region *region)
{
	bool disturbed = churn && (is(region, "mmap") || is(region, "huge"));

	for (size_t page = 0; page < pages; page++)
		stamp(region, page);
	for (long n = 1; rounds ? n <= rounds * pages : !stopping; n++) {
		size_t page = random_below(&region->rng, pages);

		check(region, page);
		if (n % 3 == 0)
			stamp(region, page);
		if (disturbed && n % 256 == 0)
			disturb(region);
	}
	for (size_t page = 0; page < pages; page++)
		check(region, page);
}

static void *exercise(void *arg)
{
	struct region *region = arg;

	if (is(region, "stack"))
		region->base = alloca(pages * page_size);
	region->base = region->base ?: find_memory(region);
	for (size_t page = 0; look && page < pages; page++)
		region->stamps[page] = *word_of(region, page, 0);
	if (!look)
		visit_pages(region);
	/* The stack stays until the end. */
	pthread_barrier_wait(&finished);
	for (;;)
		pause();
	return NULL;
}

static void stop(int sig)
{
	stopping = true;
}

static void unlock(int sig)
{
	munlockall();
}

int main(int argc, char **argv)
{
	static struct region regions[MOST_REGIONS];
	bool hold = false, quiet = false;
	uint64_t sum = 0;
	pthread_attr_t attr;
	int nr = 0;

	must(argc > 4 && argc - 4 <= MOST_REGIONS);
	page_size = getpagesize();
	pages = atol(argv[1]);
	rounds = atol(argv[2]);
	must(pages > RUN_PAGES && pages * page_size <= MOST_BYTES);
	for (int i = 4; i < argc; i++) {
		if (!strcmp(argv[i], "churn"))
			churn = true;
		else if (!strcmp(argv[i], "look"))
			look = true;
		else if (!strcmp(argv[i], "hold"))
			hold = true;
		else if (!strcmp(argv[i], "quiet"))
			quiet = true;
		else
			regions[nr++] = (struct region){
				.kind = argv[i],
				.base = strcmp(argv[i], "brk") ? NULL : sbrk(pages * page_size),
				.stamps = calloc(pages, sizeof(uint64_t)),
				.rng = strtoull(argv[3], NULL, 10) + i,
			};
	}
	signal(SIGTERM, stop);
	signal(SIGUSR1, unlock);
	pthread_barrier_init(&finished, NULL, nr + 1);
	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, pages * page_size + (1 << 20));
	for (int i = 0; i < nr; i++)
		must(!pthread_create(&regions[i].thread, &attr, exercise, &regions[i]));
	pthread_barrier_wait(&finished);

	for (int i = 0; i < nr; i++)
		for (size_t page = 0; page < pages; page++)
			sum += regions[i].stamps[page];
	if (!quiet)
		dprintf(STDOUT_FILENO, "done %016lx\n", sum);
	while (hold && getchar() != EOF)
		;
	return 0;
}
