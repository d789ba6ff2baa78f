#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# pagelab curve.

# shellcheck source=selftests/host/sim/common.sh
. "$(dirname "$0")/common.sh"

test_beladys_anomaly_is_marked()
{
	expect_column faults "12 12 9 10 5" curve "$BELADY" --policy fifo
	expect_column anomaly "0 0 0 1 0 0 0 0 0 0" curve "$BELADY" --policy fifo,lru
	expect_match "$(pagelab curve "$BELADY" --policy fifo,lru --svg plot.svg)" '^ +4 +10 +8 +fifo$'
	grep -q "Belady.*s anomaly" plot.svg
}

test_one_pass_lru_equals_the_simulator()
{
	for discards in 0 0.1; do
		mixed_trace 20000 400 $discards >trace
		expect_column faults "$(column faults sim trace --frames 1-450+7 --policy lru)" \
			curve trace --frames 1-450+7 --policy lru
	done
}

test_pipe_gives_the_curve_that_a_file_does()
{
	mixed_trace 140000 100 >trace
	pagelab curve trace --frames 5,50 --policy clock,lru >file.out
	gzip -1 <trace | pagelab curve - --frames 5,50 --policy clock,lru >pipe.out
	cmp file.out pipe.out
}

test_distance_string_is_tanenbaums()
{
	expect_column distance "       4  4 2 3 1 5 1 2 6 1 1 4 2 3 5 3" \
		curve "$DISTANCES" --distance-string
}

test_distances_give_lru_faults()
{
	expect_column references "4 3 3 3 2 1 8" curve "$DISTANCES" --distances
	expect_column lru_faults "20 17 14 11 9 8 8" curve "$DISTANCES" --distances
}

test_working_set_over_time_counts_distinct_pages()
{
	expect_column k=3 "1 2 2 3 2 1 2" curve "1 2 1 3 3 3 4" --over-time --window 3
}

test_working_set_equals_a_count_by_brute_force()
{
	mixed_trace 3000 200 0.03 >trace
	for k in 1 10 64 200; do
		expect_eq "$(pagelab curve trace --working-set --window 1,10,64,200 --csv |
			grep "^$k," | cut -d, -f2-4)" "$(awk -v k=$k '
			/!/ { delete last[$1 + 0]; next }
			{
				t++
				faults += !(($1 + 0) in last) || t - last[$1 + 0] > k
				last[$1 + 0] = t
				w = 0
				for (page in last)
					w += t - last[page] < k
				sum += w
				if (w > peak)
					peak = w
			}
			END { printf "%.2f,%d,%d", sum / t, peak, faults }' trace)" "k=$k"
	done
}

# Four lines of 64 bytes are touched, twice over.
test_page_size_trades_fragmentation_for_table()
{
	local run=(curve trace --by-page-size --page-sizes "1K,4K,16K" --memory 8K --policy lru)

	printf '0x%s R\n' 0000 0400 1000 2000 0000 0400 1000 2000 >trace
	expect_column pages "4 3 1" "${run[@]}"
	expect_column fragmentation "3840 12032 16128" "${run[@]}"
	expect_column page_table "32 24 8" "${run[@]}"
	expect_column faults "4 6 " "${run[@]}"
}

test_page_numbers_are_not_taken_for_addresses()
{
	expect_column pages "4 2 1" curve "0 1 2 3" --by-page-size --page-sizes 4K,8K,16K --policy lru
}

test_optimum_is_the_textbooks()
{
	expect_column optimum 4096 curve "1 2" --by-page-size --page-sizes 4K --policy lru \
		--process-size 1M --entry-size 8
}

test_every_curve_is_plotted_even_of_one_page()
{
	mixed_trace 2000 300 >trace
	for kind in --frames=1-9 --distance-string --distances --working-set --over-time \
		    --by-page-size; do
		for trace in trace "1 1"; do
			pagelab curve "$trace" $kind --svg plot.svg >/dev/null 2>err
			expect_eq "$(grep -i -e warning -e 'line [0-9]' err)" "" "gnuplot's remarks"
			expect_match "$(tail -n 3 plot.svg)" '</svg>'
		done
	done
}

test_title_stays_text()
{
	# shellcheck disable=SC2016
	pagelab curve "$BELADY" --svg plot.svg --title '`touch a`"; !touch b'$'\n''<i>&x_1@y' >/dev/null
	expect_eq "$(ls)" plot.svg files
	# shellcheck disable=SC2016
	grep -qF '`touch a`"; !touch b?&lt;i>&amp;x_1@y' plot.svg
}

test_missing_gnuplot_is_named()
{
	expect_error 'cannot run gnuplot' env PATH=/nowhere "$(command -v pagelab)" \
		curve "$BELADY" --svg plot.svg
	[ ! -e plot.svg ]
}

test_plotting_is_silent_in_an_ascii_locale()
{
	expect_eq "$(LC_ALL=C pagelab curve "$BELADY" --svg plot.svg 2>&1 >/dev/null)" ''
}

run_tests
