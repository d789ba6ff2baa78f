// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <linux/dm-ioctl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>

#include "disk.h"

#define SWAP_MAGIC	"SWAPSPACE2"
#define SWAP_VERSION	256	/* 32-bit words into the header */
#define SWAP_LAST_PAGE	257
#define DM_CONTROL	"/dev/mapper/control"

static long dm_pages;

static void transfer(const char *path, long first, long pages, void *in, const void *out)
{
	int fd = open(path, (out ? O_WRONLY : O_RDONLY) | O_DIRECT);
	void *bounce = aligned_alloc(PAGE, pages * PAGE);

	must(fd >= 0 && bounce);
	if (out) {
		memcpy(bounce, out, pages * PAGE);
		must(pwrite(fd, bounce, pages * PAGE, first * PAGE) == pages * PAGE);
	} else {
		must(pread(fd, bounce, pages * PAGE, first * PAGE) == pages * PAGE);
		memcpy(in, bounce, pages * PAGE);
	}
	free(bounce);
	close(fd);
}

void disk_read(const char *path, long first, long pages, void *buf)
{
	transfer(path, first, pages, buf, NULL);
}

void disk_write(const char *path, long first, long pages, const void *buf)
{
	transfer(path, first, pages, NULL, buf);
}

long disk_count(const char *path, long pages, const void *page)
{
	char *contents = malloc(pages * PAGE);
	long count = 0;

	must(contents);
	disk_read(path, 1, pages, contents);
	while (pages--)
		count += !memcmp(contents + pages * PAGE, page, PAGE);
	free(contents);
	return count;
}

const char *disk_format(const char *path, long slots)
{
	uint32_t header[LARGEST_PAGE / sizeof(uint32_t)] = { [SWAP_VERSION] = 1 };
	int fd;

	/* An earlier test's arena lasts until its last process has gone. */
	must(eventually((fd = open(path, O_RDONLY | O_EXCL)) >= 0));
	header[SWAP_LAST_PAGE] = slots ? slots : lseek(fd, 0, SEEK_END) / PAGE - 1;
	memcpy((char *)header + PAGE - strlen(SWAP_MAGIC), SWAP_MAGIC, strlen(SWAP_MAGIC));
	disk_write(path, 0, 1, header);
	close(fd);
	return path;
}

/* Returns the device's number. */
static dev_t dm_command(unsigned long command, unsigned int flags, const char *target,
			const char *arguments)
{
	struct {
		struct dm_ioctl head;
		struct dm_target_spec target;
		char arguments[256];
	} request = {
		.head = {
			.version = { DM_VERSION_MAJOR },
			.data_size = sizeof(request),
			.data_start = sizeof(request.head),
			.target_count = !!target,
			.flags = flags,
		},
		.target.length = dm_pages * PAGE / 512,
	};
	int fd = open(DM_CONTROL, O_RDWR);

	must(fd >= 0);
	snprintf(request.head.name, sizeof(request.head.name), "pagelab-test-%d", getpgrp());
	if (target) {
		snprintf(request.target.target_type, DM_MAX_TYPE_NAME, "%s", target);
		snprintf(request.arguments, sizeof(request.arguments), "%s", arguments);
	}
	if (ioctl(fd, command, &request))
		die("device-mapper command %lu %s: %m", _IOC_NR(command), target ? target : "");
	close(fd);
	return request.head.dev;
}

void dm_switch(const char *target, const char *arguments)
{
	dm_command(DM_TABLE_LOAD, 0, target, arguments);
	/* Without DM_SUSPEND_FLAG this resumes, on the table just loaded. */
	dm_command(DM_DEV_SUSPEND, DM_SKIP_LOCKFS_FLAG, NULL, NULL);
}

void dm_suspend(void)
{
	dm_command(DM_DEV_SUSPEND, DM_SUSPEND_FLAG | DM_SKIP_LOCKFS_FLAG, NULL, NULL);
}

void dm_heal(void)
{
	dm_switch("linear", DISK " 0");
}

const char *dm_create(long pages)
{
	static char path[32];
	dev_t dev;

	if (access(DM_CONTROL, F_OK))
		must(!run_command("modprobe -a dm-mod dm-delay dm-flakey"));
	disk_format(DISK, 0);
	dm_pages = pages;
	dev = dm_command(DM_DEV_CREATE, 0, NULL, NULL);
	dm_heal();
	snprintf(path, sizeof(path), "/dev/dm-%u", minor(dev));
	disk_format(path, 0);

	/* The device goes when it is last closed: at the latest, with this process. */
	must(open(path, O_RDONLY | O_CLOEXEC) >= 0);
	dm_command(DM_DEV_REMOVE, DM_DEFERRED_REMOVE, NULL, NULL);
	return path;
}
