#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What a comparison's figures allow: intervals, ties, and warnings in every output.
# shellcheck disable=SC2016 source=selftests/host/results/common.sh
. "$(dirname "$0")/common.sh"

# expect_warning REGEX POLICY FILE: the saved comparison has such a warning in all four
# outputs, and beside a row of POLICY.
expect_warning()
{
	local text number

	text=$(pagelab report --report report "$3" 2>/dev/null)
	expect_match "$text" "^warning [0-9]+: .*$1"
	number=$(grep -m1 -E -- "^warning [0-9]+: .*$1" <<<"$text" | grep -oE '[0-9]+' | sed -n 1p)
	expect_match "$text" "^$2 .*; warnings? ([0-9]+,)*$number(,|$)"
	expect_match "$(pagelab report --csv "$3" 2>/dev/null)" "^$2,.*$1"
	expect_match "$(jq -r '.warnings[]' report/results.json)" "$1"
	expect_match "$(jq -r '.results[] | .policy + " " + .warnings[]' report/results.json)" \
		"^$2 .*$1"
	expect_match "$(<report/index.html)" "^<li>.*$1"
	expect_match "$(<report/index.html)" "\"warned\"><td class=\"text\">$2.*[ ,]$number(,|$)"
}

# warns REGEX FILTER: the changed comparison gets the warning, on its first row.
warns()
{
	saved "$2" >in
	expect_warning "$1" clock in
}

quiet()
{
	saved "$1" >in
	expect_report '.warnings == [] and all(.results[]; .warnings == [])' in
}

test_a_sound_comparison_has_no_warning()
{
	quiet .
	expect_report '.results | map(.verdict) == ["fewer", "base"]' in
	! pagelab report --report out in 2>&1 | cat - out/index.html | grep -E 'warning [0-9]' ||
		fail "a warning"
}

# By hand: the logarithms of both rows have a deviation of 0.02000, so the error of their
# difference is 0.02 * sqrt(2 / 3) = 0.01633.  t(4) = 2.776, and exp(0.04534) = 1.0464.
test_the_interval_is_welchs()
{
	saved >in
	expect_report '.results[0] | .vs_stock == 0.5 and
		([.vs_stock_low, .vs_stock_high] | map(. * 1e4 | round)) == [4778, 5232]' in
	expect_match "$(pagelab report in)" '^clock .* 0\.50 +0\.48-0\.52 +fewer '
	expect_match "$(pagelab report --csv in)" '^clock,.*,ok,1,0\.478,0\.523,fewer,$'
}

# Of 400 comparisons of a policy with itself, a 95% interval misses 1 about 20 times.
test_the_interval_covers_the_truth()
{
	awk 'BEGIN { srand(1); for (i = 0; i < 2400; i++)
		print int(5000 * exp(0.1 * sqrt(-2 * log(1 - rand())) * cos(6.2832 * rand()))) }' >counts
	saved "[$(paste -sd, counts)] as \$n | .results = [range(400) |
		row(\"clock\"; 100 + .; \$n[6 * .:6 * . + 3]),
		row(\"stock-lru\"; 100 + .; \$n[6 * . + 3:6 * . + 6])]" >in
	expect_report '[.results[] | select(.policy == "clock" and
		(.vs_stock_low > 1 or .vs_stock_high < 1))] | length | . >= 3 and . <= 32' in
}

test_a_tie_is_shown_as_one()
{
	quiet '.results[0] = row("clock"; [960, 985, 1010])'
	expect_report '.results | map([.verdict, .best]) == [["tie", true], ["base", true]]' in
	expect_match "$(pagelab report --report out in)" '^clock .* tie '
	expect_eq "$(grep -o 'class="best"' out/index.html | wc -l)" 2 "bold rows"
	quiet '.results = [row("clock"; [1005, 1005]), row("stock-lru"; [1000, 1000])]'
	expect_report '.results[0].verdict == "tie"' in
}

test_one_run_has_no_interval()
{
	quiet '.results[].runs |= .[:1]'
	expect_report '.results[0] | .vs_stock_low == null and .verdict == "one run"' in
}

test_a_program_that_failed()
{
	warns "failed even without a limit, with exit status 1" '.exit_status = 1'
	expect_report '.results[0].verdict == "doubtful"' in
}

test_memory_outside_the_test()
{
	warns "only 116K .* 24M is outside.* anonymous memory: use --memory all" \
		'.footprint = 29 | .outside = 6144'
	warns "mapped files: use --memory all" '.mapped_outside = 2304'
	warns "or --memory heap" '.memory = "files" | .outside = 6144'
	warns "big-static is static" '.notice = "big-static is static"'
	quiet '.outside = 1500'
}

test_sizes_are_in_the_saved_page_size()
{
	warns "only 464K .* 96M is outside" '.page_size = 16384 | .footprint = 29 | .outside = 6144'
}

test_unequal_frames()
{
	warns "stock-lru in 1000 frames held 960 frames" '.results[1].runs[].resident = 960'
	warns "held 1100 frames" '.results[1].runs[].resident = 1100'
	quiet '.results[1].runs[].resident = 975'
}

