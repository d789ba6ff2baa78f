// SPDX-License-Identifier: GPL-2.0
/* Tables: which column has what, and what the user hears when that is not clear. */
#include "expect.h"

TEST(tables)
{
	EXPECT_READS("time,op,size,lbn\n5,2a,512,40\n6,28,512,41\n", "csv: 40w 41");
	EXPECT_READS("My trace\n\"R/W\";\"Page No.\"\nW; 40\n;\nr;\"41\"\n", "csv: 40w 41");
	EXPECT_READS("pid\taddress\n1\t0x1000\n2\t0x1000\n", "csv: 1:0x1@1 2:0x1@2");
	EXPECT_READS("note,page\n\"a,\nb\",40\nc,41\n", "csv: 40 41");
	EXPECT_READS("time,where\n5,40\n", "csv: 40", .column = "WHERE");
	EXPECT_READS("5,40\n6,41\n", "csv: 40 41", .column = "2");
	EXPECT_REFUSED("time,where\n5,40\n", "give --column");
	EXPECT_REFUSED("time,where\n5,40\n", "no column 'lbn'", .column = "lbn");
	EXPECT_REFUSED("op,lbn\n28,1\n35,2\n", "t:3: '35' is not R, W");
	EXPECT_REFUSED("op,lbn\n28,1\n28\n", "t:3: '28' has 1 fields");
	EXPECT_REFUSED("op,lbn\n28,1\n28,\n", "t:3: '' is not a page");
}

TEST(writes_are_found_under_any_name)
{
	EXPECT_READS("page,mode\n1,W\n2,R\n", "csv: 1w 2");
	EXPECT_READS("page,Zugriff\n1,write\n2,read\n", "csv: 1w 2");
	EXPECT_READS("type,page,Access Type\nheap,1,Store\nstack,2,Load\n", "csv: 1w 2");
	EXPECT_READS(",page,is_write\n0,5,True\n1,6,False\n", "csv: 5w 6");
	EXPECT_READS("page,is_read\n5,0\n6,1\n", "csv: 5w 6");
	EXPECT_READS("page,rw\n5,1\n6,0\n", "csv: 5w 6");
	EXPECT_NOTES("page,rw\n5,1\n6,0\n", "1 in column 2 ('rw') is a write (see --writes)");
	EXPECT_READS("page,rw\n5,1\n6,0\n", "csv: 5 6w", .writes = "0");
	EXPECT_READS("page,op\n5,W\n6,\n", "csv: 5w 6");
	EXPECT_NOTES("page,op\n5,W\n6,\n", "1 line with no operation");
	EXPECT_REFUSED("page,op\n5,lesen\n", "--writes");
	EXPECT_READS("page,op\n5,lesen\n", "csv: 5", .op_column = "none");
}

TEST(bytes_stand_for_every_page_that_they_cover)
{
	EXPECT_READS("op,offset,size\nR,0,16384\nW,4095,2\n", "csv: 0 1 2 3 0w 1w");
	EXPECT_READS("op,offset,size\nR,0,16384\n", "csv: 0", .size_column = "none");
	EXPECT_READS("offset,Size (KB)\n0,8\n", "csv: 0 1");
	EXPECT_READS("offset_sectors,sectors\n8,9\n", "csv: 1 2");
	EXPECT_READS("offset,len\n8,9\n", "csv: 1 2", .block_size = 512, .size_unit = 512);
	EXPECT_READS("offset,len\n150,100\n", "csv: 1 2", .page_size = 100);
	EXPECT_READS("op,offset,size\nR,0,1\ntrim,1,12288\n", "csv: 0 1! 2!");
	EXPECT_NOTES("offset,size\n0,0\n0,1\n", "skipped 1 line with a size of 0");
	EXPECT_REFUSED("offset,size\n0,big\n", "--size-column none");
	EXPECT_REFUSED("offset,size\n0,18446744073709551615\n", "past the limits");
}

TEST(a_block_or_an_object_is_one_reference_unless_asked)
{
	EXPECT_READS("lbn,size\n40,8192\n", "csv: 40");
	EXPECT_NOTES("lbn,size\n40,8192\n", "give --size-column 2, or --block-size 512");
	EXPECT_READS("lbn,size\n40,8192\n", "csv: 40 41", .size_column = "size");
	EXPECT_READS("lbn,size\n40,8192\n", "csv: 5 6", .block_size = 512);
	EXPECT_READS("page,npages\n40,3\n", "csv: 40 41 42", .size_column = "2");
	EXPECT_READS("key,size\nred,4097\n", "csv: red:0 red:1", .size_column = "2");
	EXPECT_READS("obj_id,obj_size\n7,4097\n8,1\n", "csv: 7:0 7:1 8:0", .size_column = "2");
}

