#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each script watches cat read a file of 24 pages three times through 4 frames of
# FIFO.  All 72 references read the store.  A page comes back 20 evictions after
# it left, but only those that left while the script watched are known: 72 - 20.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# observe SCRIPT: leave its report in $report.
observe()
{
	arena_mount watched frames=4,policy=fifo,readahead=0,free_high=0,tick_ms=0
	yes | dd of="$ARENA/f" bs=4096 count=24 iflag=fullblock status=none || true
	report=$("$ROOT/scripts/bpftrace/$1.bt" -c "/bin/cat $ARENA/f $ARENA/f $ARENA/f" |
		grep -vx y)
}

histogram_total()
{
	sed -n 's/^\[[^])]*[])] *\([0-9]*\) |.*/\1/p' <<<"$report" |
		awk '{ total += $1 } END { print total }'
}

test_fault_latency_counts_every_page_in()
{
	observe fault-latency
	report=$(sed -n '/^@page_in_us\[watched\]/,/^$/p' <<<"$report")
	expect_eq "$(histogram_total)" 72 "page-ins in the histogram"
}

test_faults_by_process_names_the_reader()
{
	observe faults-by-process
	expect_match "$report" '^@faults\[watched, cat, [0-9]+\]: 72$'
	expect_match "$report" '^@page_ins\[watched, cat, [0-9]+\]: 72$'
}

test_refault_distance_is_the_shortfall_of_frames()
{
	observe refault-distance
	expect_match "$report" '^\[16, 32\) +52 \|'
	expect_eq "$(histogram_total)" 52 refaults
}

run_tests
