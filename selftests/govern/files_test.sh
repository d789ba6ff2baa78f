#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Governing programs that use files: nothing is taken that must stay, and the counts are true.

# shellcheck source=selftests/govern/common.sh
. "$(dirname "$0")/common.sh"

FILE_USER=$HERE/file_user

test_clock_keeps_a_large_folio_of_which_one_page_is_in_use()
{
	swap_on
	mount_disk xfs
	# With so many frames free, even a slow agent leaves nothing to the kernel.
	pagelab run -q --memory all --frames 8M --policy clock --set tick_ms=0 \
		--set free_high=$((4 * M + 40)) --set free_low=$((4 * M)) -- "$FILE_USER" hot disk/file >gone
	expect_eq "$(<gone)" 0 "pages in use that had gone"
}

test_a_locked_part_of_a_large_folio_stays()
{
	swap_on
	mount_disk xfs
	pagelab run -q --memory all --frames 4M --policy fifo -- "$FILE_USER" locked disk/file >gone
	expect_eq "$(<gone)" 0 "locked pages that have gone"
}

# kb_mapped PID: of disk/file.
kb_mapped()
{
	awk '/disk\/file$/ { here = 1 } here && $1 == "Rss:" { print $2; exit }' "/proc/$1/smaps"
}

# stranger_keeps_its_pages --pid|--cgroup: a member maps a file, and then a stranger does.
stranger_keeps_its_pages()
{
	local member stranger target

	swap_on
	mount_disk ext4
	truncate -s 2M disk/file
	new_cgroup members
	holding in_cgroup "$SUBJECT" $((2 * M)) 1 1 disk/file mmap hold
	member=$!
	sync disk/file
	[ "$1" = --pid ] && target=$member || target=$CGROUP
	govern attach "$1" "$target" --frames 16M --policy fifo
	await "its frames" reaches resident $((4 * M))

	holding "$SUBJECT" $((2 * M)) 1 1 disk/file look hold
	stranger=$!
	arena_set "$GOV" free_high $((16 * M - 1))
	arena_set "$GOV" free_low $((16 * M - 1))
	await "the member's own pages to go" reaches evictions $((2 * M))
	grows ticks 5
	expect_eq "$(kb_mapped $stranger)" 2048 "KiB that the stranger still maps"
	detach
}

test_what_a_stranger_maps_stays_when_a_process_is_governed() { stranger_keeps_its_pages --pid; }
test_what_a_stranger_maps_stays_when_a_cgroup_is_governed() { stranger_keeps_its_pages --cgroup; }

# expect_near ACTUAL EXPECTED WHAT: to 2%, and not for lack of any.
expect_near()
{
	(($2 > 2 * M && $1 * 100 >= $2 * 98 && $1 * 100 <= $2 * 102)) ||
		fail "$3: pagelab has $1, and the kernel $2"
}

reclaimed()
{
	sed -n 's/^pgsteal //p' "$CGROUP/memory.stat"
}

test_page_cache_that_the_kernel_takes_is_counted()
{
	swap_on
	mount_disk ext4
	dd if=/dev/zero of=disk/file bs=1M count=16 oflag=direct status=none
	run_and_hold --frames 8M -- sh -c 'cat disk/file disk/file >/dev/null; echo done; cat'
	expect_near "$(counter kernel_cache_evictions)" "$(reclaimed)" "page cache taken"
	release
	expect_match "$(<summary)" 'warning: the kernel, not the policy, chose.*cache'
}

test_faults_and_evictions_behind_direct_io_are_counted()
{
	local unheard faults reclaimed

	swap_on
	mount_disk ext4
	run_and_hold --frames 4M -- sh -c "$FILE_USER direct disk/file; echo done; cat"
	read -r unheard faults <output
	reclaimed=$(reclaimed)
	expect_near "$(counter unheard_faults)" "$unheard" "faults through get_user_pages()"
	release
	expect_near "$(summary_figure page-ins)" "$faults" "major faults"
	(($(summary_figure kernel_evictions) * 100 >= reclaimed * 98)) ||
		fail "the kernel took $reclaimed pages: $(<summary)"
}

run_tests "$@"
