// SPDX-License-Identifier: GPL-2.0
/* A page of zeroes is neither written nor read. */
#include <string.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define PAGES	32L

FIXTURE(zeroes) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_VARIANT(zeroes) {
	const char *options;
	bool disk;
};

FIXTURE_VARIANT_ADD(zeroes, ram) { "layout=dynamic" };
FIXTURE_VARIANT_ADD(zeroes, disk) { "layout=dynamic", true };
FIXTURE_VARIANT_ADD(zeroes, static_layout) { "layout=static", true };

FIXTURE_SETUP(zeroes)
{
	lab_mount(&self->lab, BY_HAND ",frames=8,policy=fifo,%s%s%s", variant->options,
		  variant->disk ? ",backing=" : "", variant->disk ? disk_format(DISK, 0) : "");
	self->file = lab_create(&self->lab, "file", PAGES);
}

FIXTURE_TEARDOWN(zeroes)
{
}

#define COUNT(name)	lab_stat(&self->lab, name)

/* One memset() of them all would not take the pages in order. */
static void clear(const struct lab_file *file)
{
	for (long page = 0; page < PAGES; page++) {
		memset(file->map + page * PAGE, 0, PAGE);
		load(file->map, page);
	}
}

TEST_F(zeroes, sweeps_move_nothing)
{
	clear(&self->file);
	ASSERT_TRUE(all_bytes(self->file.map, PAGES * PAGE, 0));
	ASSERT_EQ(0, COUNT("page_outs"));
	ASSERT_EQ(0, COUNT("page_ins"));
	ASSERT_EQ(PAGES, COUNT("zero_outs"));
	ASSERT_EQ(PAGES, COUNT("zero_ins"));
}

TEST_F(zeroes, old_contents_do_not_come_back_and_new_ones_do)
{
	pattern_fill(self->file.map, 0, PAGES, 1);
	clear(&self->file);
	ASSERT_TRUE(all_bytes(self->file.map, PAGES * PAGE, 0));
	ASSERT_EQ(PAGES, COUNT("page_outs"));
	ASSERT_EQ(PAGES, COUNT("page_ins"));
	pattern_fill(self->file.map, 0, PAGES, 2);
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 2));
}

TEST_F(zeroes, one_last_byte_is_kept)
{
	self->file.map[PAGE - 1] = 1;
	load_range(self->file.map, 1, PAGES - 1);
	ASSERT_EQ(1, COUNT("page_outs"));
	ASSERT_EQ(1, self->file.map[PAGE - 1]);
}

TEST_HARNESS_MAIN
