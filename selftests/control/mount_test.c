// SPDX-License-Identifier: GPL-2.0
/* Mount options, and the devices that an arena will and will not take. */
#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/vfs.h>
#include <uapi/pagelab.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "../lib/lab.h"

static int try_mount(const char *options)
{
	struct lab lab;

	log_mark();
	return lab_try_mount(&lab, "pagelab", "refused", options);
}

TEST(every_option_has_a_default)
{
	struct statfs fs;
	struct stat root;
	struct lab lab;

	ASSERT_EQ(0, lab_try_mount(&lab, "pagelab", NULL, NULL));
	EXPECT_EQ(4096, lab_get(&lab, "frames"));
	EXPECT_EQ(20, lab_get(&lab, "tick_ms"));
	EXPECT_EQ(0, lab_get(&lab, "window"));
	EXPECT_EQ(PAGE, lab_stat(&lab, "page_size"));
	EXPECT_STREQ("global\n", lab_read(&lab, "scope"));
	EXPECT_STREQ("first\n", lab_read(&lab, "fit"));
	ASSERT_EQ(0, stat(lab.dir, &root));
	EXPECT_EQ(S_IFDIR | 01777, (int)root.st_mode);
	ASSERT_EQ(0, statfs(lab.dir, &fs));
	EXPECT_EQ(PAGELAB_SUPER_MAGIC, fs.f_type);
	EXPECT_EQ(meminfo("MemTotal") * 1024 / PAGE / 2, (long)fs.f_blocks);
}

TEST(options_apply_in_any_order)
{
	struct stat root;
	struct lab lab;

	lab_mount(&lab, "tau=7,free_low=2,free_high=5,frames=1M,page_size=16K,policy=wsclock,%s",
		  "size=8M,mode=750,uid=12,gid=34");
	EXPECT_EQ(7, lab_get(&lab, "params/tau"));
	EXPECT_EQ(2, lab_get(&lab, "free_low"));
	EXPECT_EQ(64, lab_get(&lab, "frames"));
	EXPECT_EQ(512, lab_stat(&lab, "store_slots"));
	ASSERT_EQ(0, stat(lab.dir, &root));
	EXPECT_STREQ("750 12 34", format("%o %u %u", root.st_mode & 07777, root.st_uid, root.st_gid));
}

TEST(a_bad_option_is_named_and_leaves_nothing)
{
	static const char *const bad[][2] = {
		{ "frames=2", "frames" }, { "frames=lots", "lots" }, { "frames=1T", "spare" },
		{ "policy=none", "none" }, { "policy=opt", "future" }, { "size=0", "size" },
		{ "size=1", "size" }, { "page_size=3", "page_size" }, { "page_size=128", "128" },
		{ "page_size=1K", "1K" }, { "layout=heap", "heap" }, { "nr_inodes=0", "nr_inodes" },
		{ "mode=999", "mode" }, { "colour=red", "colour" }, { "frames", "frames" },
		{ "policy=fifo,tau=5", "tau" }, { "policy=aging,width=0", "width" },
		{ "free_high=4,free_low=5", "free_high" },
	};

	disk_format(DISK, 0);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(-EINVAL, try_mount(format("backing=" DISK ",%s", bad[i][0])))
			TH_LOG("%s", bad[i][0]);
		EXPECT_TRUE(log_has("pagelab: refused: ", bad[i][1]))
			TH_LOG("%s", bad[i][0]);
		ASSERT_EQ(ENOENT, error_of(access(LAB_DEBUGFS "/refused", F_OK)));
	}
	ASSERT_EQ(0, try_mount("backing=" DISK));
}

TEST(a_device_without_a_signature_is_refused_untouched)
{
	char *data = shared_memory(64 * PAGE);

	disk_format(DISK, 0);
	pattern_fill(data, 0, 64, 1);
	disk_write(DISK, 0, 64, data);
	ASSERT_EQ(-EINVAL, try_mount("backing=" DISK));
	ASSERT_TRUE(log_has(DISK, "signature"));
	disk_read(DISK, 0, 64, data);
	ASSERT_TRUE(pattern_holds(data, 0, 64, 1));
}

