// SPDX-License-Identifier: GPL-2.0
/* pagelab's own format, oracleGeneral, lists of integers, and compression. */
#include <sys/mman.h>

#include "../../lib/util.h"
#include "expect.h"

#define VERSION_1_HEADER	"\x89PAGELAB\1\0\0\0\0\x10\0\0"
#define VERSION_1_EVENTS	"pagelab: 68719476743@100 68719476736w@100 | 3@4000000 3!@4000000"

struct bytes {
	char data[1 << 22];
	size_t size;
};

static const struct trace_options quiet = { .quiet = true };

static struct bytes *slurp(int fd)
{
	static struct bytes bytes;
	ssize_t size = pread(fd, bytes.data, sizeof(bytes.data), 0);

	must(size > 0);
	bytes.size = size;
	return &bytes;
}

static struct bytes *sample(const char *name)
{
	return slurp(fileno(fopen(format("samples/%s", name), "r")));
}

static struct bytes *written(const struct trace_ref *refs, size_t count, bool complete)
{
	int fd = memfd_create("trace", 0);
	struct trace_writer *writer = trace_writer_open(fd, 4096);

	must(writer && !trace_write(writer, refs, count) && !trace_writer_close(writer, complete));
	return slurp(fd);
}

static bool is_refused(const char *data, size_t size)
{
	return !strncmp(describe_bytes(data, size, &quiet), "t:", 2);
}

/* The sample is what the writer of the first release makes of these events. */
TEST(version_1_stays_readable)
{
	EXPECT_STREQ(VERSION_1_EVENTS, describe(trace_open("samples/pagelab-v1", NULL)));
}

/* The same events, and their origins, from the writer of the second release. */
TEST(version_2_stays_readable)
{
	EXPECT_STREQ(VERSION_1_EVENTS, describe(trace_open("samples/pagelab-v2", NULL)));
}

TEST(the_format_is_as_documented)
{
	static const char plain[] = VERSION_1_HEADER "\0\16\4\201\1\1\3\2\3\0\5\4";

	EXPECT_STREQ("pagelab: 7 5w@129 | 5!@129", describe_bytes(plain, sizeof(plain) - 1, NULL));
	EXPECT_STREQ("pagelab: 3 2w@129 |",
		     describe_bytes(plain, sizeof(plain) - 1,
				    &(struct trace_options){ .page_size = 8192 }));
	for (size_t size = 1; size < sizeof(plain) - 1; size++)
		EXPECT_TRUE(is_refused(plain, size));
}

TEST(version_2_has_origins_for_those_who_ask)
{
	char plain[] = "\x89PAGELAB\2\0\0\0\0\x10\0\0\6\201\1\7\11\0\16\5\1";
	const struct trace_ref expected[] = { { 129, 0, TRACE_IP }, { 9, 0, TRACE_MAPPING }, { 7 } };
	struct bytes *bytes = written(expected, ARRAY_SIZE(expected), true);
	struct trace_ref refs[4];

	EXPECT_STREQ("pagelab: 7", describe_bytes(plain, sizeof(plain) - 1, NULL));
	ASSERT_EQ(3, trace_read(trace_open_memory("t", plain, sizeof(plain) - 1,
						  OPTIONS(.origins = true)), refs, 4));
	EXPECT_EQ(0, memcmp(refs, expected, sizeof(expected)));
	ASSERT_EQ(3, trace_read(trace_open_memory("t", bytes->data, bytes->size,
						  OPTIONS(.origins = true)), refs, 4));
	EXPECT_EQ(0, memcmp(refs, expected, sizeof(expected)));
	plain[8] = 1;
	EXPECT_SAYS(describe_bytes(plain, sizeof(plain) - 1, NULL), "an unknown record");
}

TEST(a_later_version_is_named)
{
	EXPECT_STREQ("t: version 3 of the format; this pagelab reads up to version 2",
		     describe_bytes("\x89PAGELAB\3\0\0\0\0\x10\0\0", 16, NULL));
}

TEST(what_is_written_reads_back)
{
	static struct trace_ref refs[200000];
	uint64_t seed = 1;
	struct trace_ref *copy;
	struct bytes *bytes;
	size_t count;

	for (size_t i = 0; i < ARRAY_SIZE(refs); i++) {
		refs[i].kind = random_below(&seed, 4);
		if (refs[i].kind == TRACE_TICK)
			continue;
		refs[i].page = random_next(&seed) >> random_below(&seed, 64);
		refs[i].pid = random_next(&seed) >> random_below(&seed, 64);
	}
	bytes = written(refs, ARRAY_SIZE(refs), true);
	copy = trace_read_all(trace_open_memory("t", bytes->data, bytes->size, NULL), &count);
	ASSERT_NE(NULL, copy);
	ASSERT_EQ(ARRAY_SIZE(refs), count);
	EXPECT_EQ(0, memcmp(refs, copy, sizeof(refs)));
}

TEST(an_unfinished_recording_is_refused)
{
	struct bytes *bytes = written(&(struct trace_ref){ .page = 7 }, 1, false);

	EXPECT_STREQ("t: truncated: the recording breaks off after 1 events",
		     describe_bytes(bytes->data, bytes->size, NULL));
}

