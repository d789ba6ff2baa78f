# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 source=selftests/lib.sh
. "$(dirname "$0")/../lib.sh"

DISK=/dev/vdb
mkswap --quiet $DISK

# compare OPTION... -- PROGRAM...: one run of each, into the file "results".
compare()
{
	pagelab compare --backing $DISK --runs 1 --json "$@" >results
}

# mount_disk: a new file system, on the folder "disk".
mount_disk()
{
	mkfs.ext2 -q -b 4096 /dev/vdc 32M
	mkdir disk
	mount /dev/vdc disk
	defer dd if=/dev/zero of=/dev/vdc bs=1M count=1
	defer umount "$PWD/disk"
}

# expect_results FILTER: jq finds it true of "results".
expect_results()
{
	jq -e "$1" results >/dev/null || fail "not true: $1"$'\n'"$(<results)"
}

# expect_warning REGEX: every row of "results" has such a warning.
expect_warning()
{
	expect_results "all(.results[]; any(.warnings[]; test(\"$1\")))"
}
