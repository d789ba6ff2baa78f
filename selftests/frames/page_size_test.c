// SPDX-License-Identifier: GPL-2.0
/* Frames of several base pages. */
#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define FRAMES	4
#define PAGES	(6 * variant->pages)

FIXTURE(unit) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_VARIANT(unit) {
	long pages;
};

FIXTURE_VARIANT_ADD(unit, of_1) { 1 };
FIXTURE_VARIANT_ADD(unit, of_2) { 2 };
FIXTURE_VARIANT_ADD(unit, of_16) { 16 };
FIXTURE_VARIANT_ADD(unit, of_64) { 64 };

FIXTURE_SETUP(unit)
{
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=clock,page_size=%ld,backing=%s", FRAMES,
		  variant->pages, disk_format(DISK, 0));
	self->file = lab_create(&self->lab, "file", PAGES);
}

FIXTURE_TEARDOWN(unit)
{
}

TEST_F(unit, is_what_a_fault_moves)
{
	long units = PAGES / variant->pages;

	pattern_fill(self->file.map, 0, PAGES, 1);
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
	ASSERT_EQ(variant->pages * PAGE, lab_stat(&self->lab, "page_size"));
	ASSERT_EQ(2 * units, lab_stat(&self->lab, "faults"));
	ASSERT_EQ(units, lab_stat(&self->lab, "page_ins"));
	ASSERT_EQ(units, lab_stat(&self->lab, "page_outs"));
}

TEST_F(unit, is_referenced_and_modified_by_its_last_base_page)
{
	long unit = variant->pages;

	/* The fault on 4 clears every R and takes 0, leaving the hand at 1. */
	load_range(self->file.map, 0, 5 * unit);
	store(self->file.map, 2 * unit - 1, 'x');
	load(self->file.map, 5 * unit);
	ASSERT_STREQ("1 3 4 5", lab_resident(&self->lab, &self->file));

	load_range(self->file.map, 0, PAGES);
	ASSERT_EQ(1, lab_stat(&self->lab, "page_outs"));
	ASSERT_EQ('x', load(self->file.map, 2 * unit - 1));
}

TEST_F(unit, fragmentation_is_what_was_not_touched_or_is_past_the_end)
{
	long bytes = variant->pages * PAGE;

	load(self->file.map, 0);
	ASSERT_EQ(bytes - PAGE, lab_stat(&self->lab, "fragmentation_bytes"));
	load_range(self->file.map, 0, variant->pages);
	ASSERT_EQ(0, lab_stat(&self->lab, "fragmentation_bytes"));

	ASSERT_EQ(0, ftruncate(self->file.fd, bytes + 100));
	load(self->file.map, variant->pages);
	ASSERT_EQ(bytes - 100, lab_stat(&self->lab, "fragmentation_bytes"));
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, variant->pages + 1));
}

TEST_HARNESS_MAIN
