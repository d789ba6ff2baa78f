// SPDX-License-Identifier: GPL-2.0
/*
 * Programs whose comparison could mislead.
 *
 *	mislead globals KB	sweeps 8M of globals, and KB of heap
 *	mislead mapped FILE	sweeps a mapped file
 *	mislead exact FILE	the same without readahead, so that each fault reads one page
 *	mislead sparse		needs a page table for each page that it touches
 *	mislead zeroes		sweeps 3M of heap that holds only zeroes
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define PASSES	3
#define STEP	4096

static unsigned char globals[8 << 20];

static void *map(size_t size, int protection, int flags, int fd)
{
	void *memory = mmap(NULL, size, protection, flags, fd, 0);

	if (memory == MAP_FAILED) {
		perror("mmap");
		exit(1);
	}
	return memory;
}

static void *map_heap(size_t size)
{
	return map(size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1);
}

static void sweep(volatile unsigned char *memory, size_t size, size_t step, int add)
{
	for (size_t i = 0; i < size; i += step)
		memory[i] += add;
}

static void sweep_with_globals(size_t size)
{
	void *heap = map_heap(size);

	for (int pass = 0; pass < PASSES; pass++) {
		sweep(globals, sizeof(globals), STEP, 1);
		sweep(heap, size, STEP, 1);
	}
}

static void sweep_heap(size_t size, size_t step, int add)
{
	void *heap = map_heap(size);

	for (int pass = 0; pass < PASSES; pass++)
		sweep(heap, size, step, add);
}

/* It lingers, so that a sample sees the mapping however fast the machine is. */
static void sum_file(const char *path, int advice)
{
	int fd = open(path, O_RDONLY);
	size_t size = lseek(fd, 0, SEEK_END);
	unsigned char *file = map(size, PROT_READ, MAP_SHARED, fd);
	unsigned long sum = 0;

	madvise(file, size, advice);
	for (int pass = 0; pass < PASSES; pass++)
		for (size_t i = 0; i < size; i += STEP)
			sum += file[i];
	printf("%lu\n", sum);
	usleep(300000);
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "globals"))
		sweep_with_globals(atol(argv[2]) << 10);
	else if (argc == 3 && !strcmp(argv[1], "mapped"))
		sum_file(argv[2], MADV_NORMAL);
	else if (argc == 3 && !strcmp(argv[1], "exact"))
		sum_file(argv[2], MADV_RANDOM);
	else if (argc == 2 && !strcmp(argv[1], "sparse"))
		sweep_heap(48UL << 30, 64 << 20, 1);
	else if (argc == 2 && !strcmp(argv[1], "zeroes"))
		sweep_heap(3 << 20, STEP, 0);
	else
		return 2;
	return 0;
}
