#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# pagelab top, on arenas that are ticked by hand.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

BY_HAND=tick_ms=0,free_high=0,readahead=0

# fill FILE PAGES: from this shell, so that the owner stays alive.
fill()
{
	printf '%*s' $(($2 * 4096)) '' >"$ARENA/$1"
}

test_batch_shows_the_arena_its_process_and_the_map()
{
	arena_mount one frames=10,policy=clock,$BY_HAND
	fill old 4
	arena_set one tick 1
	arena_set one tick 1
	fill new 3
	pagelab top --delay 0.01 one >out

	expect_match "$(<out)" '^one +clock +10 +7 +4 +0 +0 +0$'
	expect_match "$(<out)" '^one: 40K in 4K pages, global scope, 7 dirty, 0 pinned$'
	expect_match "$(<out)" "^ *$BASHPID top_test.sh +running +7 +4 +- +0 +7\$"
	expect_match "$(<out)" '^>\*\*\*###___$'
}

test_rates_add_up_to_the_faults()
{
	local first top

	arena_mount '=a,"b' frames=4,$BY_HAND
	exec 3< <(exec pagelab top --csv --delay 0.3 --count 1000 "$ARENA")
	top=$!
	defer kill $top
	read -r _ <&3
	read -r first <&3
	expect_match "$first" '^[0-9.]+,"'\''=a,""b",[a-z]+,4,0,'

	fill file 100
	while read -r line <&3; do
		echo "$line"
		[[ $line != *,4,100,* ]] || break
	done >rows
	awk -F, -v last="${first%%,*}" '
		{ faults += $(NF - 3) * ($1 - last); last = $1 }
		END { exit !(faults > 98 && faults < 102) }' rows || fail "rates: $(<rows)"
}

test_key_switches_the_policy()
{
	arena_mount keys frames=8,policy=clock,$BY_HAND
	printf 'pf\nq' | TERM=xterm timeout 60 script -qec 'pagelab top keys' screen >/dev/null
	expect_match "$(<"$DEBUGFS/keys/policy")" '\[fifo\]'
	grep -qa 'keys now runs fifo' screen
}

test_unknown_arena_is_named()
{
	expect_error "absent" pagelab top --batch absent
}

run_tests
