#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab compare --memory all: files are inside the limit and counted, or there is a warning.
# shellcheck disable=SC2016 source=selftests/compare/common.sh
. "$(dirname "$0")/common.sh"

# Three passes over 1,024 pages in 640 frames.  FIFO reads them all three times, and no
# reclaimer can read fewer than 1,024 + 2 * (1,024 - 640).
test_a_policys_reads_of_a_mapped_file_are_counted_like_the_kernels()
{
	mount_disk
	head -c 4M /dev/zero >disk/data
	compare --memory all --frames 640 --policy fifo,stock-lru -- "$HERE/mislead" exact disk/data
	expect_results '.first_reads == 1024 and (.results | map(.runs[0]) |
		.[0].file_reads > 0.95 * 3072 and
		all(.file_reads >= 1792 and .file_reads <= 3072 and
			(.check_reads - .pages_read | fabs) <= 0.02 * .pages_read))'
}

# Each file is small, is open for a moment only, and is on a file system that names no disk.
test_files_that_are_only_read_are_cold_in_each_run()
{
	mount_disk
	mkdir disk/{lower,upper,work} merged
	head -c 4M /dev/zero | split -b 32K - disk/lower/
	mount -t overlay -o lowerdir=disk/lower,upperdir=disk/upper,workdir=disk/work none merged
	defer umount "$PWD/merged"
	compare --memory all --frames 16M --policy stock-lru -- cksum merged/*
	expect_results '.footprint > 1024 and .cached_outside < 50 and
		(.results[0] | .pages_read == 1024 and .runs[0].check_reads == 1024)'
}

test_writes_to_files_are_counted()
{
	mount_disk
	compare --memory all --frames 16M --policy stock-lru -- \
		dd if=/dev/zero of=disk/out bs=64K count=16 conv=fsync status=none
	expect_results '.results[0].pages_written | . >= 256 and . < 300'
}

test_a_file_that_stays_cached_is_named()
{
	head -c 4M /dev/zero >data
	compare --memory all --frames 16M --policy stock-lru -- cksum data
	expect_results '.cached_outside >= 1024 and (.conditions.memory | test("; 4[.0-9]*M outside"))'
	expect_warning "stayed in the page cache, outside the limit.*/data"
}

# A file that is open for writing can be mapped, and gone again, without a sign of either.
test_only_a_file_that_is_merely_written_is_not_an_input()
{
	head -c 4M /dev/zero >data
	compare --memory all --frames 16M --policy stock-lru -- sh -c '
		: <>data; head -c 8M /dev/zero >out'
	expect_results '.cached_outside >= 1024 and .cached_outside < 2048'
}

test_a_disk_without_counters_is_owned_up_to()
{
	mount_disk
	head -c 4M /dev/zero >disk/data
	defer sh -c 'echo 1 >/sys/block/vdc/queue/iostats'
	echo 0 >/sys/block/vdc/queue/iostats
	compare --memory all --frames 16M --policy stock-lru -- cksum disk/data
	expect_warning "counted 0 pages read, and a second source 10[0-9][0-9]:"
}

# The other program reads when it is asked to, so that it does so during the run.
test_reads_by_another_program_are_noticed()
{
	mount_disk
	head -c 4M /dev/zero >disk/data
	mkfifo ask answer
	while read -r <ask; do
		dd if=disk/data of=/dev/null bs=1M iflag=direct status=none
		echo >answer
	done &
	defer kill $!
	compare --memory all --frames 16M --policy stock-lru -- sh -c '
		cksum disk/data; echo >ask; read -r _ <answer'
	expect_warning "counted 20[0-9][0-9] pages read, and a second source 10[0-9][0-9]:"
}

run_tests