TEST(processes_and_devices_have_their_own_pages)
{
	EXPECT_READS("pid,virtual_address\n1,0x1000\n2,0x1000\n", "csv: 1:0x1@1 2:0x1@2");
	EXPECT_READS("pid,where\n1,5\n2,5\n", "csv: 1:5@1 2:5@2", .column = "where");
	EXPECT_READS("who,page\n1,5\n2,5\n", "csv: 1:5@1 2:5@2", .process_column = "who");
	EXPECT_READS("Process ID,page\nP1,5\nP2,5\n", "csv: 1:5@1 2:5@2");
	EXPECT_READS("process,page\nvi,5\nsh,5\nvi,5\n", "csv: vi:5@1 sh:5@2 vi:5@1");
	EXPECT_READS("pid,address\n1,0xffffffff81000000\n1,0xff81000000\n",
		     "csv: 1:0xffffffff81000@1 1:0xff81000@1");
	EXPECT_READS("file,offset\na,0\nb,0\na,0\n", "csv: a:0 b:0 a:0");
	EXPECT_READS("x,y,lba\n1,12,5\n11,2,5\n", "csv: 1/12:5 11/2:5", .device_column = "x,y");
	EXPECT_REFUSED("a,b,c,d,e\n10,1,28,x\n11,2,a,y,1\n12,1,28,z,4000\n", "--column", .format = "arc",
		       .device_column = "1,4");
	EXPECT_READS("pid,lba\n1,5\n2,5\n", "csv: 5@1 5@2");
	EXPECT_NOTES("pid,lba\n1,5\n2,5\n", "share their pages");
}

TEST(keys)
{
	EXPECT_READS("time,key\n1,red\n2,12\n3,Red\n", "csv: red 12 Red");
	EXPECT_READS("op,key\nGET,\"a, b\"\nSET,\033\n", "csv: a, b ?w");
	EXPECT_READS("time,key\n1,10.0.0.1\n2,10.0.0.2\n", "csv: 10.0.0.1 10.0.0.2");
	EXPECT_READS("time,key\n1,a\n2,0a\n", "csv: a 0a");
	EXPECT_READS("key\nuser:1\nuser:2\nuser:1\n", "csv: user:1 user:2 user:1");
	EXPECT_READS("key\nred\ndark red\nred\n", "csv: red dark red red");
	EXPECT_READS("key,url\nuser:1,id=4\nuser:2,id=4\n", "csv: user:1 user:2");
	EXPECT_READS("red\ngreen\nred\n", "csv: red green red");
	EXPECT_READS("GET /a\nPUT /b\n", "csv: /a /bw");
	EXPECT_REFUSED("time,key\n1,7\n2,NaN\n3,8\n", "t:3: 'NaN'");
	EXPECT_REFUSED("key,time\nred,1\n,2\nblue,3\n", "t:3: '' is not a key");
}

TEST(no_column_that_might_matter_is_dropped_in_silence)
{
	EXPECT_NOTES("tid,address\n1,0x1000\n", "not using column 1 ('tid')");
	EXPECT_NOTES("page,type\n1,heap\n", "not using column 2 ('type')");
	EXPECT_NOTES("offset,Umfang\n0,8192\n", "not using column 2 ('Umfang')");
	EXPECT_NOTES("address,file\n0x1000,a.c\n", "not using column 2 ('file')");
	EXPECT_NOTES("address,count\n0x1000,9\n", "whatever its size in column 2");
	EXPECT_NOTES("W 0x1000 42\n", "3 unused");
	EXPECT_STREQ("", notes("time,page,op,latency\n1,5,W,0.5\n"));
}

