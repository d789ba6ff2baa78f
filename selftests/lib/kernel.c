// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "kernel.h"

#define TRACING	"/sys/kernel/debug/tracing"

static int log_fd = -1;

void log_mark(void)
{
	if (log_fd < 0)
		log_fd = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	must(log_fd >= 0 && lseek(log_fd, 0, SEEK_END) >= 0);
}

bool log_has(const char *first, const char *second)
{
	char record[8192];
	ssize_t size;

	while ((size = read(log_fd, record, sizeof(record) - 1)) > 0) {
		record[size] = '\0';
		if (strstr(record, first) && strstr(record, second))
			return true;
	}
	return false;
}

static void set_event(const char *event, const char *file, const char *value)
{
	write_text(format(TRACING "/events/pagelab/%s/%s", event, file), value);
}

void trace_start(const char *event, const char *filter)
{
	write_text(TRACING "/events/pagelab/enable", "0");
	must(!close(open(TRACING "/trace", O_WRONLY | O_TRUNC)));
	set_event(event, "filter", filter);
	set_event(event, "enable", "1");
}

long trace_stop(const char *event)
{
	const char *at;
	long count = 0;

	set_event(event, "enable", "0");
	at = read_text(TRACING "/trace");
	while ((at = strstr(at + 1, format(" %s: ", event))))
		count++;
	set_event(event, "filter", "0");
	return count;
}

long meminfo(const char *name)
{
	return text_value(read_text("/proc/meminfo"), name);
}

long settled_free_kb(void)
{
	const char *at;
	long kb;

	write_text("/proc/sys/vm/drop_caches", "3");
	write_text("/proc/sys/vm/stat_refresh", "1");
	kb = meminfo("MemFree");

	/* MemFree leaves out the pages on each CPU's free list. */
	for (at = read_text("/proc/zoneinfo"); (at = strstr(at + 1, " count:"));)
		kb += atol(at + strlen(" count:")) * PAGE / 1024;
	return kb;
}

const char *cgroup_around(pid_t pid)
{
	const char *dir = strdup(format("/sys/fs/cgroup/test-%d", pid));

	write_text("/sys/fs/cgroup/cgroup.subtree_control", "+memory");
	must(dir && !mkdir(dir, 0755));
	write_text(format("%s/cgroup.procs", dir), format("%d", pid));
	return dir;
}

int module_try_remove(void)
{
	return -error_of(syscall(SYS_delete_module, "pagelab", O_NONBLOCK));
}

int module_try_insert(void)
{
	const char *path = getenv("PAGELAB_MODULE");
	int fd, err;

	if (!path)
		die("PAGELAB_MODULE does not name pagelab.ko");
	fd = open(path, O_RDONLY);
	must(fd >= 0);
	err = -error_of(syscall(SYS_finit_module, fd, "", 0));
	close(fd);
	return err;
}

void module_insert(void)
{
	must(!module_try_insert());
}
