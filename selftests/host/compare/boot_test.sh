#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# From the host, pagelab compare boots the VM and takes the user's world along.
# shellcheck disable=SC2016 source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

test_folder_input_environment_and_plug_in_reach_the_guest()
{
	cp "$ROOT/examples/gclock.c" mine.c
	echo file >input
	echo pipe | WORD="it's \$(here)" pagelab compare --vm --frames 1M --runs 1 --csv \
		--policy mine.c --files -- sh -c '{ cat input -; echo "$WORD"; } >seen' >results
	expect_eq "$(<seen)" "file"$'\n'"pipe"$'\n'"it's \$(here)"
	expect_match "$(<results)" '^mine.c,256,.*,ok,'
}

run_tests
