// SPDX-License-Identifier: GPL-2.0
/*
 * Mounting and finding arenas.
 *
 * A temporary arena is mounted on a scratch tmpfs that exists only in this
 * process's mount namespace.  No exit path has to remember it: the namespace
 * takes its mounts with it.
 */
#include <errno.h>
#include <fcntl.h>
#include <mntent.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <uapi/pagelab.h>

#include "arena.h"
#include "base/klog.h"

#define SCRATCH_PARENT	"/run"
#define SCRATCH		SCRATCH_PARENT "/pagelab"

struct request {
	const char *name;
	int context;	/* from fsopen() */
	int log;
};

static int enter_namespace(void)
{
	static pid_t entered;

	if (entered == getpid())
		return 0;
	if (unshare(CLONE_NEWNS))
		return arena_fail("cannot mount a temporary arena (this needs root): %m");
	/* Stop propagation no more widely than needed, for programs that mount things. */
	if (mount(NULL, SCRATCH_PARENT, NULL, MS_SLAVE, NULL) &&
	    mount(NULL, "/", NULL, MS_SLAVE, NULL))
		return arena_fail("cannot make a private mount namespace: %m");
	if ((mkdir(SCRATCH, 0755) && errno != EEXIST) ||
	    mount("pagelab", SCRATCH, "tmpfs", MS_NOSUID | MS_NODEV, "mode=755") ||
	    mount(NULL, SCRATCH, NULL, MS_PRIVATE, NULL))
		return arena_fail("cannot prepare %s: %m", SCRATCH);
	entered = getpid();
	return 0;
}

static int make_mount_point(struct arena *arena)
{
	static unsigned int serial;

	memset(arena, 0, sizeof(*arena));
	if (enter_namespace())
		return -1;
	/* An arena outlives its creator while a daemon uses it, so a name may be taken. */
	do {
		snprintf(arena->name, sizeof(arena->name), "tmp-%d-%u", getpid(), serial++);
		snprintf(arena->path, sizeof(arena->path), ARENA_DEBUGFS "/%s", arena->name);
	} while (!access(arena->path, F_OK));

	snprintf(arena->path, sizeof(arena->path), SCRATCH "/%s", arena->name);
	if (mkdir(arena->path, 0755))
		return arena_fail("%s: %m", arena->path);
	arena->temporary = true;
	return 0;
}

/* The VFS leaves its own complaints, as "e pagelab: TEXT", with the mount context. */
static const char *refusal(const struct request *request)
{
	static const char prefix[] = "e pagelab: ";
	static char message[512];
	int error = errno;
	ssize_t length = read(request->context, message, sizeof(message) - 1);

	if (length <= 2)
		return klog_reason(request->log, request->name, error);
	message[length] = '\0';
	message[strcspn(message, "\n")] = '\0';
	return message + (strncmp(message, prefix, strlen(prefix)) ? 2 : strlen(prefix));
}

static int pass_option(const char *name, const char *value, void *arg)
{
	const struct request *request = arg;

	if (fsconfig(request->context, FSCONFIG_SET_STRING, name, value, 0))
		return arena_fail("cannot mount an arena with %s=%s: %s", name, value,
				  refusal(request));
	return 0;
}

static int submit(struct request *request, const struct arena_options *options, const char *path)
{
	int root, ret = 0;

	if (pass_option("source", request->name, request) ||
	    arena_each_setting(options, pass_option, request))
		return -1;
	if (fsconfig(request->context, FSCONFIG_CMD_CREATE, NULL, NULL, 0))
		return arena_fail("cannot mount an arena: %s", refusal(request));

	root = fsmount(request->context, FSMOUNT_CLOEXEC, MOUNT_ATTR_NOSUID | MOUNT_ATTR_NODEV);
	if (root < 0)
		return arena_fail("cannot mount an arena: %m");
	if (move_mount(root, "", AT_FDCWD, path, MOVE_MOUNT_F_EMPTY_PATH))
		ret = arena_fail("cannot mount an arena on %s: %m", path);
	close(root);
	return ret;
}

static int mount_arena(const struct arena *arena, const struct arena_options *options)
{
	struct request request = { .name = arena->name };
	int ret;

	request.context = fsopen("pagelab", FSOPEN_CLOEXEC);
	if (request.context < 0)
		return arena_fail("cannot mount an arena: %m");
	request.log = klog_watch();
	ret = submit(&request, options, arena->path);
	if (request.log >= 0)
		close(request.log);
	close(request.context);
	return ret;
}

int arena_open(struct arena *arena, const struct arena_options *options)
{
	if (options->existing)
		return arena_attach(arena, options->existing) ?: arena_configure(arena, options);

	if (arena_check_module() || make_mount_point(arena))
		return -1;
	if (mount_arena(arena, options)) {
		arena_close(arena);
		return -1;
	}
	return 0;
}

int arena_open_tmpfs(struct arena *arena, const char *mount_options)
{
	if (make_mount_point(arena))
		return -1;
	if (mount(arena->name, arena->path, "tmpfs", MS_NOSUID | MS_NODEV, mount_options)) {
		arena_fail("cannot mount a tmpfs: %m");
		arena_close(arena);
		return -1;
	}
	return 0;
}

static int find_name(struct arena *arena, dev_t device)
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *entry;
	struct stat st;

	if (!mounts)
		return arena_fail("/proc/self/mounts: %m");
	while (!arena->name[0] && (entry = getmntent(mounts)))
		if (!strcmp(entry->mnt_type, "pagelab") &&
		    !stat(entry->mnt_dir, &st) && st.st_dev == device)
			snprintf(arena->name, sizeof(arena->name), "%s", entry->mnt_fsname);
	endmntent(mounts);
	return arena->name[0] ? 0 : arena_fail("%s is not in /proc/self/mounts", arena->path);
}

int arena_attach(struct arena *arena, const char *mount_point)
{
	struct statfs fs;
	struct stat st;

	memset(arena, 0, sizeof(*arena));
	if (!realpath(mount_point, arena->path) || stat(arena->path, &st) ||
	    statfs(arena->path, &fs))
		return arena_fail("%s: %m", mount_point);
	if (fs.f_type != PAGELAB_SUPER_MAGIC || !S_ISDIR(st.st_mode))
		return arena_fail("%s is not an arena (a mount of type pagelab)", mount_point);
	return find_name(arena, st.st_dev);
}

void arena_close(struct arena *arena)
{
	if (!arena->temporary)
		return;
	umount2(arena->path, MNT_DETACH);
	rmdir(arena->path);
	arena->temporary = false;
}
