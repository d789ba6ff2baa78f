#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# pagelab report on results that an editor, a shell on Windows or a compressor has saved again.
# shellcheck source=selftests/host/results/common.sh
. "$(dirname "$0")/common.sh"

# expect_same COMMAND...: what it makes of a comparison and of a sweep reads as they do.
expect_same()
{
	local file

	saved '.program += ["größe"]' >comparison
	for file in comparison "$SAMPLES/sim-v1.json"; do
		pagelab report --json "$file" >plain
		"$@" <"$file" >other
		! cmp -s "$file" other || fail "$* changed nothing"
		pagelab report --json other | cmp - plain
		pagelab report --json - <other | cmp - plain
	done
}

test_a_byte_order_mark()
{
	expect_same sed '1s/^/\xef\xbb\xbf/'
}

test_utf_16_and_32()
{
	local encoding

	for encoding in UTF-16 UTF-16LE UTF-16BE UTF-32; do
		expect_same iconv -f UTF-8 -t $encoding
	done
}

test_other_ends_of_lines()
{
	expect_same sed 's/$/\r/'
	expect_same tr '\n' '\r'
	printf '{\r"a": 1,\r\n"b" 2}' >in
	expect_error "in:3: not JSON" pagelab report in
}

test_whole_numbers_with_a_point()
{
	expect_same sed -E 's/(": [0-9]+),/\1.0,/g'
}

test_compression()
{
	expect_same gzip
}

test_damaged_text_is_refused_with_its_cause()
{
	saved '.program += ["größe"]' | iconv -f UTF-8 -t LATIN1 >in
	expect_error "in:[0-9]+: the text is not Unicode; save the file as UTF-8" pagelab report in
	saved | iconv -f UTF-8 -t UTF-16 | head -c -1 >in
	expect_error "in: .*UTF-16.* truncated" pagelab report in
	saved | iconv -f UTF-8 -t UTF-16 | head -c -20 >in
	expect_error "in is incomplete" pagelab report in
}

run_tests