TEST(a_hibernation_image_is_refused)
{
	char *header = shared_memory(PAGE);

	disk_read(disk_format(DISK, 0), 0, 1, header);
	memcpy(header + PAGE - 10, "S1SUSPEND", 10);
	disk_write(DISK, 0, 1, header);
	ASSERT_EQ(-EINVAL, try_mount("backing=" DISK));
}

TEST(what_is_not_a_block_device_is_refused)
{
	ASSERT_EQ(-ENOTBLK, try_mount("backing=/dev/null"));
	ASSERT_TRUE(log_has("/dev/null", "not a block device"));
	ASSERT_EQ(-ENOENT, try_mount("backing=/dev/absent"));
	ASSERT_TRUE(log_has("pagelab: refused: ", "/dev/absent"));
}

TEST(a_device_has_one_user_at_a_time)
{
	struct lab lab;
	int err;

	ASSERT_EQ(0, run_command("mkswap --quiet " DISK " 8192"));
	ASSERT_EQ(0, swapon(DISK, 0));
	err = try_mount("backing=" DISK);
	ASSERT_EQ(0, swapoff(DISK));
	ASSERT_EQ(-EBUSY, err);

	lab_mount(&lab, "backing=" DISK);
	ASSERT_EQ(2047, lab_stat(&lab, "store_slots"));
	ASSERT_EQ(-EBUSY, try_mount("backing=" DISK));
	ASSERT_TRUE(log_has(DISK, "in use"));
	ASSERT_NE(0, swapon(DISK, 0));
	lab_unmount(&lab);
	ASSERT_EQ(0, try_mount("backing=" DISK));
}

TEST(arenas_are_independent)
{
	struct lab_file first_file, second_file;
	struct lab first, second, same;

	lab_mount(&first, BY_HAND ",frames=8,policy=fifo,backing=%s", disk_format(DISK, 0));
	lab_mount(&second, BY_HAND ",frames=16,backing=%s", disk_format(OTHER_DISK, 0));
	ASSERT_EQ(-EBUSY, lab_try_mount(&same, "pagelab", first.name, ""));

	first_file = lab_create_filled(&first, "file", 32, 1);
	second_file = lab_create_filled(&second, "file", 48, 2);
	ASSERT_EQ(32, lab_stat(&first, "faults"));
	ASSERT_EQ(48, lab_stat(&second, "faults"));
	ASSERT_TRUE(pattern_holds(first_file.map, 0, 32, 1));
	lab_close(&first_file);
	lab_unmount(&first);
	ASSERT_EQ(ENOENT, error_of(access(lab_control(&first, ""), F_OK)));
	ASSERT_TRUE(pattern_holds(second_file.map, 0, 48, 2));
}

static int remount(const struct lab *lab, const char *options)
{
	log_mark();
	return error_of(mount(NULL, lab->dir, NULL, MS_REMOUNT, options));
}

/* The arena's own options in /proc/mounts. */
static const char *listed(const struct lab *lab)
{
	char *options = strstr(strstr(read_text("/proc/mounts"), lab->dir), "frames=");

	return format("%.*s", (int)strcspn(options, " "), options);
}

TEST(proc_mounts_has_the_current_frames_and_policy)
{
	struct lab lab;

	lab_mount(&lab, "mode=750,uid=12,page_size=2,frames=10");
	EXPECT_STREQ("frames=10,policy=clock,page_size=2,mode=750,uid=12", listed(&lab));
	lab_set(&lab, "frames", "20");
	lab_set(&lab, "policy", "fifo");
	EXPECT_STREQ("frames=20,policy=fifo,page_size=2,mode=750,uid=12", listed(&lab));
}

