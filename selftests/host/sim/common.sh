# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# For the simulator's tests.  They run the build with ASan and UBSan, in which a
# finding gives the exit status 99.

# shellcheck source=selftests/lib.sh
. "$(dirname "$0")/../../lib.sh"

PATH=$ROOT/build/sanitize/bin:$PATH
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99

# Silberschatz's string, Belady's, and the one for Tanenbaum's distance string.
CLASSIC="7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1"
BELADY="0 1 2 3 0 1 4 0 1 2 3 4"
DISTANCES="0 2 1 3 5 4 6 3 7 4 7 3 3 5 5 3 1 1 1 7 1 3 4 1"

# column NAME COMMAND...: that column of the command's CSV, on one line.
column()
{
	local csv

	csv=$(pagelab "${@:2}" --csv) || return
	awk -F, -v name="$1" '
		NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) at = i }
		NR > 1 && at { printf "%s%s", (NR > 2 ? " " : ""), $at }
		END { exit !at }' <<<"$csv"
}

# expect_column NAME EXPECTED COMMAND...
expect_column()
{
	local values

	values=$(column "$1" "${@:3}")
	expect_eq "$values" "$2" "$1 of ${*:3}"
}

# refuses REGEX COMMAND...: an orderly failure that says REGEX, and prints no result.
refuses()
{
	local status=0

	pagelab "${@:2}" >out 2>err || status=$?
	[ $status = 1 ] || [ $status = 2 ] || fail "status $status from ${*:2}: $(<err)"
	expect_match "$(<err)" "$1"
	expect_eq "$(<out)" "" "output of ${*:2}"
}

# mixed_trace REFERENCES PAGES [DISCARDS]: skewed reads and writes; DISCARDS is a share.
mixed_trace()
{
	awk -v n="$1" -v pages="$2" -v discards="${3:-0}" 'BEGIN {
		srand(1)
		while (n--)
			print int(pages * rand() ^ 3) (rand() < discards ? "!" : rand() < .3 ? "w" : "")
	}'
}
