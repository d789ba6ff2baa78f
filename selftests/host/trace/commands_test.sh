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
	zstd -q trace
	truncate -s -5 trace.zst
	expect_error 'trace.zst: the zstd data is truncated' pagelab sim trace.zst --frames 4
}

run_tests
