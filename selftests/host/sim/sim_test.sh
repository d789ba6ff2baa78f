#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# pagelab sim, against results from the textbooks or worked out by hand.

# shellcheck source=selftests/host/sim/common.sh
. "$(dirname "$0")/common.sh"

test_classic_string_gives_the_textbook_counts()
{
	expect_column faults "15 12 9" sim "$CLASSIC" --frames 3 --policy fifo,lru,opt
}

test_ratio_to_opt_comes_unasked_for_a_short_string()
{
	expect_column vs_opt "1.667 1.333" sim "$CLASSIC" --frames 3 --policy fifo,lru
}

test_string_may_be_unquoted()
{
	expect_column faults 4 sim A B A C B --frames 2 --policy lru
}

test_frames_take_sizes_and_ranges()
{
	expect_column frames "16 1 2 3 10 20 4 16 64 384" sim "1 2" --policy fifo \
		--frames '64K,1-3,10-25+10,4-64*4,1.5MiB'
}

test_page_size_divides_addresses_and_frames()
{
	printf '0x%s R\n' 0000 1000 2000 3fff 4000 >trace
	expect_column faults 5 sim trace --frames 32K --policy lru
	expect_column faults 2 sim trace --frames 32K --policy lru --page-size 16K
	expect_column frames 2 sim trace --frames 32K --policy lru --page-size 16K
}

test_only_modified_victims_are_written_back()
{
	expect_column writebacks 2 sim "1w 2 3 1 2w 3 1 2" --frames 2 --policy fifo
}

test_victims_are_listed_in_order()
{
	expect_eq "$(pagelab sim "A Bw C | A D E B" --frames 3 --policy lru --victims --csv)" \
		$'ref,page,frame,dirty\n5,B,1,1\n6,C,2,0\n7,A,0,0'
}

test_discard_frees_the_frame_without_a_write()
{
	expect_column faults 4 sim "1 2w 2! 3 1 2" --frames 2 --policy fifo
	expect_column writebacks 0 sim "1 2w 2! 3 1 2" --frames 2 --policy fifo
}

test_opt_sees_that_a_discarded_page_has_no_future()
{
	expect_column faults 4 sim "1 2 3 1! 1 2" --frames 2 --policy opt
}

test_trace_ticks_drive_aging()
{
	expect_column page 2 sim "1 2 3 | 1 3 | 4" --frames 3 --policy aging --victims
}

test_tick_option_replaces_the_trace_ticks()
{
	expect_column page 2 sim "1 2 3 1 3 3 4" --frames 3 --policy aging --victims --tick 3
	expect_column page 1 sim "1 2 3 | 1 3 | 4" --frames 3 --policy aging --victims --tick 99
}

test_assumed_ticks_are_announced_where_they_matter()
{
	pagelab sim "$CLASSIC" --frames 3 --policy aging 2>err
	expect_match "$(<err)" 'no ticks: assuming'
	pagelab sim "$CLASSIC" --frames 3 --policy clock 2>err
	expect_eq "$(<err)" ""
}

# In 2 frames, ARC keeps page 1 only if it learns of the hit.
test_without_exact_a_policy_sees_hits_only_at_ticks()
{
	expect_column page 2 sim "1 1 2 3" --frames 2 --policy arc --victims --exact --tick 99
	expect_column page 1 sim "1 1 2 3" --frames 2 --policy arc --victims --tick 99
}

test_scheduled_writes_count_as_write_backs()
{
	local run=(sim "1w 2w 3w | | | 4" --frames 3 --policy wsclock:tau=1)

	expect_column writebacks 3 "${run[@]}"
	expect_column dirty 0 "${run[@]}" --victims
}

test_steps_show_bits_and_the_hand()
{
	pagelab sim "1 2w 3" --frames 2 --policy clock --steps | sed -n 3,7p >table
	diff - table <<-'END'
		reference  1      2w     3
		frame 0   >1 R-  >1 R-   3 R-
		frame 1    .      2 RM  >2 -M
		fault      *      *      *
		evicted                  1
	END
}

test_steps_wrap_at_the_terminal_width()
{
	COLUMNS=40 pagelab sim "$CLASSIC" --frames 3 --policy fifo --steps >table
	expect_eq "$(grep -E '^(frame|reference )' table | awk 'length > 40')" ""
	expect_eq "$(grep '^fault' table | tr -cd '*' | wc -c)" 15
}

test_steps_show_aging_counters()
{
	expect_match "$(pagelab sim "1 | | 1 |" --frames 1 --policy aging:width=4 --steps)" \
		'0000 .* 1000 .* 0100 .* 0100 .* 1010$'
}

test_matrix_ends_as_in_tanenbaum()
{
	expect_match "$(column state sim "0 1 2 3 2 1 0 3 2 3" --frames 4 --steps --lru matrix)" \
		'0100 0000 1100 1110$'
}

test_counter_is_the_number_of_the_last_reference()
{
	expect_column state "1 1 2 3 2" sim "5 6 5" --frames 2 --steps --lru counter
}

test_lru_forms_choose_the_same_victims()
{
	mixed_trace 5000 300 0.02 >trace
	for form in list counter matrix; do
		pagelab sim trace --frames 70 --victims --lru $form >$form.out
	done
	[ "$(wc -l <list.out)" -gt 1000 ]
	cmp list.out counter.out
	cmp list.out matrix.out
}

# With opt the trace is held whole; without, it goes by in chunks.
test_streaming_threads_and_pipes_change_nothing()
{
	local policies=fifo,clock,aging,wsclock,nru

	mixed_trace 270000 500 0.01 >trace
	pagelab sim trace --frames 50 --policy $policies,opt --jobs 1 --csv | grep -v ^opt >whole
	gzip -1 <trace | pagelab sim - --frames 50 --policy $policies --jobs 4 --csv >streamed
	diff <(cut -d, -f1-5,7 whole) <(cut -d, -f1-5,7 streamed)
}

# 10 million references would take 160M to hold.  ASan cannot run under a limit.
test_memory_follows_pages_not_references()
{
	seq 1000 >block
	for _ in $(seq 100); do cat block; done >blocks
	for _ in $(seq 100); do cat blocks; done |
		(ulimit -v 60000; "$ROOT/build/bin/pagelab" sim - --frames 10 --policy lru --jobs 1 --csv) >out
	expect_match "$(<out)" '^lru,10,10000000,'
}

test_every_policy_runs_at_tiny_sizes()
{
	mixed_trace 3000 40 0.02 >trace
	for mode in --exact --tick=7 --scope=pff; do
		pagelab sim trace --frames 1-4,17 --policy all $mode --csv >out
		expect_eq "$(awk -F, 'NR > 1 && $6 < 1' out)" "" "rows that beat opt"
	done
}

test_json_is_the_same_table()
{
	expect_eq "$(pagelab sim "1 2w 3" --frames 1 --policy lru --json)" '[
  {"policy": "lru", "frames": 1, "faults": 3, "fault_rate": 1.000000, "writebacks": 1, "vs_opt": 1.000, "references": 3}
]'
}

test_parameters_may_follow_a_colon_or_a_comma()
{
	expect_column policy "wsclock:tau=5:write_limit=2 lru" \
		sim "1 2" --frames 1 --policy wsclock:tau=5,write_limit=2,lru
}

test_list_names_policies_and_parameters()
{
	expect_match "$(pagelab sim --list --csv)" '^aging,width,8,1,32,'
	expect_match "$(pagelab sim --list --csv)" '^aging,,,,,"the lowest counter, where'
}

run_tests
