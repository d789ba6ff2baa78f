// SPDX-License-Identifier: GPL-2.0
/* What tracing tools, courses and the collections of storage traces write. */
#include "expect.h"

TEST(addresses)
{
	EXPECT_READS("0041f7a0 R\n13F5E2C0 w\n", "rw: 0x41f 0x13f5ew");
	EXPECT_READS("W 0x1000\nR 0x2fff\n", "rw: 0x1w 0x2");
	EXPECT_READS("0x1000 W\nR 0x2000\n0x3000 R\n", "rw: 0x1w 0x2 0x3");
	EXPECT_READS("0004000 W\n0004010 R\n0007000 R\n", "rw: 0x4w 0x4 0x7");
	EXPECT_READS("Address trace\nR 0041f7a0\nW 0042f7a0\n", "rw: 0x41f 0x42fw");
	EXPECT_READS("s 0x1000 1\nL 0x2fff 12\n", "ls: 0x1w 0x2");
}

TEST(accesses_with_their_sizes)
{
	EXPECT_READS("W 0x601000 8\nR 0x601ffc 8\n", "sized: 0x601w 0x601 0x602");
	EXPECT_READS("W 0x601000 8", "sized: 0x601w");
	EXPECT_READS("0x601ffc W 8\n0x601000 R 4\n", "sized: 0x601w 0x602w 0x601");
	EXPECT_READS("R 8192 8192\nW 0 4096\n", "sized: 2 3 0w");
}

TEST(runs_of_pages)
{
	EXPECT_READS("10 4 0 0\n3 1 0 1\n", "arc: 10 11 12 13 3");
	EXPECT_READS("1 2 3 4\n1 2 5 1\n", "text: 1 2 3 4 1 2 5 1");
	EXPECT_READS("1 2 0 4", "text: 1 2 0 4");
	EXPECT_READS("1 2 3 4", "arc: 1 2", .format = "arc");
}

TEST(lackey_among_other_output)
{
	EXPECT_READS("==1== Lackey\nI  00001000,3\n--1-- x\nI said 1,2\n L 00002000,8\n"
		     "# no newline S 00003000,8\n M 00004000,4\n==1== 1,234\n",
		     "lackey: 0x1 0x2 0x3w 0x4w");
	EXPECT_NOTES("==1== Lackey\nI  00001000,3\nhello\n", "skipped 1 line");
	EXPECT_REFUSED("==1== Lackey\nI  00001000,3\n L 0000", "t:3: 'L 0000'");
	EXPECT_REFUSED("==1== Lackey\n==1== Counted\n", "--trace-mem=yes");
}

TEST(lackey_counts_the_first_page_unless_asked)
{
	EXPECT_READS(" L 30,1\n M 40,1\n S 38,1\n", "lackey: 0x3 0x4w 0x3w", .page_size = 16);
	EXPECT_READS(" S 00001ffc,8\n", "lackey: 0x1w");
	EXPECT_NOTES(" S 00001ffc,8\n", "--size-column size");
	EXPECT_READS(" S 00001ffc,8\n", "lackey: 0x1w 0x2w", .size_column = "size");
	EXPECT_REFUSED(" S 00001ffc,8\n", "no such columns", .op_column = "1");
	EXPECT_REFUSED(" S 00001ffc,8\n", "--unit key does not apply", .unit = TRACE_UNIT_KEY);
}

TEST(pin)
{
	EXPECT_READS("0x401000: W 0x7ffe1000\n0x401004: R 0x602000\n#eof\n", "pin: 0x7ffe1w 0x602");
	EXPECT_READS("0x401000: W 0x7ffe1000\n", "pin: 0x7ffe1w", .column = "3");
	EXPECT_READS("0x401000: W 0x7ffe1000\n", "csv: 0x401w", .column = "1");
	EXPECT_READS("#\n# Memory Access Trace\n0x401000: W 0x1ffc  8  0x2a\n0x401004: R 0x3000 4 0\n",
		     "pin: 0x1w 0x2w 0x3");
	EXPECT_READS("0 0x401000: W 0x1000\n1 0x401004: R 0x1008\n", "pin: 0x1w 0x1");
	EXPECT_READS("0x401000: W 0x1000 0x2a\n0x401004: R 0x3000 0x7ffe1000\n", "pin: 0x1w 0x3");
}

TEST(dinero)
{
	EXPECT_READS("1 10b2c0\n2 400a10\n0 7ffe1000\n", "dinero: 0x10bw 0x400 0x7ffe1");
	EXPECT_READS("2 0\n0 1000 a remark\n4 0\n1 2000\n", "dinero: 0x0 0x1 0x2w",
		     .format = "dinero");
	EXPECT_READS("i 400a10 4\nw ff8 10\nv 0 0\n", "dinero: 0x400 0x0w 0x1w", .format = "dinero");
	EXPECT_READS("0 0x1000\n1 0x1000\n", "csv: 0:0x1 1:0x1@1", .process_column = "1");
	EXPECT_READS("2 1a0 4\n0 fe0f80 4\n1 fe2ff8 10\n", "dinero: 0x0 0xfe0 0xfe2w 0xfe3w");
	EXPECT_READS("i 400a10 4\nw fe2ff8 10\nr fe0f80 4\n", "dinero: 0x400 0xfe2w 0xfe3w 0xfe0");
	EXPECT_NOTES("0 0x1000\n1 0x1000\n", "assuming the dinero format");
}

