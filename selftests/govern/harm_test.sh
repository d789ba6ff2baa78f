#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Governing gets no service killed or held up, and a kill that does happen is reported.
# shellcheck disable=SC2016

# shellcheck source=selftests/govern/watch.sh
. "$(dirname "$0")/watch.sh"

SWAPPINESS=/proc/sys/vm/swappiness
ZSWAP=/sys/module/zswap/parameters/enabled

expect_unharmed()
{
	await_service
	kill -0 "$SERVICE"
	expect_match "$(<"$CGROUP/memory.events")" '^oom_kill 0$'
	expect_eq "$(cat "$CGROUP"/memory.{high,max} | xargs)" "max max"
}

# expect_lifted CAUSE
expect_lifted()
{
	says "the limit is lifted.*$1"
	ends_with 1 "$PAGELAB"
	expect_unharmed
}

test_a_little_more_locked_than_fits_is_refused_before_any_paging()
{
	swap_on
	new_cgroup service
	start_idle $((16 * M)) locked
	await_service
	expect_error '2(\.0)?M is locked' pagelab attach --cgroup service --frames 2M
	reads "$CGROUP/memory.swap.current" 0

	attach_to --cgroup service --frames 32M
	arena_set "$GOV" frames 2M
	says 'stay as they were.* is locked'
	await "the old frames" reads "$DEBUGFS/$GOV/frames" $((32 * M))
	detach
	expect_unharmed
}

test_swap_limits_above_the_cgroup_are_refused()
{
	local attach=(pagelab attach --cgroup pod/service --frames 4M)

	swap_on
	new_cgroup pod
	nest service
	start_idle $((8 * M)) mmap
	await_service
	put "$PARENT/memory.swap.max" 0
	expect_error "$PARENT may not swap" "${attach[@]}"
	put "$PARENT/memory.swap.max" 3M
	expect_error "memory.swap.max of $PARENT allows only 3M" "${attach[@]}"
	put "$PARENT/memory.swap.max" max
	put "$PARENT/memory.swap.high" 3M
	expect_error "memory.swap.high of $PARENT allows only 3M" "${attach[@]}"
	reads "$CGROUP/memory.swap.current" 0
	expect_unharmed
}

test_the_limit_is_lifted_when_too_much_is_locked_later()
{
	swap_on
	new_cgroup service
	attach_to --cgroup service --frames 1M
	start_idle $((16 * M)) locked
	expect_lifted 'is locked'
}

test_the_limit_is_lifted_when_a_swap_limit_is_reached_later()
{
	swap_on
	new_cgroup pod
	nest service
	put "$PARENT/memory.swap.max" 2M
	attach_to --cgroup pod/service --frames 4M
	start_idle $((10 * M)) mmap
	expect_lifted "memory.swap.max of $PARENT"
}

test_the_limit_is_lifted_when_swap_fills_up()
{
	mkswap -q /dev/vdb 2048
	swapon /dev/vdb
	defer swapoff /dev/vdb
	new_cgroup service
	attach_to --cgroup service --frames 4M
	start_idle $((10 * M)) mmap
	expect_lifted "swap is full"
}

test_the_last_of_swap_is_left_for_a_service_with_a_hard_limit()
{
	swap_on
	new_cgroup service
	put "$CGROUP/memory.max" 64M
	start_idle $((10 * M)) mmap
	await_service
	attach_to --cgroup service --frames 4M
	put "$CGROUP/memory.swap.max" $(($(<"$CGROUP/memory.swap.current") + (1 << 20)))
	says 'the limit is lifted.* needs the rest of swap'
	ends_with 1 "$PAGELAB"
	reads "$CGROUP/memory.high" max
}

test_swappiness_0_kills_nothing()
{
	swap_on
	change $SWAPPINESS 0
	new_cgroup service
	attach_to --cgroup service --frames 4M
	reads $SWAPPINESS 0
	start_idle $((6 * M)) mmap
	await_service
	detach
	expect_unharmed

	expect_eq "$(pagelab run -q --memory all -- cat $SWAPPINESS 2>summary)" 1
	expect_match "$(<summary)" 'warning: vm.swappiness is 1 until'
	reads $SWAPPINESS 0
}

