// SPDX-License-Identifier: GPL-2.0
/* A frame in which the hardware has found an error. */
#include <fcntl.h>
#include <linux/fs.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include "../lib/harness.h"
#include "../lib/kernel.h"
#include "../lib/lab.h"

#define FRAMES	8
#define UNIT	(variant->page_size)
#define PAGES	(4 * FRAMES * UNIT)
#define BAD	(UNIT - 1)	/* the last base page of the first page */
#define SEED	1
#define OFFLINE	"/sys/devices/system/memory/hard_offline_page"
#define INJECT	"/sys/kernel/debug/hwpoison/corrupt-pfn"
#define PFN	((1UL << 55) - 1)

FIXTURE(poison) {
	struct lab lab;
	struct lab_file file;
};

FIXTURE_VARIANT(poison) {
	long page_size;
};

FIXTURE_VARIANT_ADD(poison, small_pages) { 1 };
FIXTURE_VARIANT_ADD(poison, large_pages) { 4 };

FIXTURE_SETUP(poison)
{
	if (access(OFFLINE, W_OK) && run_command("modprobe -q hwpoison-inject"))
		SKIP(return, "the kernel cannot inject memory errors");
	lab_mount(&self->lab, "frames=%d,page_size=%ld,policy=fifo," BY_HAND, FRAMES, UNIT);
	self->file = lab_create_filled(&self->lab, "file", PAGES, SEED);
	lab_evict_all(&self->lab);
}

FIXTURE_TEARDOWN(poison)
{
}

/* Brings @page in, and leaves it unmapped.  Returns the number of its memory. */
static unsigned long locate(const struct lab_file *file, long page)
{
	int pagemap = open("/proc/self/pagemap", O_RDONLY);
	uint64_t entry;

	load(file->map, page);
	must(pread(pagemap, &entry, 8, ((uintptr_t)file->map / PAGE + page) * 8) == 8);
	must((entry & PFN) && !close(pagemap));
	must(!madvise(file->map + page * PAGE, PAGE, MADV_DONTNEED));
	return entry & PFN;
}

/* As a machine check would.  MADV_HWPOISON differs: it leaves the page pinned. */
static void poison(unsigned long pfn)
{
	if (access(OFFLINE, W_OK))
		must(try_write_text(INJECT, format("%lu", pfn)) == -EBUSY);
	else
		must(try_write_text(OFFLINE, format("%#lx", pfn * PAGE)) == -EBUSY);
}

TEST_F(poison, a_clean_page_fails_until_it_is_evicted_even_after_a_refused_write)
{
	poison(locate(&self->file, BAD));
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, BAD));
	ASSERT_EQ(SIGBUS, store_signal(self->file.map, 0, 1));
	ASSERT_EQ(EIO, error_of(pwrite(self->file.fd, "x", 1, 0)));
	ASSERT_TRUE(pattern_holds(self->file.map, UNIT, PAGES - UNIT, SEED));
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, SEED));
}

TEST_F(poison, a_dirty_page_is_never_copied_and_fails_until_it_is_removed)
{
	struct lab_file copy = lab_create(&self->lab, "copy", PAGES);
	long written = lab_stat(&self->lab, "page_outs");
	char byte;

	store(self->file.map, BAD, 1);
	poison(locate(&self->file, BAD));
	ASSERT_TRUE(pattern_holds(self->file.map, UNIT, PAGES - UNIT, SEED));
	ASSERT_EQ(SIGBUS, load_signal(self->file.map, 0));
	ASSERT_EQ(EIO, error_of(pread(self->file.fd, &byte, 1, 0)));
	ASSERT_EQ(EIO, error_of(ioctl(copy.fd, FICLONE, self->file.fd)));
	ASSERT_EQ(written, lab_stat(&self->lab, "page_outs"));

	ASSERT_EQ(0, fallocate(self->file.fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0,
			       UNIT * PAGE));
	ASSERT_TRUE(all_bytes(self->file.map, UNIT * PAGE, 0));
}

/* The error may come after the module's check and before the kernel's; tracing widens the gap. */
TEST_F(poison, an_error_in_the_middle_of_a_fault_harms_nothing)
{
	trace_start("pagelab_fault", "kind == 0");
	for (int round = 0; round < 40; round++) {
		unsigned long pfn = locate(&self->file, BAD);
		long faults = lab_stat(&self->lab, "minor_faults");
		pid_t child = spawn();

		while (!child) {
			load(self->file.map, BAD);
			madvise(self->file.map + BAD * PAGE, PAGE, MADV_DONTNEED);
		}
		ASSERT_TRUE(eventually(lab_stat(&self->lab, "minor_faults") > faults));
		poison(pfn);
		ASSERT_EQ(128 + SIGBUS, reap(child));
		ASSERT_EQ(0, posix_fadvise(self->file.fd, 0, 0, POSIX_FADV_DONTNEED));
	}
	trace_stop("pagelab_fault");
	ASSERT_TRUE(pattern_holds(self->file.map, 0, PAGES, SEED));
}

TEST_HARNESS_MAIN
