#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A plug-in that the host has not built ahead is built in the guest.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_a_new_file_is_built_and_runs()
{
	sed 's/gclock/fresh/g' "$ROOT/examples/gclock.c" >fresh.c
	pagelab replay "1 2 3 1 4 1 2" --frames 3 --policy fresh.c --victims >real 2>said ||
		fail "$(<said)"
	defer pagelab plugin unload fresh
	expect_match "$(<said)" 'building pagelab_fresh.ko'
	pagelab sim "1 2 3 1 4 1 2" --frames 3 --policy "$ROOT/examples/gclock.c" --victims | cmp - real
}

run_tests
