#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What record and replay do before they need the module, and traces from real tools.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

references()
{
	pagelab sim "$@" --frames 4 --policy fifo --json | grep -oP '"references": *\K[0-9]+'
}

test_usage_errors_name_what_is_missing()
{
	expect_error '-o FILE' pagelab record -- true
	expect_error 'name a program' pagelab record -o trace
	expect_error '--frames' pagelab replay "1 2 3"
	expect_error "string:1: 'x!y'" pagelab replay '1 2 x!y' --frames 3
}

test_an_absent_module_is_named()
{
	[ ! -d /sys/module/pagelab ] || skip "the module is loaded"
	expect_error 'module' pagelab replay "1 2 3" --frames 3
	expect_error 'module' pagelab record -o trace -- true
	[ ! -e trace ] || fail "an empty trace was left"
}

test_valgrind_output_is_read_whole()
{
	valgrind --tool=lackey --trace-mem=yes printf 'one\ntwo' >trace 2>&1
	expect_eq "$(references trace)" "$(grep -cE '(I | [LSM]) [0-9a-f]{8,},[0-9]+$' trace)"
}

test_long_traces_through_every_layer()
{
	seq 300000 | sed 's/$/\r/' | iconv -t UTF-16 >trace
	expect_eq "$(gzip -1 <trace | references -)" 300000
	expect_eq "$(zstd <trace | references -)" 300000
	expect_eq "$(xz -0 <trace | references -)" 300000
	expect_eq "$(bzip2 -1 <trace | references -)" 300000
	expect_eq "$(zstd --long=31 <trace | references -)" 300000
	expect_eq "$({ gzip -1 <trace; head -c 300000 /dev/zero; } | references -)" 300000
	tar -cf trace.tar trace
	expect_error 'tar -xOf' references trace.tar
	zstd -q trace
	truncate -s -5 trace.zst
	expect_error 'trace.zst: the zstd data is truncated' pagelab sim trace.zst --frames 4
}

# lru EXPECTED TEXT [OPTION]...: references, faults and writebacks in two frames.
lru()
{
	printf '%b' "$2" >trace
	pagelab sim trace "${@:3}" --frames 2 --policy lru --csv >out
	expect_eq "$(awk -F, 'NR == 2 { print $7 "/" $3 "/" $5 }' out)" "$1" "$2"
}

test_writes_reach_the_counts()
{
	lru 3/3/1 'page,mode\n1,W\n2,R\n3,R\n'
	lru 3/3/1 '0x401000: W 0x7ffe00001000\n0x401004: R 0x602000\n0x401008: R 0x603000\n#eof\n'
	lru 6/3/1 '1 10b2c0\n2 400a10\n0 7ffe1000\n2 400a14\n0 7ffe1008\n2 400a18\n'
	lru 3/3/1 'Format:\n0x7ffe00001000:  8, w\n0x401a10:  3, mov\n0x602000:  4, r\n'
}

test_sizes_disks_and_processes_reach_the_counts()
{
	lru 7/7/0 'op,offset,size\nR,0,16384\nR,4096,8192\nR,0,4096\n'
	lru 4/3/1 '1,web,0,Write,0,8192,5\n2,web,0,Read,8192,4096,5\n3,web,0,Read,4096,4096,5\n'
	lru 2/2/0 'IOType,LUN,Offset,Size\nR,0,8192,4096\nR,1,8192,4096\n'
	lru 3/2/0 'pid,virtual_address\n1,0x1000\n2,0x1000\n1,0x1000\n' --column virtual_address
	lru 2/2/0 'pid,address\n1,0x7ffe00001000\n1,0xffffffff81000000\n'
}

test_small_files_are_not_guessed_wrong()
{
	lru 3/1/0 'W 0x601000 8\nR 0x601008 8\nR 0x601010 8\n'
	lru 4/2/0 'time page\n1 5\n2 6\n3 5\n4 6\n'
	lru 5/2/0 '0004000 W\n0004010 R\n0007000 R\n0007020 R\n0004008 R\n'
	lru 6/6/0 'References: 4 5 6\n4 5 7\n'
	lru 6/2/0 "$(printf '%s\\0\\0\\0\\0\\0\\0\\0' d e d e d e)"
	lru 3/2/0 ' L 30,1\n M 40,1\n S 38,1\n' --page-size 16
	lru 3/2/0 'time,key\n1,red\n2,green\n3,red\n'
	lru 4/2/0 '120 180 250 130' --page-size 100
}

