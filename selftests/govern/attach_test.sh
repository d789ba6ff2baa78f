#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# pagelab attach.

# shellcheck source=selftests/govern/common.sh
. "$(dirname "$0")/common.sh"

redis()
{
	redis-cli -s "$TMP/socket" "$@"
}

redis_is_up()
{
	redis ping &>/dev/null
}

# A server with 12M of data in $CGROUP, and a client that keeps reading it.
start_redis()
{
	in_cgroup redis-server --port 0 --unixsocket "$TMP/socket" --save '' \
		--enable-debug-command yes >/dev/null &
	await redis-server redis_is_up
	redis debug populate 4000 key 3000 >/dev/null
	redis eval 'for i = 0, 3999 do redis.call("setrange", "key:" .. i, 2000, i) end' 0 >/dev/null
	redis -r -1 eval 'for i = 1, 50 do redis.call("get", redis.call("randomkey")) end' 0 &>/dev/null &
	defer end_process $!
}

data_digest()
{
	redis eval 'local sum = 0
		for i = 0, 3999 do
			local value = redis.call("get", "key:" .. i)
			assert(#value == 3000 and value:match("^value:(%d+)") == tostring(i))
			sum = sum + tonumber(value:match("%d+", 2000))
		end
		return sum' 0
}

settings()
{
	cat /proc/sys/vm/page-cluster "$CGROUP"/memory.{high,max}
}

settings_are()
{
	[ "$(settings)" = "$1" ]
}

test_redis_under_load_is_attached_switched_detached_and_abandoned()
{
	local before policy

	swap_on
	new_cgroup redis
	echo 200M >"$CGROUP/memory.max"
	start_redis
	before=$(settings)

	govern attach --cgroup "$CGROUP" --frames 10M
	await "the limit" grep -qx $((10 << 20)) "$CGROUP/memory.high"
	expect_eq "$(<"$CGROUP/memory.max")" $((200 << 20)) "its own limit"
	for policy in adaptive fifo; do
		arena_set "$GOV" policy $policy
		grows page_ins 300
	done
	detach
	expect_eq "$(settings)" "$before"
	expect_eq "$(data_digest)" $((3999 * 4000 / 2))

	govern attach --cgroup redis --frames 10M --policy aging
	grows page_ins 300
	kill -KILL $PAGELAB
	await "the settings" settings_are "$before"
	expect_eq "$(data_digest)" $((3999 * 4000 / 2))
}

# kb_of PID FIELD: from the page tables, since the counters in "status" can lag.
kb_of()
{
	awk -v field="$2:" '$1 == field { print $2 }' "/proc/$1/smaps_rollup"
}

# holds PID RELATION MEGABYTES
holds()
{
	test "$(kb_of "$1" Anonymous)" "$2" $(($3 << 10))
}

# finish PID: it checks all of its memory once more.
finish()
{
	kill "$1"
	wait "$1"
}

test_a_process_is_governed_where_it_is_and_its_neighbour_is_not()
{
	local pid neighbour

	swap_on
	new_cgroup shared
	in_cgroup "$SUBJECT" $((12 * M)) 0 1 mmap >/dev/null &
	pid=$!
	in_cgroup "$SUBJECT" $((2 * M)) 1 2 mmap hold >/dev/null < <(sleep 600) &
	neighbour=$!
	defer pkill -x sleep
	await "its memory" holds $pid -ge 12

	govern attach --pid $pid --frames 4M
	await "the limit" holds $pid -le 4
	grows page_ins 200
	expect_eq "$(cat "$CGROUP"/memory.{high,max} | xargs)" "max max"
	expect_eq "$(kb_of $neighbour Swap)" 0
	finish $pid
	wait $PAGELAB
	expect_match "$(<summary)" 'clock in .* frames'
}

test_a_process_that_leaves_the_cgroup_is_left_alone()
{
	local pid swapped

	swap_on
	new_cgroup leaving
	govern attach --cgroup "$CGROUP" --frames 16M
	in_cgroup sleep 600 &
	in_cgroup "$SUBJECT" $((6 * M)) 0 3 mmap >/dev/null &
	pid=$!
	await "its frames" reaches resident $((6 * M))

	echo $pid >$CGROUPS/cgroup.procs
	arena_set "$GOV" free_high $((15 * M))
	arena_set "$GOV" free_low $((15 * M))
	grows ticks 5
	swapped=$(kb_of $pid Swap)
	finish $pid
	expect_eq "$swapped" 0 "KiB in swap"
}

test_a_huge_page_is_split_when_a_part_of_it_is_chosen()
{
	local pid

	swap_on
	new_cgroup huge
	in_cgroup "$SUBJECT" $((12 * M)) 0 4 huge >/dev/null &
	pid=$!
	await "its memory" holds $pid -ge 12
	grep -qE '^AnonHugePages: +[1-9]' /proc/$pid/smaps_rollup || skip "there are no huge pages"

	govern attach --cgroup "$CGROUP" --frames 64M
	await "a frame for each base page" reaches resident $((12 * M))
	arena_set "$GOV" frames 6M
	grows evictions $((6 * M))
	await "the limit" holds $pid -le 6
	finish $pid
	wait $PAGELAB
}

test_a_limit_that_would_kill_is_refused()
{
	local pid

	swap_on
	new_cgroup locked
	in_cgroup "$SUBJECT" $((32 * M)) 0 5 locked >/dev/null &
	pid=$!
	await "its memory" holds $pid -ge 32
	expect_error 'stays [0-9]+ pages over' pagelab attach --cgroup "$CGROUP" --frames 2M
	expect_eq "$(cat "$CGROUP"/memory.{high,max} | xargs)" "max max"
	finish $pid
}

test_bad_targets_are_refused()
{
	local attach=(pagelab attach --frames 8M)

	swap_on
	new_cgroup refusals
	expect_error 'either --cgroup or --pid' "${attach[@]}"
	expect_error 'with --frames' pagelab attach --pid 1
	expect_error 'no process 4000000' "${attach[@]}" --pid 4000000
	expect_error 'kernel thread' "${attach[@]}" --pid 2
	expect_error 'not a cgroup' "${attach[@]}" --cgroup /tmp
	expect_error 'not a cgroup v2 below the root' "${attach[@]}" --cgroup $CGROUPS
	(expect_error 'cannot govern itself' in_cgroup "${attach[@]}" --cgroup "$CGROUP")

	govern attach --cgroup "$CGROUP" --frames 8M
	expect_error 'governed already' "${attach[@]}" --cgroup "$CGROUP"
	detach
	mkdir "$CGROUP/child"
	defer rmdir "$CGROUP/child"
	expect_error 'no memory controller' "${attach[@]}" --cgroup "$CGROUP/child"
	echo 0 >"$CGROUP/memory.swap.max"
	expect_error 'may not swap' "${attach[@]}" --cgroup "$CGROUP"
}

test_a_round_of_the_torture()
{
	"$HERE/round.sh" 1 3
}

run_tests "$@"
