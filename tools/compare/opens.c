// SPDX-License-Identifier: GPL-2.0
/*
 * fanotify reports the files that are used through a mount, by anyone.  In a mount
 * namespace of our own, that is only we and the program.
 */
#include <fcntl.h>
#include <limits.h>
#include <mntent.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/fanotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"
#include "opens.h"

/* Mapping a file raises no event, so a file that was open only for reading counts as read. */
#define READ_EVENTS	(FAN_ACCESS | FAN_CLOSE_NOWRITE)
#define EVENTS		(FAN_OPEN | FAN_OPEN_EXEC | FAN_MODIFY | READ_EVENTS)

/* Each event opens its file once more, which a device or a kernel's file may mind. */
static bool holds_data(const char *type)
{
	static const char *const others[] = {
		"autofs", "cgroup", "cgroup2", "debugfs", "devpts", "devtmpfs", "proc", "sysfs",
		"tracefs",
	};

	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		if (!strcmp(type, others[i]))
			return false;
	return true;
}

int opens_watch(void)
{
	struct mntent *mount;
	FILE *mounts;
	int watch;

	if (unshare(CLONE_NEWNS))
		return -1;
	watch = fanotify_init(FAN_CLASS_NOTIF | FAN_UNLIMITED_QUEUE | FAN_NONBLOCK | FAN_CLOEXEC,
			      O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (watch < 0)
		return -1;
	mounts = setmntent("/proc/self/mounts", "re");
	if (!mounts)
		die_errno("/proc/self/mounts");
	/* A mount that we cannot reach, the program cannot reach either. */
	while ((mount = getmntent(mounts)))
		if (holds_data(mount->mnt_type))
			fanotify_mark(watch, FAN_MARK_ADD | FAN_MARK_MOUNT, EVENTS, AT_FDCWD,
				      mount->mnt_dir);
	endmntent(mounts);
	return watch;
}

static void add_event(const struct fanotify_event_metadata *event, struct files *files)
{
	char link[32], path[PATH_MAX] = "";
	struct stat st;

	snprintf(link, sizeof(link), "/proc/self/fd/%d", event->fd);
	if (event->pid == getpid() || fstat(event->fd, &st) || !S_ISREG(st.st_mode) ||
	    readlink(link, path, sizeof(path) - 1) < 0 || path[0] != '/')
		return;
	files_add(files, path, (event->mask & FAN_OPEN_EXEC ? FILE_CODE : FILE_OPENED) |
			       (event->mask & READ_EVENTS ? FILE_READ : 0) |
			       (event->mask & FAN_MODIFY ? FILE_WRITTEN : 0));
}

/* A file that can no longer be opened makes read() fail, and takes its event with it. */
void opens_collect(int watch, struct files *files)
{
	struct fanotify_event_metadata event;
	int bytes = 0;

	/* Only those that wait now, since a busy program would never let the queue empty. */
	ioctl(watch, FIONREAD, &bytes);
	for (; bytes > 0; bytes -= sizeof(event)) {
		if (read(watch, &event, sizeof(event)) != sizeof(event) || event.fd < 0)
			continue;
		add_event(&event, files);
		close(event.fd);
	}
}
