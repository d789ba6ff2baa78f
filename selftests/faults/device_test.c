// SPDX-License-Identifier: GPL-2.0
/* Stores that fail, lie or stall. */
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "churn.h"

#define FRAMES	16
#define PAGES	64L
#define SLOTS	512

/* dm-flakey, never up. */
#define ALWAYS(feature)	DISK " 0 0 3600 1 " feature

FIXTURE(device) {
	struct lab lab;
	struct lab_file file;
};

/* The file's last pages are resident and dirty; the others are stored. */
FIXTURE_SETUP(device)
{
	lab_mount(&self->lab, BY_HAND ",frames=%d,policy=fifo,backing=%s", FRAMES, dm_create(SLOTS));
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
}

FIXTURE_TEARDOWN(device)
{
}

TEST_F(device, a_failed_read_is_an_error_until_the_outage_ends)
{
	char byte;

	lab_evict_all(&self->lab);
	dm_switch("error", "");
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 0));
	ASSERT_EQ(SIGBUS, store_signal(self->file.map, 1, 0));
	ASSERT_EQ(EIO, error_of(pread(self->file.fd, &byte, 1, 2 * PAGE)));
	ASSERT_EQ(EIO, error_of(pwrite(self->file.fd, &byte, 1, 3 * PAGE)));
	ASSERT_EQ(EIO, error_of(ftruncate(self->file.fd, 4 * PAGE + 1)));
	ASSERT_EQ(5, lab_stat(&self->lab, "io_errors"));
	ASSERT_EQ(0, lab_stat(&self->lab, "resident"));

	dm_heal();
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(device, a_failed_readahead_is_forgotten)
{
	lab_evict_all(&self->lab);
	dm_switch("error", "");
	ASSERT_EQ(0, madvise(self->file.map, 4 * PAGE, MADV_WILLNEED));
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "io_errors") == 4));
	dm_heal();
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(device, a_failed_write_keeps_the_page_resident)
{
	dm_switch("flakey", ALWAYS("error_writes"));
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 0));
	lab_try_set(&self->lab, "frames", "4");
	ASSERT_LT(0, lab_stat(&self->lab, "io_errors"));
	ASSERT_EQ(FRAMES, lab_stat(&self->lab, "dirty"));
	ASSERT_TRUE(pattern_holds(self->file.map, PAGES - FRAMES, FRAMES, 1));

	dm_heal();
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(device, while_writes_fail_clean_frames_still_serve_reads)
{
	load_range(self->file.map, 0, 4);
	dm_switch("flakey", ALWAYS("error_writes"));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(device, a_lost_write_is_detected)
{
	dm_switch("flakey", ALWAYS("drop_writes"));
	pattern_fill(self->file.map, PAGES - 1, 1, getpid());
	lab_evict_all(&self->lab);
	dm_heal();
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, PAGES - 1));
	ASSERT_EQ(1, lab_stat(&self->lab, "checksum_errors"));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES - FRAMES, 1));
}

TEST_F(device, a_flipped_bit_and_a_misplaced_page_are_detected)
{
	char *good = shared_memory(2 * PAGE), *bad = shared_memory(2 * PAGE);

	lab_evict_all(&self->lab);
	disk_read(DISK, 1, 2, good);
	ASSERT_TRUE(pattern_holds(good, 0, 2, 1));
	memcpy(bad, good, PAGE);
	memcpy(bad + PAGE, good, PAGE);
	bad[PAGE - 1] ^= 1;
	disk_write(DISK, 1, 2, bad);

	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 0));
	ASSERT_EQ(EIO, error_of(pread(self->file.fd, bad, PAGE, PAGE)));
	ASSERT_EQ(2, lab_stat(&self->lab, "checksum_errors"));
	disk_write(DISK, 1, 2, good);
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(device, a_snapshot_that_cannot_be_written_changes_nothing)
{
	struct lab_file copy = lab_create_filled(&self->lab, "copy", 4, 2);

	dm_switch("error", "");
	ASSERT_EQ(EIO, error_of(ioctl(copy.fd, FICLONE, self->file.fd)));
	dm_heal();
	ASSERT_TRUE(pattern_holds(copy.map, 0, 4, 2));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST_F(device, nobody_gets_wrong_data_through_repeated_outages)
{
	static const char *const outages[][2] = {
		{ "error", "" }, { "flakey", ALWAYS("error_writes") }, { "delay", DISK " 0 2" },
	};
	static const char *const policies[] = { "wsclock", "aging", "clock" };
	struct churn *first, *second;

	lab_set(&self->lab, "tick_ms", "5");
	lab_set(&self->lab, "readahead", "2");
	lab_set(&self->lab, "free_high", "4");
	lab_set(&self->lab, "free_low", "2");
	first = churn_start(&self->lab, "first", 24);
	second = churn_start(&self->lab, "second", 24);
	for (int i = 0; i < 9; i++) {
		lab_set(&self->lab, "policy", "%s", policies[i / 3]);
		dm_switch(outages[i % 3][0], outages[i % 3][1]);
		churn_goes_on(first);
		dm_heal();
		churn_goes_on(second);
	}
	ASSERT_LT(0, churn_stop(first) + churn_stop(second));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

/* Leaves a store to the file's first page for ever unfinished, and the device suspended. */
static void kill_a_writer_in_its_read(const struct lab *lab, const struct lab_file *file)
{
	pid_t child;

	lab_evict_all(lab);
	dm_suspend();
	child = spawn();
	if (!child)
		_exit(store_signal(file->map, 0, 1));
	must(eventually(lab_stat(lab, "page_ins") == 1));
	kill(child, SIGKILL);
	must(reap(child) == 128 + SIGKILL);
}

TEST_F(device, a_killed_writers_failed_read_is_not_written_back)
{
	kill_a_writer_in_its_read(&self->lab, &self->file);
	dm_switch("error", "");
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "io_errors")));
	dm_heal();
	lab_evict_all(&self->lab);
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

