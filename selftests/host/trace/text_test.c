// SPDX-License-Identifier: GPL-2.0
/* Typed strings and lists, as people write them. */
#include "expect.h"

/* @head, then @unit @times over, then @tail. */
static char *repeat(const char *head, const char *unit, size_t times, const char *tail)
{
	char *text = malloc(strlen(head) + strlen(unit) * times + strlen(tail) + 1);
	char *end = stpcpy(text, head);

	while (times--)
		end = stpcpy(end, unit);
	stpcpy(end, tail);
	return text;
}

static const char *describe_text(const char *text)
{
	return describe_bytes(text, strlen(text), OPTIONS());
}

TEST(any_separator)
{
	EXPECT_READS("7 0 1", "text: 7 0 1");
	EXPECT_READS("7,0, 1,", "text: 7 0 1");
	EXPECT_READS("7\n0\n\n*\n1\n", "text: 7 0 1");
	EXPECT_READS("7\r\n0\r\n1\r\n\x1a", "text: 7 0 1");
	EXPECT_READS("# one\r7\r0\r1\r", "text: 7 0 1");
	EXPECT_READS("[7;\t0\xc2\xa0 1.]", "text: 7 0 1");
	EXPECT_READS("7.0\n10.00\n", "text: 7 10");
}

TEST(reads_and_writes_in_any_notation)
{
	EXPECT_READS("7r 0W 1", "text: 7 0w 1");
	EXPECT_READS("R7 w0 r1", "text: 7 0w 1");
	EXPECT_READS("7 R 0 W 1 R", "text: 7 0w 1");
	EXPECT_READS("R 7 W 0 R 1", "text: 7 0w 1");
	EXPECT_READS("7\nW 0\n1", "text: 7 0w 1");
	EXPECT_READS("7,read\n0,WRITE\n1,read\n", "text: 7 0w 1");
	EXPECT_READS("7:r 0(w) 1/R", "text: 7 0w 1");
	EXPECT_REFUSED("7 0\n1 R W\n", "t:2: 'W' has no page");
}

TEST(letters)
{
	EXPECT_READS("A b a Bw", "text: A B A Bw");
	EXPECT_READS("A0 A1 B10 A0w", "text: A0 A1 B10 A0w");
	EXPECT_READS("A R B W", "text: A Bw");
	EXPECT_READS("Q R S W T Ww", "text: Q R S W T Ww");
	EXPECT_REFUSED("A B C\n1\n", "t:2: '1' is not a page");
}

TEST(processes_ticks_and_discards)
{
	EXPECT_READS("1:7 2:7w|P1:7 tick 7w@2 7!", "text: 1:7@1 2:7w@2 | 1:7@1 | 7w@2 7!");
	EXPECT_READS("1:A 2:Bw", "text: 1:A@1 2:Bw@2");
	EXPECT_READS("P1:\t5\nP1:\t6\nP2:\t5\n", "text: 1:5@1 1:6@1 2:5@2");
	EXPECT_READS("P1: 5 6 W P2: 5\n7\n", "text: 1:5@1 1:6w@1 2:5@2 2:7@2");
	EXPECT_REFUSED("P1: NaN\nP1: 6\n", "t:1: 'NaN'");
	EXPECT_REFUSED("1:7 x:7", "'x:7' has no process number");
	EXPECT_REFUSED("4194304:7", "past the limits");
}

TEST(comments_and_headings)
{
	EXPECT_READS("# a b\n7 # 8\n// 9\n0#1", "text: 7 0");
	EXPECT_READS("Exercise 4\npage\n7\n0\n", "text: 7 0");
	EXPECT_READS("Trace of gcc\n0041f7a0 R\n13f5e2c0 W\n", "rw: 0x41f 0x13f5ew");
	EXPECT_NOTES("pages\n7\n0\n", "above line 2 for a heading");
}

