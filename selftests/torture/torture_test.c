// SPDX-License-Identifier: GPL-2.0
/* The short form of scripts/torture. */
#include "../lib/harness.h"
#include "../lib/pin.h"
#include "torture.h"

#define ROUND_MS	2000

FIXTURE(torture) {
	struct tally tally;
};

FIXTURE_VARIANT(torture) {
	struct shape shape;
};

FIXTURE_VARIANT_ADD(torture, disk) { { true, false, 1, 24, 200 } };
FIXTURE_VARIANT_ADD(torture, ram) { { false, false, 1, 24, 200 } };
FIXTURE_VARIANT_ADD(torture, three_frames) { { false, false, 1, 3, 8 } };
FIXTURE_VARIANT_ADD(torture, large_pages) { { true, false, 4, 24, 64 } };
FIXTURE_VARIANT_ADD(torture, static_layout) { { true, true, 1, 24, 200 } };

FIXTURE_SETUP(torture)
{
}

FIXTURE_TEARDOWN(torture)
{
}

TEST_F(torture, every_byte_matches_the_model)
{
	model_round(&variant->shape, 1, ROUND_MS, &self->tally);
	ASSERT_LT(0, self->tally.page_ins);
}

FIXTURE(arena) {
	struct shape shape;
	struct tally tally;
};

FIXTURE_SETUP(arena)
{
	self->shape = (struct shape){ true, false, 1, 128, 512 };
}

FIXTURE_TEARDOWN(arena)
{
}

TEST_F(arena, passes_fio_verify_while_steered)
{
	fio_round(&self->shape, 1, &self->tally);
	ASSERT_LT(self->shape.max_frames, self->tally.page_ins);
}

TEST_F(arena, passes_stress_ng_while_steered)
{
	stress_round(&self->shape, 1, true, &self->tally);
	ASSERT_LT(0, self->tally.page_outs);
}

TEST_F(arena, leaves_nothing_after_unmount_and_rmmod)
{
	ASSERT_TRUE(module_cycles(8));
}

/* Pages that a pipe holds past the unmount look just like a leak. */
TEST_F(arena, fails_the_leak_check_while_pages_outlive_it)
{
	long pages = module_pages() < 0 ? (4 << 20) / PAGE : 1;
	struct memory before = memory_now();
	int pipes[pages / 16 + 1], nr = 0;
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, "frames=%ld", 2 * pages + 8);
	file = lab_create(&lab, "file", pages);
	for (long at = 0; at < pages; at += 16)
		pipes[nr++] = pin_in_pipe(file.map + at * PAGE, pages < 16 ? pages : 16);
	lab_close(&file);
	lab_unmount(&lab);
	ASSERT_FALSE(memory_kept(&before, true));
	while (nr)
		close(pipes[--nr]);
	ASSERT_TRUE(memory_kept(&before, true));
}

TEST_HARNESS_MAIN
