// SPDX-License-Identifier: GPL-2.0
/*
 * Allocation failure at each site.  A piece of work is run again and again, with
 * the kernel failing its first allocation, then its second, and so on until it
 * makes no more.  It may fail, but the arena must be whole afterwards.
 */
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <uapi/pagelab.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "../lib/lab.h"
#include "inject.h"

#define PAGES	8L

FIXTURE(short_of_memory) {
	struct lab lab;
	struct lab_file file;
	char *buf;
};

FIXTURE_VARIANT(short_of_memory) {
	const char *options;
};

FIXTURE_VARIANT_ADD(short_of_memory, ram) { "policy=wsclock,tau=0" };
FIXTURE_VARIANT_ADD(short_of_memory, disk) { "scope=local,backing=" DISK };
FIXTURE_VARIANT_ADD(short_of_memory, static_layout) { "layout=static,page_size=2" };

FIXTURE_SETUP(short_of_memory)
{
	disk_format(DISK, 256);
	self->buf = shared_memory(PAGES * PAGE);
	pattern_fill(self->buf, 0, PAGES, 1);
}

FIXTURE_TEARDOWN(short_of_memory)
{
}

static void begin(FIXTURE_DATA(short_of_memory) * self, const char *options)
{
	lab_mount(&self->lab, "frames=3,size=1M,tick_ms=0,%s", options);
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
}

static void end(FIXTURE_DATA(short_of_memory) * self)
{
	must(pattern_holds(self->file.map, 0, PAGES, 1));
	lab_close(&self->file);
	lab_unmount(&self->lab);
}

TEST_F_TIMEOUT(short_of_memory, mounting, LIMIT_S)
{
	long n, refusals = 0;
	bool failed;

	ASSERT_EQ(0, lab_try_mount(&self->lab, "tmpfs", NULL, ""));
	for_each_failure(n, failed) {
		int err;

		arm(n);
		err = mount("short", self->lab.dir, "pagelab", 0, variant->options);
		failed = disarm();
		ASSERT_TRUE(failed || !err);
		refusals += !!err;
		if (!err)
			ASSERT_EQ(0, umount(self->lab.dir));
		ASSERT_EQ(ENOENT, error_of(access(LAB_DEBUGFS "/short", F_OK)));
	}
	ASSERT_LT(10, refusals);
}

/* Whatever it says that it wrote has to be there. */
static bool work_on_files(FIXTURE_DATA(short_of_memory) * self, long n)
{
	int fd, dir = open(self->lab.dir, O_PATH);
	long written;
	bool failed;

	arm(n);
	symlinkat("file", dir, "link");
	fd = openat(dir, "new", O_RDWR | O_CREAT, 0600);
	written = pwrite(fd, self->buf, PAGES * PAGE, 0);
	posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_WILLNEED);
	posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_DONTNEED);
	fallocate(self->file.fd, 0, 64 * PAGE, PAGE);
	load_signal(self->file.map, 0);
	must(!ftruncate(self->file.fd, PAGES * PAGE + 1) || errno == ENOMEM || errno == EIO);
	lab_try_set(&self->lab, "compact", "1");
	if (written == PAGES * PAGE && ioctl(fd, FICLONE, self->file.fd) && errno != EOPNOTSUPP)
		written = 0;
	failed = disarm();

	if (written > 0) {
		char *map = mmap(NULL, written, PROT_READ, MAP_SHARED, fd, 0);

		must(!memcmp(map, self->buf, written));
		munmap(map, written);
	}
	close(fd);
	close(dir);
	return failed;
}

TEST_F_TIMEOUT(short_of_memory, using_files, LIMIT_S)
{
	bool failed;
	long n;

	for_each_failure(n, failed) {
		begin(self, variant->options);
		failed = work_on_files(self, n);
		end(self);
	}
	ASSERT_LT(20, n);
}

static void refill_and_check(const struct lab_file *file, int rounds)
{
	for (int seed = 1; seed <= rounds; seed++) {
		pattern_fill(file->map, 0, file->pages, seed);
		must(pattern_holds(file->map, 0, file->pages, seed));
	}
}

TEST_F_TIMEOUT(short_of_memory, in_the_daemon_and_the_scanner, LIMIT_S)
{
	struct lab_file other;
	pid_t pid;

	lab_mount(&self->lab, "frames=24,size=1M,free_high=4,free_low=2,tick_ms=1,%s,%s",
		  "scan_budget=100,load_control=1,thrash_rate=1,turn=20", variant->options);
	self->file = lab_create(&self->lab, "file", 8 * PAGES);
	other = lab_create(&self->lab, "other", 8 * PAGES);
	ASSERT_LE(2, starve_threads("pagelabd/") + starve_threads("pagelab-scan/"));
	pid = spawn();
	refill_and_check(pid ? &self->file : &other, 20);
	if (!pid)
		_exit(0);
	EXPECT_EQ(0, reap(pid));
	ASSERT_LT(0, stop_starving());

	TH_LOG("%ld holds", lab_stat(&self->lab, "holds"));
	ASSERT_LT(0, lab_stat(&self->lab, "daemon_runs"));
}

