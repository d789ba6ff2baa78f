#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab report on saved comparisons: what it opens, what it merges and what it refuses.
# shellcheck disable=SC2016 source=selftests/host/results/common.sh
. "$(dirname "$0")/common.sh"

# not_merged REGEX FILTER: with the comparison that FILTER makes on another kernel.
not_merged()
{
	saved >a
	saved "kernel(\"6.1\") | $2" >b
	expect_error "a and b were measured under different conditions: $1" pagelab report a b
}

# shard INDEX COUNT [FILTER]: into the file sINDEX.
shard()
{
	saved ".shard = { index: $1, count: $2 } |
		.results[] |= (.cell = $1 - 1 | .frames += $1) | ${3:-.}" >"s$1"
}

test_version_1_opens_whole()
{
	local old=$SAMPLES/compare-v1.json
	local figures='walk(if type == "number" then . * 1e5 | round else . end)'

	pagelab report --json --report out "$old" >new
	jq -e --slurpfile old "$old" "def within(\$new): if type == \"object\" or type == \"array\"
		then length <= (\$new | length) and
			(. as \$all | all(keys[]; . as \$k | \$all[\$k] | within(\$new[\$k])))
		else . == \$new end;
		($figures) as \$new | \$old[0] | $figures | within(\$new)" new
	expect_match "$(pagelab report --csv "$old")" '^clock,512,0,505,352,352,0.0,0.90,868,0.561,'
	expect_eq "$(grep -c '<svg' out/index.html)" 1 figures
}

test_what_is_written_reads_back_the_same()
{
	saved '.exit_status = 2' >a
	saved 'kernel("6.1")' >b
	pagelab report --json a b >once
	pagelab report --json once | cmp - once
}

test_kernels_go_side_by_side()
{
	saved 'kernel("6.1")' >a
	saved '.results[1] = row("stock-lru"; [1960, 2000, 2040])' >b
	expect_report '.warnings == [] and
		(.results | map([.kernel, .vs_stock, .vs_kernel, .kernel_verdict])) ==
		[["6.1", 0.5, 1, "base"], ["6.1", 1, 1, "base"],
		 ["6.12", 0.25, 1, "tie"], ["6.12", 1, 2, "more"]]' a b
	expect_match "$(pagelab report --report out a b)" '^stock-lru +1000 +6\.12 .* 2\.00 .* more '
	expect_match "$(<out/index.html)" 'stock-lru on 6\.12'
}

test_two_builds_of_one_release_are_two_kernels()
{
	saved '.conditions.build = "#1"' >a
	saved '.conditions.build = "#2"' >b
	expect_report '.results | map(.kernel) | unique == ["6.12", "6.12#2"]' a b
}

test_policies_sizes_and_runs_add_up()
{
	saved >a
	saved '.results = [row("clock"; 500; [900]), row("aging"; [750]),
		row("stock-lru"; [990, 1010])]' >b
	expect_report '.results | map([.policy, .frames, (.runs | length), .vs_stock]) ==
		[["clock", 1000, 3, 0.5], ["stock-lru", 1000, 5, 1], ["aging", 1000, 1, 0.75],
		 ["clock", 500, 1, null]]' a b
}

test_a_run_is_never_counted_twice()
{
	saved | tee a >b
	expect_error "clock in 1000 frames is repeated, in a and b" pagelab report a b
}

test_other_conditions_are_refused()
{
	not_merged "the program is 'prog' in one and 'prog -x'" '.program += ["-x"]'
	not_merged "--memory is 'heap' in one and 'all'" '.memory = "all"'
	not_merged "the size of the input" '.input_bytes = 5'
	not_merged "the input's CRC" '.input_crc32 = 5'
	not_merged "the page size" '.page_size = 16384'
	not_merged "readahead" '.conditions.readahead = "7 in arenas"'
	not_merged "--set" '.conditions.arenas = "tick_ms=5"'
	not_merged "the machine" '.conditions.machine = "8 x CPU, 2G of RAM"'
	not_merged "emulation" '.emulated = false'
	not_merged "the version" '.conditions.kernel = "Linux 6.1, pagelab 9.9, today"'
	expect_error "one is from compare and one from sim" pagelab report a "$SAMPLES/sim-v1.json"
}

