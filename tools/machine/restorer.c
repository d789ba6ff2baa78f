// SPDX-License-Identifier: GPL-2.0
/*
 * The restorer waits for our end of a pipe to close.  Whatever kills pagelab is to miss
 * it, so it is a shell, has no "pagelab" in its command line, and is in neither our
 * session nor our cgroup.  It has the program as an open file, which outlasts an upgrade.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "arena/error.h"
#include "base/sysfile.h"
#include "cgroup.h"
#include "restorer.h"

#define PROGRAM_FD	3

/* The status 137 says that "pagelab restore" was killed in its turn. */
static char script[] =
	"trap '' HUP INT TERM; printf %s $0 >/proc/self/comm; read -r line; "
	"while /proc/self/fd/3 restore --wait; [ $? = 137 ]; do :; done";

static pid_t restorer;
static int lifeline;

static int spawn(int input)
{
	char *const argv[] = { "sh", "-c", script, "restore-knobs", NULL };
	posix_spawn_file_actions_t files;
	posix_spawnattr_t attr;

	posix_spawn_file_actions_init(&files);
	posix_spawn_file_actions_adddup2(&files, input, STDIN_FILENO);
	/* Whoever reads our output is not to wait for it. */
	posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
	posix_spawn_file_actions_addopen(&files, PROGRAM_FD, "/proc/self/exe", O_RDONLY, 0);
	posix_spawn_file_actions_addclosefrom_np(&files, PROGRAM_FD + 1);
	posix_spawn_file_actions_addchdir_np(&files, "/");
	posix_spawnattr_init(&attr);
	posix_spawnattr_setflags(&attr, POSIX_SPAWN_SETSID);
	errno = posix_spawn(&restorer, "/bin/sh", &files, &attr, argv, environ);
	posix_spawnattr_destroy(&attr);
	posix_spawn_file_actions_destroy(&files);
	return errno ? -1 : 0;
}

/* A container may allow neither.  The journal is still there for the next pagelab. */
static void shelter(void)
{
	char text[64];

	snprintf(text, sizeof(text), "%d", restorer);
	sysfile_write(CGROUP_MOUNT "/cgroup.procs", text);
	snprintf(text, sizeof(text), "/proc/%d/oom_score_adj", restorer);
	sysfile_write(text, "-1000");
}

int restorer_start(void)
{
	int ends[2], ret = 0;

	if (pipe2(ends, O_CLOEXEC))
		return arena_fail("cannot make a pipe: %m");
	if (spawn(ends[0])) {
		ret = arena_fail("cannot start /bin/sh, which would put the settings back: %m");
		close(ends[1]);
	} else {
		lifeline = ends[1];
		shelter();
	}
	close(ends[0]);
	return ret;
}

void restorer_dismiss(bool work_left)
{
	if (!work_left) {
		kill(restorer, SIGKILL);
		TEMP_FAILURE_RETRY(waitpid(restorer, NULL, 0));
	}
	close(lifeline);
}
