# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For the tests of what pagelab does to the machine and the members, and says of it.

# shellcheck source=selftests/govern/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# put FILE VALUE
put()
{
	echo "$2" >"$1"
}

# change FILE VALUE, until the case ends.
change()
{
	defer put "$1" "$(<"$1")"
	put "$@"
}

# reads FILE VALUE
reads()
{
	[ "$(<"$1")" = "$2" ]
}

# says REGEX: wait until pagelab has.
says()
{
	await "'$1'" has_said "$1"
}

has_said()
{
	local alive=true

	kill -0 "$PAGELAB" 2>/dev/null || alive=false
	grep -qE -- "$1" summary && return
	$alive || fail "pagelab ended without saying '$1': $(<summary)"
	false
}

# attach_to OPTION...: until it has set its limit.  A refusal may come too soon for govern().
attach_to()
{
	: >summary
	pagelab attach "$@" 2>summary &
	PAGELAB=$!
	# shellcheck disable=SC2034
	GOV=gov-$PAGELAB-0
	defer end_process $PAGELAB
	says 'steer it'
}

# ends_with STATUS PID
ends_with()
{
	local status=0

	wait "$2" || status=$?
	expect_eq $status "$1" "the status (pagelab said: $(<summary))"
}

# start_idle PAGES KIND...: a service in $CGROUP, which holds its memory; sets $SERVICE.
start_idle()
{
	[ -p idle ] || mkfifo idle
	: >output
	in_cgroup "$SUBJECT" "$1" 1 1 "${@:2}" hold <>idle >output &
	# shellcheck disable=SC2034
	SERVICE=$!
}

await_service()
{
	await "the service" grep -q ^done output
}

# nest NAME: makes $CGROUP a cgroup below the one that it was, which becomes $PARENT.
nest()
{
	PARENT=$CGROUP
	put "$PARENT/cgroup.subtree_control" +memory
	CGROUP=$PARENT/$1
	mkdir "$CGROUP"
	defer end_cgroup "$CGROUP"
}
