// SPDX-License-Identifier: GPL-2.0
/* The paging daemon and its watermarks. */
#include <pthread.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "../lib/lab.h"

#define FRAMES	128
#define LOW	16
#define HIGH	48

FIXTURE(daemon) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_SETUP(daemon)
{
	lab_mount(&self->lab, "frames=%d,free_high=%d,free_low=%d,policy=fifo,readahead=0,backing=%s",
		  FRAMES, HIGH, LOW, disk_format(DISK, 0));
	self->file = lab_create(&self->lab, "file", 4 * FRAMES);
}

FIXTURE_TEARDOWN(daemon)
{
}

TEST_F(daemon, wakes_below_the_low_mark_and_frees_to_the_high)
{
	pattern_fill(self->file.map, 0, FRAMES - LOW, 1);
	usleep(100000);
	ASSERT_EQ(LOW, lab_stat(&self->lab, "free"));
	ASSERT_EQ(0, lab_stat(&self->lab, "evictions"));

	pattern_fill(self->file.map, FRAMES - LOW, 1, 1);
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "free") >= HIGH));
	usleep(100000);
	ASSERT_EQ(HIGH, lab_stat(&self->lab, "free"));
	ASSERT_LE(1, lab_stat(&self->lab, "daemon_runs"));
	ASSERT_EQ(0, lab_stat(&self->lab, "direct_evictions"));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, FRAMES - LOW + 1, 1));
}

TEST_F(daemon, writes_in_clusters)
{
	trace_start("pagelab_writeback", "pages >= 8");
	pattern_fill(self->file.map, 0, FRAMES - LOW + 1, 1);
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "free") >= HIGH));
	ASSERT_LE(1, trace_stop("pagelab_writeback"));
}

TEST_F(daemon, follows_a_change_of_watermarks)
{
	lab_set(&self->lab, "free_high", "0");
	ASSERT_EQ(0, lab_get(&self->lab, "free_low"));
	pattern_fill(self->file.map, 0, 2 * FRAMES, 1);
	ASSERT_EQ(FRAMES, lab_stat(&self->lab, "resident"));
	ASSERT_EQ(FRAMES, lab_stat(&self->lab, "direct_evictions"));

	lab_set(&self->lab, "free_high", "64");
	lab_set(&self->lab, "free_low", "32");
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "free") == 64));
}

TEST(watermarks_follow_the_limit_until_set)
{
	struct lab lab;
	long high;

	lab_mount(&lab, "frames=256");
	high = lab_get(&lab, "free_high");
	ASSERT_LT(0, lab_get(&lab, "free_low"));
	lab_set(&lab, "frames", "4096");
	ASSERT_LT(high, lab_get(&lab, "free_high"));

	lab_set(&lab, "free_high", "20");
	lab_set(&lab, "frames", "8192");
	ASSERT_EQ(20, lab_get(&lab, "free_high"));
}

TEST(default_watermarks_leave_room_for_readahead)
{
	struct lab lab;

	lab_mount(&lab, "frames=4096,readahead=0");
	ASSERT_EQ(8 + 64, lab_get(&lab, "free_high"));
	lab_set(&lab, "readahead", "4");
	ASSERT_EQ(8 + 64 + 8, lab_get(&lab, "free_high"));
	lab_set(&lab, "readahead", "256");
	ASSERT_EQ(8 + 64 + 64, lab_get(&lab, "free_high"));
}

TEST_F(daemon, an_arena_shrunk_below_its_watermarks_still_works)
{
	pattern_fill(self->file.map, 0, FRAMES, 1);
	lab_set(&self->lab, "frames", "3");
	ASSERT_TRUE(pattern_holds(self->file.map, 0, FRAMES, 1));
	ASSERT_GE(3, lab_stat(&self->lab, "resident"));
}

#define SWEPT	1024

struct sweeper {
	pthread_t thread;
	struct lab_file file;
	int cpu;
	const bool *stop;
};

static void *sweep(void *arg)
{
	const struct sweeper *sweeper = arg;

	run_on(sweeper->cpu);
	for (uint64_t seed = 1; seed < 3 || !__atomic_load_n(sweeper->stop, __ATOMIC_RELAXED); seed++) {
		pattern_fill(sweeper->file.map, 0, SWEPT, seed);
		must(pattern_holds(sweeper->file.map, 0, SWEPT, seed));
	}
	return NULL;
}

TEST(threads_on_two_cpus_get_a_helper_which_ends_with_the_arena)
{
	const char *find_helper = "pkill -0 ^pagelab-[01]/";
	struct sweeper sweepers[2];
	bool stop = false;
	struct lab lab;

	lab_mount(&lab, "frames=512,free_high=64,free_low=16,readahead=0");
	for (int cpu = 0; cpu < 2; cpu++) {
		sweepers[cpu] = (struct sweeper){
			.file = lab_create(&lab, format("file%d", cpu), SWEPT), .cpu = cpu, .stop = &stop,
		};
		must(!pthread_create(&sweepers[cpu].thread, NULL, sweep, &sweepers[cpu]));
	}
	EXPECT_TRUE(eventually(!run_command(find_helper)));
	__atomic_store_n(&stop, true, __ATOMIC_RELAXED);
	for (int cpu = 0; cpu < 2; cpu++) {
		pthread_join(sweepers[cpu].thread, NULL);
		lab_close(&sweepers[cpu].file);
	}
	lab_unmount(&lab);
	EXPECT_TRUE(eventually(run_command(find_helper) == 1));
}

TEST_HARNESS_MAIN
