#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab compare --memory all: the same program and limit, with and without a governor.
# shellcheck disable=SC2016 source=selftests/compare/common.sh
. "$(dirname "$0")/common.sh"

# Three passes over 2,048 pages.  However well they are chosen, those that do not fit in the
# frames are read twice; FIFO reads them all twice.  The recording may lose some references.
test_a_static_programs_globals_are_paged_on_both_sides()
{
	compare --memory all --frames 75% --policy fifo,stock-lru --report out -- \
		"$HERE/mislead-static" globals 4
	expect_results '.footprint > 2048 and .footprint < 2400 and .recorded_pages > 1024 and
		(.warnings | all(test("outside") | not)) and
		all(.results[]; .result == "ok" and .resident <= .frames and
			.pages_read >= 2 * (2048 - .frames) and .pages_read < 2 * 2048 + 200) and
		(.results | map(.runs[0].evictions > 0)) == [true, false] and
		(.results[0].runs[0] | .kernel_evictions <= 0.05 * (.evictions + .kernel_evictions))'
	expect_match "$(<out/index.html)" "Address against time"
}

test_a_mapped_file_is_under_test()
{
	mount_disk
	head -c 8M /dev/zero >disk/data
	compare --memory all --frames 50% --policy stock-lru -- "$HERE/mislead" mapped disk/data
	expect_results '.footprint > 2048 and .mapped_outside < 256 and .warnings == [] and
		(.results[0] | .result == "ok" and .runs[0].file_reads > 2048 + 1024)'
}

run_tests
