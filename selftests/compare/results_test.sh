#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab compare: its figures are right and fair, and what goes wrong is a result.
# shellcheck disable=SC2016 source=selftests/compare/common.sh
. "$(dirname "$0")/common.sh"

# Under FIFO every reference of the loop reads its page.  In F frames opt misses about
# P - F times a pass.  The kernel reclaims in batches, so it may hold a few frames less.
test_both_sides_get_the_same_frames_and_opt_reads_least()
{
	compare --frames 1024 --policy fifo,stock-lru,stock-mglru,opt --files -- sh -c '
		exec pagelab-workload loop --pages 1280 --refs 2560 --writes 0 --file "$PAGELAB_DIR/f"'
	expect_results '.format == "pagelab-compare" and .version == 1 and .footprint == 1280 and
		(.results | .[0].pages_read == 2560 and .[0].pages_written == 1280 and
		.[3].pages_read >= 512 and .[3].pages_read <= 520 and
		(.[3].result | test("computed")) and
		(.[:3] | map(select(.complete)) | length > 1 and
			all(.resident > 900 and .resident < 1100 and .pages_read >= 512)))'
}

test_only_the_marked_part_is_measured()
{
	compare --frames 64 --policy fifo --files -- \
		pagelab-workload loop --pages 256 --refs 10 --writes 0 --dir {} --time
	expect_results '.results[0] | .pages_read == 10 and .pages_written == 10'
}

test_settings_vary_and_runs_interleave()
{
	compare --frames 1M --policy fifo --vary page_size=1,4 --set free_high=0 --runs 2 --files -- \
		pagelab-workload loop --pages 512 --refs 512 --writes 0 --dir {} 2>log
	expect_results '.results | map([.varied.page_size, .faults, .pages_read, (.runs | length)]) ==
		[["1", 512, 512, 2], ["4", 128, 512, 2]]'
	expect_eq "$(grep -o 'page_size=.' log | cut -d= -f2 | xargs)" "1 4 4 1"
}

test_runs_auto_stops_when_a_row_is_known_and_a_shard_has_its_own_sizes()
{
	compare --frames 16,64,32 --shard 2/2 --policy fifo --runs auto --files -- \
		pagelab-workload loop --pages 128 --refs 256 --writes 0 --dir {}
	expect_results '.shard.index == 2 and .warnings == [] and
		(.results | map([.frames, (.runs | length)])) == [[64, 3]]'
}

test_every_run_gets_the_same_input()
{
	seq 30000 >input
	compare --frames 4M --policy clock,stock-lru -- tee -a copies < <(cat input)
	for _ in unlimited clock stock-lru; do cat input; done | cmp - copies
	expect_results 'all(.results[]; .result == "ok") and .input_bytes == '"$(wc -c <input)"
}

# The first run is the one without a limit.
test_differing_output_status_and_time_out_are_results()
{
	echo 0 >count
	compare --frames 1M --policy fifo,clock,aging --timeout 6 --files -- sh -c '
		read -r n <count; echo $((n + 1)) >count
		case $n in 1) echo surprise ;; 2) exit 3 ;; 3) exec sleep 1000 ;; esac'
	expect_results '.results | map(.result) ==
		["output differs", "exit status differs", "timed out"]'
}

test_oom_kill_is_a_result()
{
	compare --frames 1M --policy stock-lru,clock --files -- sh -c '
		group=/sys/fs/cgroup/pagelab-compare
		[ ! -d $group ] || echo 0 >$group/memory.swap.max
		exec fallocate -l 8M "$PAGELAB_DIR/file"'
	expect_results '.results | map([.result, .complete]) == [["OOM kill", false], ["ok", true]]'
}

test_report_is_self_contained_and_keeps_text_as_text()
{
	local text='<script>alert("x")</script> & `touch pwned` $(touch pwned)'

	pagelab compare --backing $DISK --frames 64,96 --policy clock --runs 1 --csv --files \
		--report out/deep -- sh -c 'exec pagelab-workload loop --pages 128 --refs 256 \
		--dir "$PAGELAB_DIR"' "$text" >table
	expect_match "$(<table)" '^policy,frames,resident,faults,pages_read,'
	expect_eq "$(grep -c '<svg' out/deep/index.html)" 4 figures
	expect_match "$(<out/deep/index.html)" '&#60;script&#62;alert'
	grep -qF "$(uname -r)" out/deep/index.html
	! grep -E "<script|(src|href) *= *.(https?:|/)" out/deep/index.html || fail "not inert"
	[ ! -e pwned ] || fail "the text was run"
}

run_tests
