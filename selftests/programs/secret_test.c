// SPDX-License-Identifier: GPL-2.0
/* Whatever a program does with a locked page of its heap, the page does not reach the disk. */
#include "../lib/disk.h"

#define ENTER_OPTION	format("--backing=%s", disk_format(DISK, SLOTS))
#define SLOTS		2048L
#define BATCH		16L

#include "../host/run/heap.h"

static uint64_t seed;

/* Locked before it is written, and different from that of any other test. */
static char *make_secret(void)
{
	char *map = mmap(NULL, PAGE, RW, ANONYMOUS, -1, 0);

	must(in_heap(map) && !mlock(map, PAGE));
	seed = now_ms() << 16 | getpid();
	pattern_fill(map, 0, 1, seed);
	return map;
}

static void evict_all(void)
{
	must(!munmap(map_filled(PAGES, 1), SIZE));
}

/* A little at a time, since a direct read pins its buffer, and that is in the arena. */
static bool is_on_disk(void)
{
	char *batch = shared_memory(BATCH * PAGE), *sought = shared_memory(PAGE);

	pattern_fill(sought, 0, 1, seed);
	evict_all();
	for (long slot = 0; slot < SLOTS; slot++) {
		if (slot % BATCH == 0)
			disk_read(DISK, 1 + slot, BATCH, batch);
		if (!memcmp(batch + slot % BATCH * PAGE, sought, PAGE))
			return true;
	}
	return false;
}

TEST(unlocked_page_is_found_on_the_disk)
{
	ASSERT_EQ(0, munlock(make_secret(), PAGE));
	EXPECT_TRUE(is_on_disk());
}

TEST(fork_with_and_without_wipeonfork)
{
	char *secret = make_secret();

	EXPECT_EQ(0, in_child((evict_all(), !pattern_holds(secret, 0, 1, seed) || is_on_disk())));
	ASSERT_EQ(0, madvise(secret, PAGE, MADV_WIPEONFORK));
	EXPECT_EQ(0, in_child(!all_bytes(secret, PAGE, 0)));
	EXPECT_FALSE(is_on_disk());
}

TEST(mremap_and_mprotect)
{
	char *secret = make_secret(), *target = map_filled(2, 1);

	ASSERT_EQ(target, mremap(secret, PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, target));
	EXPECT_TRUE(pattern_holds(target, 0, 1, seed));
	EXPECT_FALSE(is_on_disk());

	secret = make_secret();
	ASSERT_EQ(0, mprotect(secret, PAGE, PROT_READ | PROT_EXEC));
	EXPECT_TRUE(pattern_holds(secret, 0, 1, seed) && has_vm_flag(secret, "lo"));
	EXPECT_FALSE(is_on_disk());
}

TEST_HARNESS_MAIN
