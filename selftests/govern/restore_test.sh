#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What run and attach change on the machine is put back, however they end.
# shellcheck disable=SC2016

# shellcheck source=selftests/govern/watch.sh
. "$(dirname "$0")/watch.sh"

CLUSTER=/proc/sys/vm/page-cluster

state()
{
	cat $CLUSTER /proc/swaps "$CGROUP"/memory.{high,max}
	echo $CGROUPS/*/ /run/pagelab-journal/*
}

state_is_back()
{
	[ "$(state)" = "$BEFORE" ]
}

prepare()
{
	change $CLUSTER 3
	mkswap -q /dev/vdb
	new_cgroup service
	BEFORE=$(state)
}

attach_with_swap()
{
	attach_to --cgroup service --frames 8M --backing /dev/vdb
	expect_eq "$(cat $CLUSTER "$CGROUP/memory.high" | xargs)" "0 $((8 << 20))"
}

has_ended()
{
	! grep -qs '^State:.[^Z]' "/proc/$1/status"
}

kill_with_restorer()
{
	local restorer

	await "the restorer" pgrep -P "$PAGELAB" -x restore-knobs >restorer
	restorer=$(<restorer)
	kill -KILL "$restorer"
	await "its end" has_ended "$restorer"
	kill -KILL "$PAGELAB"
	ends_with 137 "$PAGELAB"
}

test_killing_every_pagelab_spares_the_restorer()
{
	prepare
	attach_with_swap
	expect_eq "$(pidof pagelab)" "$PAGELAB" "what pidof finds"
	expect_eq "$(pgrep -P "$PAGELAB" -f pagelab || true)" "" "what pgrep finds besides"
	kill -KILL "$PAGELAB"
	await "the old state" state_is_back
}

test_killing_its_cgroup_spares_the_restorer()
{
	local unit

	new_cgroup unit
	unit=$CGROUP
	prepare
	CGROUP=$unit in_cgroup pagelab attach --cgroup service --frames 8M --backing /dev/vdb &
	await "the limit" reads "$CGROUP/memory.high" $((8 << 20))
	put "$unit/cgroup.kill" 1
	await "the old state" state_is_back
}

test_restore_recovers_when_the_restorer_died_too()
{
	prepare
	attach_with_swap
	expect_match "$(pagelab restore 2>&1)" "still in use: $CLUSTER"
	reads $CLUSTER 0
	kill_with_restorer
	reads $CLUSTER 0
	expect_match "$(pagelab restore 2>&1)" "released: $CGROUP/memory.high"
	expect_eq "$(state)" "$BEFORE"
	expect_eq "$(pagelab restore 2>&1)" ""
	expect_error 'needs root' setpriv --reuid 65534 pagelab restore
}

test_the_next_pagelab_recovers_too()
{
	prepare
	attach_with_swap
	kill_with_restorer
	expect_eq "$(pagelab run -q --memory all --backing /dev/vdb -- cat "$CGROUP/memory.high")" max
	expect_eq "$(state)" "$BEFORE"
}

test_instances_share_settings_and_swap_until_the_last_has_ended()
{
	local first

	new_cgroup second
	prepare
	attach_with_swap
	first=$PAGELAB
	attach_to --cgroup second --frames 8M
	expect_error 'another pagelab is governing' pagelab compare --memory all -- true
	kill -INT "$first"
	ends_with 0 "$first"
	reads "$CGROUP/memory.high" max
	reads $CLUSTER 0
	expect_match "$(</proc/swaps)" ^/dev/vdb
	detach
	expect_eq "$(state)" "$BEFORE"
}

test_what_someone_changed_meanwhile_stays()
{
	prepare
	attach_with_swap
	put $CLUSTER 5
	put "$CGROUP/memory.max" 96M
	put "$CGROUP/memory.high" 64M
	says 'someone has changed memory.high'
	reads "$CGROUP/memory.high" $((64 << 20))
	arena_set "$GOV" frames 4M
	await "the new limit" reads "$CGROUP/memory.high" $((4 << 20))
	detach
	expect_eq "$(cat $CLUSTER "$CGROUP"/memory.{high,max} | xargs)" "5 $((64 << 20)) $((96 << 20))"
}

test_what_a_program_leaves_running_keeps_its_cgroup_and_swap()
{
	prepare
	pagelab run -q --memory all --backing /dev/vdb -- sh -c '
		own=/sys/fs/cgroup$(cut -d: -f3 /proc/self/cgroup)
		mkdir $own/inner
		sleep 600 & echo $! >left'
	reads $CLUSTER 3
	expect_match "$(</proc/swaps)" ^/dev/vdb
	kill "$(<left)"
	await "the old state" state_is_back
}

run_tests "$@"