test_zswap_is_kept_out_of_the_frames()
{
	[ -e $ZSWAP ] || skip "this kernel has no zswap"
	swap_on
	change $ZSWAP Y
	run_and_hold --frames 4M -- "$SUBJECT" $((6 * M)) 1 1 mmap hold
	expect_match "$(<"$CGROUP/memory.stat")" '^zswapped 0$'
	release

	new_cgroup service
	start_idle $((6 * M)) mmap
	await_service
	attach_to --cgroup service --frames 4M
	expect_match "$(<"$CGROUP/memory.stat")" '^zswapped 0$'
	detach
	reads "$CGROUP/memory.zswap.max" max
}

test_a_lower_limit_of_its_own_is_never_raised()
{
	swap_on
	new_cgroup pod
	nest service
	put "$CGROUP/memory.high" 12M
	attach_to --cgroup pod/service --frames 48M
	says "warning: memory.high of $CGROUP is 12M"
	reads "$CGROUP/memory.high" $((12 << 20))

	put "$PARENT/memory.max" 6M
	arena_set "$GOV" frames 8M
	says "warning: memory.max of $PARENT is 6M"
	reads "$CGROUP/memory.high" $((8 << 20))
	arena_set "$GOV" frames 16M
	await "its own limit" reads "$CGROUP/memory.high" $((12 << 20))
	detach
	expect_eq "$(cat "$CGROUP/memory.high" "$PARENT/memory.max" | xargs)" "$((12 << 20)) $((6 << 20))"
}

test_cache_goes_before_live_memory_that_fits()
{
	swap_on
	new_cgroup service
	# A disk's cache lasts only while it is open.
	exec 9</dev/vdc
	blockdev --flushbufs /dev/vdc
	(in_cgroup dd if=/dev/vdc of=/dev/null bs=64K count=384 status=none)
	start_idle $((4 * M)) mmap
	await_service
	(($(<"$CGROUP/memory.current") > 24 << 20)) || fail "the cache is not the cgroup's"
	attach_to --cgroup service --frames 12M
	grows ticks 2
	expect_eq "$(counter evictions)" 0 evictions
	expect_match "$(<"/proc/$SERVICE/smaps_rollup")" '^Swap: +0 kB'
	detach
	! grep warning summary || fail "the cache that went at first was held against the policy"
}

test_run_reports_a_killed_child_with_the_cause()
{
	swap_on
	pagelab run -q --memory all --frames 2M -- \
		sh -c '"$0" "$1" 1 1 locked; true' "$SUBJECT" $((32 * M)) 2>summary &
	ends_with 137 $!
	expect_match "$(<summary)" 'killed a process: .* reached its memory.max of 2M; .* was locked'
}

test_attach_reports_a_kill_at_a_limit_above()
{
	swap_on
	new_cgroup pod
	nest service
	put "$PARENT/memory.max" 4M
	put "$PARENT/memory.swap.max" 1M
	attach_to --cgroup pod/service --frames 32M
	in_cgroup sleep 600 &
	start_idle $((8 * M)) mmap
	says "killed a process: $PARENT reached its memory.max of 4M; memory.swap.max of $PARENT"
	kill -INT "$PAGELAB"
	ends_with 1 "$PAGELAB"
}

test_a_killed_process_is_told_from_its_killed_neighbour()
{
	local pid

	swap_on
	new_cgroup shared
	put "$CGROUP/memory.max" 6M
	put "$CGROUP/memory.swap.max" 0
	mkfifo go
	in_cgroup sh -c 'read -r _ <go; exec "$0" "$1" 1 1 mmap' "$SUBJECT" $((8 * M)) &
	pid=$!
	await "its cgroup" grep -qx $pid "$CGROUP/cgroup.procs"
	attach_to --pid $pid --frames 32M
	start_idle $((8 * M)) mmap
	ends_with 137 "$SERVICE"
	detach

	attach_to --pid $pid --frames 32M
	echo >go
	ends_with 1 "$PAGELAB"
	expect_match "$(<summary)" "killed a process: $CGROUP reached its memory.max of 6M"
}

run_tests "$@"
