#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Bad command lines get an error that names the cause, and no result.

# shellcheck source=selftests/host/sim/common.sh
. "$(dirname "$0")/common.sh"

test_bad_commands_and_options()
{
	refuses "unknown command 'simulate'" simulate
	refuses "unknown or ambiguous option '--nope'" sim --nope
	refuses "unknown option '-z'" sim -z
	refuses '--frames needs a value' sim "1 2" --frames
	refuses 'takes no value' sim "1 2" --frames 1 --exact=1
	refuses 'name a trace' sim --frames 3
	refuses '--frames is needed' sim "1 2"
	refuses 'one trace at a time' sim a.trace b.trace --frames 3 --steps
	refuses 'choose one of' sim "1 2" --frames 1 --steps --victims
}

test_bad_frames()
{
	refuses 'not between 1 and' sim "1 2" --frames 0
	refuses 'not between 1 and' sim "1 2" --frames 99999999999999999999999
	refuses 'not between 4K and' sim "1 2" --frames 1K
	refuses "'-3' is not a number" sim "1 2" --frames -3
	refuses "'3x' is not a number" sim "1 2" --frames 3x
	refuses "'2.5' is not a number" sim "1 2" --frames 2.5
	refuses 'empty item' sim "1 2" --frames 3,,4
	refuses 'runs backwards' sim "1 2" --frames 5-2
	refuses 'not between 2 and' sim "1 2" --frames '1-8*1'
	refuses 'more than 65536 values' sim "1 2" --frames 1-9999999
}

test_more_frames_than_memory_are_refused_at_once()
{
	seq 140000 >trace
	refuses 'takes about .* of memory' sim trace --frames 268400000-268435456 --policy lru
}

test_bad_policies()
{
	refuses "unknown policy 'lur'; there are:.* lru" sim "1 2" --frames 1 --policy lur
	refuses "aging has no parameter 'bits'; it has: width" sim "1 2" --frames 1 --policy aging:bits=1
	refuses 'it has none' sim "1 2" --frames 1 --policy fifo:x=1
	refuses 'aging:width: 99 is not between 1 and 32' sim "1 2" --frames 1 --policy aging:width=99
	refuses 'aging:width needs a value' sim "1 2" --frames 1 --policy aging:width
}

test_bad_settings()
{
	refuses 'is not global, local or pff' sim "1 2" --frames 1 --scope near
	refuses 'needs --scope local' sim "1 2" --frames 1 --quota 1:3
	refuses 'not equal, proportional or PID:FRAMES' sim "1 2" --frames 1 --scope local --quota x
	refuses "no setting 'free_low'" sim "1 2" --frames 1 --set free_low=1
	refuses 'is above pff_high' sim "1 2" --frames 1 --set pff_low=500
	refuses '--tick: 0 is not between' sim "1 2" --frames 1 --tick 0
	refuses 'which load control changes' sim "1 2" --frames 1 --policy opt --load-control
}

test_views_state_their_limits()
{
	seq 10001 >trace
	refuses 'at most 10000 references' sim trace --frames 3 --steps
	refuses 'at most 256 frames' sim "1 2" --frames 257 --steps
	refuses 'one --policy and one size' sim "1 2" --frames 1,2 --policy lru --victims
	refuses 'goes with --steps or --victims' sim "1 2" --frames 1 --lru matrix
}

test_bad_traces()
{
	refuses 'gone.trace: No such file' sim gone.trace --frames 3
	: >empty
	refuses 'no references' curve empty
	{ seq 300000; echo '12 $%'; } >late
	refuses 'late:300001' sim late --frames 3,4 --policy lru
}

test_bad_curves()
{
	refuses 'one curve at a time' curve "1 2" --distances --working-set
	refuses '--window goes with' curve "1 2" --window 3
	refuses 'use --memory' curve "1 2" --by-page-size --frames 3
	refuses 'not a power of two' curve "1 2" --by-page-size --page-sizes 5000
	refuses "less than the trace's own unit" curve "1 2" --by-page-size --page-sizes 1K
}

test_lost_output_is_an_error()
{
	expect_error 'cannot write gone/plot.svg' pagelab curve "1 2" --svg gone/plot.svg
	expect_error 'No space left' sh -c 'pagelab sim "1 2" --frames 1 >/dev/full'
}

run_tests
