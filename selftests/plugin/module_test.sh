#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Plug-ins in the kernel.

# shellcheck source=selftests/govern/common.sh
. "$(dirname "$(realpath "$0")")/../govern/common.sh"

EXAMPLE=$ROOT/examples/gclock.c
NAMESAKE=$ROOT/selftests/plugin/samples/namesake.c

unload()
{
	[ ! -d /sys/module/pagelab_gclock ] || rmmod pagelab_gclock
}

test_the_built_module_registers_itself_and_is_held_while_in_use()
{
	defer unload
	pagelab plugin build "$EXAMPLE"
	pagelab sim "1 2 3" --frames 2 --policy gclock.so
	insmod pagelab_gclock.ko
	arena_mount held frames=16,policy=gclock,lives=2
	expect_eq "$(<"$DEBUGFS/held/params/lives")" 2
	expect_error "in use" rmmod pagelab_gclock
	expect_error "in use" pagelab plugin unload gclock

	arena_set held policy clock
	pagelab plugin unload gclock
	[[ $(<"$DEBUGFS/policies") != *gclock* ]] || fail "gclock is still listed"
}

test_a_changed_file_replaces_the_loaded_one_unless_that_is_in_use()
{
	defer unload
	expect_eq "$(pagelab plugin load "$EXAMPLE")" gclock
	arena_mount held policy=gclock
	pagelab plugin load "$EXAMPLE"
	expect_error "in use" pagelab plugin load "$NAMESAKE"
	arena_umount held
	pagelab plugin load "$NAMESAKE"
	expect_match "$(<"$DEBUGFS/policies")" "^gclock +the namesake"
}

test_it_may_have_the_name_of_a_policy_that_was_built_in_later()
{
	pagelab plugin load "$ROOT/selftests/plugin/samples/lfu.c"
	defer pagelab plugin unload lfu
	arena_mount own policy=LFU
	expect_error "in use" pagelab plugin unload lfu
}

test_run_pages_a_program_under_it()
{
	defer unload
	pagelab run --frames 200 --policy "$EXAMPLE:lives=2" -- \
		pagelab-workload zipf --pages 300 --refs 1000 --verify 2>summary
	expect_match "$(<summary)" "^pagelab run: gclock"
}

test_the_kernel_does_not_overtake_a_slow_one_in_a_governing_arena()
{
	swap_on
	pagelab plugin load "$ROOT/selftests/plugin/samples/slow.c"
	defer pagelab plugin unload slow
	pagelab run --memory all --frames 8M --policy slow -- \
		pagelab-workload uniform --pages 16M --refs $((32 * M)) --verify 2>summary
	note "$(summary_figure evictions) evictions, $(summary_figure kernel_evictions) by the kernel"
	expect_the_policy_chose
}

test_compare_measures_it()
{
	defer unload
	expect_match "$(pagelab compare --frames 200 --policy "$EXAMPLE" --runs 1 --csv -- \
		pagelab-workload zipf --pages 300 --refs 1000)" "gclock.*,200,"
}

run_tests
