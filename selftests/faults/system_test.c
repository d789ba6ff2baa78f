// SPDX-License-Identifier: GPL-2.0
/* What the rest of the machine can do to an arena that is in use. */
#include <fcntl.h>
#include <sys/mount.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "churn.h"

#define MIN_FREE	"/proc/sys/vm/min_free_kbytes"
#define HEADROOM_KB	(16L << 10)

FIXTURE(busy) {
	struct lab lab;
	struct churn *churn;
};

FIXTURE_SETUP(busy)
{
	lab_mount(&self->lab, "frames=64,free_high=8,free_low=4,policy=aging,tick_ms=2,backing=%s",
		  disk_format(DISK, 0));
	self->churn = churn_start(&self->lab, "file", 128);
	churn_goes_on(self->churn);
}

FIXTURE_TEARDOWN(busy)
{
}

static long kernel_reclaimed(void)
{
	const char *vmstat = read_text("/proc/vmstat");

	return text_value(vmstat, "pgsteal_kswapd") + text_value(vmstat, "pgsteal_direct");
}

/* Raises the kernel's low watermark, 5/4 of its minimum, and reads a disk into the cache. */
static void press_on_memory(void)
{
	char *old = strdup(read_text(MIN_FREE)), *buf = shared_memory(1 << 20);
	int disk = open(OTHER_DISK, O_RDONLY);
	long before = kernel_reclaimed();

	write_text(MIN_FREE, format("%ld", (meminfo("MemFree") - HEADROOM_KB) * 4 / 5));
	while (kernel_reclaimed() < before + 4096 && read(disk, buf, 1 << 20) > 0)
		;
	write_text(MIN_FREE, old);
	must(kernel_reclaimed() > before);
}

TEST_F(busy, the_kernels_reclaim_takes_no_frame)
{
	struct lab_file idle;
	struct lab other;

	lab_mount(&other, ON_DEMAND ",frames=256");
	idle = lab_create_filled(&other, "file", 256, 1);
	press_on_memory();
	ASSERT_EQ(0, churn_stop(self->churn));
	ASSERT_TRUE(pattern_holds(idle.map, 0, 256, 1));
	ASSERT_EQ(256, lab_stat(&other, "faults"));
	ASSERT_EQ(0, lab_stat(&other, "minor_faults"));
}

TEST_F(busy, survives_compaction_and_drop_caches)
{
	struct lab_file closed = lab_create_filled(&self->lab, "closed", 16, 1);
	char *buf = shared_memory(16 * PAGE);

	lab_close(&closed);
	write_text("/proc/sys/vm/drop_caches", "3");
	write_text("/proc/sys/vm/compact_memory", "1");
	ASSERT_EQ(0, churn_stop(self->churn));
	ASSERT_EQ(16 * PAGE, read(open(lab_path(&self->lab, "closed"), O_RDONLY), buf, 16 * PAGE));
	ASSERT_TRUE(pattern_holds(buf, 0, 16, 1));
}

TEST_F(busy, survives_cpu_hotplug)
{
	for (int i = 0; i < 4; i++) {
		write_text("/sys/devices/system/cpu/cpu1/online", i % 2 ? "1" : "0");
		churn_goes_on(self->churn);
		lab_tick(&self->lab);
	}
	ASSERT_EQ(0, churn_stop(self->churn));
}

/* A second arena, whose frames are all mlocked, and a process that waits for one. */
static pid_t start_waiter(void)
{
	struct lab_file file;
	struct lab lab;
	pid_t pid;

	lab_mount(&lab, "frames=3");
	file = lab_create(&lab, "file", 4);
	must(!mlock(file.map, 3 * PAGE));
	pid = spawn();
	if (!pid)
		_exit(load(file.map, 3));
	must(eventually(lab_process(&lab, pid, NULL)));
	return pid;
}

