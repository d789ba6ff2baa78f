// SPDX-License-Identifier: GPL-2.0
/* A frame in which the hardware has found an error. */
#include <fcntl.h>
#include <linux/fs.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <kselftest_harness.h>

#include "../lib/lab.h"

#define FRAMES	8
#define PAGES	32
#define SEED	1
#define OFFLINE	"/sys/devices/system/memory/hard_offline_page"
#define PFN	((1UL << 55) - 1)

FIXTURE(poison) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_SETUP(poison)
{
	if (access(OFFLINE, W_OK))
		SKIP(return, "the kernel has no " OFFLINE);
	lab_mount(&self->lab, "frames=%d,policy=fifo," BY_HAND, FRAMES);
	self->file = lab_create_filled(&self->lab, "file", PAGES, SEED);
	lab_evict_all(&self->lab);
}

FIXTURE_TEARDOWN(poison)
{
}

/* As a machine check would.  MADV_HWPOISON differs: it leaves the page pinned. */
static void poison_first_page(struct lab_file *file)
{
	int pagemap = open("/proc/self/pagemap", O_RDONLY);
	uint64_t entry;

	load(file->map, 0);
	must(pread(pagemap, &entry, 8, (uintptr_t)file->map / PAGE * 8) == 8 && (entry & PFN));
	must(try_write_text(OFFLINE, format("%#lx", (entry & PFN) * PAGE)) == -EBUSY);
	must(!madvise(file->map, PAGE, MADV_DONTNEED));
}

TEST_F(poison, a_clean_page_fails_until_it_is_evicted)
{
	poison_first_page(&self->file);
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 0));
	ASSERT_TRUE(pattern_holds(self->file.map, 1, PAGES - 1, SEED));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, SEED));
}

TEST_F(poison, a_dirty_page_is_never_copied_and_fails_until_it_is_removed)
{
	struct lab_file copy = lab_create(&self->lab, "copy", PAGES);
	long written = lab_stat(&self->lab, "page_outs");
	char byte;

	store(self->file.map, 0, 1);
	poison_first_page(&self->file);
	ASSERT_TRUE(pattern_holds(self->file.map, 1, PAGES - 1, SEED));
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 0));
	ASSERT_EQ(EIO, error_of(pread(self->file.fd, &byte, 1, 0)));
	ASSERT_EQ(EIO, error_of(ioctl(copy.fd, FICLONE, self->file.fd)));
	ASSERT_EQ(written, lab_stat(&self->lab, "page_outs"));

	ASSERT_EQ(0, fallocate(self->file.fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, PAGE));
	ASSERT_TRUE(all_bytes(self->file.map, PAGE, 0));
}

TEST_HARNESS_MAIN
