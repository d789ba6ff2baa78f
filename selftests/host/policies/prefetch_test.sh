#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Prefetchers, and what a policy can know of a fault, in the simulator.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

# after_storing PREFETCHER READAHEAD <PAGES: "page-ins prefetched used", once 1000 are stored.
after_storing()
{
	{ seq -f %gw 0 999; seq 2000 2127; cat; } | pagelab sim - --format text --frames 128 --policy fifo \
		--json --set "readahead=$2" --set "prefetcher=$1" 2>/dev/null |
		jq -r '.[0] | "\(.faults - 1128) \(.prefetched // 0) \(.prefetch_used // 0)"'
}

scattered()
{
	awk 'BEGIN { for (i = 0; i < 400; i++) print (i * i * 7 + i * 3) % 997 }' | awk '!seen[$0]++'
}

test_sequential_follows_a_sweep_from_its_second_page()
{
	expect_eq "$(seq 100 999 | after_storing sequential 16)" "2 898 898"
	expect_eq "$(seq 1 3 999 | after_storing sequential 16)" "333 0 0"
}

# The first step is from page 0, and the third that is alike makes a majority of 4.
test_stride_follows_any_step_in_either_direction()
{
	expect_eq "$(seq 100 3 999 | after_storing stride 16)" "4 296 296"
	expect_eq "$(seq 999 -7 0 | after_storing stride 16)" "4 139 139"
	expect_eq "$(scattered | after_storing stride 16)" "$(scattered | wc -l) 0 0"
}

test_stride_outlasts_strays()
{
	local faults

	read -r faults _ < <(seq 100 2 898 | awk '1; NR % 10 == 0 { print 1 + 2 * (NR / 10) }' |
		after_storing stride 16)
	((faults <= 4 + 40 + 4)) || fail "$faults page-ins, of which only 40 are strays"
}

test_markov_learns_an_order_in_one_pass()
{
	local pages faults prefetched used

	pages=$(scattered | wc -l)
	expect_eq "$(scattered | after_storing markov 16)" "$pages 0 0"
	read -r faults prefetched used < <({ scattered; scattered; } | after_storing markov 16)
	note "of $pages pages, $used were foreseen"
	expect_eq $((faults + used)) $((2 * pages))
	((used > pages * 3 / 4 && prefetched <= used + 16)) || fail "$used of $prefetched were used"
}

# Pages 0, 5, 10 ... fault.  After the last, 95, four more are read, of which one is used.
test_a_prefetcher_of_ones_own()
{
	expect_eq "$(seq 0 96 | after_storing "$ROOT/examples/next_pages.c" 4)" "20 80 77"
}

test_accuracy_is_shown_and_saved()
{
	{ seq -f %gw 300; seq 300; } >trace
	pagelab sim trace --frames 64 --policy fifo --set readahead=8 --csv --report out >shown
	expect_match "$(<shown)" ',prefetched,prefetch_used,accuracy$'
	expect_match "$(<shown)" ',298,298,1.000$'
	pagelab report --csv out/results.json | cmp - shown
	expect_match "$(<out/index.html)" '<th>Accuracy'
}

test_mistakes_are_named()
{
	local sim=(pagelab sim "1 2 3" --frames 2)

	expect_error 'needs --set readahead' "${sim[@]}" --set prefetcher=stride
	expect_error 'there are: markov sequential stride' "${sim[@]}" --set prefetcher=clock
	expect_error 'is a prefetcher' "${sim[@]}" --policy "$ROOT/examples/next_pages.c"
	expect_error 'is not a prefetcher' "${sim[@]}" --set "prefetcher=$ROOT/examples/gclock.c"
	expect_error 'needs --set readahead' pagelab compare --vary prefetcher=stride,markov -- true
	expect_error 'only the module runs' "${sim[@]}" --policy "$ROOT/examples/clock.bpf.c"
}

# Page 2 comes between its neighbours, so it goes before page 1.
test_a_policy_can_find_a_pages_neighbours()
{
	expect_eq "$(pagelab sim "1 3 2 9 8" --frames 3 --victims --csv \
		--policy "$ROOT/selftests/host/policies/samples/by_origin.c" | cut -d, -f2 | xargs)" "page 2 1"
}

run_tests