test_merging_goes_by_fields_and_not_by_sentences()
{
	saved | pagelab report --json - | jq '.conditions[] = "reworded"' >a
	saved 'kernel("6.1")' >b
	expect_report '.warnings == [] and (.results | map(.kernel) | unique) == ["6.1", "6.12"]' a b
	jq '.setup.cpu = "other"' a >c
	expect_error "the machine's CPU is 'other' in one and 'CPU'" pagelab report c b
}

# One sample is from the release before "setup", and the other was measured with it.
test_a_released_file_merges_with_a_newer_one()
{
	expect_report '.setup == .other_batches[0].setup and .setup.settings == "tick_ms=50" and
		(.results | map([.policy, .frames, (.runs | length)])) ==
		[["fifo", 640, 2], ["stock-lru", 640, 2], ["stock-lru", 700, 1]]' \
		"$SAMPLES/compare-all.json" "$SAMPLES/compare-setup.json"
}

test_a_released_files_sentences_become_fields()
{
	expect_report '.setup == { release: "6.12.121+deb12-amd64", pagelab: "0.1.0", cpus: "2",
		cpu: "QEMU Virtual CPU version 2.5+", disk: "/dev/vdb", readahead: "varied",
		page_cluster: "varied" }' "$SAMPLES/compare-v1.json"
}

test_shards_are_joined_in_order()
{
	shard 1 3
	shard 2 3 '.conditions.machine = "4 x CPU, 2G of RAM"'
	shard 3 3 '.results = [] | .conditions = {}'
	expect_report '.shard == null and (.results | map([.frames, (.warnings | length)])) ==
		[[1001, 0], [1001, 0], [1002, 1], [1002, 1]]' s3 s2 s1
}

test_a_bad_shard_is_named()
{
	shard 1 2
	expect_error "shard 2/2 is missing" pagelab report s1
	shard 2 2 '.interrupted = true'
	expect_error "s2 is incomplete: shard 2/2 was interrupted" pagelab report s1 s2
	shard 2 2 'kernel("6.1")'
	expect_error "different conditions: the kernel" pagelab report s1 s2
	shard 2 2 '.command += ["x"]'
	expect_error "s2 is shard 2/2 of a different command" pagelab report s1 s2
}

test_an_empty_shard_of_compare_runs_nothing()
{
	pagelab compare --vm --frames 1M --shard 2/2 --json -- touch ran >s2
	jq -e '.shard == { index: 2, count: 2, rows: 0 } and .results == []' s2
	[ ! -e ran ] || fail "the program ran"
}

test_bad_files_are_named_and_nothing_is_written()
{
	local change

	echo '{"a": 1}' >other
	expect_error "other holds no results" pagelab report other
	echo 'policy,frames' >csv
	expect_error "csv:1: not JSON" pagelab report csv
	expect_error "absent: No such file" pagelab report absent
	saved '.version = 2' >in
	expect_error "in has version 2" pagelab report in
	for change in 'del(.results)' '.results[0] = 7' '.results[0].runs = []' '.program = []' \
		'.results[0].runs[0].pages_read = -1' '.results[0].runs[0].result = "fine"' \
		'.results[0].runs[0].batch = 1' '.conditions.kernel = 6' '.heat_map = [[1], []]' \
		'.shard = { index: 3, count: 2 }'; do
		saved "$change" >in
		expect_error "^pagelab report: in" pagelab report --report out in
	done
	[ ! -e out ] || fail "a report was started"
}

test_the_report_names_the_command_and_its_input_as_text()
{
	local text='<script>`touch pwned`</script>'

	saved ".program += [\"$text\"] | .command += [\"$text\"] | .results[0].policy = \"$text\" |
		.input_file = \"/my file\" | .input_bytes = 9 | .input_text = \"select 1;$text\" |
		.notice = \"$text\\u001b\" | .conditions[\"$text\"] = \"$text\"" >in
	pagelab report --report out in >table
	expect_match "$(<table)" "^command +pagelab compare -- prog '$text' <'/my file'$"
	expect_match "$(<out/index.html)" '^select 1;&#60;script'
	! grep -E "<script|$(printf '\033')" out/index.html || fail "markup in the page"
	! grep "$(printf '\033')" table || fail "an escape in the table"
	[ ! -e pwned ] || fail "the text was run"
}

run_tests
