#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# No policy in BPF can harm an arena.  Loading takes seconds, so bpf-bad is loaded once.

# shellcheck source=selftests/bpf/common.sh
. "$(dirname "$0")/common.sh"

clock_has_taken_over()
{
	for _ in {1..1000}; do
		[[ $(<"$DEBUGFS/$1/policy") != *'[clock]'* || -e $DEBUGFS/$1/params/fault ]] || return 0
		sleep 0.1
	done
	fail "clock has not taken over: $(<"$DEBUGFS/$1/policy")"
}

# falls_back FAULT REASON
falls_back()
{
	arena_mount "bad$1" "frames=40,free_high=4,free_low=2,readahead=0,policy=bpf-bad,fault=$1"
	work uniform
	arena_set "bad$1" tick 1
	clock_has_taken_over "bad$1"
	expect_eq "$(arena_stat "bad$1" policy_failures)" 1
	expect_match "$(<"$DEBUGFS/bad$1/policy_state")" "^last_failure bpf-bad: $2"
	expect_match "$(dmesg)" "pagelab: bad$1: policy bpf-bad: $2.*; clock takes over"
	work loop
}

test_a_victim_beyond_the_frames() { falls_back 1 'it used frame 1000000'; }
test_a_frame_that_it_has_lost() { falls_back 2 'it used frame [0-9]+, which it does not hold'; }
test_no_victim() { falls_back 3 '32 times in a row it named no victim'; }
test_waiting_for_no_write() { falls_back 4 '32 times in a row it named no victim'; }
test_an_endless_search() { falls_back 5 'its loops did not end'; }
test_a_list_that_does_not_exist() { falls_back 6 'it used list 8'; }
test_ghosts_that_it_never_made() { falls_back 7 'it used ghosts without'; }
test_a_wrong_frame_at_a_tick() { falls_back 8 'it used frame -1'; }

test_a_failed_start_changes_nothing()
{
	arena_mount start frames=40,policy=bpf-bad
	expect_error 'Invalid argument' arena_set start params/fault 9
	expect_eq "$(<"$DEBUGFS/start/params/fault")" 0
	work uniform
	expect_eq "$(arena_stat start policy_failures)" 0
}

test_the_commands_say_that_it_failed()
{
	local policy=$OBJECTS/bad.bpf.o:fault=5 work=(pagelab-workload uniform --pages 300 --refs 900)

	pagelab run -q --frames 200 --policy "$policy" -- "${work[@]}" 2>said
	expect_match "$(<said)" 'warning: clock took over from bpf-bad: its loops'
	expect_error 'clock took over' pagelab replay "$(seq 99)" --frames 3 --policy "$policy"
	pagelab compare --frames 200 --runs 1 --policy "$policy" -- "${work[@]}" >said
	expect_match "$(<said)" 'failed, so these are in part'
	pagelab check "$policy" --csv >said && fail "it passed its check"
	expect_match "$(<said)" ',victims,FAIL,bpf-bad: its loops did not end'
}

test_refusals_name_their_cause()
{
	expect_error 'writes.bpf.c:7: the verifier refuses' pagelab plugin load "$OBJECTS/writes.bpf.o"
	expect_error 'Loop with pl_for' pagelab plugin load "$OBJECTS/helper.bpf.o"
	expect_error 'uses bpf_for.*cannot be bounded' pagelab plugin load "$OBJECTS/kfunc.bpf.o"
	expect_error 'copy.bpf.c:[0-9]+: the verifier refuses' pagelab plugin load "$OBJECTS/copy.bpf.o"
	expect_error 'inside.bpf.c:[0-9]+: the verifier refuses' pagelab plugin load "$OBJECTS/inside.bpf.o"
	expect_error 'loop.bpf.c:[0-9]+: the verifier refuses' pagelab plugin load "$OBJECTS/loop.bpf.o"
	expect_error 'user.bpf.c:[0-9]+: the verifier refuses' pagelab plugin load "$OBJECTS/user.bpf.o"
	expect_eq "$(ls /sys/fs/bpf/pagelab)" bpf-bad
}

test_no_other_program_can_call_its_kfuncs()
{
	expect_error 'bpf_pl_writes_pending is not allowed' pagelab plugin load "$OBJECTS/foreign.bpf.o"
}

test_a_detach_under_load()
{
	local workers=() name

	for name in one two; do
		arena_mount $name frames=40,policy=bpf-bad
		(while [ ! -e stop ]; do work uniform; done) &
		workers+=($!)
	done
	defer touch "$TMP/stop"
	until (($(arena_stat two evictions) > 200)); do
		kill -0 "${workers[@]}"
	done
	pagelab plugin unload bpf-bad
	for name in one two; do
		expect_match "$(<"$DEBUGFS/$name/policy_state")" '^policy clock$'
		expect_match "$(<"$DEBUGFS/$name/policy_state")" '^last_failure bpf-bad: it was detached'
	done
	[[ $(<"$DEBUGFS/policies") != *bpf-bad* ]] || fail "it is still listed"
	touch stop
	wait "${workers[0]}"
	wait "${workers[1]}"
}

pagelab plugin load "$OBJECTS/bad.bpf.o" >/dev/null
trap 'unload bpf-bad' EXIT
run_tests
