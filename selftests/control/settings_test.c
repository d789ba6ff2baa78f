// SPDX-License-Identifier: GPL-2.0
/* Steering an arena through debugfs, and watching it through tracepoints. */
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "../lib/lab.h"

#define FRAMES	16
#define PAGES	48

FIXTURE(arena) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_SETUP(arena)
{
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=aging", FRAMES);
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
}

FIXTURE_TEARDOWN(arena)
{
}

TEST_F(arena, settings_read_back)
{
	static const char *const good[][2] = {
		{ "frames", "100" }, { "tick_ms", "50" }, { "scan_budget", "10" },
		{ "free_high", "9" }, { "free_low", "4" }, { "readahead", "256" },
		{ "window", "1024" }, { "scope", "local" }, { "fit", "worst" },
		{ "params/width", "16" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(good); i++) {
		lab_set(&self->lab, good[i][0], "%s\n", good[i][1]);
		EXPECT_STREQ(format("%s\n", good[i][1]), lab_read(&self->lab, good[i][0]));
	}
	lab_set(&self->lab, "frames", "2M");
	ASSERT_EQ(512, lab_get(&self->lab, "frames"));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(arena, a_bad_value_names_its_cause_and_changes_nothing)
{
	static const char *const bad[][3] = {
		{ "policy", "belady", "belady" }, { "policy", "opt", "future" },
		{ "policy", "\n", "policy" }, { "frames", "2", "minimum" },
		{ "frames", "-5", "-5" }, { "frames", "12 frames", "12 frames" },
		{ "frames", "4294967312", "spare" }, { "frames", "17179869184G", "frames" },
		{ "frames", "99999999999999999999", "frames" }, { "tick_ms", "1.5", "1.5" },
		{ "tick_ms", "4294967296", "tick_ms" }, { "scan_budget", "0", "scan_budget" },
		{ "free_low", "1", "free_high" }, { "free_high", "17", "free_high" },
		{ "readahead", "257", "256" }, { "window", "1025", "1024" },
		{ "scope", "cosmic", "cosmic" }, { "fit", "snug", "snug" },
		{ "params/width", "0", "width" }, { "params/width", "99", "width" },
	};
	char *table = strdup(lab_read(&self->lab, "frame_table"));

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		char *before = strdup(lab_read(&self->lab, bad[i][0]));

		log_mark();
		EXPECT_EQ(-EINVAL, lab_try_set(&self->lab, bad[i][0], bad[i][1]))
			TH_LOG("%s=%s", bad[i][0], bad[i][1]);
		EXPECT_TRUE(log_has(format("pagelab: %s: ", self->lab.name), bad[i][2]))
			TH_LOG("%s=%s", bad[i][0], bad[i][1]);
		EXPECT_STREQ(before, lab_read(&self->lab, bad[i][0]));
	}
	ASSERT_EQ(-EINVAL, lab_try_set(&self->lab, "policy", format("%01000d", 0)));
	ASSERT_EQ(-EINVAL, lab_try_set(&self->lab, "compact", "1"));
	ASSERT_STREQ(table, lab_read(&self->lab, "frame_table"));
}

TEST_F(arena, a_switch_keeps_the_resident_pages)
{
	char policies[64][32], *resident = strdup(lab_resident(&self->lab, &self->file));
	int count = lab_policies(policies, ARRAY_SIZE(policies));

	ASSERT_LE(4, count);
	for (int i = 0; i < count; i++) {
		lab_set(&self->lab, "policy", "%s", policies[i]);
		ASSERT_NE(NULL, strstr(lab_read(&self->lab, "policy"), format("[%s]", policies[i])));
		ASSERT_STREQ(resident, lab_resident(&self->lab, &self->file));
	}
	ASSERT_EQ(FRAMES, lab_stat(&self->lab, "dirty"));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(arena, params_are_those_of_the_current_policy)
{
	ASSERT_EQ(8, lab_get(&self->lab, "params/width"));
	lab_set(&self->lab, "policy", "wsclock");
	ASSERT_EQ(-ENOENT, lab_try_set(&self->lab, "params/width", "8"));
	ASSERT_EQ(0, lab_try_set(&self->lab, "params/tau", "8"));
}

TEST_F(arena, shrinking_evicts_and_growing_makes_room)
{
	long faults;

	lab_set(&self->lab, "frames", "3");
	ASSERT_EQ(3, lab_frames(&self->lab, NULL, 0));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
	ASSERT_EQ(3, lab_stat(&self->lab, "resident"));

	lab_set(&self->lab, "frames", "%d", PAGES);
	load_range(self->file.map, 0, PAGES);
	faults = lab_stat(&self->lab, "faults");
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
	ASSERT_EQ(faults, lab_stat(&self->lab, "faults"));
}

TEST_F(arena, processes_lists_members_while_they_live)
{
	struct lab_process process;
	pid_t child = spawn();

	if (!child) {
		load_range(self->file.map, 0, 5);
		pause();
	}
	ASSERT_TRUE(eventually(lab_process(&self->lab, child, &process) && process.resident == 5));
	ASSERT_EQ(5, process.faults);
	ASSERT_TRUE(lab_process(&self->lab, getpid(), &process));
	ASSERT_EQ(FRAMES - 5, process.resident);
	ASSERT_STREQ("settings_test", process.comm);

	kill(child, SIGKILL);
	reap(child);
	ASSERT_FALSE(lab_process(&self->lab, child, NULL));
}

static void watch(const struct lab *lab, const char *event, const char *filter)
{
	trace_start(event, format("arena == \"%s\" && %s", lab->name, filter));
}

TEST_F(arena, faults_are_traced_by_kind)
{
	struct lab_file fresh = lab_create(&self->lab, "fresh", 3);

	watch(&self->lab, "pagelab_fault", "kind == 2 && write == 0 && latency_ns > 0");
	load_range(self->file.map, 0, 5);
	store(self->file.map, 5, 1);
	ASSERT_EQ(5, trace_stop("pagelab_fault"));

	watch(&self->lab, "pagelab_fault", format("kind == 1 && ino == %ld", fresh.ino));
	load_range(fresh.map, 0, 3);
	ASSERT_EQ(3, trace_stop("pagelab_fault"));

	watch(&self->lab, "pagelab_fault", "kind == 0 && index == 2");
	ASSERT_EQ(0, madvise(fresh.map, 3 * PAGE, MADV_DONTNEED));
	load_range(fresh.map, 0, 3);
	ASSERT_EQ(1, trace_stop("pagelab_fault"));
}

TEST_F(arena, evictions_and_writes_are_traced)
{
	watch(&self->lab, "pagelab_writeback", "pages == 1 && error == 0");
	load_range(self->file.map, 0, 6);
	ASSERT_EQ(6, trace_stop("pagelab_writeback"));

	usleep(50000);
	watch(&self->lab, "pagelab_evict", "policy == \"aging\" && dirty == 1 && resident_ms >= 40");
	load_range(self->file.map, 6, 2 * FRAMES);
	ASSERT_EQ(FRAMES - 6, trace_stop("pagelab_evict"));
}

TEST_F(arena, ticks_switches_and_the_daemon_are_traced)
{
	watch(&self->lab, "pagelab_tick", format("scanned == %d && referenced == 0", FRAMES));
	for (int i = 0; i < 3; i++)
		lab_tick(&self->lab);
	ASSERT_EQ(2, trace_stop("pagelab_tick"));

	watch(&self->lab, "pagelab_switch", "from == \"aging\" && to == \"fifo\"");
	lab_set(&self->lab, "policy", "fifo");
	ASSERT_EQ(1, trace_stop("pagelab_switch"));

	watch(&self->lab, "pagelab_daemon", "freed == 6");
	lab_set(&self->lab, "free_high", "6");
	lab_set(&self->lab, "free_low", "2");
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "daemon_runs")));
	lab_close(&self->file);
	lab_unmount(&self->lab);
	ASSERT_EQ(1, trace_stop("pagelab_daemon"));
}

TEST_HARNESS_MAIN
