// SPDX-License-Identifier: GPL-2.0
/*
 * Each branch of WSClock.  Pages 0 to 3 fill the frames with the hand at 0, and
 * a fault on page 4 needs a victim.  Tau is 2 ticks.
 */
#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define FRAMES	4

FIXTURE(wsclock) {
	struct lab lab;
	struct lab_file file;
};

/* In @pages, O is old, Y young and R referenced; a capital is dirty. */
FIXTURE_VARIANT(wsclock) {
	const char *pages;
	int write_limit;
	const char *resident;
	long writes, dirty, hand;
};

FIXTURE_VARIANT_ADD(wsclock, old_and_clean_goes) { "oooo", 8, "1 2 3 4", 0, 0, 1 };
FIXTURE_VARIANT_ADD(wsclock, referenced_is_passed) { "rroo", 8, "0 1 3 4", 0, 0, 3 };
FIXTURE_VARIANT_ADD(wsclock, young_is_passed) { "yYoo", 8, "0 1 3 4", 0, 1, 3 };
FIXTURE_VARIANT_ADD(wsclock, old_and_dirty_is_written) { "OOoO", 8, "0 1 3 4", 2, 1, 3 };
FIXTURE_VARIANT_ADD(wsclock, writes_stop_at_the_limit) { "OOOo", 2, "0 1 2 4", 2, 1, 0 };
FIXTURE_VARIANT_ADD(wsclock, full_turn_waits_for_a_write) { "yOyO", 8, "0 2 3 4", 2, 0, 2 };
FIXTURE_VARIANT_ADD(wsclock, full_turn_takes_a_clean_page) { "YYyY", 8, "0 1 3 4", 0, 3, 3 };
FIXTURE_VARIANT_ADD(wsclock, full_turn_takes_the_one_at_hand) { "YYYY", 8, "1 2 3 4", 1, 3, 1 };

FIXTURE_SETUP(wsclock)
{
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=wsclock,tau=2,write_limit=%d,backing=%s",
		  FRAMES, variant->write_limit, disk_format(DISK, 0));
	self->file = lab_create(&self->lab, "file", FRAMES + 1);
}

FIXTURE_TEARDOWN(wsclock)
{
}

static void use_pages(const struct lab_file *file, const char *pages, char kind)
{
	for (long page = 0; page < FRAMES; page++)
		if (tolower(pages[page]) == kind)
			load(file->map, page);
}

TEST_F(wsclock, on_a_fault)
{
	struct lab_frame frame;

	for (long page = 0; page < FRAMES; page++) {
		if (isupper(variant->pages[page]))
			store(self->file.map, page, 1);
		else
			load(self->file.map, page);
	}
	/* Ages become 3 and 2: just above tau, and just not. */
	lab_tick(&self->lab);
	use_pages(&self->file, variant->pages, 'y');
	for (int tick = 0; tick < 3; tick++)
		lab_tick(&self->lab);
	use_pages(&self->file, variant->pages, 'r');

	load(self->file.map, FRAMES);
	ASSERT_STREQ(variant->resident, lab_resident(&self->lab, &self->file));
	EXPECT_EQ(variant->writes, lab_stat(&self->lab, "page_outs"));
	EXPECT_EQ(variant->dirty, lab_stat(&self->lab, "dirty"));
	EXPECT_EQ(0, lab_stat(&self->lab, "policy_fallbacks"));
	for (long page = 0; page < FRAMES; page++) {
		if (!lab_frame(&self->lab, &self->file, page, &frame))
			continue;
		EXPECT_EQ(page == variant->hand, *frame.hand == '*');
		EXPECT_EQ(0, frame.r);
	}
}

TEST_HARNESS_MAIN
