#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A governing arena and the machine around it: swap, other arenas, CPU hotplug and bpftrace.

# shellcheck source=selftests/govern/common.sh
. "$(dirname "$0")/common.sh"

test_swap_in_a_file()
{
	one_cpu
	mkfs.ext2 -qF -b "$PAGE" /dev/vdc 40M
	mkdir disk
	mount /dev/vdc disk
	defer dd if=/dev/zero of=/dev/vdc bs=1M count=1
	defer umount "$PWD/disk"
	(umask 077; head -c 24M /dev/zero >disk/swap)
	swap_to "$PWD/disk/swap"
	same_output 4M clock "$SUBJECT" $((7 * M)) 1 1 mmap hold
	expect_the_policy_chose
}

# expect_free_low N: once the arena has evicted for a while.
expect_free_low()
{
	govern run --memory all --frames $((32 * 88)) -- "$SUBJECT" 4000 0 2 mmap >output
	grows evictions 1000
	expect_eq "$(<"$DEBUGFS/$GOV/free_low")" "$1" free_low
	kill $PAGELAB
	wait $PAGELAB
}

test_few_frames_are_kept_free_for_a_ram_disk()
{
	swap_on
	expect_free_low 20
}

test_more_frames_are_kept_free_for_a_disk()
{
	swap_to /dev/vdb
	expect_free_low 32
}

# Trying takes real-time CPU, so it must be seldom.  A slow machine tries even less.
test_victims_that_cannot_be_swapped_are_tried_ever_more_seldom()
{
	local pid start

	swap_on
	new_cgroup unswappable
	holding in_cgroup "$SUBJECT" $((4 * M)) 1 1 mmap hold
	pid=$!
	govern attach --pid $pid --frames 16M
	await "its frames" reaches resident $((4 * M))
	echo 0 >"$CGROUP/memory.swap.max"
	start=$SECONDS
	arena_set "$GOV" frames 1M

	# All that is missing at first; then 64 after each pause, and the seventh lasts a second.
	await "the first tries" reaches stuck_victims $((3 * M))
	sleep 2
	(($(counter stuck_victims) <= 4 * M + 512 + 64 * (8 + SECONDS - start))) ||
		fail "$(counter stuck_victims) tries in $((SECONDS - start)) s"

	echo max >"$CGROUP/memory.swap.max"
	await "evictions to resume" reaches evictions $((3 * M))
	detach
}

test_shared_memory_that_a_limit_on_a_process_does_not_free_is_warned_of()
{
	swap_to /dev/vdb
	holding "$SUBJECT" $((4 * M)) 1 1 shmem hold
	govern attach --pid $! --frames 1M
	await "the warning" grep -q 'warning: .* stayed in the swap cache' summary
	detach
}

test_no_process_is_governed_twice()
{
	local attach=(pagelab attach --frames 16M) pid

	swap_on
	new_cgroup outer
	echo +memory >"$CGROUP/cgroup.subtree_control"
	new_cgroup outer/inner
	in_cgroup sleep 600 &
	pid=$!
	await "the process" grep -qx $pid "$CGROUP/cgroup.procs"

	govern attach --cgroup outer --frames 16M
	expect_error "governed already, by $GOV" "${attach[@]}" --cgroup outer/inner
	expect_error "governed already, by $GOV" "${attach[@]}" --pid $pid
	detach
	govern attach --pid $pid --frames 16M
	expect_error "governed already, by $GOV" "${attach[@]}" --cgroup outer
	expect_error "governed already, by $GOV" "${attach[@]}" --pid $pid
	detach
}

has_no_frames()
{
	[ "$(counter resident)" = 0 ]
}

test_a_process_that_enters_a_governed_cgroup_leaves_its_own_arena()
{
	local pid

	swap_on
	new_cgroup entered
	govern attach --cgroup "$CGROUP" --frames 16M
	holding "$SUBJECT" $M 1 1 mmap hold
	pid=$!
	govern attach --pid $pid --frames 16M
	await "its frames" reaches resident $M
	echo $pid >"$CGROUP/cgroup.procs"
	await "them to be given up" has_no_frames
}

cpu1_online()
{
	echo "$1" >/sys/devices/system/cpu/cpu1/online
}

test_faults_are_seen_on_a_cpu_that_came_back()
{
	swap_on
	govern run --memory all --frames 4M -- "$SUBJECT" $((6 * M)) 0 2 mmap >output
	grows page_ins 100
	defer cpu1_online 1
	cpu1_online 0
	grows page_ins 100
	cpu1_online 1
	taskset -p 2 "$(<$CGROUPS/pagelab-$PAGELAB-0/cgroup.procs)"
	grows page_ins $((4 * M))
	grows evictions $((4 * M))
	kill $PAGELAB
	wait $PAGELAB
	expect_match "$(<output)" ^done
}

# bpftrace is slow to start, so the scripts run as one.
test_the_bpftrace_scripts_see_the_member()
{
	local report page_ins run="$ROOT/build/bin/pagelab run --memory all --frames 4M"

	swap_on
	cat "$ROOT"/scripts/bpftrace/*.bt | grep -v '^#!' >all.bt
	report=$(bpftrace all.bt -c "$run -- $SUBJECT $((6 * M)) 2 3 mmap" 2>summary)
	page_ins=$(sed -n 's/^@page_ins\[gov-[0-9-]*, subject, [0-9]*\]: //p' <<<"$report")
	((page_ins >= 2 * M && page_ins <= $(summary_figure page-ins))) || fail "$report$(<summary)"
	expect_match "$report" '^@page_in_us\[gov-'
	expect_match "$report" '^@refault_distance\[gov-'
}

run_tests "$@"
