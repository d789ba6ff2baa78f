// SPDX-License-Identifier: GPL-2.0
/* Memory in a heap file behaves as private anonymous memory does. */
#include <sys/syscall.h>

#include "heap.h"

#define HALF	(SIZE / 2)

static bool is_mapped(void *address)
{
	return !msync(address, PAGE, MS_ASYNC);
}

TEST(malloc_is_in_the_heap)
{
	EXPECT_TRUE(in_heap(calloc(1, 24)));
	EXPECT_TRUE(in_heap(calloc(1, 64 << 20)));
}

TEST(remapped_address_reads_as_zeroes)
{
	char *map = map_filled(PAGES, 1);

	ASSERT_EQ(0, munmap(map, SIZE));
	ASSERT_EQ(map, mmap(map, SIZE, RW, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0));
	EXPECT_TRUE(all_bytes(map, SIZE, 0));
}

TEST(partial_munmap_keeps_the_rest)
{
	char *map = map_filled(PAGES, 2);

	ASSERT_EQ(0, munmap(map + 10 * PAGE, 5 * PAGE - 1));
	EXPECT_FALSE(is_mapped(map + 14 * PAGE));
	EXPECT_TRUE(pattern_holds(map, 0, 10, 2));
	EXPECT_TRUE(pattern_holds(map, 15, PAGES - 15, 2));
}

TEST(map_fixed_replaces_only_its_part)
{
	char *map = map_filled(PAGES, 3);

	ASSERT_EQ(map + PAGE, mmap(map + PAGE, 2 * PAGE, RW, ANONYMOUS | MAP_FIXED, -1, 0));
	EXPECT_TRUE(all_bytes(map + PAGE, 2 * PAGE, 0));
	EXPECT_TRUE(pattern_holds(map, 0, 1, 3));
	EXPECT_TRUE(pattern_holds(map, 3, PAGES - 3, 3));
}

TEST(file_mapped_over_the_heap_is_left_alone)
{
	char *map = map_filled(3, 4);
	int fd = memfd_create("file", 0);

	ASSERT_EQ(4, write(fd, "file", 4));
	ASSERT_EQ(map + PAGE, mmap(map + PAGE, PAGE, RW, MAP_SHARED | MAP_FIXED, fd, 0));
	ASSERT_EQ(0, madvise(map, 3 * PAGE, MADV_DONTNEED));
	EXPECT_STREQ("file", map + PAGE);
	EXPECT_TRUE(all_bytes(map + 2 * PAGE, PAGE, 0));
}

TEST(mprotect_guards_its_part_and_keeps_the_contents)
{
	char *map = map_filled(PAGES, 5);

	ASSERT_EQ(0, mprotect(map + PAGE, PAGE, PROT_NONE));
	ASSERT_EQ(0, mprotect(map + 2 * PAGE, PAGE, PROT_READ));
	EXPECT_EQ(SIGSEGV, load_signal(map, 1));
	EXPECT_EQ(SIGSEGV, store_signal(map, 2, 1));
	ASSERT_EQ(0, mprotect(map, SIZE, RW));
	EXPECT_TRUE(pattern_holds(map, 0, PAGES, 5));
}

TEST(dontneed_gives_zeroes_even_when_read_only)
{
	char *map = map_filled(PAGES, 6);

	ASSERT_EQ(0, mprotect(map, PAGE, PROT_READ));
	ASSERT_EQ(0, madvise(map, HALF, MADV_DONTNEED));
	EXPECT_TRUE(all_bytes(map, HALF, 0));
	EXPECT_TRUE(pattern_holds(map, PAGES / 2, PAGES / 2, 6));
}

TEST(dontneed_carries_on_past_a_gap)
{
	char *map = map_filled(3, 7);

	ASSERT_EQ(0, munmap(map + PAGE, PAGE));
	EXPECT_EQ(ENOMEM, error_of(madvise(map, 3 * PAGE, MADV_DONTNEED)));
	EXPECT_TRUE(all_bytes(map + 2 * PAGE, PAGE, 0));
}

