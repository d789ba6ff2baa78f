// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "inject.h"

#define FAIL_SLAB	"/sys/kernel/debug/failslab"
#define FAIL_PAGE	"/sys/kernel/debug/fail_page_alloc"
#define FAILURES_MOST	1000000

static int fail_nth;

void set_injectors(const char *name, const char *value)
{
	write_text(format(FAIL_SLAB "/%s", name), value);
	write_text(format(FAIL_PAGE "/%s", name), value);
}

static void spare_no_allocation(void)
{
	set_injectors("ignore-gfp-wait", "N");
	set_injectors("verbose", "0");
	write_text(FAIL_PAGE "/ignore-gfp-highmem", "N");
	write_text(FAIL_PAGE "/min-order", "0");
}

void arm(long n)
{
	const char *text = format("%ld", n);

	if (!fail_nth) {
		spare_no_allocation();
		fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	}
	must(pwrite(fail_nth, text, strlen(text), 0) > 0);
}

bool disarm(void)
{
	char left[16] = "";

	must(pread(fail_nth, left, sizeof(left) - 1, 0) > 0);
	arm(0);
	return !atol(left);
}

int starve_threads(const char *name)
{
	int threads = 0;
	glob_t tasks;

	must(!glob("/proc/[0-9]*/task/[0-9]*", 0, NULL, &tasks));
	for (size_t i = 0; i < tasks.gl_pathc; i++) {
		int fd = open(format("%s/comm", tasks.gl_pathv[i]), O_RDONLY);
		char comm[16] = "";

		if (read(fd, comm, sizeof(comm) - 1) > 0 && !strncmp(comm, name, strlen(name))) {
			write_text(format("%s/make-it-fail", tasks.gl_pathv[i]), "1");
			threads++;
		}
		close(fd);
	}
	globfree(&tasks);
	spare_no_allocation();
	set_injectors("task-filter", "Y");
	set_injectors("times", format("%d", FAILURES_MOST));
	set_injectors("probability", "30");
	return threads;
}

long stop_starving(void)
{
	set_injectors("probability", "0");
	return FAILURES_MOST - atol(read_text(FAIL_SLAB "/times"));
}
