// SPDX-License-Identifier: GPL-2.0
/* What an unprivileged user cannot do or see. */
#include <dirent.h>
#include <fcntl.h>
#include <grp.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "../lib/lab.h"

#define NOBODY	65534
#define PAGES	64L

static void become_nobody(void)
{
	must(!setgroups(0, NULL) && !setgid(NOBODY) && !setuid(NOBODY));
}

TEST(cannot_mount_even_in_a_user_namespace)
{
	struct lab lab;

	ASSERT_EQ(0, lab_try_mount(&lab, "tmpfs", NULL, ""));
	become_nobody();
	ASSERT_EQ(EPERM, error_of(mount("mine", lab.dir, "pagelab", 0, "")));
	ASSERT_EQ(0, unshare(CLONE_NEWUSER | CLONE_NEWNS));
	ASSERT_EQ(EPERM, error_of(mount("mine", lab.dir, "pagelab", 0, "")));
}

/* The folders are opened as root, as if debugfs had been mounted for all to see. */
TEST(cannot_steer_or_watch)
{
	static const char *const folders[] = { "", "params" };
	struct dirent **entries[2];
	int dirs[2], counts[2], files = 0;
	struct lab lab;

	lab_mount(&lab, "policy=aging,uid=%d", NOBODY);
	for (int i = 0; i < 2; i++) {
		dirs[i] = open(lab_control(&lab, folders[i]), O_PATH);
		counts[i] = scandirat(dirs[i], ".", &entries[i], NULL, NULL);
	}
	become_nobody();
	for (int i = 0; i < 2; i++) {
		while (counts[i]-- > 0) {
			const struct dirent *entry = entries[i][counts[i]];

			if (entry->d_type != DT_REG)
				continue;
			EXPECT_EQ(EACCES, error_of(openat(dirs[i], entry->d_name, O_RDONLY)));
			EXPECT_EQ(EACCES, error_of(openat(dirs[i], entry->d_name, O_WRONLY)));
			files++;
		}
	}
	ASSERT_LT(12, files);
}

TEST(file_modes_hold)
{
	struct lab_file program;
	struct stat st;
	struct lab lab;
	int fd;

	lab_mount(&lab, "frames=8");
	ASSERT_EQ(0, chdir(lab.dir));
	lab_create_filled(&lab, "secret", 1, 1);
	ASSERT_EQ(0, fchmod(lab_create_filled(&lab, "public", 1, 1).fd, 0644));
	program = lab_create(&lab, "setuid", 1);
	ASSERT_EQ(0, fchmod(program.fd, 04777));
	become_nobody();

	ASSERT_EQ(EACCES, error_of(open("secret", O_RDONLY)));
	ASSERT_EQ(EPERM, error_of(unlink("secret")));
	ASSERT_EQ(EPERM, error_of(chmod("secret", 0666)));
	ASSERT_EQ(EACCES, error_of(truncate("public", 0)));
	fd = open("public", O_RDONLY);
	ASSERT_EQ(EACCES, error_of(mmap(NULL, PAGE, PROT_WRITE, MAP_SHARED, fd, 0)));

	ASSERT_EQ(1, write(open("setuid", O_WRONLY), "x", 1));
	ASSERT_EQ(0, fstat(program.fd, &st));
	ASSERT_EQ(0, (int)st.st_mode & S_ISUID);
}

FIXTURE(reuse) {
};

FIXTURE_VARIANT(reuse) {
	const char *options;
};

FIXTURE_VARIANT_ADD(reuse, ram) { "" };
FIXTURE_VARIANT_ADD(reuse, disk) { "backing=" DISK };
FIXTURE_VARIANT_ADD(reuse, static_layout) { "backing=" DISK ",layout=static" };
FIXTURE_VARIANT_ADD(reuse, large_pages) { "backing=" DISK ",page_size=8" };

/* The disk is full of what an earlier user left. */
FIXTURE_SETUP(reuse)
{
	char *old = shared_memory(2 * PAGES * PAGE);

	pattern_fill(old, 0, 2 * PAGES, 1);
	disk_write(disk_format(DISK, 2 * PAGES), 1, 2 * PAGES, old);
}

FIXTURE_TEARDOWN(reuse)
{
}

TEST_F(reuse, frames_and_slots_show_nothing_of_their_past)
{
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, "frames=4,%s", variant->options);
	file = lab_create_filled(&lab, "secret", PAGES, 2);
	ASSERT_EQ(0, ftruncate(file.fd, PAGES / 2 * PAGE));
	become_nobody();

	file = lab_create(&lab, "mine", PAGES);
	ASSERT_EQ(0, fallocate(file.fd, 0, 0, PAGES / 2 * PAGE));
	for (long page = 0; page < PAGES; page += 3)
		ASSERT_EQ(1, pwrite(file.fd, "", 1, page * PAGE + 9));
	ASSERT_EQ(0, ftruncate(file.fd, PAGES * PAGE - 100));
	for (int pass = 0; pass < 2; pass++)
		ASSERT_TRUE(all_bytes(file.map, PAGES * PAGE, 0));
}

