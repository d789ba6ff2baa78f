// SPDX-License-Identifier: GPL-2.0
/* What the kernel writes to a frame through a pin is kept, whether or not it says so. */
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"
#include "../lib/pin.h"

#define PAGES	8L
#define SIZE	(PAGES * PAGE)

/* The input ends a large page, so that a look at its first base page is not enough. */
#define AT	(3 * PAGE + 100)
#define LENGTH	(4 * CIPHER_BLOCK)

FIXTURE(pinned) {
	struct lab lab;
	struct lab_file file;	/* stored, with the pattern for seed 1 */
	char *expected;
};

FIXTURE_VARIANT(pinned) {
	const char *options;
};

FIXTURE_VARIANT_ADD(pinned, ram) { "frames=16" };
FIXTURE_VARIANT_ADD(pinned, disk) { "frames=16,backing=" DISK };
FIXTURE_VARIANT_ADD(pinned, large_pages) { "frames=4,page_size=4" };
FIXTURE_VARIANT_ADD(pinned, large_pages_on_disk) { "frames=4,page_size=4,backing=" DISK };

FIXTURE_SETUP(pinned)
{
	disk_format(DISK, 1024);
	lab_mount(&self->lab, BY_HAND ",policy=fifo,%s", variant->options);
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
	lab_evict_all(&self->lab);
	self->expected = shared_memory(SIZE);
	pattern_fill(self->expected, 0, PAGES, 1);
}

FIXTURE_TEARDOWN(pinned)
{
}

/* A load maps the pages writable and clean, so the pin needs no fault. */
static void deliver_input(char *map, char *expected)
{
	static const char input[LENGTH] = "some input";

	load_range(map, 0, PAGES);
	encrypt_into(expected + AT, input, LENGTH);
	encrypt_into(map + AT, input, LENGTH);
}

TEST_F(pinned, input_outlasts_eviction_and_only_its_page_is_written)
{
	long written = lab_stat(&self->lab, "page_outs");

	deliver_input(self->file.map, self->expected);
	lab_evict_all(&self->lab);
	ASSERT_STREQ("", lab_resident(&self->lab, &self->file));
	ASSERT_EQ(0, memcmp(self->expected, self->file.map, SIZE));
	ASSERT_EQ(written + 1, lab_stat(&self->lab, "page_outs"));
}

TEST_F(pinned, input_to_a_page_that_was_never_stored_is_kept)
{
	struct lab_file fresh = lab_create(&self->lab, "fresh", PAGES);

	memset(self->expected, 0, SIZE);
	deliver_input(fresh.map, self->expected);
	lab_evict_all(&self->lab);
	ASSERT_EQ(0, memcmp(self->expected, fresh.map, SIZE));
}

TEST_F(pinned, input_through_a_mapping_that_was_read_only_and_is_gone_is_kept)
{
	char *map = mmap(NULL, SIZE, PROT_READ, MAP_SHARED, self->file.fd, 0);

	load_range(map, 0, PAGES);
	ASSERT_EQ(0, mprotect(map, SIZE, PROT_READ | PROT_WRITE));
	deliver_input(map, self->expected);
	ASSERT_EQ(0, munmap(map, SIZE));
	ASSERT_EQ(0, posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_DONTNEED));
	ASSERT_STREQ("", lab_resident(&self->lab, &self->file));
	ASSERT_EQ(0, memcmp(self->expected, self->file.map, SIZE));
}

TEST_F(pinned, input_is_in_a_snapshot)
{
	struct lab_file copy = lab_create(&self->lab, "copy", PAGES);

	deliver_input(self->file.map, self->expected);
	ASSERT_EQ(0, ioctl(copy.fd, FICLONE, self->file.fd));
	ASSERT_EQ(0, memcmp(self->expected, copy.map, SIZE));
}

TEST_F(pinned, input_that_comes_after_a_write_back_is_kept)
{
	struct lab_file copy = lab_create(&self->lab, "copy", PAGES);
	long written;

	pattern_fill(self->expected, 0, PAGES, 2);
	pattern_fill(self->file.map, 0, PAGES, 2);
	ASSERT_EQ(0, ioctl(copy.fd, FICLONE, self->file.fd));
	written = lab_stat(&self->lab, "page_outs");
	deliver_input(self->file.map, self->expected);
	lab_evict_all(&self->lab);
	ASSERT_EQ(0, memcmp(self->expected, self->file.map, SIZE));
	ASSERT_EQ(written + 1, lab_stat(&self->lab, "page_outs"));
}

TEST_F(pinned, an_io_uring_buffer_works_through_evictions_and_snapshots)
{
	struct lab_file copy = lab_create(&self->lab, "copy", PAGES);
	int source = memfd_create("source", 0);
	struct ring ring;

	load_range(self->file.map, 0, PAGES);
	if (!ring_open(&ring, self->file.map, SIZE))
		SKIP(return, "this kernel's io_uring takes no buffer that is in a file");
	for (int seed = 2; seed <= 3; seed++) {
		pattern_fill(self->expected, 0, PAGES, seed);
		ASSERT_EQ(SIZE, pwrite(source, self->expected, SIZE, 0));
		ASSERT_EQ(0, ioctl(copy.fd, FICLONE, self->file.fd));
		lab_evict_all(&self->lab);
		ring_read(&ring, source, self->file.map, SIZE, 0);
		ASSERT_TRUE(pattern_holds(copy.map, 0, PAGES, seed - 1));
	}
	ring_close(&ring);
	ASSERT_TRUE(eventually(!lab_stat(&self->lab, "pinned")));
	lab_evict_all(&self->lab);
	ASSERT_STREQ("", lab_resident(&self->lab, &self->file));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 3));
}

/* If each bio waited out its own pins, this would take minutes. */
TEST(direct_io_can_be_far_larger_than_the_arena)
{
	const long pages = 600;
	int disk = open(OTHER_DISK, O_RDWR | O_DIRECT);
	struct lab_file out, in;
	struct lab lab;

	if (access("/proc/self/io", F_OK))
		SKIP(return, "the kernel does not count each task's I/O");
	lab_mount(&lab, "frames=16,backing=%s", disk_format(DISK, 0));
	out = lab_create_filled(&lab, "out", pages, getpid());
	in = lab_create(&lab, "in", pages);
	ASSERT_EQ(pages * PAGE, pwrite(disk, out.map, pages * PAGE, 0));
	ASSERT_EQ(pages * PAGE, pread(disk, in.map, pages * PAGE, 0));
	ASSERT_TRUE(pattern_holds(in.map, 0, pages, getpid()));
	ASSERT_EQ(16, lab_stat(&lab, "peak_resident"));
}

TEST_HARNESS_MAIN
