// SPDX-License-Identifier: GPL-2.0
/* FICLONE and FICLONERANGE. */
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define PAGES	64L

FIXTURE(snapshot) {
	struct lab lab;
	struct lab_file source, copy;
};

FIXTURE_VARIANT(snapshot) {
	const char *options;
};

FIXTURE_VARIANT_ADD(snapshot, ram) { "frames=16" };
FIXTURE_VARIANT_ADD(snapshot, disk) { "frames=16,backing=" DISK };
FIXTURE_VARIANT_ADD(snapshot, all_resident) { "frames=256,backing=" DISK };
FIXTURE_VARIANT_ADD(snapshot, large_pages) { "frames=8,page_size=4" };

FIXTURE_SETUP(snapshot)
{
	disk_format(DISK, 1024);
	lab_mount(&self->lab, "%s", variant->options);
	self->source = lab_create_filled(&self->lab, "source", PAGES, 1);
	self->copy = lab_create_filled(&self->lab, "copy", PAGES, 2);
}

FIXTURE_TEARDOWN(snapshot)
{
}

TEST_F(snapshot, later_changes_stay_apart)
{
	ASSERT_EQ(0, ioctl(self->copy.fd, FICLONE, self->source.fd));
	pattern_fill(self->source.map, PAGES / 2, PAGES / 2, 3);
	pattern_fill(self->copy.map, 0, PAGES / 2, 4);

	ASSERT_TRUE(pattern_holds(self->source.map, 0, PAGES / 2, 1));
	ASSERT_TRUE(pattern_holds(self->source.map, PAGES / 2, PAGES / 2, 3));
	ASSERT_TRUE(pattern_holds(self->copy.map, 0, PAGES / 2, 4));
	ASSERT_TRUE(pattern_holds(self->copy.map, PAGES / 2, PAGES / 2, 1));
}

TEST_F(snapshot, outlasts_its_source_and_frees_all)
{
	ASSERT_EQ(0, ioctl(self->copy.fd, FICLONE, self->source.fd));
	ASSERT_EQ(0, ftruncate(self->source.fd, 0));
	ASSERT_EQ(0, ftruncate(self->source.fd, PAGES * PAGE));
	pattern_fill(self->source.map, 0, PAGES, 3);
	ASSERT_TRUE(pattern_holds(self->copy.map, 0, PAGES, 1));

	ASSERT_EQ(0, ftruncate(self->source.fd, 0));
	ASSERT_EQ(0, ftruncate(self->copy.fd, 0));
	ASSERT_EQ(0, lab_stat(&self->lab, "store_used"));
	ASSERT_EQ(0, lab_stat(&self->lab, "resident"));
}

TEST_F(snapshot, a_range_replaces_only_itself_holes_included)
{
	struct file_clone_range range = {
		.src_fd = self->source.fd,
		.src_offset = 8 * PAGE,
		.src_length = 16 * PAGE,
		.dest_offset = 32 * PAGE,
	};

	ASSERT_EQ(0, madvise(self->source.map + 12 * PAGE, 4 * PAGE, MADV_REMOVE));
	ASSERT_EQ(0, ioctl(self->copy.fd, FICLONERANGE, &range));
	ASSERT_TRUE(pattern_holds(self->copy.map, 0, 32, 2));
	ASSERT_EQ(0, memcmp(self->copy.map + 32 * PAGE, self->source.map + 8 * PAGE, 16 * PAGE));
	ASSERT_TRUE(pattern_holds(self->copy.map, 48, 16, 2));
}

TEST_F(snapshot, takes_the_size_of_its_source)
{
	ASSERT_EQ(0, ftruncate(self->source.fd, 9 * PAGE + 5));
	ASSERT_EQ(0, ftruncate(self->copy.fd, 0));
	ASSERT_EQ(0, ioctl(self->copy.fd, FICLONE, self->source.fd));
	ASSERT_EQ(9 * PAGE + 5, lseek(self->copy.fd, 0, SEEK_END));
	ASSERT_EQ(0, memcmp(self->copy.map, self->source.map, 10 * PAGE));
}