TEST(headers_in_any_style)
{
	EXPECT_READS("time page\n1 5\n2 6\n", "csv: 5 6");
	EXPECT_READS("# time page\n1 5\n2 6\n", "csv: 5 6");
	EXPECT_READS("Page Number  Access Type\n5  Write\n6  Read\n", "csv: 5w 6");
	EXPECT_READS("| page | op |\n|---|---|\n| 5 | W |\n| 6 | R |\n", "csv: 5w 6");
	EXPECT_READS("sep=;\nExported;2024-01-02\ntime;page\n(s);-\n1;5\n", "csv: 5");
	EXPECT_READS("\tpage\top\n0\t5\tW\n", "csv: 5w");
	EXPECT_READS("page,op\n5,W\npage,op\n6,R\n", "csv: 5w 6");
	EXPECT_READS("VIRTUALADDRESS\n4096\n8192\n", "csv: 1 2");
	EXPECT_READS("Address R/W\n0004000 W\n0007010 R\n", "csv: 0x4w 0x7");
	EXPECT_READS("label,address\n1,10b2c0\n2,400a10\n", "csv: 0x10bw 0x400");
	EXPECT_READS("address (hex),op\n1000,W\n", "csv: 0x1w");
}

TEST(rows_that_name_their_fields)
{
	EXPECT_READS("pid=1 addr=0x1000 op=W\npid=2 addr=0x1000 op=R\n", "csv: 1:0x1w@1 2:0x1@2");
	EXPECT_READS("[\n{\"page\": 3, \"op\": \"W\"},\n{\"page\": 4, \"op\": \"R\"}\n]\n", "csv: 3w 4");
	EXPECT_REFUSED("page=1 pid=2\npid=3 page=4\npage=1 pid=2\n", "t:2: 'pid=3 page=4'");
}

TEST(numbers_from_spreadsheets)
{
	EXPECT_READS("time,page\n1,7.0\n2,4.096E+03\n3,5E+00\n", "csv: 7 4096 5");
	EXPECT_REFUSED("7,R\n\"4,000\",W\n7,R\n", "one page or two");
	EXPECT_REFUSED("time,page\n1,1.23457E+11\n", "may have lost digits");
	EXPECT_REFUSED("time,page\n1,\"4,096\"\n", "t:2: '4,096'");
}

TEST(a_damaged_first_row_is_no_title)
{
	EXPECT_REFUSED("page,op\n#DIV/0!,W\n2,R\n", "t:2: '#DIV/0!'");
	EXPECT_REFUSED("about 1,0x1000,R\n2,0x1000,W\n1,0x1000,R\n", "t:1: 'about 1'");
	EXPECT_READS("?,web,0,Write,0,1,5\n2,web,0,Read,0,1,5\n", "msr: web/0:0w web/0:0");
	EXPECT_REFUSED("NaN\n7\n0\n", "t:1: 'NaN'");
	EXPECT_REFUSED("1,web,0,Write,0,8192,5\n2,web,0,Read,0,1,5\n3,web,0,Read,0,81",
		       "t:3: '3,web,0,Read,0,81' has 6 fields");
	EXPECT_READS("Exercise 4\nR 0x1000\nW 0x2000\n", "rw: 0x1 0x2w");
}

TEST(without_a_header_the_one_reading_that_fits_is_taken)
{
	EXPECT_READS("17456 5567f6cb21e0\n17456 7ffafd10c110\n",
		     "csv: 17456:0x5567f6cb2@17456 17456:0x7ffafd10c@17456");
	EXPECT_READS("0.1,5,W\n0.2,6,R\n", "csv: 5w 6");
	EXPECT_NOTES("0.1,5,W\n0.2,6,R\n", "1 unused, 2 page, 3 operation");
	EXPECT_READS("1700000000 0x1000 W\n1700000000 0x2000 R\n", "csv: 0x1w 0x2");
	EXPECT_READS("0.5 W 0002000\n0.6 R 0003000\n", "csv: 0x2w 0x3");
	EXPECT_READS("P1 5\nP2 5\n", "csv: 1:5@1 2:5@2");
	EXPECT_READS("0x1000 1\n0x2000 0\n", "csv: 0x1w 0x2");
	EXPECT_READS("1 7\n2 0\n3 1\n4 2\n5 0\n6 3\n7 0\n8 4\n", "csv: 7 0 1 2 0 3 0 4");
	EXPECT_READS("1,W,40\n2,R,41\n", "csv: 40w 41", .column = "3");
}

