# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# For the tests of policies in BPF.

# shellcheck source=selftests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

OBJECTS=$HERE/objects

# Judged by the kernel alone, so that a module or a tool that lacks BPF fails the tests.
kernel_takes_bpf()
{
	[ -e /sys/kernel/btf/vmlinux ] && printf '%s\n' 6.11 "$(uname -r)" | sort -CV
}

# load NAME: of an object; it goes when the case ends.
load()
{
	local policy

	policy=$(pagelab plugin load "$OBJECTS/$1.bpf.o")
	defer unload "$policy"
}

unload()
{
	[ ! -d "/sys/fs/bpf/pagelab/$1" ] || pagelab plugin unload "$1"
}

# work PATTERN: in $ARENA, checking every page's contents.
work()
{
	pagelab-workload "$1" --pages 120 --refs 1500 --verify --dir "$ARENA" >/dev/null
}
