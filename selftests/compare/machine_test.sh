#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab compare leaves the machine, and disks that are not its own, as they were.
# shellcheck disable=SC2016 source=selftests/compare/common.sh
. "$(dirname "$0")/common.sh"

ZSWAP=/sys/module/zswap/parameters/enabled

# The debug kernel has no zswap.
zswap_state()
{
	if [ -e $ZSWAP ]; then cat $ZSWAP; else echo N; fi
}

machine_state()
{
	cat /sys/kernel/mm/lru_gen/enabled /proc/sys/vm/page-cluster <(zswap_state) /proc/swaps \
		/sys/fs/cgroup/cgroup.subtree_control
	echo /sys/fs/cgroup/*/ "$DEBUGFS"/*
}

put()
{
	echo "$2" >"$1"
}

# change FILE VALUE, until the case ends.
change()
{
	defer put "$1" "$(<"$1")"
	put "$@"
}

# Leaves $job in a stock run of a program that ignores Ctrl-C, and the state in $before.
start_stubborn_run()
{
	change /sys/kernel/mm/lru_gen/enabled y
	change /proc/sys/vm/page-cluster 5
	[ ! -e $ZSWAP ] || change $ZSWAP Y
	before=$(machine_state)
	mkfifo running
	pagelab compare --backing $DISK --frames 1M --policy stock-lru --files -- sh -c '
		[ -d /sys/fs/cgroup/pagelab-compare ] || exit 0
		trap "" INT; echo >running; sleep 1000' &
	job=$!
	read -rt 120 <>running
	expect_eq "$(machine_state | head -n3 | xargs)" "0x0000 0 N" "settings during the run"
}

test_ctrl_c_restores_the_settings()
{
	local status=0

	start_stubborn_run
	expect_error "another comparison" compare --files -- true
	kill -INT $job
	wait $job || status=$?
	expect_eq $status 130 "exit status"
	expect_eq "$(machine_state)" "$before"
}

test_sigkill_restores_the_settings()
{
	start_stubborn_run
	restorer=$(pgrep -P $job -x restore-knobs)
	kill -KILL $job
	timeout 60 tail --pid "$restorer" -f /dev/null
	expect_eq "$(machine_state)" "$before"
}

test_a_disk_with_data_is_neither_taken_nor_formatted()
{
	local before

	head -c 64K /dev/urandom >/dev/vdc
	before=$(head -c 1M /dev/vdc | cksum)
	expect_error "no swap signature" pagelab compare --backing /dev/vdc -- true
	arena_mount holder backing=$DISK
	expect_error "busy" pagelab compare --backing $DISK -- true
	expect_error "in use or holds data" pagelab compare -- true
	expect_eq "$(head -c 1M /dev/vdc | cksum)" "$before"
}

test_outside_the_vm_no_disk_is_guessed()
{
	expect_error "name a swap device" env -u PAGELAB_VM pagelab compare -- true
}

test_a_bad_setting_is_refused_before_the_program_runs()
{
	expect_error "scope" compare --vary scope=local,nonsense -- touch ran
	[ ! -e ran ] || fail "the program ran"
}

run_tests
