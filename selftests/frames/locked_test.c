// SPDX-License-Identifier: GPL-2.0
/* Pinned and mlocked pages are never evicted. */
#include <fcntl.h>

#include "../lib/harness.h"
#include "../lib/lab.h"
#include "../lib/pin.h"

#define FRAMES	8
#define PAGES	64L

FIXTURE(locked) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_SETUP(locked)
{
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=fifo", FRAMES);
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
}

FIXTURE_TEARDOWN(locked)
{
}

TEST_F(locked, mlocked_pages_stay_under_every_policy)
{
	char policies[64][32];
	int count = lab_policies(policies, 64);

	ASSERT_EQ(0, mlock(self->file.map, 2 * PAGE));
	for (int i = 0; i < count; i++) {
		lab_set(&self->lab, "policy", "%s", policies[i]);
		load_range(self->file.map, 2, PAGES - 2);
		lab_tick(&self->lab);
		ASSERT_EQ(0, strncmp("0 1 ", lab_resident(&self->lab, &self->file), 4))
			TH_LOG("under %s", policies[i]);
		ASSERT_EQ(2, lab_stat(&self->lab, "pinned"));
	}
}

TEST_F(locked, munlock_makes_pages_evictable)
{
	struct lab_frame frame;

	run_on(0);
	ASSERT_EQ(0, mlock(self->file.map, PAGE));
	load_range(self->file.map, 1, PAGES - 1);
	ASSERT_TRUE(lab_frame(&self->lab, &self->file, 0, &frame));
	ASSERT_EQ(1, frame.pinned);

	ASSERT_EQ(0, munlock(self->file.map, PAGE));
	load_range(self->file.map, 1, PAGES - 1);
	ASSERT_FALSE(lab_frame(&self->lab, &self->file, 0, NULL));
	ASSERT_EQ(0, lab_stat(&self->lab, "pinned"));
}

static bool a_sweep_evicts_page_0(struct lab *lab, struct lab_file *file)
{
	load_range(file->map, 1, PAGES - 1);
	return !lab_frame(lab, file, 0, NULL);
}

/* The fault leaves the page in the first CPU's batch, and munlock() empties the second's. */
TEST_F(locked, so_does_munlock_on_another_cpu)
{
	run_on(1);
	ASSERT_EQ(0, mlock2(self->file.map, PAGE, MLOCK_ONFAULT));
	load(self->file.map, 0);
	run_on(0);
	ASSERT_EQ(0, munlock(self->file.map, PAGE));
	ASSERT_TRUE(eventually(a_sweep_evicts_page_0(&self->lab, &self->file)));
}

TEST_F(locked, mlock_of_a_mapped_page_or_on_fault_holds_too)
{
	ASSERT_EQ(0, mlock(self->file.map + (PAGES - 1) * PAGE, PAGE));
	ASSERT_EQ(0, mlock2(self->file.map, PAGE, MLOCK_ONFAULT));
	load(self->file.map, 0);
	lab_evict_all(&self->lab);
	ASSERT_STREQ("0 63", lab_resident(&self->lab, &self->file));
}

TEST_F(locked, pinned_pages_stay_until_released)
{
	int holder = pin_in_pipe(self->file.map, 3);

	lab_evict_all(&self->lab);
	ASSERT_STREQ("0 1 2", lab_resident(&self->lab, &self->file));
	ASSERT_EQ(3, lab_stat(&self->lab, "pinned"));
	close(holder);
	lab_evict_all(&self->lab);
	ASSERT_STREQ("", lab_resident(&self->lab, &self->file));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(locked, a_truncated_page_is_not_reused_while_pinned)
{
	char *held = shared_memory(3 * PAGE);
	int holder = pin_in_pipe(self->file.map, 3);

	ASSERT_EQ(0, ftruncate(self->file.fd, 0));
	lab_create_filled(&self->lab, "next", PAGES, 2);
	ASSERT_EQ(3 * PAGE, read(holder, held, 3 * PAGE));
	ASSERT_TRUE(pattern_holds(held, 0, 3, 1));
}

TEST_F(locked, with_no_frame_to_take_a_fault_fails_or_can_be_killed)
{
	int holder = pin_in_pipe(self->file.map, FRAMES), status;
	pid_t child = spawn();

	if (!child)
		_exit(load_signal(self->file.map, FRAMES));
	usleep(300000);
	kill(child, SIGKILL);
	status = reap(child);
	ASSERT_TRUE(status == SIGBUS || status == 128 + SIGKILL);
	ASSERT_STREQ("0 1 2 3 4 5 6 7", lab_resident(&self->lab, &self->file));
	close(holder);
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(locked, mlock_of_more_than_the_arena_fails_or_can_be_killed)
{
	pid_t child = spawn();

	if (!child)
		_exit(!!mlock(self->file.map, PAGES * PAGE));
	usleep(300000);
	kill(child, SIGKILL);
	ASSERT_NE(0, reap(child));
	ASSERT_GE(FRAMES, lab_stat(&self->lab, "peak_resident"));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(locked, shrinking_leaves_locked_pages)
{
	ASSERT_EQ(0, mlock(self->file.map, 5 * PAGE));
	lab_try_set(&self->lab, "frames", "3");
	ASSERT_EQ(0, strncmp("0 1 2 3 4", lab_resident(&self->lab, &self->file), 9));
	ASSERT_EQ(0, munlock(self->file.map, 5 * PAGE));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
	ASSERT_EQ(lab_get(&self->lab, "frames"), lab_stat(&self->lab, "resident"));
}

TEST_HARNESS_MAIN
