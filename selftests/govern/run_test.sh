#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# pagelab run --memory all.
# shellcheck disable=SC2016

# shellcheck source=selftests/govern/common.sh
. "$(dirname "$0")/common.sh"

machine_state()
{
	cat /proc/sys/vm/page-cluster $CGROUPS/cgroup.subtree_control /proc/swaps
	echo $CGROUPS/*/ "$DEBUGFS"/*
}

state_is()
{
	[ "$(machine_state)" = "$1" ]
}

test_globals_brk_stacks_and_mappings_of_a_static_program()
{
	one_cpu
	swap_on
	same_output 8M clock "$SUBJECT" $((6 * M)) 1 1 globals brk stack mmap hold
	expect_the_policy_chose
}

test_fork_exec_and_moved_pages_on_a_slow_disk()
{
	swap_to /dev/vdb
	same_output 4M aging "$SUBJECT" $((8 * M)) 1 2 mmap churn hold
}

test_mru_reads_less_of_a_loop_than_fifo()
{
	local policy reads=()

	one_cpu
	swap_on
	for policy in MRU fifo; do
		pagelab run --memory all --frames 8M --policy $policy -- \
			pagelab-workload loop --pages 10M --refs $((30 * M)) --verify 2>summary
		expect_the_policy_chose
		reads+=("$(summary_figure page-ins)")
	done
	((reads[1] >= 30 * M && reads[0] * 2 < reads[1])) || fail "pages read: ${reads[*]}"
}

test_shared_memory_is_governed()
{
	one_cpu
	swap_on
	run_and_hold --frames 4M -- "$SUBJECT" $((8 * M)) 1 3 shmem hold
	(($(counter resident) - $(arena_stat "$GOV" anonymous) > 2 * M)) || fail "no frames for it"
	release
	(($(summary_figure evictions) > 4 * M)) || fail "$(<summary)"
	expect_the_policy_chose
}

test_a_mapped_file_is_governed_and_written_back()
{
	one_cpu
	swap_on
	truncate -s 8M expected
	"$SUBJECT" $((8 * M)) 1 4 ./expected >plain
	blkdiscard -fz -l 8M /dev/vdc 2>/dev/null
	blockdev --setra 8 /dev/vdc
	defer blockdev --setra 256 /dev/vdc
	pagelab run --memory all --frames 4M -- "$SUBJECT" $((8 * M)) 1 4 /dev/vdc >output 2>summary
	cmp plain output
	cmp -n 8M expected /dev/vdc
	(($(summary_figure evictions) > 4 * M)) || fail "$(<summary)"
	expect_the_policy_chose
}

test_a_mapped_file_that_is_read_ahead_is_governed()
{
	one_cpu
	swap_on
	# The newest kernels would read 8M ahead, which is all of the limit in one fault.
	defer blockdev --setra "$(blockdev --getra /dev/vdc)" /dev/vdc
	blockdev --flushbufs --setra 256 /dev/vdc
	pagelab run --memory all --frames 8M -- "$SUBJECT" $((24 * M)) 1 4 /dev/vdc look 2>summary
	(($(summary_figure evictions) > 8 * M)) || fail "$(<summary)"
	expect_the_policy_chose
}

test_locked_pages_stay_and_show_as_pinned()
{
	one_cpu
	swap_on
	run_and_hold --frames 4M --policy fifo -- "$SUBJECT" $((8 * M)) 1 5 locked hold
	arena_set "$GOV" tick 1
	expect_eq "$(arena_stat "$GOV" pinned)" $M "pinned frames"
	release
	expect_the_policy_chose
}

locked_frames_are()
{
	[ "$(arena_stat "$GOV" pinned)" = "$1" ]
}

# frames_among LINES: how many frames hold the page that a line, "FRAME PAGE", gives for them.
frames_among()
{
	awk '{ print $1, $3 }' "$DEBUGFS/$GOV/frame_table" | grep -cxF "$1" || true
}

test_a_locked_page_outlasts_a_switch_of_policy_and_can_go_once_unlocked()
{
	local locked

	swap_on
	govern run --memory all --frames 4M --policy aging -- "$SUBJECT" $((8 * M)) 0 5 locked >output
	await "the locked pages" locked_frames_are $M
	locked=$(awk '$11 == 1 && $7 == "-" { print $1, $3 }' "$DEBUGFS/$GOV/frame_table")
	expect_eq "$(wc -l <<<"$locked")" $M "locked frames that aging has no counter for"
	arena_set "$GOV" policy fifo
	grows evictions $((8 * M))
	expect_eq "$(frames_among "$locked")" $M "locked pages still in their frames"

	kill -USR1 "$(<"$CGROUPS/pagelab-$PAGELAB-0/cgroup.procs")"
	await "the unlocking" locked_frames_are 0
	grows evictions $((8 * M))
	(($(frames_among "$locked") < M / 8)) || fail "the unlocked pages have stayed"
	kill $PAGELAB
	wait $PAGELAB
	expect_match "$(<output)" ^done
}

test_every_policy_that_samples_takes_over_live()
{
	local policy ran=0

	swap_on
	govern run --memory all --frames 4M -- "$SUBJECT" $((6 * M)) 0 6 mmap >output
	while read -r policy _; do
		if arena_set "$GOV" policy "$policy" 2>/dev/null; then
			grows evictions 64
			ran=$((ran + 1))
		else
			expect_match "$policy" '^(lru|opt)$'
		fi
	done <"$DEBUGFS/policies"
	((ran >= 18)) || fail "only $ran policies ran"
	kill $PAGELAB
	wait $PAGELAB
	expect_match "$(<output)" ^done
}

test_the_usual_views_work()
{
	local events=/sys/kernel/tracing/events/pagelab

	swap_on
	govern run --memory all --frames 4M -- "$SUBJECT" $((6 * M)) 0 7 mmap >output
	grows page_ins 100
	expect_match "$(<"$DEBUGFS/$GOV/frame_table")" '^ +[0-9]+ +[1-9][0-9]* +[0-9]+ .* data private'
	expect_match "$(<"$DEBUGFS/$GOV/processes")" ' subject$'
	expect_match "$(pagelab top --batch --count 1)" "$GOV +clock"
	expect_eq "$(head -c 1600 "$DEBUGFS/$GOV/record" | wc -c)" 1600

	echo >$events/../../trace
	echo 1 >$events/enable
	grows page_ins 200
	grows ticks 2
	echo 0 >$events/enable
	cp $events/../../trace trace
	grep -qE "pagelab_fault: arena=$GOV ino=[1-9].* kind=2 .*latency_ns=[1-9]" trace
	grep -q "pagelab_evict: arena=$GOV policy=clock" trace
	grep -q "pagelab_daemon: arena=$GOV" trace
	grep -q "pagelab_tick: arena=$GOV" trace
	kill $PAGELAB
	wait $PAGELAB
}

limit_is()
{
	[ "$(<"$CGROUP/memory.max")" = "$1" ]
}

test_the_limit_follows_the_frames()
{
	swap_on
	run_and_hold --frames 8M -- "$SUBJECT" $((6 * M)) 1 8 mmap hold
	limit_is $((8 << 20))
	arena_set "$GOV" frames 3M
	await "the smaller limit" limit_is $((3 << 20))
	(($(counter resident) <= 3 * M && $(counter evictions) >= 2 * M)) || fail "$(counter '.*')"
	release
}

test_the_program_outlives_a_killed_pagelab()
{
	local before pid

	before=$(machine_state)
	mkswap -q /dev/vdb
	govern run --memory all --frames 4M --backing /dev/vdb -- "$SUBJECT" $((6 * M)) 0 9 mmap >output
	grows page_ins 100
	pid=$(<$CGROUPS/pagelab-$PAGELAB-0/cgroup.procs)
	kill -KILL $PAGELAB
	wait $PAGELAB || true
	[ ! -e "$DEBUGFS/$GOV" ] || fail "the arena is still there"
	kill "$pid"
	await "the program's result" grep -q ^done output
	await "the machine's settings" state_is "$before"
}

test_named_swap_is_on_for_the_run_alone()
{
	local before

	before=$(machine_state)
	mkswap -q /dev/vdb
	expect_match "$(pagelab run -q --memory all --backing /dev/vdb -- cat /proc/swaps)" ^/dev/vdb
	expect_eq "$(machine_state)" "$before"
	swapon /dev/vdb
	defer swapoff /dev/vdb
	expect_status 7 pagelab run -q --memory all --backing /dev/vdb -- sh -c 'exit 7'
	expect_match "$(</proc/swaps)" ^/dev/vdb
}

test_swap_on_zram()
{
	one_cpu
	modprobe zram
	defer rmmod zram
	echo 64M >/sys/block/zram0/disksize
	swap_to /dev/zram0
	same_output 4M s3fifo "$SUBJECT" $((8 * M)) 1 10 mmap hold
	expect_the_policy_chose
}

test_evictions_by_the_kernel_are_counted_and_warned_of()
{
	swap_on
	govern run --memory all --frames 16M -- "$SUBJECT" $((6 * M)) 0 11 mmap >output
	await "the pages" reaches resident $((6 * M))
	echo 2M >$CGROUPS/pagelab-$PAGELAB-0/memory.reclaim
	await "their count" reaches kernel_evictions $M
	kill $PAGELAB
	wait $PAGELAB
	expect_match "$(<summary)" 'warning: the kernel, not the policy, chose'
}

test_what_cannot_work_is_refused_and_changes_nothing()
{
	local run=(pagelab run --memory all) before

	dd if=/dev/zero of=/dev/vdc bs=64K count=1 status=none
	expect_error 'no swap is active' "${run[@]}" -- true
	expect_error '/dev/vdc: .*mkswap' "${run[@]}" --backing /dev/vdc -- true
	cmp -n 64K /dev/vdc /dev/zero
	swap_on
	before=$(machine_state)
	expect_error 'lru needs every reference' "${run[@]}" --policy lru -- true
	expect_error 'opt needs every reference' "${run[@]}" --policy opt -- true
	expect_error 'scope: not for a governing arena' "${run[@]}" --set scope=local -- true
	expect_error 'readahead is 0' "${run[@]}" --set readahead=8 -- true
	expect_error 'neither --arena nor --tmpfs' "${run[@]}" --tmpfs /tmp -- true
	expect_error 'needs root' setpriv --reuid 65534 "${run[@]}" -- true
	expect_eq "$(machine_state)" "$before"
}

run_tests "$@"
