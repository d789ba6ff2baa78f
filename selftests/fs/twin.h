/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A fixture that runs each test on several kinds of arena, and on tmpfs, which
 * shows that what the test expects is what tmpfs does.  The arenas are much
 * smaller than the files.
 */
#ifndef SELFTESTS_TWIN_H
#define SELFTESTS_TWIN_H

#include "../lib/disk.h"
#include "../lib/harness.h"
#include "../lib/lab.h"

#define PAGES	96L
#define SIZE	(PAGES * PAGE)

FIXTURE(on) {
	struct lab lab;
	struct lab_file file;	/* "file", with the pattern for seed 1 */
	char *buf;		/* SIZE bytes of ordinary memory */
};

FIXTURE_VARIANT(on) {
	const char *type, *options;
};

FIXTURE_VARIANT_ADD(on, tmpfs) { "tmpfs", "" };
FIXTURE_VARIANT_ADD(on, ram) { "pagelab", "frames=24,policy=clock" };
FIXTURE_VARIANT_ADD(on, disk) { "pagelab", "frames=24,policy=aging,backing=" DISK };
FIXTURE_VARIANT_ADD(on, static_16k) { "pagelab", "frames=12,page_size=4,layout=static" };

FIXTURE_SETUP(on)
{
	if (strstr(variant->options, DISK))
		disk_format(DISK, 4096);
	ASSERT_EQ(0, lab_try_mount(&self->lab, variant->type, NULL, variant->options));
	ASSERT_EQ(0, chdir(self->lab.dir));
	self->file = lab_create_filled(&self->lab, "file", PAGES, 1);
	self->buf = shared_memory(SIZE);
}

FIXTURE_TEARDOWN(on)
{
}

#endif /* SELFTESTS_TWIN_H */
