#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab record, on real programs.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

faults()
{
	pagelab "$@" --csv | cut -d, -f1-3
}

test_sort_is_recorded_and_replays_as_simulated()
{
	seq 50 >numbers
	pagelab record -o trace -- sort -rn numbers >sorted 2>said
	expect_eq "$(head -n 1 sorted)" 50
	expect_match "$(<said)" '[0-9]{3,} references \([1-9][0-9]* writes\)'
	expect_eq "$(faults replay trace --frames 6 --policy clock,opt)" \
		"$(faults sim trace --frames 6 --policy clock,opt)"
}

test_a_recording_predicts_the_run_that_made_it()
{
	arena_mount recorded frames=24,policy=lru,free_high=0,readahead=0
	pagelab record -o trace --arena "$ARENA" -- \
		pagelab-workload zipf --pages 64 --refs 1500 --dir "$ARENA" >/dev/null
	expect_eq "$(faults sim trace --frames 24 --policy lru | tail -n 1)" \
		"lru,24,$(arena_stat recorded faults)"
}

# said PROGRAM...: what record says about it.
said()
{
	pagelab record -o trace -- "$@" 2>&1
}

# "occupy" touches 24M.
test_memory_that_the_trace_lacks_is_named()
{
	local some='2[3-9](\.[0-9]+)?M'

	expect_match "$(said "$HERE/occupy" globals)" "warning: only .* $some of anonymous memory.*lackey"
	expect_match "$(said "$HERE/occupy" file hold < <(sleep 2) | tr -d '\0')" \
		"warning: only .* $some of mapped files"
	expect_eq "$(said "$HERE/occupy" heap | grep -c warning)" 0 "warnings about a heap"
}

test_static_and_go_programs_are_named()
{
	expect_error 'static.*lackey' pagelab record -o trace -- "$HERE/static-occupy" heap
	said sh -c "$HERE/static-occupy heap; true" >messages
	expect_match "$(<messages)" 'warning: .*static-occupy.*static.*lackey'
	expect_match "$(<messages)" 'warning: only .* of anonymous memory'
	expect_match "$(said "$HERE/like-go")" "warning: .*Go's heap stayed outside.*lackey"
}

test_the_exit_status_is_the_programs()
{
	local status=0

	pagelab record -o trace -- ls /absent || status=$?
	expect_eq $status 2
	pagelab sim trace --frames 4
}

test_an_arena_is_watched_until_a_signal()
{
	local recorder said

	arena_mount watched frames=8,tick_ms=0
	mkfifo messages
	pagelab record -o trace --arena "$ARENA" 2>messages &
	recorder=$!
	exec 3<messages
	read -r said <&3
	expect_match "$said" 'recording arena watched'

	printf '%12288s' '' >"$ARENA/file"
	kill -TERM $recorder
	wait $recorder
	expect_eq "$(faults sim trace --frames 8 --policy fifo | tail -n 1)" fifo,8,3
}

test_a_trace_that_cannot_be_written_is_an_error()
{
	expect_error 'No space left.*incomplete' pagelab record -o /dev/full -- true
}

test_a_failed_start_keeps_the_old_trace()
{
	echo old >trace
	expect_error absent pagelab record -o trace -- absent
	expect_eq "$(<trace)" old
}

run_tests