TEST(byte_order_marks_and_wide_encodings)
{
	EXPECT_READS("\357\273\2777 0", "text: 7 0");
	EXPECT_READS("\377\3767\0 \0000\0w\0", "text: 7 0w");
	EXPECT_READS("\376\377\0007\0 \0000\0w", "text: 7 0w");
	EXPECT_READS("7\0 \0000\0w\0", "text: 7 0w");
	EXPECT_READS("\377\376\0\0007\0\0\0", "text: 7");
	EXPECT_REFUSED("\377\3767\0 \0000", "UTF-16LE text is truncated");
}

TEST(radix_and_unit_are_guessed_aloud)
{
	EXPECT_READS("1000\n2000\n", "text: 1000 2000");
	EXPECT_NOTES("1000\n2000\n", "assuming decimal page numbers");
	EXPECT_READS("1000\n2a00\nb000\n", "text: 0x1 0x2 0xb");
	EXPECT_NOTES("1000\n2a00\nb000\n", "assuming hexadecimal addresses in 4096-byte");
	EXPECT_READS("0x1 0X1F", "text: 0x1 0x1f");
	EXPECT_STREQ("", notes("7 0 1"));
}

TEST(options_settle_radix_and_unit)
{
	EXPECT_READS("10 a", "text: 0x10 0xa", .radix = 16);
	EXPECT_READS("4095 8192", "text: 0 2", .unit = TRACE_UNIT_ADDRESS);
	EXPECT_READS("100 300", "text: 0 1", .page_size = 256);
	EXPECT_READS("0x5000 W", "rw: 0x5000w", .unit = TRACE_UNIT_PAGE);
	EXPECT_READS("0x5001 W", "rw: 0x5001w", .page_size = 1);
	EXPECT_READS("5000 W", "rw: 0x5w", .format = "rw");
}

TEST(bad_options_are_refused)
{
	struct trace_options options = {};

	EXPECT_EQ(1, trace_option(&options, TRACE_OPT_PAGE_SIZE, "16KiB"));
	EXPECT_EQ(-1, trace_option(&options, TRACE_OPT_PAGE_SIZE, "0"));
	EXPECT_EQ(-1, trace_option(&options, TRACE_OPT_BLOCK_SIZE, "half"));
	EXPECT_EQ(-1, trace_option(&options, TRACE_OPT_PAGE_SIZE, "2G"));
	EXPECT_EQ(-1, trace_option(&options, TRACE_OPT_RADIX, "8"));
	EXPECT_EQ(-1, trace_option(&options, TRACE_OPT_FORMAT, "xml"));
	EXPECT_SAYS(trace_error(), "the formats are: pagelab vscsi champsim oracle");
	EXPECT_EQ(16384, options.page_size);
}

TEST(a_bad_line_is_reported_by_number)
{
	EXPECT_REFUSED("1\n2\n\nbanana\n3\n", "t:4: 'banana' is not a page number");
	EXPECT_REFUSED("1\r\n-2\r\n", "t:2: '-2'");
	EXPECT_REFUSED("1\n#N/A\n", "t:2: '#N/A'");
	EXPECT_REFUSED("page,op\n1,R\n#REF!,W\n", "t:3: '#REF!'");
	EXPECT_REFUSED("1\n2.5\n", "t:2: '2.5'");
	EXPECT_REFUSED("1\n2\n3a\n4\n", "t:3: '3a' is not a decimal number");
	EXPECT_REFUSED("1\n\033[2J\n", "t:2: '\\x1b'");
	EXPECT_REFUSED("0041f7a0 R\n0041f7a0 X\n0041f7a0 W\n", "t:2: 'X' is not R, W");
	EXPECT_REFUSED("l 0x1000 1\ns 0x10g0 1\nl 0x1000 1\n", "t:2: '0x10g0' is not an address");
	EXPECT_REFUSED("1 1 0 0\n2 1 0 1\n3 1\n", "t:3: '3 1'");
}

