#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The models of Linux's reclaim, one rule at a time.  How near they come to the
# real thing is a benchmark: scripts/bench models.

# shellcheck source=selftests/host/policies/common.sh
. "$(dirname "$0")/common.sh"

# list_of PAGE POLICY FRAMES STRING: where the page is at the end.
list_of()
{
	pagelab sim "$4" --policy "$2" --frames "$3" --steps --csv |
		awk -F, -v page="$1" '$8 == page { state = $12 } END { print state }' | tr -d +
}

# The fault for 5 finds all in use once.  2 is then used again, and outlasts all newcomers.
test_lru_activates_a_page_that_is_found_in_use_twice()
{
	expect_victims linux-lru 4 "1 2 3 4 5 2 6 7 8 9" "1 3 4 5 6"
	expect_victims linux-lru 4 "1 2 3 4 5 2 6 7 8 9" "1 3 4 5 6" --tick 1
}

test_lru_does_not_count_uses_between_two_looks()
{
	expect_victims linux-lru 3 "1 2 3 1 1 1 4 5 6" "1 2 3"
}

test_lru_activates_an_unmapped_page_at_its_second_use()
{
	expect_victims linux-lru:unmapped=1 3 "1 2 3 1 4 5 6" "2 3 4"
}

# 2, 3 and 4 are active.  5 comes back at a distance of 2, and 1 at a distance of 6.
test_lru_activates_a_refault_within_the_length_of_the_active_list()
{
	local start="1 2 3 4 5 6 7 2 3 4 8"

	expect_eq "$(list_of 5 linux-lru 6 "$start 5")" active
	expect_eq "$(list_of 1 linux-lru 6 "$start 1")" inactive
	expect_eq "$(list_of 5 linux-lru:refaults=0 6 "$start 5")" inactive
}

test_lru_keeps_the_active_list_within_its_ratio()
{
	expect_eq "$(list_of 1 linux-lru:unmapped=1 4 "1 2 3 4 1 2 3 5")" inactive
	expect_eq "$(list_of 1 linux-lru:unmapped=1:ratio=3 4 "1 2 3 4 1 2 3 5")" active
}

# The fault for 6 finds 2 in use.  Looking around moves 4 up before it; else aging does, later.
test_mglru_looks_around_a_page_in_use()
{
	expect_victims linux-mglru 4 "1 2 3 4 5 2 4 6 7 8" "1 3 5 4"
	expect_victims linux-mglru 4 "1 2 3 4 5 2 4 6 7 8" "1 3 5 4" --tick 1
	expect_victims linux-mglru:look_around=0 4 "1 2 3 4 5 2 4 6 7 8" "1 3 5 2"
}

test_mglru_always_protects_the_top_tier()
{
	expect_victims linux-mglru:unmapped=1 3 "1 1 1 1 1 2 3 4" 2
	expect_victims linux-mglru:unmapped=1 3 "1 1 1 1 2 3 4" 1
}

# protections ROUNDS: 15 pages are used twice in each round, between pages that never return.
protections()
{
	awk -v rounds="$1" 'BEGIN { for (i = 0; i < 15 * rounds; i++) print i % 15, i % 15, 100 + i }' |
		pagelab sim - --format text --frames 20 --policy linux-mglru:unmapped=1 --explain |
		awk '/protected tier/ { n++ } END { print n + 0 }'
}

test_mglru_protects_a_tier_after_64_refaults()
{
	expect_eq "$(protections 5)" 0
	(($(protections 7) > 0))
}

test_a_copy_with_one_rule_changed_runs_as_a_plug_in()
{
	sed 's/"linux-lru"/"my-lru"/; s/if (page->uses) {/if (false) {/' \
		"$ROOT/module/core/policies/linux_lru.c" >mine.c
	PAGELAB_CACHE=$TMP expect_victims mine.c 4 "1 2 3 4 5 2 6 7 8 9" "1 3 4 2 5"
}

run_tests
