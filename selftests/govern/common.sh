# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# For the tests of governing arenas.

# shellcheck source=selftests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

CGROUPS=/sys/fs/cgroup
SUBJECT=$HERE/subject
PAGE=$(getconf PAGESIZE)
M=$((1024 * 1024 / PAGE))	# pages in a megabyte

# await WHAT COMMAND...: until COMMAND succeeds.
await()
{
	local deadline=$((SECONDS + 240))

	until "${@:2}"; do
		((SECONDS < deadline)) || fail "gave up waiting for $1"
		sleep 0.1
	done
}

# swap_to DEVICE
swap_to()
{
	mkswap -q "$1"
	swapon "$1"
	defer swapoff "$1"
}

# A RAM disk is the quickest to emulate.
swap_on()
{
	modprobe brd rd_nr=1 rd_size=524288
	defer rmmod brd
	swap_to /dev/ram0
}

# mount_disk ext4|xfs: an empty filesystem on ./disk.
mount_disk()
{
	# The newest kernels would read 8M ahead, which is all of a limit at once.
	defer blockdev --setra "$(blockdev --getra /dev/vdc)" /dev/vdc
	blockdev --setra 256 /dev/vdc
	defer dd if=/dev/zero of=/dev/vdc bs=1M count=1 conv=fsync status=none
	case $1 in
	ext4) mkfs.ext4 -qF -b "$PAGE" /dev/vdc 64M >/dev/null ;;
	xfs) mkfs.xfs -qfK -d size=300m /dev/vdc ;;
	esac
	mkdir disk
	mount -t "$1" /dev/vdc disk
	defer await "the disk" umount "$PWD/disk"
}

end_cgroup()
{
	echo 1 >"$1/cgroup.kill"
	await "$1 to empty" rmdir "$1" 2>/dev/null
}

# new_cgroup NAME: sets $CGROUP.
new_cgroup()
{
	if ! grep -q memory $CGROUPS/cgroup.subtree_control; then
		echo +memory >$CGROUPS/cgroup.subtree_control
		defer eval "echo -memory >$CGROUPS/cgroup.subtree_control"
	fi
	CGROUP=$CGROUPS/$1
	mkdir "$CGROUP"
	defer end_cgroup "$CGROUP"
}

# in_cgroup COMMAND...: for use in the background, where $! is then the command.
in_cgroup()
{
	echo 0 >"$CGROUP/cgroup.procs"
	exec "$@"
}

end_process()
{
	kill -KILL "$1" 2>/dev/null || true
}

# holding COMMAND...: start it with an input that never ends, and wait until it says "done".
holding()
{
	[ -p endless ] || mkfifo endless
	: >held
	"$@" >held <>endless &
	defer end_process $!
	await "its memory" grep -q ^done held
}

# govern ARGUMENT...: start pagelab in the background; sets $PAGELAB, and $GOV to its arena.
govern()
{
	pagelab "$@" 2>summary <&0 &
	PAGELAB=$!
	GOV=gov-$PAGELAB-0
	defer end_process $PAGELAB
	await "the arena" arena_is_up
}

arena_is_up()
{
	kill -0 "$PAGELAB" || fail "pagelab ended: $(<summary)"
	grep -qs pagelab-agent /proc/"$PAGELAB"/task/*/comm
}

detach()
{
	kill -INT "$PAGELAB"
	wait "$PAGELAB" || fail "pagelab: status $?: $(<summary)"
}

counter()
{
	sed -n "s/^$1 //p" "$DEBUGFS/$GOV/counters"
}

# reaches COUNTER N
reaches()
{
	local value

	value=$(counter "$1") || fail "the arena has gone: $(<summary)"
	((value >= $2))
}

# grows COUNTER N: wait until it has grown by N.
grows()
{
	await "$2 more $1" reaches "$1" $(($(counter "$1") + $2))
}

# summary_figure NAME: from what pagelab said at its end.
summary_figure()
{
	[[ $(<summary) =~ ([0-9]+)\ $1 ]] || fail "no $1 in: $(<summary)"
	echo "${BASH_REMATCH[1]}"
}

# A busy host can hold up the agent's CPU while the program's runs on.  On one CPU it cannot.
one_cpu()
{
	taskset -p 1 "$BASHPID" >/dev/null
}

# To the point at which pagelab would warn.
expect_the_policy_chose()
{
	local policy kernel

	policy=$(summary_figure evictions) kernel=$(summary_figure kernel_evictions)
	note "${FUNCNAME[1]#test_}: the kernel chose $kernel victims, and the policy $policy"
	((kernel * 100 <= 5 * (policy + kernel) && policy > M)) || fail "$(<summary)"
}

has_finished()
{
	grep -q ^done output && return
	kill -0 "$PAGELAB" || fail "the program ended early: $(<summary)"
	false
}

# run_and_hold OPTION... -- COMMAND...: until COMMAND has said "done"; release ends its input.
run_and_hold()
{
	mkfifo input
	exec 8<>input
	govern run --memory all "$@" <input >output 8>&-
	CGROUP=$CGROUPS/pagelab-$PAGELAB-0
	await "the program's result" has_finished
}

release()
{
	exec 8>&-
	wait "$PAGELAB" || fail "status $?: $(<summary)"
	rm input
}

# The kernel's own count of the members' anonymous pages, each shared one once.
anonymous_pages()
{
	sed 's|.*|/proc/&/smaps_rollup|' "$CGROUP/cgroup.procs" | xargs cat |
		awk -v page="$PAGE" '$1 == "Pss_Anon:" { kb += $2 } END { print int(kb * 1024 / page) }'
}

# same_output FRAMES POLICY COMMAND...: it pages, with its memory governed, to the same result.
same_output()
{
	local governed all

	"${@:3}" >plain </dev/null
	run_and_hold --frames "$1" --policy "$2" -- "${@:3}"
	arena_set "$GOV" tick 1
	governed=$(arena_stat "$GOV" anonymous)
	all=$(anonymous_pages)
	release
	note "${FUNCNAME[1]#test_}: $governed of $all anonymous pages;" \
		"$(summary_figure page-ins) page-ins, $(summary_figure evictions) evictions," \
		"$(summary_figure kernel_evictions) by the kernel"
	cmp plain output
	((all > 0 && governed * 100 >= all * 95)) || fail "$governed of $all pages were governed"
	(($(summary_figure page-ins) > 2 * M && $(summary_figure evictions) > 4 * M)) ||
		fail "too little paging: $(<summary)"
}
