// SPDX-License-Identifier: GPL-2.0
/* Global and local replacement, quotas, page-fault frequency, and who owns a page. */
#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "scenario.h"

FIXTURE(scope) {
	char policies[64][32];
	int nr_policies;
};

FIXTURE_SETUP(scope)
{
	self->nr_policies = lab_policies(self->policies, ARRAY_SIZE(self->policies));
}

FIXTURE_TEARDOWN(scope)
{
}

static long small_faults(const char *scope)
{
	const char *options = format("backing=%s,scope=%s", disk_format(DISK, 0), scope);

	return beside_a_hog(256, format("%s,readahead=0", options)).small.faults;
}

TEST_F(scope, local_and_pff_halve_a_small_process_faults_beside_a_hog)
{
	long global = small_faults("global"), local = small_faults("local"), pff = small_faults("pff");

	TH_LOG("faults: global %ld, local %ld, pff %ld", global, local, pff);
	EXPECT_LT(2 * local, global);
	EXPECT_LT(2 * pff, global);
}

TEST_F(scope, a_hog_takes_no_frame_from_its_neighbour_under_any_policy)
{
	for (int i = 0; i < 2 * self->nr_policies; i++) {
		const char *options = format(BY_HAND ",policy=%s,scope=%s", self->policies[i / 2],
					     i % 2 ? "pff" : "local");
		struct pair pair = beside_a_hog(16, options);

		EXPECT_EQ(4, pair.small.faults) {
			TH_LOG("%s, %s", self->policies[i / 2], i % 2 ? "pff" : "local");
		}
		EXPECT_LE(pair.large.resident, pair.large.quota);
	}
}

TEST_F(scope, pff_moves_frames_to_the_process_that_faults_under_any_policy)
{
	for (int i = 0; i < self->nr_policies; i++) {
		const char *options = format(BY_HAND ",scope=pff,pff_low=200,policy=%s",
					     self->policies[i]);
		struct pair pair = unequal_needs(24, options, 0);

		/* The small one keeps its working set of 3, and a margin of 3. */
		EXPECT_EQ(3, pair.small.faults);
		EXPECT_EQ(6, pair.small.quota);
		EXPECT_EQ(18, pair.large.resident) {
			TH_LOG("%s", self->policies[i]);
		}
	}
}

TEST(quotas_are_equal_by_default)
{
	struct pair pair = unequal_needs(32, BY_HAND ",scope=local", 0);

	EXPECT_EQ(16, pair.small.quota);
	EXPECT_EQ(16, pair.large.quota);
	EXPECT_EQ(16, pair.large.resident);
	EXPECT_EQ(60 * 24, pair.large.faults);
}

TEST(proportional_quotas_follow_size)
{
	struct pair pair = unequal_needs(56, BY_HAND ",scope=local,quota=proportional", 0);

	EXPECT_EQ(8, pair.small.quota);
	EXPECT_EQ(48, pair.large.quota);
	EXPECT_EQ(42, pair.large.resident);
}

TEST(a_quota_by_hand_leaves_the_rest_to_the_others)
{
	struct pair pair = unequal_needs(32, BY_HAND ",scope=local", 25);

	EXPECT_EQ(7, pair.small.quota);
	EXPECT_EQ(25, pair.large.quota);
	EXPECT_EQ(24, pair.large.faults);
}

TEST(a_change_of_quota_is_counted_and_traced)
{
	struct worker *worker;
	struct crowd crowd;

	crowd_mount(&crowd, 32, BY_HAND ",scope=local");
	worker = crowd_add(&crowd, (struct worker){ .pages = 20 });
	crowd_rounds(&crowd, 1);
	trace_start("pagelab_quota", format("member == %d && quota == 10", worker->pid));
	lab_set(&crowd.lab, "quota", "%d:10", worker->pid);
	EXPECT_STREQ(format("equal\n%d:10\n", worker->pid), lab_read(&crowd.lab, "quota"));
	crowd_rounds(&crowd, 2);
	EXPECT_EQ(1, trace_stop("pagelab_quota"));
	EXPECT_EQ(2, crowd_counter(&crowd, "quota_changes"));

	lab_set(&crowd.lab, "quota", "%d:0", worker->pid);
	EXPECT_EQ(32, worker_status(worker).quota);
}

TEST(bad_settings_are_refused_with_their_cause)
{
	static const char *const bad[][3] = {
		{ "quota", "fair", "is not equal, proportional or PID:FRAMES" },
		{ "quota", "1:", "is not equal" },
		{ "quota", "-1:5", "is not equal" },
		{ "quota", "1:2", "from 3 to 32" },
		{ "quota", "1:33", "from 3 to 32" },
		{ "quota", "0:5", "there is no process 0" },
		{ "quota", "4294967295:5", "there is no process" },
		{ "pff_low", "201", "is above pff_high" },
		{ "load_control", "2", "from 0 to 1" },
		{ "prepage", "yes", "from 0 to 1" },
		{ "turn", "0", "from 1 to" },
	};
	struct lab lab;

	lab_mount(&lab, "frames=32");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		const char *before = strdupa(lab_read(&lab, bad[i][0]));

		log_mark();
		EXPECT_EQ(-EINVAL, lab_try_set(&lab, bad[i][0], bad[i][1]));
		EXPECT_TRUE(log_has(bad[i][0], bad[i][2]));
		EXPECT_STREQ(before, lab_read(&lab, bad[i][0]));
	}
}

/* The first brings 12 pages in, the second uses 8 of them, and the first exits. */
static struct worker *outlive_the_owner(struct crowd *crowd)
{
	struct worker *first, *second;

	crowd_mount(crowd, 64, BY_HAND ",scope=local");
	first = crowd_add(crowd, (struct worker){ .file = "shared", .pages = 12 });
	second = crowd_add(crowd, (struct worker){ .file = "shared", .pages = 8 });
	crowd_rounds(crowd, 1);
	must(worker_status(first).resident == 12 && !worker_status(second).resident);
	worker_stop(first);
	return second;
}

TEST(a_shared_page_is_handed_on_when_its_owner_exits)
{
	struct crowd crowd;
	struct worker *heir = outlive_the_owner(&crowd);

	EXPECT_EQ(8, worker_status(heir).resident);
	EXPECT_EQ(64, worker_status(heir).quota);
	EXPECT_EQ(12, crowd_counter(&crowd, "resident"));
}

TEST(a_page_with_no_owner_goes_to_its_next_user)
{
	struct worker *late;
	struct crowd crowd;

	outlive_the_owner(&crowd);
	late = crowd_add(&crowd, (struct worker){ .file = "shared", .pages = 12 });
	worker_run(late, 12);
	EXPECT_EQ(4, worker_status(late).resident);
	EXPECT_EQ(0, worker_status(late).faults);
}

TEST_HARNESS_MAIN