TEST(a_remount_changes_flags_frames_and_policy)
{
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, "frames=32,size=1M");
	file = lab_create_filled(&lab, "file", 32, 1);
	ASSERT_EQ(0, remount(&lab, "frames=8,policy=wsclock,nr_inodes=2"));
	EXPECT_EQ(8, lab_stat(&lab, "resident"));
	EXPECT_EQ(ENOSPC, error_of(mkdir(lab_path(&lab, "third"), 0700)));
	lab_set(&lab, "params/tau", "7");
	EXPECT_TRUE(pattern_holds(file.map, 0, 32, 1));
	lab_close(&file);

	/* mount(8) repeats the listed options, and adds the new ones. */
	ASSERT_EQ(0, run_command(format("mount -o remount,ro,frames=16 %s", lab.dir)));
	EXPECT_STREQ("frames=16,policy=wsclock,size=1048576,nr_inodes=2", listed(&lab));
	EXPECT_EQ(7, lab_get(&lab, "params/tau"));
	EXPECT_EQ(EROFS, error_of(creat(lab_path(&lab, "file"), 0600)));
}

TEST(a_remount_changes_the_size_down_to_what_is_in_use)
{
	static const char *const kinds[] = { "layout=dynamic", "layout=static", "backing=" DISK };

	disk_format(DISK, 0);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		struct lab_file first, second;
		struct lab lab;

		lab_mount(&lab, "frames=4,size=%ld,%s", 16 * PAGE, kinds[i]);
		first = lab_create_filled(&lab, "first", 16, 1);
		ASSERT_EQ(0, remount(&lab, format("size=%ld", 200 * PAGE)));
		second = lab_create_filled(&lab, "second", 184, 2);
		EXPECT_EQ(ENOSPC, error_of(fallocate(first.fd, 0, 0, 17 * PAGE)));
		EXPECT_EQ(EINVAL, remount(&lab, format("size=%ld", 199 * PAGE)));
		EXPECT_TRUE(log_has(lab.name, "size"));

		/* The pages that remain lie in the last slots. */
		ASSERT_EQ(0, ftruncate(first.fd, 0));
		if (strstr(kinds[i], "static")) {
			EXPECT_EQ(EINVAL, remount(&lab, format("size=%ld", 184 * PAGE)));
			EXPECT_TRUE(log_has(lab.name, "compact"));
			lab_set(&lab, "compact", "1");
		}
		ASSERT_EQ(0, remount(&lab, format("size=%ld", 184 * PAGE)));
		EXPECT_EQ(184, lab_stat(&lab, "store_slots"));
		EXPECT_EQ(ENOSPC, error_of(fallocate(first.fd, 0, 0, PAGE)));
		EXPECT_TRUE(pattern_holds(second.map, 0, 184, 2));
		pattern_fill(second.map, 0, 184, 3);
		EXPECT_TRUE(pattern_holds(second.map, 0, 184, 3));
	}
}

TEST(a_bad_remount_is_named_and_changes_nothing)
{
	static const char *const bad[][2] = {
		{ "frames=2", "frames" }, { "frames=lots", "lots" }, { "policy=none", "none" },
		{ "policy=opt", "future" }, { "size=1", "size" }, { "nr_inodes=1", "nr_inodes" },
		{ "page_size=2", "fixed" }, { "layout=static", "fixed" },
		{ "tick_ms=5", "debugfs" }, { "backing=" DISK, "fixed" },
	};
	const char *good = "frames=8,policy=fifo,size=2M,nr_inodes=9";
	struct lab lab;

	lab_mount(&lab, "frames=32,size=1M,policy=wsclock,tau=7");
	lab_create_filled(&lab, "file", 16, 1);
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(EINVAL, remount(&lab, format("%s,%s", good, bad[i][0])));
		EXPECT_TRUE(log_has(lab.name, bad[i][1]))
			TH_LOG("%s", bad[i][0]);
		EXPECT_STREQ("frames=32,policy=wsclock,size=1048576", listed(&lab));
		EXPECT_EQ(7, lab_get(&lab, "params/tau"));
		EXPECT_EQ(16, lab_stat(&lab, "resident"));
	}
}

TEST_HARNESS_MAIN
