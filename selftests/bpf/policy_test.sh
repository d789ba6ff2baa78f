#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Policies in BPF that work.

# shellcheck source=selftests/bpf/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=selftests/govern/common.sh
. "$ROOT/selftests/govern/common.sh"

# same_victims BUILT_IN IN_BPF OPTION...: in the module, on the file "string".
same_victims()
{
	pagelab replay string --victims --policy "$1" "${@:3}" >built-in
	pagelab replay string --victims --policy "$OBJECTS/$2" "${@:3}" >in-bpf
	(($(wc -l <built-in) > 200)) || fail "too few victims to tell: $*"
	cmp built-in in-bpf
}

test_clock_and_s3fifo_choose_as_the_built_in_ones_do()
{
	load clock
	load s3fifo
	pagelab-workload zipf --pages 150 --refs 2000 --trace >string
	same_victims clock clock.bpf.o --frames 40 --tick 25
	same_victims s3fifo s3fifo.bpf.o --frames 40 --tick 25
	same_victims s3fifo:small=30:threshold=1 s3fifo.bpf.o:small=30:threshold=1 --frames 23 --exact
}

test_it_shows_in_debugfs_and_switches_live()
{
	load s3fifo
	expect_match "$(<"$DEBUGFS/policies")" '^bpf-s3fifo +a small FIFO'
	arena_mount live frames=40,policy=fifo,readahead=0
	pagelab-workload zipf --pages 120 --refs 600 --file "$ARENA/pages" >/dev/null
	arena_set live policy bpf-s3fifo
	expect_match "$(<"$DEBUGFS/live/policy_state")" '^list_0 40$'
	arena_set live params/small 50
	expect_error 'Invalid argument' arena_set live params/small 100
	arena_set live scope local
	work zipf
	expect_match "$(<"$DEBUGFS/live/policy")" '\[bpf-s3fifo\]'
	expect_eq "$(arena_stat live policy_failures)" 0
	expect_error 'in use' rmmod pagelab
}

# Pages 0 and 10 have no left neighbour, so list 1 is 3 2 1.  Page 2 is written, and goes.
test_lists_neighbours_and_writes()
{
	load lists
	expect_eq "$(pagelab replay "0 1 2w 3 10 20" --frames 5 --victims --csv \
		--policy "$OBJECTS/lists.bpf.o")" $'ref,page,frame,dirty\n6,2,2,0'
	arena_mount origin policy=bpf-lists,fixed_origin=ff:0
	echo text >"$ARENA/file"
	expect_match "$(<"$DEBUGFS/origin/frame_table")" ' 0:255( |$)'
}

test_run_check_and_attach_take_its_file()
{
	local source=$ROOT/examples/clock.bpf.c pid

	defer unload bpf-clock
	pagelab run --frames 200 --policy "$source" -- \
		pagelab-workload zipf --pages 300 --refs 1000 --verify 2>summary
	expect_match "$(<summary)" '^pagelab run: bpf-clock in 200 frames'
	expect_eq "$(pagelab check "$OBJECTS/clock.bpf.o" --csv | grep -c ',ok,')" 7

	mkswap -q /dev/vdb
	pagelab-workload loop --pages 16M --refs 1000000000000 --verify >/dev/null &
	pid=$!
	defer kill $pid
	govern attach --pid $pid --frames 8M --backing /dev/vdb --policy "$OBJECTS/clock.bpf.o"
	grows evictions 100
	detach
	expect_match "$(<summary)" 'bpf-clock in 2048 frames'
	expect_match "$(<summary)" ' [1-9][0-9]* evictions'
}

test_the_manuals_first_policy_does_what_is_said_of_it()
{
	defer unload mine
	pagelab-workload loop --pages 300 --refs 2000 --trace >string
	pagelab replay string --frames 200 --json --policy "$OBJECTS/manual.bpf.o,clock" |
		jq -e '.[0].page_ins < .[1].page_ins / 2'
}

test_a_database_that_marks_its_scans_reads_less()
{
	defer unload hints
	modprobe brd rd_nr=1 rd_size=65536
	defer rmmod brd
	mkswap -q /dev/ram0
	pagelab compare --frames 66% --runs 1 --json --backing /dev/ram0 \
		--policy "$OBJECTS/hints.bpf.o,clock" -- "$HERE/hints_db" >results
	note "pages read with hints and under clock: $(jq -c '[.results[].pages_read]' results)"
	jq -e '.results | all(.result == "ok") and .[0].pages_read < 0.7 * .[1].pages_read' results
}

# A guest of another architecture has no objects, and its tools no libbpf.
explains_what_is_missing()
{
	local object=$OBJECTS/clock.bpf.o

	[ -e "$object" ] || { object=empty.bpf.o; : >$object; }
	expect_error 'need Linux 6.11|need a kernel with CONFIG_DEBUG_INFO_BTF|without libbpf' \
		pagelab plugin load "$object"
}

if kernel_takes_bpf && [ -d "$OBJECTS" ]; then
	run_tests
else
	run_tests explains_what_is_missing
fi
