// SPDX-License-Identifier: GPL-2.0
/* The window mode, in which the module sees every reference. */
#include <pthread.h>
#include <string.h>

#include "../lib/harness.h"
#include "../lib/lab.h"

#define THREADS		4
#define SHARED_PAGES	12
#define ROUNDS		1500

/* The rule itself: @stack is in order of use.  Returns whether @page was missing. */
static bool lru_refer(long *stack, long frames, long page)
{
	long depth = 0;
	bool missing;

	while (depth < frames - 1 && stack[depth] != page)
		depth++;
	missing = stack[depth] != page;
	memmove(stack + 1, stack, depth * sizeof(*stack));
	stack[0] = page;
	return missing;
}

TEST(lru_is_exact)
{
	long stack[8], faults = 0;
	struct lab_file file;
	uint64_t seed = 1;
	struct lab lab;

	lab_mount(&lab, ON_DEMAND ",frames=8,policy=lru");
	file = lab_create(&lab, "file", 14);
	memset(stack, -1, sizeof(stack));
	for (int i = 0; i < 3000; i++) {
		long page = random_below(&seed, file.pages);

		if (i % 3)
			load(file.map, page);
		else
			store(file.map, page, 1);
		faults += lru_refer(stack, ARRAY_SIZE(stack), page);
	}

	EXPECT_EQ(faults, lab_stat(&lab, "faults"));
	for (size_t i = 0; i < ARRAY_SIZE(stack); i++)
		EXPECT_TRUE(lab_frame(&lab, &file, stack[i], NULL));
}

TEST(only_pages_outside_the_window_fault)
{
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",frames=16,window=4");
	file = lab_create(&lab, "file", 5);
	for (int i = 0; i < 10; i++)
		load_range(file.map, 0, 4);
	EXPECT_EQ(0, lab_stat(&lab, "minor_faults"));

	load(file.map, 4);
	for (int i = 0; i < 10; i++)
		load_range(file.map, 0, 5);
	EXPECT_EQ(50, lab_stat(&lab, "minor_faults"));
	EXPECT_EQ(5, lab_stat(&lab, "faults"));
}

struct unaligned {
	uint64_t value;
} __attribute__((__packed__));

/* A word that is half in @page and half in the one before. */
static struct unaligned *across(const struct lab_file *file, long page)
{
	return (struct unaligned *)(file->map + page * PAGE - sizeof(struct unaligned) / 2);
}

TEST(an_access_across_two_pages_completes)
{
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",frames=3,window=1,policy=lru");
	file = lab_create(&lab, "file", 8);
	for (uint64_t page = 1; page < 8; page++)
		across(&file, page)->value = page * 0x0101010101010101;
	for (uint64_t page = 1; page < 8; page++)
		EXPECT_EQ(page * 0x0101010101010101, across(&file, page)->value);
}

#ifdef __x86_64__
TEST(one_instruction_with_four_pages_completes)
{
	struct lab_file file;
	struct lab lab;
	char *from, *to;

	lab_mount(&lab, BY_HAND ",frames=4,window=1,policy=lru");
	file = lab_create(&lab, "file", 8);
	from = file.map + PAGE - 4;
	to = file.map + 3 * PAGE - 4;
	memcpy(from, "pagelab", 8);
	load_range(file.map, 4, 4);

	asm volatile("movsq" : "+S" (from), "+D" (to) : : "memory");
	EXPECT_STREQ("pagelab", to - 8);
}
#endif

static void *count_in_every_page(void *map)
{
	for (long i = 0; i < ROUNDS; i++)
		__atomic_fetch_add((long *)((char *)map + i % SHARED_PAGES * PAGE), 1,
				   __ATOMIC_RELAXED);
	return NULL;
}

TEST(threads_share_a_window_of_one)
{
	pthread_t threads[THREADS];
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, "frames=8,window=1,policy=lru");
	file = lab_create(&lab, "file", SHARED_PAGES);
	for (int i = 0; i < THREADS; i++)
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, count_in_every_page, file.map));
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);

	for (long page = 0; page < SHARED_PAGES; page++)
		EXPECT_EQ(THREADS * ROUNDS / SHARED_PAGES, *(long *)(file.map + page * PAGE));
}

TEST_HARNESS_MAIN