TEST(names_are_limited_by_nr_inodes)
{
	struct lab lab;
	int made = 0;

	lab_mount(&lab, "nr_inodes=20");
	ASSERT_EQ(0, chdir(lab.dir));
	become_nobody();
	ASSERT_LE(0, creat("file", 0600));
	while (made < 100 && !link("file", format("link%d", made)))
		made++;
	ASSERT_EQ(18, made);
	ASSERT_EQ(ENOSPC, error_of(mkdir("folder", 0700)));
	ASSERT_EQ(ENOSPC, error_of(symlink("file", "soft")));
	ASSERT_EQ(ENOSPC, error_of(open(".", O_TMPFILE | O_RDWR, 0600)));
	ASSERT_EQ(0, unlink("link0"));
	ASSERT_EQ(0, mkdir("folder", 0700));
}

TEST(the_index_of_a_sparse_file_is_bounded_and_charged)
{
	const char *usage = strdup(format("%s/memory.stat", cgroup_around(getpid())));
	long before, pages = 0;
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, "frames=4,size=8M");
	become_nobody();
	file = lab_create(&lab, "sparse", 1);
	before = text_value(read_text(usage), "kernel");
	while (pages < 4096 && !fallocate(file.fd, 0, pages << 30, 1))
		pages++;
	ASSERT_EQ(2048, pages);
	ASSERT_TRUE(eventually(text_value(read_text(usage), "kernel") > before + pages * 512));
}

TEST(reports_hold_no_addresses)
{
	static const char *const reports[] = { "stats", "frame_table", "processes", "policy_state" };
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, "frames=8,policy=wsclock");
	file = lab_create_filled(&lab, "file", 1, 1);
	for (size_t i = 0; i < ARRAY_SIZE(reports); i++) {
		const char *text = lab_read(&lab, reports[i]);

		EXPECT_EQ(NULL, strstr(text, "ffff"));
		EXPECT_EQ(NULL, strstr(text, format("%lx", (long)file.map / PAGE)));
		EXPECT_EQ(NULL, strstr(text, format("%ld", (long)file.map / PAGE)));
	}
}

TEST(arenas_together_get_no_more_than_the_machine_can_spare)
{
	const char *most = strdup(format("frames=%ldK", meminfo("MemAvailable") * 6 / 10));
	struct lab first, second;

	log_mark();
	ASSERT_EQ(-EINVAL, lab_try_mount(&first, "pagelab", NULL,
					 format("frames=%ldK", meminfo("MemTotal"))));
	ASSERT_TRUE(log_has("frames", "spare"));
	lab_mount(&first, "%s", most);
	ASSERT_EQ(-EINVAL, lab_try_mount(&second, "pagelab", NULL, most));
	lab_unmount(&first);
	ASSERT_EQ(0, lab_try_mount(&second, "pagelab", NULL, most));
}

TEST(odd_arena_names_stay_text_or_are_refused)
{
	static const char *const good[] = { "two words", "%s%n", "<b>$(id)", "-x", "größe" };
	static const char *const bad[] = { "", ".", "..", "../x", "policies", "a\nb", "\033[2J" };
	struct lab lab;

	EXPECT_EQ(0, lab_try_mount(&lab, "pagelab", format("%063d", 0), ""));
	EXPECT_EQ(-EINVAL, lab_try_mount(&lab, "pagelab", format("%064d", 0), ""));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(-EINVAL, lab_try_mount(&lab, "pagelab", bad[i], ""));
	for (int i = ARRAY_SIZE(good) - 1; i >= 0; i--) {
		ASSERT_EQ(0, lab_try_mount(&lab, "pagelab", good[i], "frames=5"));
		ASSERT_EQ(5, lab_get(&lab, "frames"));
	}
	log_mark();
	ASSERT_EQ(-EINVAL, lab_try_set(&lab, "policy", "%n\nforged"));
	ASSERT_TRUE(log_has("pagelab: two words: ", "'%n\\x5cnforged'"));
}

TEST(odd_file_and_process_names_keep_tables_in_shape)
{
	struct lab_process process;
	struct lab lab;

	lab_mount(&lab, "frames=8");
	ASSERT_EQ(0, prctl(PR_SET_NAME, "a b\n\033\\"));
	lab_create_filled(&lab, "1 2\n3 \033[2J", 2, 1);
	ASSERT_EQ(2, lab_frames(&lab, NULL, 0));
	ASSERT_TRUE(lab_process(&lab, getpid(), &process));
	ASSERT_STREQ("a\\040b\\012\\033\\134", process.comm);
}

TEST_HARNESS_MAIN
