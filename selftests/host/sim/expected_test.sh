#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The public traces in $TRACES, against the counts in its expected.tsv.

# shellcheck source=selftests/host/sim/common.sh
. "$(dirname "$0")/common.sh"

test_opt_fifo_lru_and_clock_match_every_row()
{
	local table=${TRACES-}/expected.tsv trace sizes rows=0

	[ -n "${TRACES-}" ] || skip "TRACES is not set"
	expect_eq "$(head -n 1 "$table" | cut -f1-8 | xargs)" \
		"trace references pages frames opt fifo lru clock" columns

	while read -r trace; do
		awk -v trace="$trace" '$1 == trace' "$table" >rows
		sizes=$(cut -f4 rows | paste -sd,)
		expect_column faults "$(cut -f5-8 rows | xargs)" \
			sim "$TRACES/$trace" --exact --frames "$sizes" --policy opt,fifo,lru,clock
		expect_column faults "$(sort -nk4 rows | cut -f7 | xargs)" \
			curve "$TRACES/$trace" --frames "$sizes" --policy lru
		rows=$((rows + $(wc -l <rows)))
	done < <(tail -n +2 "$table" | cut -f1 | sort -u)
	expect_eq $rows "$(tail -n +2 "$table" | wc -l)" "rows checked"
	note "$rows rows"
}

run_tests
