#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What adaptive has to learn, from sampled R bits, at frequent ticks and at rare ones.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

FRAMES=1000

# faults POLICY [OPTION...]: on the file "trace", less the first use of each page.
faults()
{
	pagelab sim trace --frames $FRAMES --csv --policy "$@" |
		awk -F, -v pages="$(tr -d w <trace | sort -u | wc -l)" '
			NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
			NR == 2 { print $at["faults"] - pages }'
}

# expect_percent PERCENT POLICY: adaptive has at most that share of POLICY's faults.
expect_percent()
{
	local peer ours tick

	peer=$(faults "$2" --exact)
	for tick in 200 4000; do
		ours=$(faults adaptive --tick $tick)
		((ours * 100 <= peer * $1)) || fail "tick $tick: $ours faults, and $2 has $peer"
	done
}

pattern()
{
	pagelab-workload "$@" --refs 60000 --trace
}

test_is_close_to_opt_in_a_loop()
{
	pattern loop --pages 1500 >trace
	expect_percent 120 opt
}

test_keeps_part_of_a_loop_much_larger_than_memory()
{
	pattern loop --pages 5000 >trace
	expect_percent 87 lru
}

test_keeps_popular_pages()
{
	pattern zipf --pages 6000 >trace
	expect_percent 92 lru
}

test_keeps_a_hot_set_through_scans()
{
	pattern hot-scan --pages 1500 >trace
	expect_percent 70 lru
}

test_follows_a_working_set_that_moves()
{
	pattern phases --pages 3000 --hot 25 --phases 24 >trace
	expect_percent 110 lru
}

test_loses_nothing_on_uniform_references()
{
	pattern uniform --pages 1500 >trace
	expect_percent 103 lru
}

# Each level of the recursion teaches the wrong lesson for the next.
test_loses_little_to_lru_in_a_merge_sort()
{
	awk 'function sort(first, n, page) {
		if (n < 2)
			return
		sort(first, int(n / 2))
		sort(first + int(n / 2), n - int(n / 2))
		for (page = first; page < first + n; page++)
			print page "\n" 100000 + page - first
	} BEGIN { sort(0, 4000) }' >trace
	expect_percent 110 lru
}

test_unlearns_a_loop()
{
	{
		pattern loop --pages 1500
		awk 'BEGIN { for (i = 0; i < 60000; i++) print 2000 + int(i / 10) + i * 37 % 800 }'
	} >trace
	expect_percent 45 lru
}

run_tests
