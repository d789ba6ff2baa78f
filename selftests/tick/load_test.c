// SPDX-License-Identifier: GPL-2.0
/* Thrashing, load control and prepaging. */
#include <signal.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "scenario.h"

FIXTURE(load) {
	char policies[64][32];
	int nr_policies;
	char on_disk[128];
};

FIXTURE_SETUP(load)
{
	self->nr_policies = lab_policies(self->policies, ARRAY_SIZE(self->policies));
	/* On a busy machine CPU time is inflated, so fault rates are low and scans look costly. */
	snprintf(self->on_disk, sizeof(self->on_disk),
		 "backing=%s,readahead=0,thrash_rate=50,ws_window=2000,scan_budget=100",
		 disk_format(DISK, 0));
}

FIXTURE_TEARDOWN(load)
{
}

/* @nr workers like @worker in 16 frames, with time by hand. */
static void gather(struct crowd *crowd, int nr, struct worker worker, const char *options)
{
	crowd_mount(crowd, 16, format(BY_HAND ",%s", options));
	while (crowd->nr < nr)
		crowd_add(crowd, worker);
}

/* Two that thrash, until the first is held and waits in its next reference. */
static struct worker *hold_one(struct crowd *crowd, bool syscalls)
{
	struct worker *held = &crowd->workers[0];

	gather(crowd, 2, (struct worker){ .pages = 12, .syscalls = syscalls }, "load_control=1");
	crowd_rounds(crowd, 8);
	must(worker_held(held));
	worker_send(held, held->pages);
	must(eventually(process_state(held->pid) == (syscalls ? 'D' : 'S')));
	usleep(50000);
	return held;
}

TEST_F(load, four_processes_in_half_the_room_read_a_third_as_much)
{
	struct overload off = overload(128, "backing=" DISK, 40);
	struct overload on = overload(128, "backing=" DISK ",load_control=1", 40);

	TH_LOG("page-ins: %ld without load control, %ld with %ld holds", off.page_ins, on.page_ins,
	       on.holds);
	EXPECT_LE(3 * on.page_ins, off.page_ins);
	EXPECT_EQ(0, off.holds);
	EXPECT_GT(off.thrashing_ticks, 0);
}

/* A turn that a busy host cuts short leaves little to prepage, so it takes many of them. */
TEST_F(load, prepaging_removes_four_fifths_of_the_faults_after_a_resume)
{
	struct resumes off = taking_turns(128, format("%s,turn=200,prepage=0", self->on_disk), 3);
	struct resumes on = taking_turns(128, format("%s,turn=200", self->on_disk), 20);

	TH_LOG("faults a resume: %ld without prepaging, %ld with", off.faults / off.count,
	       on.faults / on.count);
	EXPECT_EQ(0, off.prepaged);
	EXPECT_GT(off.faults, 0);
	EXPECT_LE(5 * on.faults * off.count, off.faults * on.count);
}

TEST_F(load, control_ends_thrashing_under_any_policy)
{
	for (int i = 0; i < self->nr_policies; i++) {
		struct crowd crowd;
		long page_ins;

		gather(&crowd, 4, (struct worker){ .pages = 8 },
		       format("load_control=1,policy=%s", self->policies[i]));
		crowd_rounds(&crowd, 28);
		page_ins = crowd_counter(&crowd, "page_ins");
		crowd_rounds(&crowd, 4);
		EXPECT_EQ(page_ins, crowd_counter(&crowd, "page_ins")) {
			TH_LOG("%s", self->policies[i]);
		}
		EXPECT_EQ(2, crowd_counter(&crowd, "held"));
		EXPECT_EQ(0, crowd_counter(&crowd, "thrashing"));
		crowd_end(&crowd);
	}
}

TEST_F(load, prepaging_restores_the_working_set_under_any_policy_and_scope)
{
	static const char *const scopes[] = { "global", "local", "pff" };

	for (int i = 0; i < self->nr_policies; i++) {
		struct resumes run = taking_turns(16, format(BY_HAND ",turn=4,policy=%s,scope=%s",
							     self->policies[i], scopes[i % 3]), 2);

		EXPECT_EQ(0, run.faults) {
			TH_LOG("%s, %s", self->policies[i], scopes[i % 3]);
		}
		EXPECT_EQ(2 * 12, run.prepaged);
		EXPECT_EQ(0, run.wasted);
	}
}