TEST(limits)
{
	EXPECT_READS("18446744073709551614", "text: 18446744073709551614");
	EXPECT_REFUSED("18446744073709551615", "too large");
	EXPECT_REFUSED("1 99999999999999999999999", "too large");
	EXPECT_REFUSED("1 1 0 0\n1 99999999999 0 1\n", "t:2: '1 99999999999 0 1' is past the");
	EXPECT_SAYS(describe_text(repeat("1 ", "9", 1 << 20, "")), "too long for a page");
	EXPECT_SAYS(describe_text(repeat("0x1000 R\n", " ", 1 << 20, "")), "t:2: ");
}

TEST(what_is_no_trace_is_refused)
{
	EXPECT_REFUSED("", "no references");
	EXPECT_REFUSED("# nothing\n| |\n", "no references");
	EXPECT_REFUSED("\177ELF\2\1\1\0\0\0\0\0", "binary data in no known format");
	EXPECT_REFUSED("PK\3\4\0\0", "unzip -p");
	EXPECT_REFUSED("PERFILE2\0\0", "perf script");
	EXPECT_REFUSED("hello\nworld\n", "'hello' is not a page number");
	EXPECT_REFUSED("1\302\240500;8;1\n1\302\240600;9;0\n", "one number or two");
	EXPECT_REFUSED("5 open it\n6 read 0 at once\n7 shut\n", "give --column");
	EXPECT_REFUSED("998\n999\n1,000\n1,001\n", "one page or two");
}

TEST(a_string_may_be_one_long_line)
{
	const char *events = describe_text(repeat("", "12345 W ", 100000, "6"));

	EXPECT_EQ(0, strcmp(events, repeat("text:", " 12345w", 100000, " 6")));
	EXPECT_STREQ("lackey: 0x1",
		     describe_text(repeat("==1== Lackey\n", "x", 1 << 20, "I  00001000,3\n")));
	EXPECT_STREQ("text: 1 2", describe_text(repeat("1 #", "x", 1 << 20, "\n2")));
}

TEST(a_label_is_dropped_and_its_pages_are_kept)
{
	EXPECT_READS("References: 4 5 6\n4 5 7\n", "text: 4 5 6 4 5 7");
	EXPECT_READS("Frames: 3\nReference string 7, 0, 1\n", "text: 7 0 1");
	EXPECT_READS("int pages[] = {7, 0, 1};", "text: 7 0 1");
	EXPECT_READS("Frame sizes: 3 4\nstring=A B", "text: A B");
	EXPECT_READS("Trace: a bad face\n7 0\n", "text: 7 0");
	EXPECT_READS("```\n7 0\n```\n", "text: 7 0");
	EXPECT_NOTES("References: 4 5 6", "took 'References:' for a label");
	EXPECT_REFUSED("First: 1 2\nSecond: 3 4 5\n", "t:2: 'Second:'");
}

TEST(what_might_mean_something_else_is_pointed_out)
{
	EXPECT_SAYS(describe(trace_open("0120130", NULL)), "put spaces between the pages");
	EXPECT_SAYS(describe(trace_open("70120304230321201701", NULL)), "put spaces");
	EXPECT_REFUSED("0120130\n", "put spaces");
	EXPECT_READS("0120130", "text: 120130", .format = "text");
	EXPECT_REFUSED("(1, 5), (2, 5)", "1:7 for a process and its page");
	EXPECT_NOTES("3\n7 0 1 2\n", "if it is a count of frames");
	EXPECT_NOTES("1 5\n2 6\n", "2 pages a line");
}

