// SPDX-License-Identifier: GPL-2.0
/* Harvesting of accessed and dirty bits. */

#include "../lib/harness.h"
#include "../lib/lab.h"

FIXTURE(scanner) {
	struct lab lab;
	struct lab_file file;
};

/* Four clean pages, all idle for a tick. */
FIXTURE_SETUP(scanner)
{
	lab_mount(&self->lab, BY_HAND ",frames=8,policy=aging");
	self->file = lab_create(&self->lab, "file", 4);
	load_range(self->file.map, 0, 4);
	lab_tick(&self->lab);
	lab_tick(&self->lab);
}

FIXTURE_TEARDOWN(scanner)
{
}

static struct lab_frame frame_of(FIXTURE_DATA(scanner) * self, long page)
{
	struct lab_frame frame;

	must(lab_frame(&self->lab, &self->file, page, &frame));
	return frame;
}

TEST_F(scanner, frame_table_shows_r_and_m_without_clearing_them)
{
	load(self->file.map, 1);
	store(self->file.map, 2, 1);
	for (int twice = 0; twice < 2; twice++) {
		for (long page = 0; page < 4; page++) {
			ASSERT_EQ(page == 1 || page == 2, frame_of(self, page).r);
			ASSERT_EQ(page == 2, frame_of(self, page).m);
		}
	}
	lab_tick(&self->lab);
	ASSERT_EQ(0, frame_of(self, 2).r);
	ASSERT_EQ(1, frame_of(self, 2).m);
}

/* A translation left in another CPU's TLB would hide all but the first. */
TEST_F(scanner, sees_every_reference_from_another_cpu)
{
	long *turn = shared_memory(PAGE);

	run_on(0);
	if (!spawn()) {
		run_on(1);
		for (;;) {
			while (!__atomic_load_n(turn, __ATOMIC_ACQUIRE))
				;
			load(self->file.map, 0);
			__atomic_store_n(turn, 0, __ATOMIC_RELEASE);
		}
	}
	for (int round = 0; round < 40; round++) {
		__atomic_store_n(turn, 1, __ATOMIC_RELEASE);
		ASSERT_TRUE(eventually(!__atomic_load_n(turn, __ATOMIC_ACQUIRE)));
		lab_tick(&self->lab);
		ASSERT_LT(frame_of(self, 0).age, frame_of(self, 1).age);
		ASSERT_EQ(frame_of(self, 0).age + round + 2, frame_of(self, 1).age);
	}
}

TEST_F(scanner, sees_other_mappings_and_system_calls)
{
	char *private = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, self->file.fd, PAGE);
	char byte;

	load(private, 0);
	lab_tick(&self->lab);
	lab_tick(&self->lab);

	load(private, 0);
	ASSERT_EQ(1, pread(self->file.fd, &byte, 1, 2 * PAGE));
	ASSERT_EQ(1, pwrite(self->file.fd, &byte, 1, 3 * PAGE));
	lab_tick(&self->lab);
	for (long page = 1; page < 4; page++) {
		ASSERT_EQ(frame_of(self, page).age + 4, frame_of(self, 0).age);
		ASSERT_EQ(page == 3, frame_of(self, page).m);
	}
}

TEST_F(scanner, the_timer_starts_and_stops)
{
	long ticks;

	ASSERT_EQ(2, lab_stat(&self->lab, "ticks"));
	lab_set(&self->lab, "tick_ms", "5");
	ASSERT_TRUE(eventually((load(self->file.map, 0), lab_stat(&self->lab, "ticks") > 10)));
	lab_set(&self->lab, "tick_ms", "0");
	ticks = lab_stat(&self->lab, "ticks");
	usleep(100000);
	ASSERT_EQ(ticks, lab_stat(&self->lab, "ticks"));
}

TEST_F(scanner, virtual_time_stands_still_for_a_sleeper)
{
	struct lab_process sleeper, before, after;
	pid_t child = spawn();

	if (!child) {
		load(lab_create(&self->lab, "own", 1).map, 0);
		pause();
	}
	ASSERT_TRUE(eventually(lab_process(&self->lab, child, NULL) &&
			       process_state(child) == 'S'));
	lab_set(&self->lab, "tick_ms", "5");
	lab_tick(&self->lab);
	ASSERT_TRUE(lab_process(&self->lab, child, &sleeper));
	ASSERT_TRUE(lab_process(&self->lab, getpid(), &before));
	ASSERT_TRUE(eventually(lab_process(&self->lab, getpid(), &after) &&
			       after.vtime > before.vtime + 20));
	ASSERT_TRUE(lab_process(&self->lab, child, &after));
	ASSERT_EQ(sleeper.vtime, after.vtime);
}

TEST_HARNESS_MAIN
