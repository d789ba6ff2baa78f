#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An exercise's table and its references, as people type and programs save them.
# shellcheck disable=SC2016

# shellcheck source=selftests/host/sim/common.sh
. "$(dirname "$0")/common.sh"

CSV='page,loaded,used,R,M\n4,12,31,1,0\n7,30,35,0,1\n9,5,40,1,1\n'

# Every column of CSV arrived: page 9 was loaded first, 4 used first, and only 7 has R clear.
expect_the_table()
{
	pagelab sim --start table --policy fifo,lru,clock --csv >out 2>err || fail "$(<err)"
	expect_eq "$(awk -F, '$4 == "start" && $1 == "fifo" { print $8, $9, $10 }' out | xargs)" \
		"4 1 0 7 0 1 9 1 1" "pages and bits of $(cat -v table)"
	expect_eq "$(awk -F, 'NR > 1 && $13 != "" { print $13 }' out | xargs)" "9 4 7" \
		"victims of $(cat -v table)"
}

# reads COMMAND...: CSV, put through that filter.
reads()
{
	printf '%b' "$CSV" | "$@" >table
	expect_the_table
}

test_encodings_and_line_ends()
{
	reads sed '1s/^/\xef\xbb\xbf/'
	reads iconv -t UTF-16
	reads iconv -t UTF-16BE
	reads sed 's/$/\r/'
	reads tr '\n' '\r'
	reads head -c -1
	reads gzip
}

test_delimiters_and_quotes()
{
	reads tr , ';'
	reads tr , '\t'
	reads sed 's/,/\t\t/g'
	reads sed 's/,/\xc2\xa0/g'
	reads sed 's/[^,]*/"&"/g'
	reads sed 's/[^,]*/"&"/g; s/,/; /g'
	reads sed 's/$/,/; $s/$/\n,,,,,/'
	reads sed '1s/,/ /g; s/,/, /g'
	reads sed '2,$s/,/ /g'
	reads tr ',\n' ' ;'
	reads sed 's/,/ /g; N; s/,/ /g; s/\n/; /'
}

test_markdown()
{
	reads sed 's/,/ | /g; s/.*/| & |/; 1s/$/\n|:--|--:|---|---|---|/'
	reads sed 's/[^,]*/**&**/g; s/,/|/g'
	reads sed '1s/^/```csv\n/; $s/$/\n```/'
}

test_a_spreadsheets_numbers()
{
	reads sed '2,$s/[0-9]\+/&.0/g'
	reads sed 's/12/1.2E+01/'
	reads sed 's/,1,0$/,yes,no/'
}

test_headings_as_the_books_have_them()
{
	reads sed '1c Page#,Time loaded (ms),Last ref.,Used bit,Dirty bit'
	reads sed '1c Page # Loaded time stamp R M'
	reads sed '1c Page no. Loaded time Last access time Reference bit Modify bit'
	reads sed '1c page loaded used R M # V'
	reads awk -F, -vOFS=, '{ $1 = $1 "," (NR > 1 ? NR - 2 : "frame") } 1'
	reads awk -F, '{ $1 = $1 " " (NR > 1 ? NR - 2 : "frame") } 1'
	reads awk -F, '{ $1 = NR > 1 ? NR - 2 " " $1 : "page frame virtual page" } 1'
}

test_what_is_skipped_is_said()
{
	reads sed '1s/^/sep=;\nExercise 3;;\n/; s/,/;/g'
	expect_match "$(<err)" "line 2, 'Exercise 3;;', for a title"
	reads sed '1s/$/,Remarks/; 2s/$/,"old, but used"/'
	expect_match "$(<err)" "column 6, 'Remarks', .* left out"
	reads awk '{ print (NR > 1 ? NR - 2 : "") "," $0 }'
	expect_match "$(<err)" "column 1, '', .* left out"
}

test_settings_and_absent_pages_in_a_spreadsheet()
{
	printf '%s\n' 'page;V;R' '5;1;0' '6;0;' '7;1;1' '8;1;0' 'hand=7;;' >table
	expect_column page 8 sim --start table --victims
}

test_a_lost_cell_is_refused()
{
	printf 'page,loaded,R\n#N/A,1,0\n2,3,1\n' >table
	refuses "line 2: '#N/A' is not a page" sim --start table
	printf 'page;loaded;used;R\n1;1,126;;0\n' >table
	refuses "line 2: loaded is '1,126'" sim --start table
	printf 'page,refd,M\n1,1,0\n' >table
	refuses "'refd' is not a heading, and its column has numbers" sim --start table
}

test_used_is_not_guessed_to_be_a_time_or_a_bit()
{
	local rows="0 1 0; 1 0 1; 2 0 0"

	refuses "head it 'R' if they are bits" sim --start "page used modified; $rows" --policy clock
	refuses "head it 'R' if they are bits" sim --start "page used modified; $rows"
	expect_column page 1 sim --start "page R modified; $rows" --policy clock --victims
	expect_column page 1 sim --start "page last used modified; $rows" --policy lru --victims
}

# expect_labels LABELS TABLE REFERENCES
expect_labels()
{
	expect_eq "$(pagelab sim --start "$2" "$3" --policy fifo | sed -n 's/^reference  *start//p' | xargs)" \
		"$1" "$3"
}

test_each_w_goes_to_its_own_page()
{
	local table="page R M; 0 0 0; 1 0 0; 2 0 0"

	expect_labels "3 1w 4 5" "$table" "R 3 W 1 R 4 R 5"
	expect_match "$(pagelab sim --start "$table" "R 3 W 1 R 4 R 5" --policy fifo)" 'write-backs 1$'
	expect_labels "3w tick 1" "$table" "W 3 | R 1"
	expect_labels "3w 1" "$table" "write 3, read 1"
	expect_labels "3 1w" "$table" "3 R 1 W"
	expect_labels "3 1w" "$table" "(R,3) (W,1)"
	expect_labels "tick 3w 1" "$table; r_bits=000" "W 3 R 1"
	expect_labels "C Aw" "page; A; B" "R C W A"
	expect_labels "C Aw" "page; A; B" "C R A W"
	expect_labels "R W C" "page; A; B" "R W C"
}

run_tests
