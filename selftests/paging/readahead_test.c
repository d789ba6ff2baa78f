// SPDX-License-Identifier: GPL-2.0
/* Readahead, and the hints that steer it. */
#include <fcntl.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define FRAMES		256
#define PAGES		512L
#define READAHEAD	16

FIXTURE(stored) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_SETUP(stored)
{
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=fifo,readahead=%d,backing=%s", FRAMES,
		  READAHEAD, disk_format(DISK, 0));
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
	ASSERT_EQ(0, posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_DONTNEED));
}

FIXTURE_TEARDOWN(stored)
{
}

#define COUNT(name)	lab_stat(&self->lab, name)

static void read_pages(int fd, long first, long pages)
{
	char buf[PAGE];

	while (pages--)
		must(pread(fd, buf, PAGE, first++ * PAGE) == PAGE);
}

/* The advice passes over pages that are still being read. */
static void evict_file(FIXTURE_DATA(stored) * self)
{
	must(eventually(!posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_DONTNEED) &&
			!COUNT("resident")));
}

TEST_F(stored, a_scan_hardly_faults_and_wastes_nothing)
{
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
	ASSERT_EQ(PAGES + 2, COUNT("faults"));
	ASSERT_EQ(PAGES, COUNT("page_ins"));
	ASSERT_EQ(PAGES - 2, COUNT("prefetched"));
	ASSERT_EQ(PAGES - 2, COUNT("prefetch_used"));
	ASSERT_EQ(0, COUNT("prefetch_wasted"));
}

TEST_F(stored, zero_is_pure_demand_paging)
{
	lab_set(&self->lab, "readahead", "0");
	ASSERT_EQ(0, madvise(self->file.map, PAGES * PAGE, MADV_SEQUENTIAL));
	load_range(self->file.map, 0, 64);
	ASSERT_EQ(PAGES + 64, COUNT("faults"));
	ASSERT_EQ(64, COUNT("page_ins"));
}

TEST_F(stored, scattered_references_start_none)
{
	for (long i = 0; i < 100; i++)
		load(self->file.map, 2 * i * 197 % PAGES);
	ASSERT_EQ(0, COUNT("prefetched"));
}

TEST_F(stored, unused_pages_count_as_wasted_when_they_leave)
{
	load_range(self->file.map, 0, 40);
	ASSERT_EQ(38, COUNT("prefetch_used"));
	ASSERT_EQ(0, COUNT("prefetch_wasted"));
	evict_file(self);
	ASSERT_LT(0, COUNT("prefetch_wasted"));
	ASSERT_GE(2 * READAHEAD, COUNT("prefetch_wasted"));
	ASSERT_EQ(COUNT("prefetched"), COUNT("prefetch_used") + COUNT("prefetch_wasted"));
}

/* Pages read in vain for a run of 5. */
static long waste_of_a_run(FIXTURE_DATA(stored) * self, long first)
{
	long before = COUNT("prefetch_wasted");

	load_range(self->file.map, first, 5);
	evict_file(self);
	return COUNT("prefetch_wasted") - before;
}

TEST_F(stored, it_shrinks_when_wasted_and_grows_when_used)
{
	long fresh = waste_of_a_run(self, 470), last = fresh;

	for (long run = 0; run < 8; run++)
		last = waste_of_a_run(self, 420 - run * 48);
	ASSERT_LT(0, last);
	ASSERT_GE(fresh / 2, last);

	load_range(self->file.map, 0, 200);
	ASSERT_LE(200 + READAHEAD, COUNT("resident"));
}

TEST_F(stored, random_advice_stops_it)
{
	ASSERT_EQ(0, madvise(self->file.map, PAGES * PAGE, MADV_RANDOM));
	ASSERT_EQ(0, posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_RANDOM));
	load_range(self->file.map, 0, 64);
	read_pages(self->file.fd, 64, 64);
	ASSERT_EQ(0, COUNT("prefetched"));

	ASSERT_EQ(0, posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_NORMAL));
	read_pages(self->file.fd, 128, 64);
	ASSERT_EQ(62, COUNT("prefetch_used"));
}

TEST_F(stored, sequential_advice_starts_it_at_full_size)
{
	ASSERT_EQ(0, madvise(self->file.map, 100 * PAGE, MADV_SEQUENTIAL));
	load(self->file.map, 0);
	ASSERT_EQ(READAHEAD, COUNT("prefetched"));

	ASSERT_EQ(0, posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_SEQUENTIAL));
	read_pages(self->file.fd, 400, 1);
	ASSERT_EQ(2 * READAHEAD, COUNT("prefetched"));
}

TEST_F(stored, willneed_loads_and_dontneed_evicts)
{
	ASSERT_EQ(0, COUNT("resident"));
	ASSERT_EQ(0, madvise(self->file.map + 10 * PAGE, 3 * PAGE, MADV_WILLNEED));
	ASSERT_EQ(0, posix_fadvise(self->file.fd, 20 * PAGE, 2 * PAGE, POSIX_FADV_WILLNEED));
	ASSERT_STREQ("10 11 12 20 21", lab_resident(&self->lab, &self->file));
	ASSERT_TRUE(pattern_holds(self->file.map, 10, 3, 1));
	ASSERT_EQ(PAGES, COUNT("faults"));

	pattern_fill(self->file.map, 11, 1, 2);
	ASSERT_EQ(0, posix_fadvise(self->file.fd, 10 * PAGE + 1, 2 * PAGE, POSIX_FADV_DONTNEED));
	ASSERT_STREQ("10 12 20 21", lab_resident(&self->lab, &self->file));
	ASSERT_TRUE(pattern_holds(self->file.map, 11, 1, 2));
}

TEST_HARNESS_MAIN
