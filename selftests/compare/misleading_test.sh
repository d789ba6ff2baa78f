#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab compare notices what would make it unfair.  host/results shows that a warning
# reaches every output.
# shellcheck disable=SC2016 source=selftests/compare/common.sh
. "$(dirname "$0")/common.sh"

MISLEAD=$HERE/mislead

test_a_tiny_heap_gets_stock_neither_killed_nor_paying_for_the_globals()
{
	compare --frames 66% --policy stock-lru,stock-mglru -- "$MISLEAD" globals 4
	expect_results 'all(.results[]; .result == "ok" and .pages_read == 0)'
	expect_warning "outside it, mostly in anonymous memory: use --memory all"
}

# The heap can be read back twice, and its allocator's own pages a little.
test_globals_stay_in_memory_while_the_heap_is_paged()
{
	compare --frames 512 --policy stock-lru -- "$MISLEAD" globals 3072
	expect_results '.results[0] | .result == "ok" and .runs[0].swapped_outside < 50 and
		.pages_read > 2 * (768 - 512) and .pages_read < 2 * 768 + 100'
}

# The program stops pagelab, so that no sample sees its heap.
test_the_footprint_of_a_heap_needs_no_sample()
{
	compare --frames 8M --policy clock -- sh -c '
		kill -STOP $PPID; pagelab-workload loop --pages 1024 --refs 1; kill -CONT $PPID'
	expect_results '.footprint >= 1024 and .footprint < 1200'
}

test_a_mapped_file_is_outside_the_heap_and_the_folder()
{
	local memory

	head -c 4M /dev/zero >data
	for memory in heap files; do
		compare --memory $memory --frames 1M --policy clock -- "$MISLEAD" mapped data
		expect_warning "mostly in mapped files: use --memory all"
	done
}

test_a_fork_a_tmpfs_file_a_static_child_and_a_failure_are_noticed()
{
	compare --frames 1M --policy clock -- sh -c '
		(head -c 4M /dev/zero >scratch); "$0" globals 4; exit 3' "$MISLEAD-static"
	expect_results '.outside >= 2048 and .other_tmpfs > 512 and .copied_by_forks > 0'
	expect_warning "is outside it"
	expect_warning "static"
	expect_warning "failed even without a limit, with exit status 3"
}

test_growing_page_tables_take_no_frames_unnoticed()
{
	compare --frames 512 --policy stock-lru -- "$MISLEAD" sparse
	expect_results '.results[0] | .complete and ((.resident - 512 | fabs) <= 15 or
		any(.warnings[]; test("did not have the same memory")))'
}

# Before 6.12, swap reads such pages like any other.
test_pages_of_zeroes_are_read_or_owned_up_to()
{
	compare --frames 512 --policy stock-lru -- "$MISLEAD" zeroes
	expect_results '.results[0] | .pages_read >= 2 * (768 - 512) or
		any(.warnings[]; test("only zeroes"))'
}

# The program stands in for a limit that is too tight: it cuts its own to a page.
test_a_run_that_our_own_limit_kills_is_run_again()
{
	compare --frames 1M --policy stock-lru --files -- sh -c '
		group=/sys/fs/cgroup/pagelab-compare
		[ -d $group ] && read -r limit <$group/memory.max && [ $limit != max ] || exit 0
		while echo 4096 >$group/memory.max; do :; done'
	expect_results '.results[0] | .result == "ok" and .runs[0].soft_limit'
	expect_warning "run again under memory.high"
}

run_tests
