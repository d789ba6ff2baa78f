// SPDX-License-Identifier: GPL-2.0
/* What moves to and from the store, and what happens when it is full. */
#include <fcntl.h>
#include <sys/resource.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define FRAMES	16
#define PAGES	64L
#define SLOTS	128L

FIXTURE(store) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_VARIANT(store) {
	const char *options;
};

FIXTURE_VARIANT_ADD(store, ram) { "" };
FIXTURE_VARIANT_ADD(store, disk) { ",backing=" DISK };

FIXTURE_SETUP(store)
{
	disk_format(DISK, SLOTS);
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=fifo,size=%ld%s", FRAMES, SLOTS * PAGE,
		  variant->options);
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
}

FIXTURE_TEARDOWN(store)
{
}

TEST_F(store, counters_add_up)
{
	EXPECT_EQ(PAGES, lab_stat(&self->lab, "faults"));
	EXPECT_EQ(PAGES, lab_stat(&self->lab, "zero_fills"));
	EXPECT_EQ(0, lab_stat(&self->lab, "page_ins"));
	EXPECT_EQ(PAGES - FRAMES, lab_stat(&self->lab, "page_outs"));
	EXPECT_EQ(PAGES - FRAMES, lab_stat(&self->lab, "evictions"));
	EXPECT_EQ(PAGES - FRAMES, lab_stat(&self->lab, "direct_evictions"));
	EXPECT_EQ(PAGES - FRAMES, lab_stat(&self->lab, "store_used"));
	EXPECT_EQ(SLOTS, lab_stat(&self->lab, "store_slots"));
	EXPECT_EQ(FRAMES, lab_stat(&self->lab, "resident"));
	EXPECT_EQ(FRAMES, lab_stat(&self->lab, "peak_resident"));
	EXPECT_EQ(FRAMES, lab_stat(&self->lab, "dirty"));
	EXPECT_EQ(0, lab_stat(&self->lab, "free"));
	EXPECT_EQ(0, lab_stat(&self->lab, "daemon_runs"));
	EXPECT_EQ(0, lab_stat(&self->lab, "io_errors"));
}

TEST_F(store, clean_pages_are_dropped_without_a_write)
{
	for (int pass = 0; pass < 3; pass++)
		ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
	ASSERT_EQ(3 * PAGES, lab_stat(&self->lab, "page_ins"));
	ASSERT_EQ(PAGES, lab_stat(&self->lab, "page_outs"));
	ASSERT_EQ(0, lab_stat(&self->lab, "dirty"));
}

TEST_F(store, a_store_after_a_read_fault_is_written)
{
	load_range(self->file.map, 0, PAGES);
	pattern_fill(self->file.map, PAGES - 1, 1, 2);
	lab_evict_all(&self->lab);
	ASSERT_EQ(PAGES + 1, lab_stat(&self->lab, "page_outs"));
	ASSERT_TRUE(pattern_holds(self->file.map, PAGES - 1, 1, 2));
}

TEST_F(store, only_reads_of_the_store_are_major_faults)
{
	struct lab_file fresh = lab_create(&self->lab, "fresh", PAGES);
	struct rusage before, after;

	/* The first round takes the faults on this program's own text. */
	for (int round = 0; round < 2; round++) {
		getrusage(RUSAGE_SELF, &before);
		load_range(fresh.map, round * PAGES / 2, PAGES / 2);
		load_range(self->file.map, 0, PAGES);
		getrusage(RUSAGE_SELF, &after);
	}
	ASSERT_EQ(PAGES, after.ru_majflt - before.ru_majflt);
}

