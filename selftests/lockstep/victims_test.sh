#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The module and the simulator evict the same page from the same frame at the
# same reference, and agree on whether it was modified.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

# same_victims OPTION...: on the file "string".
same_victims()
{
	local simulated real

	simulated=$(pagelab sim string --victims --csv "$@" 2>notes) || fail "$(<notes)"
	real=$(pagelab replay string --victims --csv "$@" 2>notes) || fail "$(<notes)"
	[ ${#simulated} -gt 2000 ] || fail "too few victims to tell: $*"
	[ "$simulated" = "$real" ] && return

	echo "they differ with $* (< sim, > module):"
	diff <(echo "$simulated") <(echo "$real") | head -n 8
	return 1
}

every_policy_has_same_victims()
{
	local policy policies differ=0

	mapfile -t policies <"$DEBUGFS/policies"
	[ ${#policies[@]} -ge 11 ] || fail "only ${#policies[@]} policies"
	for policy in "${policies[@]%%[[:space:]]*}"; do
		same_victims --policy "$policy" "$@" || differ=1
	done
	return $differ
}

test_every_policy_from_sampled_bits()
{
	"$HERE/string" 3000 120 1 1 >string
	every_policy_has_same_victims --frames 40 --tick 25
}

test_every_policy_from_every_reference()
{
	"$HERE/string" 1500 60 1 2 >string
	every_policy_has_same_victims --frames 17 --exact --tick 40
}

test_parameters_reach_the_module()
{
	"$HERE/string" 1000 60 1 3 >string
	same_victims --frames 16 --tick 10 --policy random:seed=7
	same_victims --frames 16 --tick 10 --policy wsclock:tau=2
}

test_prefetchers_save_as_many_faults()
{
	local prefetcher

	{ seq -f %gw 600; seq 1 3 600; seq 600; seq 600; seq 600 -1 1; } >string
	for prefetcher in sequential stride markov; do
		set -- string --frames 256 --policy fifo --tick 500 --json --set readahead=8 \
			--set prefetcher=$prefetcher
		# A page that is still being read cannot go in the module, so a few faults differ.
		{ pagelab replay "$@"; pagelab sim "$@"; } >both
		jq -se 'map(.[0]) | .[1].prefetched > 100 and
			(.[0].faults - .[1].faults | fabs) <= .[1].prefetched / 20' both || fail "$(<both)"
	done
}

test_origins_and_neighbours_reach_a_policy()
{
	local policy=$ROOT/selftests/host/policies/samples/by_origin.c

	pagelab record -o string --set window=4 --set tick_ms=0 -- \
		pagelab-workload uniform --pages 60 --refs 600
	defer pagelab plugin unload by-origin
	# A recording's pages are renumbered for the replay, and so have other neighbours.
	same_victims --frames 30 --tick 25 --policy "$policy:neighbours=0"
	"$HERE/string" 1000 60 1 6 >string
	same_victims --frames 30 --tick 25 --policy "$policy"
}

test_on_a_disk()
{
	"$HERE/string" 1000 60 1 4 >string
	mkswap -q /dev/vdb
	pagelab sim string --frames 16 --tick 10 --policy wsclock --victims >simulated
	pagelab replay string --frames 16 --tick 10 --policy wsclock --victims \
		--backing /dev/vdb | cmp - simulated
}

test_several_processes_in_every_scope()
{
	local scope

	"$HERE/string" 1500 30 3 5 >string
	for scope in global local pff; do
		same_victims --frames 30 --tick 25 --policy clock --scope $scope
	done
}

run_tests
