#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab replay, against counts that do not come from the simulator.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

column()
{
	cut -d, -f"$1" | tail -n +2 | paste -sd' '
}

test_textbook_string()
{
	expect_eq "$(pagelab replay "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1" --frames 3 \
		--policy fifo,lru,opt --csv | column 3)" "15 12 9"
}

test_beladys_anomaly_from_a_pipe()
{
	expect_eq "$(pagelab replay - --frames 3,4 --policy fifo --csv \
		<<<"1 2 3 4 1 2 5 1 2 3 4 5" | column 3)" "9 10"
}

test_victims_have_the_traces_names()
{
	expect_eq "$(pagelab replay "Aw B C D A" --frames 3 --policy fifo --victims --csv)" \
		$'ref,page,frame,dirty\n4,A,0,1\n5,B,1,0'
	expect_eq "$(ls /sys/kernel/debug/tracing/instances)" "" "tracing instances left"
}

test_settings_override_lockstep()
{
	local faults

	faults=$({ seq -f %gw 400; seq 400; } |
		pagelab replay - --frames 128 --policy fifo --tick 100 --set readahead=16 --csv |
		column 3)
	[ "$faults" -lt 700 ] || fail "$faults faults of 800, in spite of readahead"
}

test_a_full_store_is_explained()
{
	expect_error 'store is full' pagelab replay "$(seq -f %gw 40)" --frames 3 --policy fifo \
		--set size=64K
}

run_tests