TEST(thrashing_is_reported_with_load_control_off)
{
	struct lab_process process;
	struct crowd crowd;

	gather(&crowd, 2, (struct worker){ .pages = 12 }, "policy=fifo");
	trace_start("pagelab_load_control", "action == \"thrashing\" || action == \"calm\"");
	crowd_rounds(&crowd, 12);
	process = worker_status(&crowd.workers[0]);
	EXPECT_STREQ("thrashing", process.state);
	EXPECT_EQ(1, lab_stat(&crowd.lab, "thrashing"));
	EXPECT_EQ(0, lab_stat(&crowd.lab, "holds"));

	lab_set(&crowd.lab, "frames", "24");
	crowd_rounds(&crowd, 8);
	EXPECT_EQ(0, lab_stat(&crowd.lab, "thrashing"));
	EXPECT_EQ(2, trace_stop("pagelab_load_control"));
}

TEST(processes_that_fit_are_not_held)
{
	struct crowd crowd;

	gather(&crowd, 4, (struct worker){ .pages = 4 }, "load_control=1");
	crowd_rounds(&crowd, 16);
	EXPECT_EQ(0, crowd_counter(&crowd, "thrashing_ticks"));
	EXPECT_EQ(0, crowd_counter(&crowd, "holds"));
}

TEST(a_lone_process_is_never_held)
{
	struct crowd crowd;

	gather(&crowd, 1, (struct worker){ .pages = 20 }, "load_control=1");
	crowd_rounds(&crowd, 16);
	EXPECT_EQ(1, crowd_counter(&crowd, "thrashing"));
	EXPECT_EQ(0, crowd_counter(&crowd, "holds"));
}

TEST(held_processes_take_equal_turns)
{
	struct crowd crowd;
	long before[4];

	gather(&crowd, 4, (struct worker){ .pages = 12 }, "load_control=1,turn=8");
	crowd_rounds(&crowd, 64);
	for (int i = 0; i < 4; i++)
		before[i] = worker_status(&crowd.workers[i]).vtime;
	crowd_rounds(&crowd, 64);
	for (int i = 0; i < 4; i++)
		EXPECT_EQ(16, worker_status(&crowd.workers[i]).vtime - before[i]);
}

TEST(a_held_process_has_no_frames_and_makes_no_progress)
{
	for (int syscalls = 0; syscalls <= 1; syscalls++) {
		struct crowd crowd;
		struct worker *held = hold_one(&crowd, syscalls);

		EXPECT_EQ(0, worker_status(held).resident);
		EXPECT_EQ(8 * 12, worker_status(held).faults);
		lab_set(&crowd.lab, "load_control", "0");
		worker_wait(held);
		crowd_end(&crowd);
	}
}

/* No tick comes, so nothing but the signal can end the wait. */
TEST(a_held_process_can_be_killed)
{
	for (int syscalls = 0; syscalls <= 1; syscalls++) {
		struct crowd crowd;
		struct worker *held = hold_one(&crowd, syscalls);

		ASSERT_EQ(0, kill(held->pid, SIGTERM));
		EXPECT_EQ(128 + SIGTERM, reap(held->pid));
		EXPECT_FALSE(lab_process(&crowd.lab, held->pid, NULL));
		EXPECT_EQ(0, crowd_counter(&crowd, "held"));
	}
}

TEST(a_held_process_resumes_when_the_other_exits)
{
	struct crowd crowd;
	struct worker *held = hold_one(&crowd, false);

	trace_start("pagelab_load_control", format("member == %d", held->pid));
	worker_stop(&crowd.workers[1]);
	for (int i = 0; i < 4; i++)
		lab_tick(&crowd.lab);
	worker_wait(held);
	EXPECT_EQ(2, trace_stop("pagelab_load_control"));	/* resume, prepage */
}

TEST(a_held_process_resumes_when_the_other_sleeps)
{
	struct crowd crowd;
	struct worker *held = hold_one(&crowd, false);

	lab_set(&crowd.lab, "turn", "3600000");
	lab_set(&crowd.lab, "tick_ms", "5");
	ASSERT_TRUE(eventually(!worker_held(held)));
	worker_wait(held);
}

TEST(a_swap_out_leaves_the_pages_that_others_use)
{
	struct worker *owner, *reader;
	struct crowd crowd;

	crowd_mount(&crowd, 32, BY_HAND ",load_control=1,scope=local,policy=fifo");
	owner = crowd_add(&crowd, (struct worker){ .file = "shared", .pages = 12 });
	reader = crowd_add(&crowd, (struct worker){ .file = "shared", .pages = 3 });
	crowd_add(&crowd, (struct worker){ .pages = 40 });
	lab_set(&crowd.lab, "quota", "%d:3", reader->pid);
	lab_set(&crowd.lab, "quota", "%d:12", owner->pid);
	crowd_rounds(&crowd, 12);
	ASSERT_TRUE(worker_held(owner));
	EXPECT_EQ(3, worker_status(reader).resident);
	EXPECT_EQ(0, worker_status(reader).faults);
}

TEST_HARNESS_MAIN