# readings COUNT TEXT: it is refused with so many readings, and each finds the pages that it shows.
readings()
{
	local options pages found count=0

	printf '%b' "$2" >trace
	! pagelab sim --describe trace >out 2>refusal || fail "was read: $2"
	while IFS=/ read -r options pages; do
		# shellcheck disable=SC2086 # the options are several words
		pagelab sim --describe trace $options >out || fail "$options fails on $2"
		found=$(grep -E '^ +[0-9]+  ' out | sed -E 's/.*  +//' | xargs)
		expect_match "$found" "^${pages% ...}"
		count=$((count + 1))
	done < <(sed -nE 's|^    (--.*[^ ])  +|\1/|p' refusal)
	expect_eq "$count" "$1" "$(<refusal)"
}

test_every_reading_that_is_offered_works()
{
	readings 4 '1 5 R\n2 6 W\n1 5 R\n'
	readings 3 '7 0x1000 R\n9 0x1000 W\n7 0x1000 R\n'
	readings 4 '0.5,42,W,0002ffc,8\n0.6,43,R,0002000,8\n'
	readings 5 '2 8192000\n5 8196096\n1 8192064\n'
	readings 3 '0x401000 0x7000\n0x401004 0x6000\n0x401008 0x6000\n'
	readings 2 'when,where\n5,40\n6,41\n'
}

# advised TEXT: there is an error or a note, and each option that it says to give makes TEXT readable.
advised()
{
	local option

	printf '%b' "$1" >trace
	pagelab sim --describe trace >out 2>said || true
	grep -oP '(give|or) \K--[a-z-]+ (none|text|key|perf|[0-9]+)' said >options || fail "no advice: $1"
	while read -r option; do
		# shellcheck disable=SC2086 # an option and its value
		pagelab sim --describe trace $option >out || fail "$option fails on $1"
	done <options
}

test_every_option_that_is_advised_works()
{
	advised 'hello\nworld\n'
	advised '1\n2\n3a\n4\n'
	advised '998\n999\n1,000\n1,001\n'
	advised 'user:1\nuser:2\n'
	advised '1:\t5\n2:\t6\n3:\t5\n'
	advised '0001 0000\n0010 1111\n'
	advised '(1, 5), (2, 5)'
	advised '0120130\n'
	advised '00001000\n00011000\n'
	advised 'page,op\n5,lesen\n'
	advised 'offset,size\n0,big\n'
	advised 'lbn,size\n40,8192\n'
	advised 'file,task,mode,page\na,b,W,1\n'
	advised 'pid,lba\n1,5\n2,5\n'
	advised 'a 77 12.000000: page-faults:      55aa00001000\n'
	advised 'a 7 1.000001: page-faults: 602000\na 8 1.000002: page-faults: 602000\n'
}

test_naming_perfs_format_does_not_hide_a_missing_data_address()
{
	echo 'a 77 12.000000: page-faults:      55aa00001000' >trace
	expect_match "$(pagelab sim --describe trace --format perf 2>&1)" "not the instructions'"
}

test_describe_shows_the_lines_and_the_totals()
{
	printf 'op,offset,size\nR,0,16384\n# a remark\nW,4096,8192\n' >trace
	pagelab sim --describe trace >out
	expect_match "$(<out)" "^columns: 1 .'op'. operation, 2 .'offset'. address, 3 .'size'. size$"
	expect_match "$(<out)" '^ *4 +W,4096,8192 +1w 2w$'
	expect_eq "$(pagelab sim --describe trace --csv | tail -n 1)" csv,6,4,2,4,1,0,0

	{ printf '7 0\nW 1 |\n'; seq 5000; } >trace
	pagelab sim --describe trace >out
	expect_match "$(<out)" '^ *2 +W 1 \| +1w \|$'
	expect_match "$(<out)" '^text +5003 +5002 +1 +5001 +1 +1 +0$'
}

test_describe_shows_what_came_before_an_error()
{
	printf 'key,op\n\033[2Jred,W\nblue,?\n' >trace
	expect_error "trace:3: '.' is not R, W" pagelab sim --describe trace
	pagelab sim --describe trace >out || true
	expect_match "$(<out)" ' \?\[2Jredw$'
	! grep -q $'\033' out || fail "an escape reached the terminal"
}

test_many_keys_stay_apart()
{
	{ echo key; seq -f 'user%.0f' 50000; seq -f 'user%.0f' 50000; } >trace
	pagelab sim trace --frames 50000 --policy fifo --csv >out
	expect_match "$(<out)" '^fifo,50000,50000,.*,100000$'
}

test_a_request_is_divided_anew_for_each_page_size()
{
	printf 'offset,size\n0,16384\n16384,1\n' |
		pagelab curve - --by-page-size --page-sizes 4K,16K --policy lru --csv >out
	expect_eq "$(cut -d, -f3 out | xargs)" "pages 5 2"
}

run_tests