TEST(a_killed_writers_page_survives_a_move)
{
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",frames=4,policy=fifo,layout=static,backing=%s", dm_create(SLOTS));
	file = lab_create_filled(&lab, "file", 8, 1);
	lab_create(&lab, "in the way", 1);
	kill_a_writer_in_its_read(&lab, &file);
	dm_heal();
	ASSERT_EQ(0, ftruncate(file.fd, 9 * PAGE));
	ASSERT_TRUE(pattern_holds(file.map, 0, 8, 1));
}

TEST_F(device, a_stalled_read_holds_up_nobody_else_and_can_be_killed)
{
	pid_t child;

	lab_evict_all(&self->lab);
	dm_suspend();
	child = spawn();
	if (!child)
		_exit(load(self->file.map, 0));
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "page_ins") == 1));

	load_range(lab_create(&self->lab, "other", PAGES).map, 0, PAGES);
	lab_tick(&self->lab);
	lab_set(&self->lab, "policy", "clock");
	kill(child, SIGKILL);
	ASSERT_EQ(128 + SIGKILL, reap(child));
	dm_heal();
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, 1));
}

static long stalled_us(void)
{
	return atol(strstr(read_text("/proc/pressure/memory"), "total=") + strlen("total="));
}

TEST_F(device, waiting_for_a_read_is_a_memory_stall)
{
	long before;

	lab_evict_all(&self->lab);
	dm_switch("delay", DISK " 0 50");
	before = stalled_us();
	load_range(self->file.map, 0, 8);
	ASSERT_LT(8 * 50000 / 4, stalled_us() - before);
}

TEST_F(device, unmounting_waits_for_slow_writes)
{
	dm_switch("delay", DISK " 0 200");
	lab_set(&self->lab, "free_high", "8");
	lab_set(&self->lab, "free_low", "8");
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "daemon_runs")));
	lab_close(&self->file);
	lab_unmount(&self->lab);
	ASSERT_EQ(ENOENT, error_of(access(lab_control(&self->lab, ""), F_OK)));
}

TEST_F(device, an_arena_on_a_dead_store_unmounts)
{
	dm_switch("error", "");
	lab_set(&self->lab, "free_high", "8");
	lab_set(&self->lab, "free_low", "8");
	ASSERT_TRUE(eventually(lab_stat(&self->lab, "io_errors")));
	lab_close(&self->file);
	lab_unmount(&self->lab);
	ASSERT_EQ(ENOENT, error_of(access(lab_control(&self->lab, ""), F_OK)));
}

TEST(a_move_that_fails_loses_nothing)
{
	struct lab_file first, second;
	struct lab lab;

	lab_mount(&lab, BY_HAND ",frames=4,layout=static,backing=%s", dm_create(SLOTS));
	first = lab_create_filled(&lab, "first", 8, 1);
	second = lab_create_filled(&lab, "second", PAGES, 2);

	dm_switch("flakey", ALWAYS("error_writes"));
	ASSERT_EQ(EIO, error_of(ftruncate(first.fd, 9 * PAGE)));
	ASSERT_EQ(0, ftruncate(first.fd, 4 * PAGE));
	ASSERT_EQ(-EIO, lab_try_set(&lab, "compact", "1"));
	dm_heal();
	ASSERT_TRUE(pattern_holds(first.map, 0, 4, 1));
	ASSERT_TRUE(pattern_holds(second.map, 0, PAGES, 2));

	lab_set(&lab, "compact", "1");
	ASSERT_EQ(4 + PAGES, lab_stat(&lab, "store_used"));
	ASSERT_TRUE(pattern_holds(second.map, 0, PAGES, 2));
}

TEST_HARNESS_MAIN