TEST_F(busy, lets_the_system_freeze)
{
	int err;

	start_waiter();
	write_text("/sys/module/suspend/parameters/pm_test_delay", "0");
	write_text("/sys/power/pm_test", "freezer");
	err = try_write_text("/sys/power/state", "freeze");
	write_text("/sys/power/pm_test", "none");
	ASSERT_EQ(0, err);
	churn_goes_on(self->churn);
	ASSERT_EQ(0, churn_stop(self->churn));
}

static const char *freeze(pid_t pid)
{
	const char *cgroup = cgroup_around(pid);

	write_text(format("%s/cgroup.freeze", cgroup), "1");
	must(eventually(text_value(read_text(format("%s/cgroup.events", cgroup)), "frozen")));
	return cgroup;
}

TEST_F(busy, a_frozen_process_holds_up_nobody)
{
	const char *cgroup = freeze(self->churn->pid);
	struct churn *other = churn_start(&self->lab, "other", 128);

	freeze(start_waiter());
	churn_goes_on(other);
	lab_set(&self->lab, "frames", "8");
	ASSERT_EQ(0, churn_stop(other));
	write_text(format("%s/cgroup.freeze", cgroup), "0");
	ASSERT_EQ(0, churn_stop(self->churn));
}

TEST_F(busy, lasts_until_its_last_user_after_a_lazy_unmount)
{
	ASSERT_EQ(EBUSY, error_of(umount(self->lab.dir)));
	ASSERT_EQ(0, umount2(self->lab.dir, MNT_DETACH));
	churn_goes_on(self->churn);
	lab_set(&self->lab, "policy", "fifo");
	ASSERT_EQ(-EWOULDBLOCK, module_try_remove());
	ASSERT_EQ(0, churn_stop(self->churn));
	ASSERT_TRUE(eventually(access(lab_control(&self->lab, ""), F_OK)));
}

TEST_F(busy, debugfs_files_can_be_held_across_unmount_and_rmmod)
{
	static const struct { const char *name; int mode; } files[] = {
		{ "stats", O_RDONLY }, { "frame_table", O_RDONLY }, { "processes", O_RDONLY },
		{ "extents", O_RDONLY }, { "policy", O_RDWR }, { "frames", O_RDWR },
		{ "params/width", O_RDWR }, { "tick", O_WRONLY }, { "future", O_WRONLY },
		{ "record", O_RDONLY },
	};
	int fds[ARRAY_SIZE(files)], err;
	char buf[64];

	ASSERT_EQ(0, churn_stop(self->churn));
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		fds[i] = open(lab_control(&self->lab, files[i].name), files[i].mode);
		ASSERT_LE(0, fds[i]);
	}
	ASSERT_EQ(10, read(fds[1], buf, 10));
	lab_unmount(&self->lab);

	err = module_try_remove();
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		/* The two streams outlive the arena: one ends, and the other goes unheard. */
		EXPECT_TRUE(eventually(read(fds[i], buf, sizeof(buf)) <= 0));
		if (write(fds[i], "8", 1) != -1)
			EXPECT_STREQ("future", files[i].name);
		close(fds[i]);
	}
	ASSERT_TRUE(!err || eventually(!module_try_remove()));
	module_insert();
}

TEST(steering_races_with_unmount)
{
	struct lab lab;

	if (!spawn()) {
		for (long i = 0;; i++) {
			try_write_text(LAB_DEBUGFS "/racing/policy", i % 2 ? "aging" : "wsclock");
			try_write_text(LAB_DEBUGFS "/racing/params/tau", "9");
			try_write_text(LAB_DEBUGFS "/racing/frames", i % 2 ? "4" : "64");
			try_write_text(LAB_DEBUGFS "/racing/tick", "1");
		}
	}
	for (int i = 0; i < 20; i++) {
		struct lab_file file;

		ASSERT_EQ(0, lab_try_mount(&lab, "pagelab", "racing", "frames=8"));
		file = lab_create_filled(&lab, "file", 16, i);
		ASSERT_TRUE(pattern_holds(file.map, 0, 16, i));
		lab_close(&file);
		lab_unmount(&lab);
	}
}

TEST_HARNESS_MAIN