TEST(freed_pages_can_be_used_again)
{
	char *map = map_filled(PAGES, 8);

	ASSERT_EQ(0, madvise(map, SIZE, MADV_FREE));
	EXPECT_TRUE(getenv("PLAIN") || all_bytes(map, SIZE, 0));
	pattern_fill(map, 0, PAGES, 9);
	EXPECT_TRUE(pattern_holds(map, 0, PAGES, 9));
}

TEST(bad_calls_fail_and_change_nothing)
{
	char *map = map_filled(4, 10);

	EXPECT_EQ(EINVAL, error_of(mmap(NULL, 0, RW, ANONYMOUS, -1, 0)));
	EXPECT_EQ(EEXIST, error_of(mmap(map, PAGE, RW, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0)));
	EXPECT_EQ(EINVAL, error_of(munmap(map + 1, PAGE)));
	EXPECT_EQ(EINVAL, error_of(madvise(map + 1, PAGE, MADV_DONTNEED)));
	EXPECT_EQ(EINVAL, error_of(madvise(map, PAGE, MADV_REMOVE)));
	EXPECT_EQ(ENOMEM, error_of(mremap(map, PAGE, 2 * PAGE, 0)));
	EXPECT_EQ(EINVAL, error_of(mremap(map, PAGE, 0, 0)));
	EXPECT_EQ(EINVAL, error_of(mremap(map, 2 * PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED,
					  map + PAGE)));
	EXPECT_TRUE(pattern_holds(map, 0, 4, 10));
}

TEST(success_leaves_errno_alone)
{
	char *map = map_filled(4, 11);

	errno = EDOM;
	must(!madvise(map, PAGE, MADV_DONTNEED));
	must(mremap(map, 2 * PAGE, 8 * PAGE, MREMAP_MAYMOVE) != MAP_FAILED);
	must(errno == EDOM);
}

TEST(mremap_shrinks_and_grows_in_place)
{
	char *map = map_filled(PAGES, 12);

	ASSERT_EQ(map, mremap(map, SIZE, HALF, 0));
	EXPECT_FALSE(is_mapped(map + HALF));
	ASSERT_EQ(map, mremap(map, HALF, SIZE, 0));
	EXPECT_TRUE(pattern_holds(map, 0, PAGES / 2, 12));
	EXPECT_TRUE(all_bytes(map + HALF, HALF, 0));
}

TEST(mremap_moves_the_contents)
{
	char *map = map_filled(PAGES + 1, 13);
	char *moved = mremap(map, SIZE, 2 * SIZE, MREMAP_MAYMOVE);

	ASSERT_NE(MAP_FAILED, moved);
	EXPECT_FALSE(is_mapped(map));
	EXPECT_TRUE(in_heap(moved + SIZE));
	EXPECT_TRUE(pattern_holds(moved, 0, PAGES, 13));
	EXPECT_TRUE(all_bytes(moved + SIZE, SIZE, 0));
	EXPECT_TRUE(pattern_holds(map, PAGES, 1, 13));
}

TEST(mremap_to_a_fixed_address_replaces_what_was_there)
{
	char *map = map_filled(8, 14), *target = map_filled(8, 15);

	ASSERT_EQ(0, madvise(map + 3 * PAGE, PAGE, MADV_DONTNEED));
	ASSERT_EQ(target, mremap(map, 8 * PAGE, 4 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, target));
	EXPECT_TRUE(pattern_holds(target, 0, 3, 14));
	EXPECT_TRUE(all_bytes(target + 3 * PAGE, PAGE, 0));
	EXPECT_TRUE(pattern_holds(target, 4, 4, 15));
	EXPECT_FALSE(is_mapped(map + 7 * PAGE));
}