/* As fsx does. */
TEST_F(snapshot, any_range_aligned_to_st_blksize_can_be_cloned_within_a_file)
{
	char *model = shared_memory(PAGES * PAGE);
	uint64_t rng = 1;
	struct stat st;
	long unit, blocks;

	ASSERT_EQ(0, fstat(self->source.fd, &st));
	unit = st.st_blksize;
	ASSERT_EQ(lab_stat(&self->lab, "page_size"), unit);
	blocks = PAGES * PAGE / unit;
	pattern_fill(model, 0, PAGES, 1);
	for (int i = 0; i < 40; i++) {
		long len = 1 + random_below(&rng, 3), page = random_below(&rng, PAGES);
		long from = random_below(&rng, blocks - len), to = random_below(&rng, blocks - len);
		struct file_clone_range range = { self->source.fd, from * unit, len * unit,
						  to * unit };
		int err = error_of(ioctl(self->source.fd, FICLONERANGE, &range));

		ASSERT_EQ(labs(from - to) < len ? EINVAL : 0, err);
		if (!err)
			memcpy(model + to * unit, model + from * unit, len * unit);
		pattern_fill(model, page, 1, i);
		pattern_fill(self->source.map, page, 1, i);
	}
	ASSERT_EQ(0, memcmp(model, self->source.map, PAGES * PAGE));
}

TEST_F(snapshot, a_part_of_a_page_can_only_end_both_files)
{
	long unit = lab_stat(&self->lab, "page_size");
	struct file_clone_range range = { self->source.fd, 0, unit + unit / 2, 0 };

	ASSERT_EQ(EINVAL, error_of(ioctl(self->copy.fd, FICLONERANGE, &range)));
	ASSERT_EQ(0, ftruncate(self->source.fd, range.src_length));
	ASSERT_EQ(EINVAL, error_of(ioctl(self->copy.fd, FICLONERANGE, &range)));
	ASSERT_TRUE(pattern_holds(self->copy.map, 0, PAGES, 2));
	range.dest_offset = PAGES * PAGE - unit;
	ASSERT_EQ(0, ioctl(self->copy.fd, FICLONERANGE, &range));
	ASSERT_EQ(PAGES * PAGE + unit / 2, lseek(self->copy.fd, 0, SEEK_END));
}

TEST_F(snapshot, bad_requests_change_nothing)
{
	struct file_clone_range unaligned = { self->source.fd, 1, 16 * PAGE, 0 };
	struct file_clone_range overlapping = { self->copy.fd, 0, 16 * PAGE, 8 * PAGE };
	struct lab other;

	lab_mount(&other, "frames=16");
	ASSERT_EQ(EXDEV, error_of(ioctl(self->copy.fd, FICLONE, lab_create(&other, "f", 1).fd)));
	ASSERT_EQ(EINVAL, error_of(ioctl(self->copy.fd, FICLONERANGE, &unaligned)));
	ASSERT_EQ(EINVAL, error_of(ioctl(self->copy.fd, FICLONERANGE, &overlapping)));
	ASSERT_TRUE(pattern_holds(self->copy.map, 0, PAGES, 2));
}

TEST(a_snapshot_shares_slots_and_reads_nothing)
{
	struct lab_file source, copy;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",frames=16,policy=fifo");
	source = lab_create_filled(&lab, "source", PAGES, 1);
	copy = lab_create(&lab, "copy", PAGES);
	ASSERT_EQ(0, ioctl(copy.fd, FICLONE, source.fd));
	ASSERT_EQ(PAGES, lab_stat(&lab, "store_used"));
	ASSERT_EQ(PAGES, lab_stat(&lab, "page_outs"));
	ASSERT_EQ(0, lab_stat(&lab, "page_ins"));

	store(copy.map, 7, 1);
	lab_evict_all(&lab);
	ASSERT_EQ(PAGES + 1, lab_stat(&lab, "store_used"));
}

TEST(snapshots_never_promise_more_than_the_store_holds)
{
	struct lab_file source, copy, third;
	struct lab lab;

	lab_mount(&lab, "frames=16,size=%ld", 5 * PAGES / 2 * PAGE);
	source = lab_create_filled(&lab, "source", PAGES, 1);
	copy = lab_create(&lab, "copy", PAGES);
	third = lab_create(&lab, "third", PAGES);
	ASSERT_EQ(0, ioctl(copy.fd, FICLONE, source.fd));
	ASSERT_EQ(ENOSPC, error_of(ioctl(third.fd, FICLONE, source.fd)));

	pattern_fill(source.map, 0, PAGES, 2);
	pattern_fill(copy.map, 0, PAGES, 3);
	ASSERT_TRUE(pattern_holds(source.map, 0, PAGES, 2));
	ASSERT_TRUE(pattern_holds(copy.map, 0, PAGES, 3));
}

TEST_HARNESS_MAIN
