#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# round.sh SEED SECONDS: one round of the torture, on governing arenas.  Programs that
# check their own memory and files come, go and are killed, while pagelab attaches to them,
# is steered at random, and is interrupted or killed.  It overwrites /dev/vdb and /dev/vdc.

cd "$(dirname "$0")" || exit
# shellcheck source=selftests/govern/common.sh
. ./common.sh

SEED=$1 LENGTH=$2
KINDS=("globals brk stack" "mmap churn" "huge churn" "shmem locked" "mmap huge churn")

# pick WORD...: sets $PICKED.  In a subshell, $RANDOM would not move on.
pick()
{
	shift $((RANDOM % $#))
	PICKED=$1
}

# Without nice, they would leave a debug kernel hardly any time for the steering.
start_worker()
{
	pick "${KINDS[@]}"
	[ "$1" != 0 ] || PICKED=disk/mapped
	# shellcheck disable=SC2086
	in_cgroup nice "$SUBJECT" $((4 * M)) 0 $RANDOM quiet $PICKED &
	workers[$1]=$!
}

# Through read() and write(), and through a mapping of a file that loses its name.
use_files()
{
	trap 'exit 0' TERM
	echo 0 >"$CGROUP/cgroup.procs"
	renice 10 "$BASHPID" >/dev/null
	while :; do
		cp "$SUBJECT" disk/copy
		truncate -s 2M disk/unlinked
		exec 3<>disk/unlinked
		rm disk/unlinked
		"$SUBJECT" $((2 * M)) 1 "$RANDOM" quiet /proc/self/fd/3
		truncate -s 0 /proc/self/fd/3
		cmp "$SUBJECT" disk/copy
	done
}

attach()
{
	if ((RANDOM % 4)); then
		govern attach --cgroup "$CGROUP" --frames 16M
	else
		govern attach --pid "${workers[1]}" --frames 3M
	fi
}

# It may have ended with its process.
end_pagelab()
{
	pick INT KILL
	kill -"$PICKED" "$PAGELAB" 2>/dev/null || true
	wait "$PAGELAB" || [ $? = 137 ] || fail "pagelab: $(<summary)"
	await "the old limit" flock -n "$CGROUP" grep -qx max "$CGROUP/memory.high"
}

# This patches the fault path, which the emulator cannot bear while another CPU runs it.
toggle_tracing()
{
	pick 0 1
	echo "$PICKED" >/sys/kernel/tracing/events/pagelab/enable
}

steer()
{
	local dir=$DEBUGFS/$GOV n

	case $((RANDOM % 18)) in
	0 | 1 | 2) pick "${policies[@]}"; echo "$PICKED" >"$dir/policy" ;;
	3) [[ $(<"$CGROUP/memory.high") = max ]] || echo $((12 + RANDOM % 12))M >"$dir/frames" ;;
	4) pick 0 1 20 200; echo "$PICKED" >"$dir/tick_ms" ;;
	5) echo 1 >"$dir/tick" ;;
	6) cat "$dir"/{stats,processes,policy_state} >/dev/null; head -300 "$dir/frame_table" >/dev/null ;;
	7) timeout 2 head -c 16000 "$dir/record" >/dev/null || [ $? = 124 ] ;;
	8) echo 1M >"$CGROUP/memory.reclaim" 2>/dev/null || true ;;
	9) echo 1 >/proc/sys/vm/compact_memory ;;
	10) [ "$PAGELAB_VM" = tcg ] || toggle_tracing ;;
	11)
		n=$((2 + RANDOM % 2))
		kill -KILL "${workers[n]}"
		expect_status 137 wait "${workers[n]}"
		start_worker $n
		;;
	12) evictions=$((evictions + $(counter evictions))); end_pagelab; attach ;;
	13) "$SUBJECT" $M 1 1 quiet look disk/mapped ;;
	14) sync disk/mapped; dd if=disk/mapped iflag=nocache count=0 status=none ;;
	*) sleep 0.2 ;;
	esac
}

test_governing()
{
	local workers=() policies evictions=0 deadline n

	RANDOM=$SEED
	mapfile -t policies < <(awk '$1 != "lru" && $1 != "opt" && !/^bpf-/ { print $1 }' "$DEBUGFS/policies")
	if ((SEED / 8 % 2)); then
		swap_to /dev/vdb
	else
		swap_on
	fi
	pick ext4 xfs
	mount_disk "$PICKED"
	truncate -s 4M disk/mapped
	new_cgroup torture
	defer eval 'echo 0 >/sys/kernel/tracing/events/pagelab/enable'
	toggle_tracing
	for n in 0 1 2 3; do
		start_worker $n
	done
	use_files &
	workers[4]=$!
	attach
	deadline=$((SECONDS + LENGTH))
	while ((SECONDS < deadline || evictions + $(counter evictions) < 1000)); do
		steer
	done
	for n in "${!workers[@]}"; do
		await "worker $n to handle SIGTERM" grep -qE '^SigCgt:.*[4-7c-f]...$' "/proc/${workers[n]}/status"
	done
	evictions=$((evictions + $(counter evictions)))
	kill "${workers[@]}"
	for n in "${!workers[@]}"; do
		wait "${workers[n]}" || fail "worker $n: status $?"
	done
	end_pagelab
	note "$evictions evictions"
}

run_tests
