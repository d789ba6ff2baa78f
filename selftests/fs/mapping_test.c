// SPDX-License-Identifier: GPL-2.0
/* Mappings behave as those of tmpfs files. */
#include <fcntl.h>
#include <linux/futex.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>

#include "twin.h"

#define WORKERS	3
#define ROUNDS	2

static char *map_again(const struct lab_file *file, int flags)
{
	char *map = mmap(NULL, SIZE, PROT_READ | PROT_WRITE, flags, file->fd, 0);

	must(map != MAP_FAILED);
	return map;
}

TEST_F(on, private_stores_stay_private)
{
	char *private = map_again(&self->file, MAP_PRIVATE);

	ASSERT_TRUE(pattern_holds(private, 0, PAGES, 1));
	pattern_fill(private, 0, PAGES / 2, 2);
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));

	pattern_fill(self->file.map, 0, PAGES, 3);
	ASSERT_TRUE(pattern_holds(private, 0, PAGES / 2, 2));
	ASSERT_TRUE(pattern_holds(private, PAGES / 2, PAGES / 2, 3));
}

TEST_F(on, private_copies_survive_a_punch_but_not_a_truncate)
{
	char *private = map_again(&self->file, MAP_PRIVATE);

	store(private, 3, 'p');
	ASSERT_EQ(0, madvise(self->file.map, SIZE, MADV_REMOVE));
	ASSERT_EQ('p', load(private, 3));
	ASSERT_TRUE(all_bytes(private + 2 * PAGE, PAGE, 0));
	ASSERT_EQ(0, ftruncate(self->file.fd, 0));
	ASSERT_EQ(SIGBUS, load_signal(private, 3));
}

/* Each of these drops or rewrites PTEs, and with them the only word of a store. */
TEST_F(on, stores_outlast_their_ptes)
{
	char *map = map_again(&self->file, MAP_SHARED);
	long page = 0;
	pid_t child;

	load_range(map, 0, PAGES);
	load_range(map, 0, 8);
	pattern_fill(map, page++, 1, 2);
	ASSERT_EQ(0, madvise(map, PAGE, MADV_DONTNEED));
	pattern_fill(map, page++, 1, 2);
	ASSERT_EQ(0, mprotect(map, SIZE, PROT_NONE));
	ASSERT_EQ(0, mprotect(map, SIZE, PROT_READ | PROT_WRITE));
	pattern_fill(map, page++, 1, 2);
	ASSERT_EQ(0, madvise(map, SIZE, MADV_PAGEOUT));
	pattern_fill(map, page++, 1, 2);
	map = mremap(map, SIZE, SIZE, MREMAP_MAYMOVE | MREMAP_FIXED, self->buf);
	ASSERT_EQ(self->buf, map);

	child = spawn();
	if (!child) {
		pattern_fill(map, page, 1, 2);
		raise(SIGKILL);
	}
	ASSERT_EQ(128 + SIGKILL, reap(child));
	page++;
	pattern_fill(map, page++, 1, 2);
	ASSERT_EQ(0, munmap(map, SIZE));

	ASSERT_TRUE(pattern_holds(self->file.map, page, PAGES - page, 1));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, page, 2));
}

static void *count_in_every_page(void *map)
{
	for (long i = 0; i < ROUNDS * PAGES; i++)
		__atomic_fetch_add((long *)((char *)map + i * 37 % PAGES * PAGE), 1,
				   __ATOMIC_RELAXED);
	return NULL;
}

TEST_F(on, processes_and_threads_lose_no_increment)
{
	struct lab_file counters = lab_create(&self->lab, "counters", PAGES);
	pid_t children[WORKERS];
	pthread_t thread;

	for (int i = 0; i < WORKERS; i++) {
		children[i] = spawn();
		if (children[i])
			continue;
		must(!pthread_create(&thread, NULL, count_in_every_page, counters.map));
		count_in_every_page(counters.map);
		_exit(pthread_join(thread, NULL));
	}
	for (int i = 0; i < WORKERS; i++)
		ASSERT_EQ(0, reap(children[i]));
	for (long page = 0; page < PAGES; page++)
		ASSERT_EQ(2 * WORKERS * ROUNDS, *(long *)(counters.map + page * PAGE));
}