TEST(mremap_dontunmap_leaves_zeroes)
{
	char *map = map_filled(8, 16), *target = map_filled(8, 17);

	ASSERT_EQ(target, mremap(map, 8 * PAGE, 8 * PAGE,
				 MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP, target));
	EXPECT_TRUE(pattern_holds(target, 0, 8, 16));
	EXPECT_TRUE(all_bytes(map, 8 * PAGE, 0));
}

TEST(huge_sparse_reservation_costs_what_is_touched)
{
	const size_t size = 16UL << 40, step = size / 8;
	char *map = mmap(NULL, size, PROT_NONE, ANONYMOUS | MAP_NORESERVE, -1, 0);
	pid_t pid;

	ASSERT_NE(MAP_FAILED, map);
	for (size_t at = 0; at < size; at += step) {
		ASSERT_EQ(0, mprotect(map + at, PAGE, RW));
		pattern_fill(map + at, 0, 1, at);
	}
	EXPECT_TRUE(in_heap(map + step));
	pid = spawn();
	if (!pid)
		_exit(!pattern_holds(map + 7 * step, 0, 1, 7 * step));
	EXPECT_EQ(0, reap(pid));
	EXPECT_EQ(0, munmap(map, size));
}

TEST(calls_through_syscall_count_too)
{
	char *map = (char *)syscall(SYS_mmap, NULL, PAGE, RW, ANONYMOUS, -1, 0L);

	EXPECT_TRUE(in_heap(map));
	store(map, 0, 1);
	ASSERT_EQ(0, syscall(SYS_madvise, map, PAGE, MADV_DONTNEED));
	EXPECT_EQ(0, load(map, 0));
}

static char *guarded;

static void unguard(int sig)
{
	mprotect(guarded, PAGE, RW);
}

TEST(signal_handler_may_call_mprotect)
{
	guarded = map_filled(1, 18);
	signal(SIGSEGV, unguard);
	ASSERT_EQ(0, mprotect(guarded, PAGE, PROT_READ));
	store(guarded, 0, 42);
	EXPECT_EQ(42, load(guarded, 0));
}

/* What a page should hold in its first byte, and whether it may be written. */
static struct {
	char value;
	bool read_only;
} model[4 * PAGES];

static void change_at_random(char *map, uint64_t *seed)
{
	long first = random_below(seed, ARRAY_SIZE(model) - 4), pages = 1 + random_below(seed, 4);
	int action = random_below(seed, 5), prot = random_below(seed, 2) ? RW : PROT_READ;
	char *at = map + first * PAGE;

	if (action == 0)
		must(!munmap(at, pages * PAGE));
	if (action <= 1)
		must(mmap(at, pages * PAGE, prot, ANONYMOUS | MAP_FIXED, -1, 0) == at);
	if (action == 2)
		must(!mprotect(at, pages * PAGE, prot));
	if (action == 3)
		must(!madvise(at, pages * PAGE, MADV_DONTNEED));

	for (long page = first; page < first + pages; page++) {
		if (action <= 2)
			model[page].read_only = prot == PROT_READ;
		if (action <= 1 || action == 3)
			model[page].value = 0;
		if (action == 4 && !model[page].read_only) {
			model[page].value = random_next(seed);
			store(map, page, model[page].value);
		}
	}
}

static bool matches_model(char *map)
{
	for (long page = 0; page < ARRAY_SIZE(model); page++)
		if (load(map, page) != model[page].value ||
		    !!store_signal(map, page, model[page].value) != model[page].read_only)
			return false;
	return true;
}

TEST(random_calls_match_a_model_in_parent_and_child)
{
	char *map = mmap(NULL, ARRAY_SIZE(model) * PAGE, RW, ANONYMOUS, -1, 0);
	uint64_t seed = 19;
	pid_t pid;

	for (int i = 0; i < 3000; i++)
		change_at_random(map, &seed);
	pid = spawn();
	if (!pid)
		_exit(!matches_model(map));
	EXPECT_EQ(0, reap(pid));
	EXPECT_TRUE(matches_model(map));
}

TEST_HARNESS_MAIN