FIXTURE(steering) {
};

FIXTURE_SETUP(steering)
{
}

FIXTURE_TEARDOWN(steering)
{
}

/* A change either is made, or leaves the setting as it was. */
static void change(const struct lab *lab, const struct lab_file *file, const char *name,
		   const char *from, const char *to)
{
	int fd = open(lab_control(lab, name), O_WRONLY);
	bool failed;
	long n;

	for_each_failure(n, failed) {
		char *before;
		int err;

		lab_set(lab, name, "%s", from);
		before = strdup(lab_read(lab, name));
		arm(n);
		err = error_of(write(fd, to, strlen(to)));
		failed = disarm();
		must(!err || (failed && err == ENOMEM && !strcmp(before, lab_read(lab, name))));
		must(pattern_holds(file->map, 0, PAGES, 1));
		free(before);
	}
	close(fd);
}

TEST_F_TIMEOUT(steering, short_of_memory, LIMIT_S)
{
	char policies[64][32];
	int count = lab_policies(policies, ARRAY_SIZE(policies));
	struct lab_file file;
	struct lab lab;

	lab_mount(&lab, "frames=4,tick_ms=0");
	file = lab_create_filled(&lab, "file", PAGES, 1);
	for (int i = 0; i < count; i++) {
		lab_set(&lab, "scope", "global");
		change(&lab, &file, "policy", "fifo", policies[i]);
		change(&lab, &file, "scope", "global", "local");
		change(&lab, &file, "frames", "4", strdup(format("%d", 100 + 300 * i)));
		change(&lab, &file, "frames", "8", "4");
	}
	lab_set(&lab, "policy", "aging");
	change(&lab, &file, "params/width", "8", "4");
	change(&lab, &file, "window", "0", "2");
	ASSERT_EQ(2, lab_get(&lab, "window"));
}

TEST_F_TIMEOUT(steering, reports_and_streams_short_of_memory, LIMIT_S)
{
	static const char *const names[] = { "stats", "frame_table", "policy_state", "record" };
	static const struct pagelab_future future = { .next = ~0ULL };
	struct lab_file file;
	struct lab lab;
	bool failed;
	long n;

	lab_mount(&lab, "frames=4,tick_ms=0");
	file = lab_create_filled(&lab, "file", PAGES, 1);
	for_each_failure(n, failed) {
		char buf[256];
		int fd;

		arm(n);
		for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
			fd = open(lab_control(&lab, names[i]), O_RDONLY | O_NONBLOCK);
			must(fd < 0 || read(fd, buf, sizeof(buf)) >= 0 || errno == ENOMEM ||
			     errno == EAGAIN);
			close(fd);
		}
		fd = open(lab_control(&lab, "future"), O_WRONLY);
		must(fd < 0 || write(fd, &future, sizeof(future)) > 0 || errno == ENOMEM);
		close(fd);
		failed = disarm();
		ASSERT_TRUE(pattern_holds(file.map, 0, PAGES, 1));
	}
	ASSERT_LT(10, n);
}

/* @filter is "require" or "reject": the code that must be on the stack, or must not. */
static void set_filter(const char *filter, unsigned long start, unsigned long end)
{
	set_injectors(format("%s-start", filter), format("%#lx", start));
	set_injectors(format("%s-end", filter), format("%#lx", end));
}

static void filter_by(const char *filter, const char *function)
{
	FILE *symbols = fopen("/proc/kallsyms", "r");
	unsigned long start, end;
	char name[512];

	do {
		must(fscanf(symbols, "%lx %*c %511s", &start, name) == 2);
	} while (strcmp(name, function));
	must(fscanf(symbols, "%lx", &end) == 1);
	fclose(symbols);
	set_filter(filter, start, end);
}

FIXTURE(loading) {
};

FIXTURE_SETUP(loading)
{
	must(eventually(!module_try_remove()));
	filter_by("require", "do_one_initcall");
	/* When that fails, the kernel itself leaks the cache's name. */
	filter_by("reject", "sysfs_slab_add");
}

FIXTURE_TEARDOWN(loading)
{
	set_filter("require", 0, ~0UL);
	set_filter("reject", 0, 0);
	module_insert();
}

TEST_F_TIMEOUT(loading, short_of_memory, LIMIT_S)
{
	long n, refusals = 0;
	bool failed;

	for_each_failure(n, failed) {
		int err;

		arm(n);
		err = module_try_insert();
		failed = disarm();
		ASSERT_TRUE(!err || (failed && err == -ENOMEM));
		refusals += !!err;
		if (!err)
			ASSERT_EQ(0, module_try_remove());
		ASSERT_EQ(ENOENT, error_of(access(LAB_DEBUGFS, F_OK)));
		ASSERT_EQ(NULL, strstr(read_text("/proc/filesystems"), "pagelab"));
	}
	TH_LOG("%ld of %ld loads were refused", refusals, n - 1);
	ASSERT_LT(20, refusals);
}

TEST_HARNESS_MAIN