TEST_F(on, a_futex_is_woken_after_its_page_has_moved)
{
	int *word = (int *)(self->file.map + 5 * PAGE), value = *word;
	pid_t child = spawn();

	if (!child) {
		word = (int *)(map_again(&self->file, MAP_SHARED) + 5 * PAGE);
		_exit(!!syscall(SYS_futex, word, FUTEX_WAIT, value, NULL));
	}
	ASSERT_TRUE(eventually(process_state(child) == 'S'));
	for (int i = 0; i < 3; i++)
		load_range(self->file.map, 8, PAGES - 8);
	ASSERT_EQ(0, syscall(SYS_futex, word + PAGE / sizeof(*word), FUTEX_WAKE, 1));
	ASSERT_TRUE(eventually(syscall(SYS_futex, word, FUTEX_WAKE, 1) == 1));
	ASSERT_EQ(0, reap(child));
}

TEST_F(on, pages_serve_as_direct_io_buffers)
{
	int disk = open(OTHER_DISK, O_RDWR | O_DIRECT);
	long chunk = 8 * PAGE;

	for (long at = 0; at < SIZE; at += chunk)
		ASSERT_EQ(chunk, pwrite(disk, self->file.map + at, chunk, at));
	memset(self->file.map, 0, SIZE);
	for (long at = 0; at < SIZE; at += chunk)
		ASSERT_EQ(chunk, pread(disk, self->file.map + at, chunk, at));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(on, a_debugger_reads_and_writes_pages)
{
	struct iovec local = { self->buf, PAGE }, remote = { self->file.map, PAGE };
	int mem = open("/proc/self/mem", O_RDWR);

	ASSERT_EQ(PAGE, process_vm_readv(getpid(), &local, 1, &remote, 1, 0));
	ASSERT_TRUE(pattern_holds(self->buf, 0, 1, 1));
	pattern_fill(self->buf, 0, PAGES, 2);
	ASSERT_EQ(SIZE, pwrite(mem, self->buf, SIZE, (off_t)self->file.map));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 2));
}

TEST_F(on, populating_a_mapping_larger_than_memory_ends)
{
	char *map = map_again(&self->file, MAP_SHARED | MAP_POPULATE);
	unsigned char resident[PAGES];

	ASSERT_EQ(0, madvise(map, SIZE, MADV_POPULATE_WRITE));
	ASSERT_TRUE(pattern_holds(map, 0, PAGES, 1));
	ASSERT_EQ(0, mincore(map, SIZE, resident));
	ASSERT_EQ(1, resident[PAGES - 1] & 1);
}

TEST_F(on, a_program_runs)
{
	int copy = open("test", O_WRONLY | O_CREAT, 0755);

	ASSERT_LT(0, sendfile(copy, open("/usr/bin/test", O_RDONLY), NULL, 1 << 30));
	ASSERT_EQ(0, close(copy));
	ASSERT_EQ(0, run_command("./test 2 -gt 1"));
	ASSERT_EQ(1, run_command("./test 1 -gt 2"));
}

TEST(a_core_dump_has_what_was_touched_and_claims_no_more)
{
	struct lab_file file;
	struct lab lab, cores;
	char *pattern, *core;
	struct stat st;
	int status, fd;

	lab_mount(&lab, "frames=8");
	ASSERT_EQ(0, lab_try_mount(&cores, "tmpfs", NULL, ""));
	file = lab_create(&lab, "file", 1024);
	ASSERT_EQ(0, unlink(lab_path(&lab, "file")));	/* or it is not dumped */
	pattern_fill(file.map, 500, 16, 1);
	write_text("/proc/sys/kernel/core_pattern", lab_path(&cores, "core"));
	if (!spawn()) {
		must(!setrlimit(RLIMIT_CORE, &(struct rlimit){ RLIM_INFINITY, RLIM_INFINITY }));
		abort();
	}
	wait(&status);
	write_text("/proc/sys/kernel/core_pattern", "core");
	ASSERT_TRUE(WCOREDUMP(status));
	ASSERT_EQ(0, fstat(file.fd, &st));
	ASSERT_EQ(16 * PAGE / 512, st.st_blocks);

	fd = open(lab_path(&cores, "core"), O_RDONLY);
	ASSERT_EQ(0, fstat(fd, &st));
	core = mmap(NULL, st.st_size, PROT_READ, MAP_PRIVATE, fd, 0);
	pattern = memmem(core, st.st_size, file.map + 500 * PAGE, PAGE);
	ASSERT_NE(NULL, pattern);
	ASSERT_TRUE(pattern_holds(pattern - 500 * PAGE, 500, 16, 1));
}

TEST_HARNESS_MAIN