test_counts_too_small()
{
	warns "stock reclaim read fewer than 100 pages" \
		'.results = [row("clock"; [2]), row("stock-lru"; [40])]'
	warns "fits in 3000 frames" '.results = [row("clock"; 3000; [0]), row("aging"; 3000; [0])]'
	quiet '.results[0] = row("clock"; [0, 0, 0])'
}

test_counts_too_scattered()
{
	warns "stock-lru .* too scattered" '.results[1] = row("stock-lru"; [600, 1000, 1900])'
	warns "too few or too scattered" '.results[0] = row("clock"; [800, 900, 1100])'
	warns "auto reached its limit" '.auto_runs = true | .results[0] = row("clock"; [450, 550])'
}

test_causes_other_than_the_policy()
{
	warns "only zeroes" '.results[1].runs[].zero_reads = 9000'
	warns "swap 4M of memory outside" '.results[1].runs[].swapped_outside = 1024'
	warns "each fork copies the heap" '.copied_by_forks = 2000'
	warns "8M in shared memory" '.other_tmpfs = 2048'
	warns "read ahead by different amounts" '.unequal_readahead = true'
	warns "larger page_size" '.results[0].varied.page_size = "4"'
	warns "pages from files" '.memory = "all" | .results[0].runs[].file_reads = 400'
	quiet '.copied_by_forks = 30'
}

test_files_outside_the_limit_are_named()
{
	warns "4M of the program.*s files stayed in the page cache.* /db" \
		'.memory = "all" | .cached_outside = 1024 | .cached_file = "/db"'
	warns "leave out 4M of mapped files.* /db" \
		'.memory = "all" | .uncounted = 1024 | .uncounted_file = "/db"'
	quiet '.memory = "all" | .cached_outside = 100 | .uncounted = 100'
}

test_two_counts_that_disagree_put_even_a_tie_in_doubt()
{
	local checked='.results = [row("clock"; [9990, 10000]), row("stock-lru"; [9990, 10000])] |
		.results[].runs[] |= . + { checked: true, check_reads: .pages_read, file_reads: 9000 }'

	quiet "$checked | .results[1].runs[1].check_reads = 9800"
	expect_report '.results[0].verdict == "tie"' in
	warns "counted 10000 pages read, and a second source 9799" \
		"$checked | .results[1].runs[1].check_reads = 9799"
	expect_report '.results[0].verdict == "doubtful"' in
	warns "a second source 0" "$checked | del(.results[0].runs[0].check_reads)"
}

test_first_reads_do_not_rank_policies()
{
	warns "fewer than 100 pages were read a second time" '.first_reads = 950'
	quiet '.first_reads = 450'
}

test_file_reads_that_an_earlier_release_missed()
{
	warns "measure them again" '.memory = "all" | .results[1].runs[].file_reads = 900'
}

test_kernel_evictions_above_five_percent()
{
	warns "kernel_evictions are 6%" \
		'.memory = "all" | .results[0].runs[] += { evictions: 940, kernel_evictions: 60 }'
	quiet '.memory = "all" | .results[0].runs[] += { evictions: 950, kernel_evictions: 50 }'
	warns "are 6% of all: memory.high" '.memory = "all" | .results[0].runs[] +=
		{ evictions: 940, kernel_evictions: 60, kernel_cause: "memory.high" }'
	warns "up to 2M of page cache" '.memory = "all" |
		.results[0].runs[] += { evictions: 940, kernel_evictions: 60, unmapped_cache: 512 }'
}

test_runs_that_failed()
{
	warns "leave out the runs that failed" '.results[1].runs[0].result = "OOM kill"'
	warns "stock-lru .* never reached its end" '.results[1].runs[].result = "timed out"'
	warns "other output" '.results[0].runs[0].result = "output differs"'
	warns "memory.high" '.results[1].runs[2].soft_limit = true'
	warns "interrupted" '.interrupted = true'
}

test_a_warning_stays_with_the_rows_that_it_affects()
{
	saved '.results += [row("clock"; 1500; [200]), row("stock-lru"; 1500; [400])] |
		.results[3].runs[].resident = 1000' >in
	expect_report '.results | map(.warnings | length) == [0, 0, 1, 1]' in
}

test_a_saved_warning_is_never_lost()
{
	warns "the moon was full" '.warnings = ["the moon was full"]'
	pagelab report --json in | pagelab report --json - >again
	expect_report '.warnings == ["the moon was full"]' again
}

test_version_1_files_get_warnings_from_their_sentences()
{
	jq '.conditions.unlimited |= sub("status 0"; "status 1")' "$SAMPLES/compare-v1.json" >in
	expect_warning "exit status 1" clock in
	jq '.conditions.memory = "the heap (jemalloc on both sides), 4M; 24.1M outside it"' \
		"$SAMPLES/compare-v1.json" >in
	expect_warning "24.1M is outside" clock in
	jq '.results[2].runs[].faults = 9000' "$SAMPLES/compare-v1.json" >in
	expect_warning "only zeroes" clock in
}

run_tests