TEST(dynamorio)
{
	EXPECT_READS("Format: <data address>: <data size>, <(r)ead/(w)rite/opcode>\n"
		     "0x00001000:  8, w\n0x00401a10:  3, add\n0x00602000:  4, r\n",
		     "dynamorio: 0x1w 0x401 0x602");
	EXPECT_READS("0x401204:  3, rep stos\n0x605000:  8, w\n0x401207:  2, rep movs\n",
		     "dynamorio: 0x401 0x605w 0x401");
	EXPECT_READS("0x401000,w,8,0x7ffe1000\n0x401004,r,4,0x602000\n", "dynamorio: 0x7ffe1w 0x602");
	EXPECT_READS("Output format:\n  1  0:  77 <marker: version 5>\n"
		     "  2  1:  77 ifetch  6 byte(s) @ 0x0000000000404ffe 0f 84  jz $0x404bd9\n"
		     "  3  1:  78 write   8 byte(s) @ 0x00007fdf64e2a000 by PC 0x404ffe\n",
		     "drmemtrace: 0x404 0x405 0x7fdf64e2aw");
}

TEST(perf_script)
{
	EXPECT_READS("  my app 7/8 [001] 297.038794:  1 page-faults:  7f0000001000 [unknown] 401000 main\n"
		     "  my app 9/9 [001] 297.038795:  1 page-faults:  7f0000001000 [unknown] 401000 main\n",
		     "perf: 7:0x7f0000001@7 9:0x7f0000001@9");
	EXPECT_READS(" cpu/mem-loads,ldlat=30/P:  602000\n cpu/mem-stores/P:  603000\n"
		     " cpu/mem-stores/P:  0\n", "perf: 0x602 0x603w");
	EXPECT_READS("a 7 1.000001: ibs_op//: 602000 1e05080144 |OP STORE|LVL L1 hit\n",
		     "perf: 7:0x602w@7");
	EXPECT_READS("7/8  602000\n7/9  602000\n", "perf: 7:0x602@7 7:0x602@7");
	EXPECT_READS("a 7 1.000001: 1 page-faults: 602000 x+0x0 (/bin/a)\n\t401000 main (/bin/a)\n"
		     "\t401100 _start (/bin/a)\n\n", "perf: 7:0x602@7");
	EXPECT_READS("a-7 [000] d... 1.000001: page_fault_user: address=0x602000 ip=0x1 error_code=0x6\n",
		     "perf: 7:0x602w@7");
	EXPECT_NOTES("a 7 1.000001: page-faults: 602000\na 8 1.000002: page-faults: 602000\n",
		     "for threads");
}

TEST(an_instructions_address_is_not_taken_for_the_datas)
{
	EXPECT_REFUSED("a 7 1.000001: 1 page-faults:  401000 main+0x10 (/bin/a)\n", "-F +addr");
	EXPECT_REFUSED("a 7 1.000001: 1 page-faults:\n\t401000 main (/bin/a)\n", "-F +addr");
}

TEST(perfs_padding_shows_whose_a_lone_address_is)
{
	EXPECT_REFUSED("a 77 12.000000: page-faults:      55aa00001000\n", "no data address");
	EXPECT_READS("a 77 12.000000: page-faults:     55aa00001000\n", "perf: 77:0x55aa00001@77");
	EXPECT_READS("page-faults:     55aa00001000 [unknown]\n", "perf: 0x55aa00001");
	EXPECT_REFUSED("   77/77         55aa00001000\n", "no data address");
	EXPECT_READS("   77/77        55aa00001000\n", "perf: 77:0x55aa00001@77");
	EXPECT_REFUSED("a    77      55aa00001000\n", "no data address");
	EXPECT_READS("a    77     55aa00001000\n", "perf: 77:0x55aa00001@77");
	EXPECT_REFUSED("a 77 12.000000:          1      55aa00001000\n", "no data address");
	EXPECT_READS("a 77 12.000000:          1     55aa00001000\n", "perf: 77:0x55aa00001@77");
	EXPECT_NOTES("a 77 12.000000: page-faults: 55aa00001000\n", "not the instructions'");
}

#define BLK(action, rest)	"  8,0    1     1     0.000000001   311  " action " " rest "\n"