TEST(a_failed_write_is_reported)
{
	struct trace_writer *writer = trace_writer_open(fileno(fopen("/dev/full", "w")), 4096);

	EXPECT_EQ(-1, trace_writer_close(writer, true));
	EXPECT_STREQ("cannot write the trace: No space left on device", trace_error());
}

TEST(compressed_members_may_be_followed_by_others_or_by_zeroes)
{
	static const char *const names[] = { "detect-gzip", "detect-zstd", "detect-xz",
					     "detect-bzip2" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct bytes *bytes = sample(names[i]);

		memcpy(bytes->data + bytes->size, bytes->data, bytes->size);
		EXPECT_STREQ("text: 7 0w 1 7 0w 1",
			     describe_bytes(bytes->data, 2 * bytes->size, NULL));
		memset(bytes->data + bytes->size, 0, 512);
		EXPECT_STREQ("text: 7 0w 1", describe_bytes(bytes->data, bytes->size + 512, NULL));
	}
}

TEST(damage_to_compressed_data_never_changes_the_events)
{
	static const char *const names[] = { "detect-gzip", "detect-zstd", "detect-xz",
					     "detect-bzip2", "pagelab-v1" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		struct bytes *bytes = sample(names[i]);
		char *whole = strdup(describe_bytes(bytes->data, bytes->size, &quiet));

		for (size_t at = 1; at < bytes->size; at++) {
			/* The first byte of bzip2's magic is the page B. */
			EXPECT_TRUE(is_refused(bytes->data, at) || (at == 1 && *bytes->data == 'B'));
			bytes->data[at] ^= 4;
			if (!is_refused(bytes->data, bytes->size))
				EXPECT_STREQ(whole, describe_bytes(bytes->data, bytes->size, NULL));
			bytes->data[at] ^= 4;
		}
	}
}

TEST(oracle_general_is_known_by_its_contents)
{
	struct bytes *bytes = sample("oracle");

	EXPECT_STREQ("oracle: 7 1099511627776 7", describe_bytes(bytes->data, bytes->size, NULL));
	EXPECT_STREQ("t: truncated: record 3 has 23 of its 24 bytes",
		     describe_bytes(bytes->data, bytes->size - 1, NULL));
}

TEST(champsim_fetches_then_reads_then_writes)
{
	struct bytes *bytes = sample("champsim");

	EXPECT_STREQ("champsim: 0x401 0x602 0x603 0x7ffe1w 0x401",
		     describe_bytes(bytes->data, bytes->size, NULL));
	EXPECT_STREQ("t: truncated: record 2 has 63 of its 64 bytes",
		     describe_bytes(bytes->data, bytes->size - 1, NULL));
	bytes->data[64 + 8] = 2;
	EXPECT_SAYS(describe_bytes(bytes->data, bytes->size, OPTIONS(.format = "champsim")),
		    "record 2 is not one of ChampSim's");
}

/* Each sample reads 8192 bytes at sector 16, asks for the capacity, and writes 512 at 7. */
TEST(vscsi_in_both_versions)
{
	for (int version = 1; version <= 2; version++) {
		struct bytes *bytes = sample(format("vscsi-v%d", version));

		EXPECT_STREQ("vscsi: 16 7w", describe_bytes(bytes->data, bytes->size, &quiet));
		EXPECT_STREQ("vscsi: 2 3 0w",
			     describe_bytes(bytes->data, bytes->size, OPTIONS(.block_size = 512)));
		EXPECT_SAYS(describe_bytes(bytes->data, bytes->size - 1, &quiet), "truncated: record 3");
	}
}

TEST(integers)
{
	const uint64_t pages[] = { 100, 101, 100, 101, 100, 101 };
	const uint64_t addresses[] = { 0x7ffe00001008, 0x602000, 0xffffffff81000000 };
	const uint64_t records[] = { 0x7ffe00001008, 1, 0x7ffe00002008, 0 };
	const uint64_t like_vscsi[] = { 0x2000001, 1, 2, 3, 4 };
	const uint32_t short_pages[] = { 7, 1, 2, 3 };

	EXPECT_STREQ("u64: 33554433 1 2 3 4", describe_bytes(like_vscsi, sizeof(like_vscsi), &quiet));
	EXPECT_STREQ("u64: 100 101 100 101 100 101", describe_bytes(pages, sizeof(pages), &quiet));
	EXPECT_STREQ("u64: 0x7ffe00001 0x602 0xffffffff81000",
		     describe_bytes(addresses, sizeof(addresses), &quiet));
	EXPECT_SAYS(describe_bytes(records, sizeof(records), &quiet), "u64, u32 or oracle");
	EXPECT_SAYS(describe_bytes(short_pages, sizeof(short_pages), &quiet), "u64, u32 or oracle");
	EXPECT_STREQ("u32: 7 1 2 3",
		     describe_bytes(short_pages, sizeof(short_pages), OPTIONS(.format = "u32")));
	EXPECT_SAYS(describe_bytes(pages, 12, OPTIONS(.format = "u64")), "number 2 has 4 of its 8");
}

TEST_HARNESS_MAIN
