# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# For tests in bash.  Source this file, write a function test_BEHAVIOUR for each
# case, and end with run_tests, which runs them in order and prints KTAP.
#
# A case runs in a subshell under "set -e", in an empty folder of its own ($TMP).
# What it prints is shown only if it fails.  Its arenas are unmounted afterwards.

ROOT=$(realpath "$(dirname "$(realpath "${BASH_SOURCE[0]}")")/..")
HERE=$PWD			# under the runner, the area's folder in build/selftests
DEBUGFS=/sys/kernel/debug/pagelab
KSFT_SKIP=4
PATH=$ROOT/build/bin:$PATH

# The runner preloads stdbuf's library, which is no part of what is tested.
unset LD_PRELOAD _STDBUF_O

fail()
{
	echo "$*" >&2
	exit 1
}

skip()
{
	echo "$*" >"$TMP.skip"
	exit $KSFT_SKIP
}

# note TEXT: a line for the log even if the case passes.
note()
{
	echo "# $*" >&7
}

# expect_eq ACTUAL EXPECTED [WHAT]
expect_eq()
{
	[ "$1" = "$2" ] || fail "${3:-value}: got '$1', expected '$2'"
}

# expect_match TEXT REGEX: some line of TEXT matches the extended REGEX.
expect_match()
{
	grep -qE -- "$2" <<<"$1" || fail "nothing matches '$2' in: $1"
}

# expect_error REGEX COMMAND...: COMMAND fails, and says REGEX on standard error.
expect_error()
{
	local message

	if message=$("${@:2}" 2>&1 >/dev/null); then
		fail "succeeded: ${*:2}"
	fi
	expect_match "$message" "$1"
}

# expect_status N COMMAND...
expect_status()
{
	local status=0

	"${@:2}" || status=$?
	expect_eq "$status" "$1" "the status of $2"
}

# defer COMMAND...: run COMMAND when the case ends, last deferred first.
defer()
{
	deferred="$(printf '%q ' "$@") || outcome=1; ${deferred-}"
}

# arena_mount NAME [OPTIONS]: mount it on $ARENA, which is /mnt/NAME.
arena_mount()
{
	ARENA=/mnt/$1
	mkdir -p "$ARENA"
	mount -t pagelab ${2:+-o "$2"} "$1" "$ARENA"
	defer arena_umount "$1"
}

arena_umount()
{
	[ ! -d "$DEBUGFS/$1" ] || umount "/mnt/$1"
}

# arena_set NAME FILE VALUE
arena_set()
{
	echo "$3" >"$DEBUGFS/$1/$2"
}

# arena_stat NAME COUNTER
arena_stat()
{
	local name value

	while read -r name value; do
		if [ "$name" = "$2" ]; then
			echo "$value"
			return
		fi
	done <"$DEBUGFS/$1/stats"
	fail "arena $1 has no counter $2"
}

end_case()
{
	local outcome=$?

	set +e
	trap - ERR
	cd /
	eval "${deferred-}"
	exit "$outcome"
}

run_case()
(
	set -eE -o pipefail
	trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: status $? from: $BASH_COMMAND" >&2' ERR
	trap end_case EXIT
	mkdir "$TMP"
	cd "$TMP"
	"$1"
)

# run_tests [FUNCTION...]: by default, every function whose name starts with test_.
run_tests()
{
	local cases=("$@") scratch name n=0 result=0

	if [ $# = 0 ]; then
		mapfile -t cases < <(shopt -s extdebug
			for name in $(compgen -A function test_); do
				declare -F "$name"
			done | sort -nk2 | cut -d' ' -f1)
	fi
	set +e
	scratch=$(mktemp -d)
	chmod 755 "$scratch"
	printf 'KTAP version 1\n1..%d\n' ${#cases[@]}
	for name in "${cases[@]}"; do
		TMP=$scratch/$((++n))
		run_case "$name" 7>&1 >"$TMP.log" 2>&1 </dev/null
		if [ "${PIPESTATUS[0]}" = 0 ]; then
			echo "ok $n ${name#test_}"
		elif [ -e "$TMP.skip" ]; then
			echo "ok $n ${name#test_} # SKIP $(<"$TMP.skip")"
		else
			awk '{ print "# " $0 }' "$TMP.log"
			echo "not ok $n ${name#test_}"
			result=1
		fi
	done
	rm -rf --one-file-system "$scratch"
	return $result
}
