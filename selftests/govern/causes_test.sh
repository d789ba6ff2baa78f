#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A warning names the cause that applies, and no other.

# shellcheck source=selftests/govern/watch.sh
. "$(dirname "$0")/watch.sh"

# expect_cause REGEX: it is the whole of what the warning about the kernel's share blames.
expect_cause()
{
	expect_match "$(<summary)" "warning: the kernel, not the policy, chose [^:]*: $1\$"
}

test_a_lower_limit_above()
{
	swap_on
	new_cgroup pod
	nest service
	put "$PARENT/memory.high" 4M
	attach_to --cgroup pod/service --frames 32M
	start_idle $((6 * M)) mmap
	await_service
	await "their count" reaches kernel_evictions 100
	detach
	expect_cause "$PARENT reached its memory.high of 4M"
}

test_a_request_to_reclaim_is_not_diluted_by_the_evictions_at_attaching()
{
	swap_on
	new_cgroup service
	start_idle $((32 * M)) mmap
	await_service
	attach_to --cgroup service --frames 4M
	grows ticks 2
	put "$CGROUP/memory.reclaim" 512K
	await "their count" reaches kernel_evictions $((M / 4))
	detach
	expect_cause 'someone asked for it, through memory.reclaim or MADV_PAGEOUT'
}

test_page_cache_that_no_one_maps()
{
	swap_on
	blockdev --flushbufs /dev/vdc
	run_and_hold --frames 8M -- sh -c 'exec 9</dev/vdc; head -c 24M <&9 >/dev/null; echo done; cat'
	await "their count" reaches kernel_evictions $((8 * M))
	release
	expect_cause 'it took page cache that no one maps[^;]*'
}

test_victims_that_cannot_be_swapped_are_explained_once()
{
	swap_on
	new_cgroup pod
	put "$CGROUP/memory.swap.max" 0
	start_idle $((6 * M)) mmap
	await_service
	attach_to --pid "$SERVICE" --frames 4M
	says "cannot be paged out.*: memory.swap.max of $CGROUP allows only 0"
	grows ticks 10
	detach
	expect_eq "$(grep -c warning summary)" 1 "warnings in: $(<summary)"
}

test_page_cache_is_outside_the_limit_of_a_process()
{
	local pid

	swap_on
	blockdev --flushbufs /dev/vdc
	mkfifo pipe
	exec 9<>pipe
	dd if=/dev/vdc of=pipe bs=64K status=none &
	pid=$!
	defer end_process $pid
	attach_to --pid $pid --frames 4M
	head -c 24M <&9 >/dev/null
	says "process $pid has read or written .* outside the limit"
	detach
}

run_tests "$@"