TEST(blkparse_counts_each_request_once)
{
	EXPECT_READS("Input file sda.blktrace.0 added\n"
		     BLK("A", " WS 16 + 16 <- (8,1) 8") BLK("Q", " WS 16 + 16 [a b]")
		     BLK("G", " WS 16 + 16 [a b]") BLK("P", "  N [a b]") BLK("C", " WS 16 + 16 [0]")
		     BLK("Q", "FWS [jbd2]") BLK("Q", "FWFS 8 + 8 [jbd2]") BLK("Q", " RA 7 + 2 [a]")
		     BLK("Q", "  R 36 (12 00 ..) [a]") BLK("Q", " DS 16 + 8 [a]")
		     "CPU1 (8,0):\n Reads Queued:  1,  4KiB\t Writes Queued:  2,  12KiB\n",
		     "blkparse: 8,0:2w@311 8,0:3w@311 8,0:1w@311 8,0:0@311 8,0:1@311 8,0:2!@311");
	EXPECT_READS(BLK("D", "R 8 + 8 [a]") BLK("C", "R 8 + 8 [0]"), "blkparse: 8,0:1@311");
	EXPECT_READS(BLK("Q", "R 8 + 8 [a]"), "blkparse: 8,0:1@311", .column = "9");
	EXPECT_REFUSED(BLK("Q", "R 8 + 8 [a]") BLK("Q", "R 8 +"), "t:2: ");
	EXPECT_REFUSED(BLK("Q", "R 8 + 8 [a]") "  8,0    1  ", "t:2: ");
}

TEST(fio)
{
	EXPECT_READS("fio version 2 iolog\n/f add\n/f open\n/f read 0 8192\n/f wait 500 0\n"
		     "/g write 4096 4096\n/f sync 0 0\n/f trim 0 4096\n/f close\n",
		     "fio: /f:0 /f:1 /g:1w /f:0!");
	EXPECT_READS("fio version 3 iolog\n10 f add\n30 f read 0 1\n40 f write 4096 1\n",
		     "fio: f:0 f:1w");
	EXPECT_READS("500 /f write 0 4096\n500 /f read 0 4096\n501 /f read 0 4096\n",
		     "fio: /f:0w /f:0 /f:0");
	EXPECT_READS("a.0.0 read 0 8192\nb.0.0 read 0 1\n", "fio: 0 0", .size_column = "none",
		     .device_column = "none");
	EXPECT_REFUSED("fio version 2 iolog\n/f read 0\n", "t:2: '/f read 0' is not fio's");
}

TEST(ramulator)
{
	EXPECT_READS("2 8192\n1 12288 16384\n0 8200\n", "ramulator: 2 3 4w 2");
	EXPECT_READS("2 8192\n5 0x3000\n", "ramulator: 2 3", .format = "ramulator");
	EXPECT_READS("2 8\n1 12 16\n0 8\n", "text: 2 8 1 12 16 0 8");
	EXPECT_REFUSED("2 8192\n1 12288 16384\n0\n", "t:3: '0' is not a count and");
}

TEST(perf_mem)
{
	EXPECT_READS("# PID, TID, IP, ADDR, LOCAL WEIGHT, DSRC, SYMBOL\n"
		     "    7     7 0x0000000000401000 0x016602000     9 0x68100142 /bin/a:main\n"
		     "7 8 0x401004 0x603000 0 0x5080144 /bin/a:f(int, int)\n",
		     "perf: 7:0x602@7 7:0x603w@7");
	EXPECT_READS("7,7,0x401000,0x602000,0x1234,4K,0,0x68100142,/bin/a:main\n", "perf: 7:0x602@7");
}

TEST(storage_traces)
{
	EXPECT_READS("100,web,0,Write,0,8192,50\n200,web,1,Read,4000,200,50\n",
		     "msr: web/0:0w web/0:1w web/1:0 web/1:1");
	EXPECT_READS("Timestamp,Response,IOType,LUN,Offset,Size\n1.5,0.1,W,0,8192,4096\n"
		     "1.6,,,1,8192,4096\n", "csv: 0:2w 1:2");
	EXPECT_READS("1.5,0.1,W,0,8192,4096\n1.6,,,1,8192,4096\n", "systor: 0:2w 1:2");
	EXPECT_READS("3,R,4096,8192,1577808000\n", "alibaba: 3:1 3:2");
	EXPECT_READS("1500000000,800,16,1,7\n1500000000,800,8,0,9\n", "tencent: 7:100w 7:101w 9:100");
	EXPECT_READS("Timestamp,Offset,Size,IOType,VolumeID\n1500000000,800,16,1,7\n",
		     "tencent: 7:100w 7:101w");
	EXPECT_READS("1500000000,800,16,1,7\n", "tencent: 7:100w 7:101w", .column = "2",
		     .size_column = "3", .op_column = "4", .device_column = "5", .block_size = 512);
	EXPECT_READS("0,16,8192,W,0.55,note\n1,16,512,r,0.56\n", "spc: 0:16w 1:16");
	EXPECT_READS("0,16,8192,W,0.55\n", "spc: 0:2w 0:3w", .block_size = 512);
	EXPECT_READS("89 42 nfsd 16 16 W 6 0 5d41\n", "fiu: 6/0:2w@42 6/0:3w@42", .block_size = 512);
	EXPECT_READS("0,z4:u,82,0,4,get,0\n0,yDq,19,27,5,set,360\n1,z4:u,82,0,4,delete,0\n",
		     "twitter: z4:u yDqw z4:u!");
}

TEST_HARNESS_MAIN
