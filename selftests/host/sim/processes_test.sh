#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Scope, quotas and load control on traces of several processes.

# shellcheck source=selftests/host/sim/common.sh
. "$(dirname "$0")/common.sh"

# Process 1 loops over 20 pages; process 2 scans, ten times as fast.
hog_trace()
{
	awk 'BEGIN {
		for (i = 0; i < 2000; i++) {
			print "1:" i % 20
			for (j = 0; j < 10; j++)
				print "2:" (10 * i + j) % 1000
		}
	}' >trace
}

# Four processes of 50 pages each, for 100 frames.
crowd_trace()
{
	awk 'BEGIN {
		srand(1)
		for (i = 0; i < 80000; i++)
			print i % 4 + 1 ":" int(50 * rand()) (i % 3 ? "" : "w")
	}' >trace
}

test_local_scope_shields_a_small_process()
{
	local run=(sim trace --frames 100 --policy lru --processes)

	hog_trace
	expect_column faults "2000 20000" "${run[@]}"
	expect_column faults "20 20000" "${run[@]}" --scope local
	expect_column quota "50 50" "${run[@]}" --scope local
}

test_quota_can_be_set_by_hand()
{
	hog_trace
	expect_column resident "19 81" sim trace --frames 100 --policy lru --processes \
		--scope local --quota 1:19
}

test_proportional_quotas_follow_size()
{
	hog_trace
	expect_column quota "10 500" sim trace --frames 510 --policy lru --processes \
		--scope local --quota proportional --tick 100
}

test_pff_moves_spare_frames_to_the_process_that_faults()
{
	local run=(sim trace --frames 100 --policy clock --processes --scope pff --tick 50) small large

	hog_trace
	expect_column faults "20 20000" "${run[@]}"
	read -r small large < <(column quota "${run[@]}"; echo)
	((small >= 20 && small < 30 && small + large == 100)) || fail "quotas $small and $large"
	expect_column quota "50 50" "${run[@]}" --set pff_low=0
}

test_process_whose_pages_are_discarded_gives_up_its_quota()
{
	expect_column quota "4 8" sim "1:1 2:1 1:1! 2:2" --frames 8 --policy lru --processes --scope local
}

test_load_control_ends_thrashing_and_runs_every_reference()
{
	local run=(sim trace --frames 100 --policy clock --tick 50) without with

	crowd_trace
	without=$(column faults "${run[@]}")
	with=$(column faults "${run[@]}" --load-control)
	((3 * with < without)) || fail "$with faults with load control, $without without"
	(($(column thrashing_ticks "${run[@]}") > $(column thrashing_ticks "${run[@]}" --load-control)))
	expect_column references "20000 20000 20000 20000" "${run[@]}" --load-control --processes
}

# Each has 30 references, and those that are held finish theirs after the trace.
test_load_control_gives_every_one_of_many_processes_its_turns()
{
	local run=(sim trace --frames 300 --policy clock --tick 5 --load-control)

	awk 'BEGIN { for (i = 0; i < 6000; i++) print i % 200 + 1 ":" int(i / 200) % 7 }' >trace
	(($(column holds "${run[@]}" --set thrash_rate=1) > 64))
	expect_eq "$(column references "${run[@]}" --set thrash_rate=1 --processes | xargs -n 1 | uniq -c | xargs)" \
		"200 30"
}

test_prepaging_saves_faults_after_a_resume()
{
	local run=(sim trace --frames 100 --policy clock --tick 50 --load-control --set turn=40)

	crowd_trace
	expect_column prepaged 0 "${run[@]}" --set prepage=0
	(($(column prepaged "${run[@]}") > 0))
	(($(column faults "${run[@]}") < $(column faults "${run[@]}" --set prepage=0)))
}

test_every_policy_finishes_under_every_scope()
{
	crowd_trace
	head -n 6000 trace | sed '7~97s/w*$/!/; 0~50s/$/ |/' >ticked
	for scope in global local pff; do
		pagelab sim ticked --frames 3,100 --policy all --scope $scope --load-control --csv >out
		expect_eq "$(tail -n +2 out | cut -d, -f7 | sort -u)" "$(grep -vc '!' ticked)" references
	done
}

run_tests