TEST_F(store, when_full_it_refuses_new_pages_and_keeps_old_ones)
{
	struct lab_file more = lab_create(&self->lab, "more", SLOTS);
	char *buf = shared_memory(SLOTS * PAGE);
	long room = SLOTS - PAGES;

	pattern_fill(buf, 0, SLOTS, 2);
	ASSERT_EQ(room * PAGE, write(more.fd, buf, SLOTS * PAGE));
	ASSERT_EQ(ENOSPC, error_of(write(more.fd, buf, 1)));
	ASSERT_EQ(ENOSPC, error_of(fallocate(more.fd, 0, 0, SLOTS * PAGE)));
	ASSERT_EQ(SIGBUS, store_signal(more.map, room, 1));

	pattern_fill(self->file.map, 0, PAGES, 3);
	ASSERT_TRUE(pattern_holds(more.map, 0, room, 2));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 3));

	ASSERT_EQ(0, madvise(self->file.map, PAGE, MADV_REMOVE));
	ASSERT_EQ(0, store_signal(more.map, room, 1));
	ASSERT_EQ(SIGBUS, store_signal(more.map, room + 1, 1));
}

TEST_F(store, a_refused_fallocate_claims_nothing)
{
	struct lab_file more = lab_create(&self->lab, "more", SLOTS);
	struct lab_file rest = lab_create(&self->lab, "rest", SLOTS - PAGES);

	ASSERT_EQ(ENOSPC, error_of(fallocate(more.fd, 0, 0, SLOTS * PAGE)));
	ASSERT_EQ(0, fallocate(rest.fd, 0, 0, rest.pages * PAGE));
	ASSERT_EQ(SIGBUS, store_signal(more.map, 0, 1));
	pattern_fill(rest.map, 0, rest.pages, 2);
	ASSERT_TRUE(pattern_holds(rest.map, 0, rest.pages, 2));
}

TEST_F(store, the_last_close_of_an_unlinked_file_frees_all)
{
	ASSERT_EQ(0, unlink(lab_path(&self->lab, "file")));
	ASSERT_EQ(FRAMES, lab_stat(&self->lab, "resident"));
	lab_close(&self->file);
	ASSERT_EQ(FRAMES, lab_stat(&self->lab, "free"));
	ASSERT_EQ(0, lab_stat(&self->lab, "store_used"));
}

TEST(the_header_and_what_lies_past_the_size_are_left_alone)
{
	char *before = shared_memory(2 * SLOTS * PAGE), *after = shared_memory(2 * SLOTS * PAGE);
	struct lab_file file;
	struct lab lab;

	disk_read(disk_format(DISK, 0), 0, 2 * SLOTS, before);
	lab_mount(&lab, "frames=%d,backing=" DISK ",size=%ld", FRAMES, SLOTS * PAGE);
	file = lab_create_filled(&lab, "file", SLOTS, getpid());
	ASSERT_TRUE(pattern_holds(file.map, 0, SLOTS, getpid()));
	lab_close(&file);
	lab_unmount(&lab);

	disk_read(DISK, 0, 2 * SLOTS, after);
	ASSERT_EQ(0, memcmp(before, after, PAGE));
	ASSERT_NE(0, memcmp(before + PAGE, after + PAGE, SLOTS * PAGE));
	ASSERT_EQ(0, memcmp(before + (SLOTS + 1) * PAGE, after + (SLOTS + 1) * PAGE,
			    (SLOTS - 1) * PAGE));
}

TEST(a_sparse_file_can_be_much_larger_than_the_store)
{
	long far = 1L << 40;
	struct lab_file file;
	struct lab lab;
	char byte;

	lab_mount(&lab, BY_HAND ",frames=4,policy=fifo,size=%ld", 16 * PAGE);
	file = lab_create(&lab, "file", 1);
	ASSERT_EQ(1, pwrite(file.fd, "x", 1, far));
	lab_evict_all(&lab);
	ASSERT_EQ(1, pread(file.fd, &byte, 1, far));
	ASSERT_EQ('x', byte);
	ASSERT_EQ(0, ftruncate(file.fd, 0));
	ASSERT_EQ(0, lab_stat(&lab, "store_used"));
}

TEST_HARNESS_MAIN