TEST(a_string_with_line_breaks_is_no_table)
{
	EXPECT_READS("1 2 3\n4 1 2\n5 1 2\n3 4 5\n", "text: 1 2 3 4 1 2 5 1 2 3 4 5");
	EXPECT_READS("0 1 2\n3 4 5\n6 7 8\n", "text: 0 1 2 3 4 5 6 7 8");
	EXPECT_READS("7 R 0 W\n1 R 2 W\n", "text: 7 0w 1 2w");
	EXPECT_READS("1 2 |\n3 4 |\n5 6 |\n", "text: 1 2 | 3 4 | 5 6 |");
	EXPECT_READS("1 tick\n2 tick\n1 tick\n", "text: 1 | 2 | 1 |");
	EXPECT_READS("[7, 0],\n[1, 2],\n[3, 4]\n", "text: 7 0 1 2 3 4");
	EXPECT_READS("A B\nG H\nA B\n", "text: A B G H A B");
	EXPECT_READS("1:5 2:5\n1:6 2:6\n", "text: 1:5@1 2:5@2 1:6@1 2:6@2");
	EXPECT_READS("Page references\n7 0\n1 2\n", "text: 7 0 1 2");
}

TEST(two_numbers_a_line_are_a_string)
{
	EXPECT_READS("7 0\n1 2\n0 3\n0 4\n", "text: 7 0 1 2 0 3 0 4");
	EXPECT_READS("7,0\n1,2\n0,3\n0,4\n2\n", "text: 7 0 1 2 0 3 0 4 2");
	EXPECT_READS("1 5\n2 6\n3 5\n", "text: 1 5 2 6 3 5");
	EXPECT_READS("0x1000 0x2000\n0x3000 0x1000\n0x2000 0x4000\n", "text: 0x1 0x2 0x3 0x1 0x2 0x4");
	EXPECT_NOTES("7 0\n1 2\n0 3\n0 4\n", "assuming 2 pages a line");
}

TEST(base_2)
{
	EXPECT_READS("0001000000000100\n0001000011110000\n0010000000000000\n", "text: 16 16 32",
		     .page_size = 256);
	EXPECT_READS("10000000000000000001000000000100\n01000000000000000010000000000000\n",
		     "text: 524289 262146");
	EXPECT_READS("0001000011110000 W\n0010000000000000 R\n", "rw: 1w 2");
	EXPECT_READS("address,op\n0b0001000011110000,W\n0b0010000000000000,R\n", "csv: 1w 2");
	EXPECT_READS("010100 011100 100101", "text: 1 1 2", .page_size = 16);
	EXPECT_READS("10100 11100", "text: 101 111", .page_size = 100);
	EXPECT_REFUSED("0001 0000\n0010 1111\n", "one number in base 2, or two pages");
	EXPECT_READS("101 11w", "text: 5 3w", .radix = 2);
	EXPECT_REFUSED("101 12", "'12' is not a number in base 2", .radix = 2);
	EXPECT_READS("00001000\n00011000\n", "text: 0x1 0x11");
	EXPECT_NOTES("00001000\n00011000\n", "for base 2, give --radix 2");
}

TEST(any_page_size)
{
	EXPECT_READS("120 180 250 130", "text: 1 1 2 1", .page_size = 100);
	EXPECT_READS("0100, 0432w, 0101", "text: 1 4w 1", .page_size = 100);
	EXPECT_READS("7 8 16", "text: 0 1 2", .block_size = 512);
}

TEST(names_and_the_kernels_addresses)
{
	EXPECT_READS("red green R red", "text: red green R red", .unit = TRACE_UNIT_KEY);
	EXPECT_READS("1:0xffffffff81000000 2:0xffffffff81000000 4194303:0x1000",
		     "text: 1:0xffffffff81000@1 2:0xffffffff81000@2 4194303:0x1@4194303");
	EXPECT_REFUSED("9223372036854775808 1:0", "shared ones end at 2^63 - 1");
	EXPECT_REFUSED("1:0 9223372036854775808", "shared ones end at 2^63 - 1");
}

TEST(a_source_is_a_file_or_else_a_string)
{
	EXPECT_STREQ("text: 7 0 1", describe(trace_open("7,0,1", NULL)));
	EXPECT_STREQ("no such.trace: No such file or directory",
		     describe(trace_open("no such.trace", NULL)));
	EXPECT_STREQ("/: Is a directory", describe(trace_open("/", NULL)));
}

TEST_HARNESS_MAIN