TEST(no_column_gets_its_meaning_from_how_its_numbers_look)
{
	EXPECT_REFUSED("1 0x1000 R\n2 0x1000 W\n1 0x1000 R\n", "--column 2 --process-column 1");
	EXPECT_REFUSED("500 0x1000 R\n500 0x2000 W\n501 0x1000 R\n", "Give --column");
	EXPECT_REFUSED("1 7ffe1000\n2 7ffe1000\n1 7ffe2000\n", "--format dinero");
	EXPECT_REFUSED("0.5 W 0x1ffc 8\n0.6 R 0x3000 4\n", "--column 3 --size-column 4");
	EXPECT_REFUSED("2 8192000\n5 8196096\n", "--format ramulator");
	EXPECT_REFUSED("1 5\n2 6\n3 5\n4 6\n", "--format text");
	EXPECT_READS("7 W 0x1ffc 8\n9 R 0x1000 4\n", "csv: 0x1w 0x1", .column = "3");
}

TEST(a_column_that_first_changes_beyond_the_sample_is_asked_about)
{
	const size_t rows = 8000, length = strlen("77 0x1000 R\n");
	char *text = malloc((rows + 1) * length + 1);

	for (size_t i = 0; i <= rows; i++)
		sprintf(text + i * length, "%d 0x1000 R\n", i < rows ? 77 : 78);
	EXPECT_SAYS(describe_bytes(text, strlen(text), OPTIONS()), "t:8001: '78' is the first change");
	EXPECT_SAYS(describe_bytes(text, strlen(text), OPTIONS(.process_column = "1")), "78:0x1@78");
	EXPECT_SAYS(describe_bytes(text, strlen(text), OPTIONS(.process_column = "none")), "0x1 0x1");
	free(text);
}

TEST(columns_that_change_the_counts_are_named_with_their_way_out)
{
	EXPECT_NOTES("offset,size\n0,8192\n",
		     "column 2 ('size') lets a row cover several pages; to do without, give --size-column none");
	EXPECT_NOTES("file,page\na,1\n", "column 1 ('file') gives each device or file its own pages");
	EXPECT_NOTES("task,page\na,1\n", "--process-column none");
	EXPECT_NOTES("page,mode\n1,W\n", "--op-column none");
	EXPECT_READS("file,page\na,1\nb,1\n", "csv: 1 1", .device_column = "none");
	EXPECT_READS("task,page\na,1\nb,1\n", "csv: 1 1", .process_column = "none");
	EXPECT_STREQ("", notes("pid,page,op\n1,1,W\n"));
}

TEST(sizes_beside_sectors_are_bytes_only_if_they_can_be)
{
	EXPECT_READS("lba,size\n8,16\n", "csv: 1 2", .block_size = 512);
	EXPECT_READS("lba,size\n8,16\n", "csv: 1", .block_size = 512, .size_unit = 1);
	EXPECT_READS("lba,bytes\n8,16\n", "csv: 1", .block_size = 512);
	EXPECT_READS("5,8,16\n6,0,8\n", "csv: 1 2 0", .column = "2", .size_column = "3",
		     .block_size = 512);
}

TEST(where_the_contents_cannot_decide_the_user_is_asked)
{
	EXPECT_REFUSED("1 5 R\n2 6 W\n1 5 R\n", "Give --column");
	EXPECT_REFUSED("1 5 R\n2 -6 W\n1 5 R\n", "Give --column");
	EXPECT_READS("1 5 R\n2 5 W\n", "csv: 1:5@1 2:5w@2", .column = "2", .process_column = "1");
	EXPECT_REFUSED("1 20 3\n2 9 4\n1 31 5\n2 7 3\n1 22 4\n3 9 5\n1 20 3\n2 9 4\n"
		       "1 31 5\n2 7 3\n1 22 4\n3 9 5\n1 20 3\n2 9 4\n1 31 5\n2 7 3\n", "Give --column");
	EXPECT_REFUSED("1 5 0\n2 5 1\n1 6 0\n", "Give --column");
	EXPECT_REFUSED("5 0\n6 1\n5 0\n7 0\n3 1\n5 0\n4 1\n6 0\n", "Give --column");
	EXPECT_REFUSED("100 4711 512\n101 4712 512\n102 4711 512\n", "Give --column");
	EXPECT_REFUSED("0x401000 0x7000\n0x401004 0x6000\n0x401008 0x6000\n", "Give --column");
	EXPECT_READS("5 0\n6 1\n5 0\n", "text: 5 0 6 1 5 0", .format = "text");
	EXPECT_REFUSED("page,op\n1,R\n", "--size-column: there is no column '3'", .size_column = "3");
	EXPECT_REFUSED("page,op\n1,R\n", "named twice", .column = "1", .op_column = "page");
}

TEST_HARNESS_MAIN
