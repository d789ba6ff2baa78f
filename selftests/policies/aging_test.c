// SPDX-License-Identifier: GPL-2.0
/* Aging's counters and victims, against tables worked from its rule. */
#include "../lib/harness.h"
#include "../lib/lab.h"

#define FRAMES	6

FIXTURE(aging) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_SETUP(aging)
{
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=aging", FRAMES);
	self->file = lab_create(&self->lab, "file", 10);
}

FIXTURE_TEARDOWN(aging)
{
}

/* Refers to the pages named by digits, and ticks at each bar. */
static void play(FIXTURE_DATA(aging) * self, const char *string)
{
	for (; *string; string++) {
		if (*string == '|')
			lab_tick(&self->lab);
		else
			load(self->file.map, *string - '0');
	}
}

static const char *counters(FIXTURE_DATA(aging) * self)
{
	struct lab_frame frame;
	const char *row = "";

	for (long page = 0; page < FRAMES; page++) {
		must(lab_frame(&self->lab, &self->file, page, &frame));
		row = format("%s%s%s", row, page ? " " : "", frame.state);
	}
	return row;
}

TEST_F(aging, counters_match_the_table_tick_by_tick)
{
	static const char *const table[][2] = {
		{ "012345|", "10000000 10000000 10000000 10000000 10000000 10000000" },
		{ "0245|",   "11000000 01000000 11000000 01000000 11000000 11000000" },
		{ "014|",    "11100000 10100000 01100000 00100000 11100000 01100000" },
		{ "0135|",   "11110000 11010000 00110000 10010000 01110000 10110000" },
		{ "04|",     "11111000 01101000 00011000 01001000 10111000 01011000" },
		{ "1222|",   "01111100 10110100 10001100 00100100 01011100 00101100" },
		{ "|",       "00111110 01011010 01000110 00010010 00101110 00010110" },
		{ "|",       "00011111 00101101 00100011 00001001 00010111 00001011" },
		{ "|",       "00001111 00010110 00010001 00000100 00001011 00000101" },
	};
	static const char *const after[] = {
		"0 1 2 4 5 6", "0 1 2 4 6 7", "0 1 2 6 7 8", "1 2 6 7 8 9",
	};

	for (size_t tick = 0; tick < ARRAY_SIZE(table); tick++) {
		play(self, table[tick][0]);
		ASSERT_STREQ(table[tick][1], counters(self));
	}
	/* Lowest first, and a page that has just come in is spared. */
	for (size_t i = 0; i < ARRAY_SIZE(after); i++) {
		load(self->file.map, FRAMES + i);
		ASSERT_STREQ(after[i], lab_resident(&self->lab, &self->file));
	}
}

TEST_F(aging, a_narrow_counter_forgets_sooner)
{
	lab_set(&self->lab, "params/width", "2");
	play(self, "012345|01|02|");
	ASSERT_STREQ("11 01 10 00 00 00", counters(self));
}

TEST_F(aging, of_equal_counters_the_earlier_page_goes)
{
	play(self, "543210|54|6");
	ASSERT_STREQ("0 1 2 4 5 6", lab_resident(&self->lab, &self->file));
}

TEST_HARNESS_MAIN
