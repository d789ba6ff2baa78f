#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# How "pagelab run" finds, sets up and cleans up its arena.
# shellcheck disable=SC2016

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

no_temporary_arena()
{
	! compgen -G "$DEBUGFS/tmp-*" >/dev/null
}

expect_arena_to_go()
{
	for _ in {1..1000}; do
		no_temporary_arena && return
		sleep 0.1
	done
	fail "an arena is left: $(ls $DEBUGFS)"
}

as_nobody()
{
	setpriv --reuid 65534 --regid 65534 --clear-groups "$@"
}

test_options_reach_the_arena()
{
	expect_eq "$(pagelab run --frames 1M --policy aging:width=16 --set readahead=3 sh -c \
		'cd "$0/${PAGELAB_HEAP##*/}" && cat frames params/width readahead' $DEBUGFS)" \
		$'256\n16\n3'
	no_temporary_arena
}

test_disk_is_free_again_after_a_crash()
{
	mkswap -q /dev/vdb
	expect_error faults pagelab run --backing /dev/vdb sh -c 'kill -KILL $$'
	no_temporary_arena
	pagelab run --backing /dev/vdb true
}

test_arena_goes_when_the_command_is_killed()
{
	mkfifo ready
	pagelab run sh -c 'echo >ready; exec sleep 600' &
	read -r <ready
	no_temporary_arena && fail "there is no arena"
	kill -KILL $!
	expect_arena_to_go
}

test_arena_lasts_as_long_as_a_background_child()
{
	mkfifo go result
	pagelab run sh -c '(read -r _ <go; "$0"; echo $? >result) &' "$HERE/probe"
	echo >go
	expect_eq "$(<result)" 0 "status of the probe"
	expect_arena_to_go
}

test_existing_arena_is_changed_and_left_mounted()
{
	arena_mount 'kept' frames=64,policy=fifo
	pagelab run --arena "$ARENA" --frames 32 --policy clock "$HERE/probe"
	expect_eq "$(arena_stat kept frames)" 32
	expect_match "$(<$DEBUGFS/kept/policy)" '\[clock\]'
	(($(arena_stat kept faults) > 0))
	expect_eq "$(arena_stat kept resident) $(arena_stat kept store_used)" "0 0"
}

test_refused_option_leaves_an_existing_arena_alone()
{
	arena_mount kept frames=64,policy=aging,width=12
	expect_error "no setting 'nonsense'" \
		pagelab run --arena "$ARENA" --frames 32 --policy clock:nonsense=1 true
	expect_eq "$(arena_stat kept frames)" 64
	expect_match "$(<$DEBUGFS/kept/policy)" '\[aging\]'
	expect_eq "$(<$DEBUGFS/kept/params/width)" 12
}

test_refusal_gives_the_reason()
{
	expect_error 'frames.*3' pagelab run --frames 2 true
	expect_error 'policy.*nonesuch|nonesuch.*policy' pagelab run --policy nonesuch true
	wipefs -qa /dev/vdc
	expect_error 'swap' pagelab run --backing /dev/vdc true
	expect_error 'layout=static' pagelab run --set layout=static true
	no_temporary_arena
}

test_user_may_run_in_an_existing_arena_only()
{
	# The checkout may be in a home that is closed to others.
	install -D -t bin "$(command -v pagelab)" "$HERE/probe"
	install -D -t lib "$ROOT/build/lib/libpagelab-preload.so"
	expect_error 'needs root' as_nobody bin/pagelab run true
	arena_mount kept frames=64
	as_nobody bin/pagelab run --arena "$ARENA" bin/probe
}

test_setuid_program_is_refused()
{
	mkdir suid
	mount -t tmpfs none suid
	defer umount "$TMP/suid"
	install -o 65534 -m 4755 /bin/true suid/user
	install -g 65534 -m 2755 /bin/true suid/group
	expect_error 'user is setuid' pagelab run suid/user
	expect_error 'group is setgid' pagelab run suid/group
}

test_fork_fails_cleanly_when_the_store_is_full()
{
	local output

	output=$(pagelab run --frames 256 --set size=8M perl -e '
		vec($heap, 5 << 20, 8) = 1;
		print defined(fork) ? "forked" : "$!", " ", wait, " ", vec($heap, 5 << 20, 8)' 2>errors)
	expect_eq "$output" "Cannot allocate memory -1 1"
	expect_match "$(<errors)" 'fork failed.*No space left'
}

# expect_steps STEPS RESULT WARNING: see steps_main.c.  Fewer frames than jemalloc maps.
expect_steps()
{
	local steps

	read -ra steps <<<"$1"
	expect_eq "$(timeout -s KILL 120 pagelab run -q --frames 2M "$HERE/steps" "${steps[@]}" \
		2>errors)" "$2" "$1"
	expect_match "$(<errors)" "$3.*--memory all"
}

test_mlockall_leaves_room_for_threads()
{
	expect_steps "mlockall threads" "locked" 'that memory left it'
	expect_steps "threads mlockall threads" "locked" 'new memory stayed outside'
}

test_lock_that_can_neither_fit_nor_move_is_refused()
{
	expect_steps "threads fill mlock mlockall" $'ENOMEM\nENOMEM' \
		'mlock\(\) failed.*too few frames.*mlockall\(\) failed'
}

test_lock_on_pinned_memory_that_cannot_fit_is_refused()
{
	[[ $(pagelab run -q "$HERE/steps" fill pin 2>&1) != *'Operation not supported'* ]] ||
		skip "this kernel's io_uring takes no buffer that is in a file"
	expect_steps "fill pin mlock" ENOMEM 'mlock\(\) failed'
}

test_heap_in_an_arena_is_not_taken_for_a_mapped_file()
{
	expect_eq "$(pagelab run -q "$HERE/steps" fill 2>&1)" ""
}

test_core_dump_leaves_untouched_memory_alone()
{
	local pattern

	pattern=$(</proc/sys/kernel/core_pattern)
	defer eval "echo '$pattern' >/proc/sys/kernel/core_pattern"
	echo core >/proc/sys/kernel/core_pattern
	ulimit -c unlimited
	expect_error 'page-outs' pagelab run --set size=8M "$HERE/steps" reserve abort
	grep -q 'text in the heap 12345' core
	(($(stat -c '%b * %B' core) < 4 << 20)) || fail "the core is not sparse: $(du -h core)"
}

run_tests
