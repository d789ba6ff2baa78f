// SPDX-License-Identifier: GPL-2.0
/* No path writes an mlocked page to the disk. */
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define SLOTS	511
#define PAGES	16L
#define LOCKED	5	/* the page with the secret */

FIXTURE(secret) {
	struct lab lab;
	struct lab_file file;
	char *copy;		/* of the file, in ordinary memory */
};

FIXTURE_VARIANT(secret) {
	int page_size;
};

FIXTURE_VARIANT_ADD(secret, small_pages) { 1 };
FIXTURE_VARIANT_ADD(secret, large_pages) { 4 };

FIXTURE_SETUP(secret)
{
	disk_write(disk_format(DISK, SLOTS), 1, SLOTS, shared_memory(SLOTS * PAGE));
	self->copy = shared_memory(PAGES * PAGE);
	pattern_fill(self->copy, 0, PAGES, 1);
	pattern_fill(self->copy, LOCKED, 1, 2);
}

FIXTURE_TEARDOWN(secret)
{
}

#define mount_arena(options)							\
	lab_mount(&self->lab, BY_HAND ",frames=8,policy=fifo,page_size=%d,backing=%s,%s", \
		  variant->page_size, DISK, options)

static struct lab_file create_secret(const struct lab *lab)
{
	struct lab_file file = lab_create_filled(lab, "file", PAGES, 1);

	must(!mlock(file.map + LOCKED * PAGE, PAGE));
	pattern_fill(file.map, LOCKED, 1, 2);
	return file;
}

#define secrets_on_disk()	disk_count(DISK, SLOTS, self->copy + LOCKED * PAGE)
#define is_intact(file)		(!memcmp((file).map, self->copy, PAGES * PAGE))

TEST_F(secret, snapshots_have_it_and_the_disk_does_not)
{
	struct lab_file first, second;

	mount_arena("");
	self->file = create_secret(&self->lab);
	first = lab_create(&self->lab, "first", PAGES);
	second = lab_create(&self->lab, "second", PAGES);
	ASSERT_EQ(0, ioctl(first.fd, FICLONE, self->file.fd));
	ASSERT_TRUE(is_intact(first));
	ASSERT_EQ(0, ioctl(second.fd, FICLONE, first.fd));
	ASSERT_EQ(0, ftruncate(first.fd, 0));
	for (int i = 0; i < 2; i++) {
		lab_evict_all(&self->lab);
		ASSERT_TRUE(is_intact(second));
	}
	ASSERT_EQ(0, secrets_on_disk());

	/* Unlocked, it is a page like any other, and this test can find it. */
	ASSERT_EQ(0, munlockall());
	ASSERT_TRUE(eventually(!lab_stat(&self->lab, "pinned")));
	lab_evict_all(&self->lab);
	ASSERT_EQ(1, secrets_on_disk());
}

TEST_F(secret, a_snapshot_of_it_can_be_changed_and_its_slot_reused)
{
	struct lab_file copy;

	mount_arena(format("size=%ld", 2 * PAGES * PAGE));
	self->file = create_secret(&self->lab);
	copy = lab_create(&self->lab, "copy", PAGES);
	for (int seed = 3; seed < 9; seed++) {
		ASSERT_EQ(0, ioctl(copy.fd, FICLONE, self->file.fd));
		pattern_fill(copy.map, 0, PAGES, seed);
		ASSERT_EQ(0, posix_fadvise(copy.fd, 0, 0, POSIX_FADV_DONTNEED));
		ASSERT_TRUE(pattern_holds(copy.map, 0, PAGES, seed));
	}
	ASSERT_TRUE(is_intact(self->file));
}

TEST_F(secret, no_policy_advice_or_resize_writes_it)
{
	char policies[64][32];
	int count = lab_policies(policies, ARRAY_SIZE(policies));
	struct lab_file other;

	mount_arena("");
	self->file = create_secret(&self->lab);
	other = lab_create(&self->lab, "other", 10 * variant->page_size);
	for (int i = 0; i < count; i++) {
		lab_set(&self->lab, "policy", "%s", policies[i]);
		lab_tick(&self->lab);
		pattern_fill(other.map, 0, other.pages, i);
	}
	ASSERT_EQ(0, posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_DONTNEED));
	lab_set(&self->lab, "frames", "3");
	ASSERT_TRUE(is_intact(self->file));
	ASSERT_EQ(0, secrets_on_disk());
}

/* It was stored before it was locked, and that one copy stays, as with swap. */
TEST_F(secret, a_move_makes_no_new_copy)
{
	mount_arena("layout=static");
	self->file = lab_create(&self->lab, "file", PAGES);
	lab_create(&self->lab, "in the way", 1);
	memcpy(self->file.map, self->copy, PAGES * PAGE);
	lab_evict_all(&self->lab);
	ASSERT_EQ(0, mlock(self->file.map + LOCKED * PAGE, PAGE));
	ASSERT_EQ(0, ftruncate(self->file.fd, 2 * PAGES * PAGE));
	ASSERT_EQ(1, secrets_on_disk());

	ASSERT_EQ(0, munlockall());
	ASSERT_TRUE(eventually(!lab_stat(&self->lab, "pinned")));
	lab_evict_all(&self->lab);
	ASSERT_TRUE(is_intact(self->file));
}

/* A nameless file whose last close() waits for a read from the store. */
static int slow_to_close(const struct lab *lab, const char *name)
{
	struct lab_file file = lab_create_filled(lab, name, 1, 1);

	must(!munmap(file.map, PAGE) && !unlink(lab_path(lab, name)));
	must(!posix_fadvise(file.fd, 0, 0, POSIX_FADV_DONTNEED));
	return file.fd;
}

/* An exit ends the lock first, and closes the files later, in one order or the other. */
TEST_F(secret, the_exit_of_its_process_does_not_expose_it)
{
	struct lab slow;
	pid_t child;

	disk_write(disk_format(OTHER_DISK, SLOTS), 1, SLOTS, shared_memory(SLOTS * PAGE));
	lab_mount(&self->lab, BY_HAND ",frames=8,policy=fifo,page_size=%d,backing=%s",
		  variant->page_size, OTHER_DISK);
	lab_mount(&slow, BY_HAND ",backing=%s", dm_create(SLOTS));
	child = spawn();
	if (!child) {
		int before = slow_to_close(&slow, "before"), after;

		create_secret(&self->lab);
		must(!unlink(lab_path(&self->lab, "file")));
		after = slow_to_close(&slow, "after");
		dm_suspend();
		must(!posix_fadvise(before, 0, 0, POSIX_FADV_WILLNEED));
		must(!posix_fadvise(after, 0, 0, POSIX_FADV_WILLNEED));
		_exit(0);
	}
	EXPECT_TRUE(eventually(lab_stat(&slow, "page_ins") == 2 && process_state(child) == 'D'));
	lab_evict_all(&self->lab);
	dm_heal();
	ASSERT_EQ(0, reap(child));
	ASSERT_EQ(0, disk_count(OTHER_DISK, SLOTS, self->copy + LOCKED * PAGE));
}

TEST_HARNESS_MAIN
