#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# loader.sh SEED: for the torture.  Until SIGTERM, load good and bad policies in BPF, give
# them to every arena, and detach them in mid-work.  Prints how often one was in use then.

cd "$(dirname "$0")" || exit
# shellcheck source=selftests/bpf/common.sh
. ./common.sh
set -e

RANDOM=$1
NAMES=(clock s3fifo bad bad) stop='' detached=0
trap stop=1 TERM

# Arenas come and go meanwhile, and others switch them too.
try()
{
	{ echo "$2" >"$1"; } 2>/dev/null || true
}

while kernel_takes_bpf && [ -z "$stop" ]; do
	policy=$(pagelab plugin load "$OBJECTS/${NAMES[RANDOM % 4]}.bpf.o")
	for ((turn = 1 + RANDOM % 12; turn; turn--)); do
		sleep 0.$((RANDOM % 3))5
		for arena in "$DEBUGFS"/*/; do
			try "$arena/policy" "$policy"
			try "$arena/params/fault" $((turn > 1 ? RANDOM % 10 : 0))
		done
	done
	! grep -qsF "[$policy]" "$DEBUGFS"/*/policy || detached=$((detached + 1))
	if ((RANDOM % 2)); then
		pagelab plugin unload "$policy"
	else
		rm -r "/sys/fs/bpf/pagelab/$policy"
		while grep -q "^$policy " "$DEBUGFS/policies"; do
			sleep 0.1
		done
	fi
done
! kernel_takes_bpf || echo "seed $1: $detached policies in BPF were detached while in use"
