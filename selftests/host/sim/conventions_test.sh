#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The points on which courses differ.  Each answer is worked out in its comment.

# shellcheck source=selftests/host/sim/common.sh
. "$(dirname "$0")/common.sh"

# expect_gone USUAL CHANGED OPTION STRING POLICY: the victims in 3 frames, without and with OPTION.
expect_gone()
{
	local run=(sim "$4" --frames 3 --exact --victims --policy "$5")

	expect_column page "$1" "${run[@]}"
	expect_column page "$2" "${run[@]}" "$3"
}

# If loading sets R, the hand clears all three and takes 1.  If not, only 1 has R set, so
# 2 goes; and when 2 comes back, the hand is at 3.
test_clock_with_pages_loaded_with_r_clear()
{
	for policy in clock second-chance; do
		expect_gone 1 "2 3" --r-on-load=clear "1 2 3 1 4 2" $policy
	done
	expect_match "$(pagelab sim "1w 1" --frames 1 --policy clock --explain --r-on-load clear)" \
		'with R clear and M set'
}

# Page 1 is used again, and 2 is written.  So 3 alone is in class 0.
test_a_page_loaded_with_r_clear_still_has_its_m_bit()
{
	for policy in nru esc; do
		expect_column page 3 sim "1 2w 3 1 4" --frames 3 --policy $policy --r-on-load clear --victims
	done
}

# Only page 1 has R set at the tick.
test_a_load_with_r_clear_is_not_counted_as_a_use()
{
	local run=(sim "1 2 1 |" --frames 2 --steps --r-on-load clear)

	expect_match "$(column state "${run[@]}" --policy aging)" ' 10000000 00000000$'
	expect_match "$(column state "${run[@]}" --policy nfu)" ' 1 0$'
	expect_match "$(column state "${run[@]}" --policy lfu)" ' 2 1$'
}

# After the tick only page 1 is used, so it is spared.  Without the clearing, all have R set.
test_second_chance_with_r_cleared_at_a_tick()
{
	for policy in second-chance clock esc; do
		expect_gone 1 2 --r-on-tick=clear "1 2 3 | 1 4" $policy
	done
	# 4 replaces 1 and leaves the hand at 2, where the tick leaves it too.  2 is used, so 3 goes.
	expect_gone "1 3" "1 3" --r-on-tick=clear "1 2 3 4 | 2 5" clock
	# Page 1 is dirty.  After the tick 2 is used, which leaves 3 alone with R and M clear.
	expect_gone 2 3 --r-on-tick=clear "1w 2 3 | 2 4" esc
}

# Page 4 takes frame 0.  It then ties with 2 and 3, which were loaded before it.
test_ties_go_to_the_lowest_frame()
{
	for policy in lfu mfu; do
		expect_gone "1 2" "1 4" --ties=frame "1 2 3 4 5" $policy
	done
	# After an idle tick, all three are outside the working set.
	expect_gone "1 2" "1 4" --ties=frame "1 2 3 | 4 | | 5" ws:tau=0
	# With one bit, two idle ticks bring every counter to 0.
	expect_gone "1 2" "1 4" --ties=frame "1 2 3 | 4 | | 5" aging:width=1
	# 2 and 3 are counted at the first tick, and 4 at the second: one each.
	expect_column page "1 4" sim "1 2 3 | 4 | 5" --frames 3 --policy nfu --ties frame --victims
	# 1 and 2 are dirty, so 3 goes; then all are dirty.
	expect_column page "3 1" sim "1w 2w 3 4w 5" --frames 3 --policy nru --ties frame --victims
	# Of 2 and 3, which are never used again, 2 goes.  Then none is used again.
	expect_column page "2 1" sim "1 2 3 4 1 5" --frames 3 --policy opt --ties frame --victims
}

test_equal_times_in_a_table_go_to_the_lowest_frame()
{
	local run=(sim --start "page loaded used; 7 5 9; 8 2 9" --victims)

	expect_column page 8 "${run[@]}" --policy lru
	expect_column page 7 "${run[@]}" --policy lru --ties frame
	expect_column page 7 "${run[@]}" --policy mru --ties frame
}

test_a_convention_that_cannot_be_kept_is_named()
{
	expect_match "$(pagelab sim "1 2" --frames 1 --policy arc --ties frame 2>&1)" 'does not apply to arc'
	refuses "two different ways" sim "1 2" --frames 1 --policy lfu:lru_ties=1 --ties frame
}

test_every_policy_runs_under_all_three()
{
	mixed_trace 600 20 0.02 >trace
	pagelab sim trace --frames 1,7 --policy all --tick 9 --r-on-load clear --r-on-tick clear \
		--ties frame --csv >out 2>err
	expect_eq "$(grep -c 'no usable victim' err)" 0
	expect_eq "$(tail -n +2 out | cut -d, -f7 | sort -u)" "$(grep -vc '!' trace)" references
}

run_tests
