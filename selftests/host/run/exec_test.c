// SPDX-License-Identifier: GPL-2.0
/* However a process starts a program, that program has its heap in the folder too. */
#include <spawn.h>

#include "heap.h"

#define PROBE	"./probe"

static char *probe_argv[] = { PROBE, NULL };
static char *no_environment[] = { NULL };
static char *const other_preload[] = { "LD_PRELOAD=libm.so.6", NULL };

/* The probe exits with 0 if its heap is in a file, and with 1 if not. */
static int expected(void)
{
	return !!getenv("PLAIN");
}

#define status_after(exec)				\
	({						\
		pid_t __pid = spawn();			\
							\
		if (!__pid) {				\
			exec;				\
			_exit(127);			\
		}					\
		reap(__pid);				\
	})

TEST(exec_with_the_same_environment)
{
	EXPECT_EQ(expected(), status_after(execv(PROBE, probe_argv)));
	EXPECT_EQ(expected(), status_after(execlp(PROBE, PROBE, NULL)));
}

TEST(exec_with_an_empty_environment)
{
	EXPECT_EQ(expected(), status_after(execve(PROBE, probe_argv, no_environment)));
	EXPECT_EQ(expected(), status_after(execle(PROBE, PROBE, NULL, no_environment)));
	EXPECT_EQ(expected(), status_after(fexecve(open(PROBE, O_RDONLY), probe_argv,
						   no_environment)));
}

TEST(exec_with_another_preload)
{
	EXPECT_EQ(expected(), status_after(execvpe(PROBE, probe_argv, other_preload)));
}

TEST(failed_exec_keeps_the_heap)
{
	char *map = map_filled(PAGES, 1);

	EXPECT_EQ(ENOENT, error_of(execl("/nonexistent", "nonexistent", NULL)));
	EXPECT_TRUE(pattern_holds(map, 0, PAGES, 1));
}

TEST(posix_spawn_that_closes_descriptors)
{
	posix_spawn_file_actions_t actions;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addclosefrom_np(&actions, 3);
	ASSERT_EQ(0, posix_spawn(&pid, PROBE, &actions, NULL, probe_argv, no_environment));
	EXPECT_EQ(expected(), reap(pid));
	EXPECT_EQ(ENOENT, posix_spawnp(&pid, "no-such-program", NULL, NULL, probe_argv, environ));
}

TEST(vfork_child_shares_the_heap_but_not_the_descriptors)
{
	char *map = map_filled(1, 1);
	pid_t pid = vfork();

	if (!pid) {
		store(map, 0, 42);
		for (int fd = 1000; fd < 1024; fd++)
			dup2(STDERR_FILENO, fd);
		closefrom(3);
		execve(PROBE, probe_argv, no_environment);
		_exit(127);
	}
	EXPECT_EQ(expected(), reap(pid));
	EXPECT_EQ(42, load(map, 0));
	EXPECT_TRUE(in_heap(map_filled(1, 2)));
}

TEST(system_after_clearenv)
{
	int status = expected() << 8;

	clearenv();
	EXPECT_EQ(status, system(PROBE));
}

TEST(popen_after_clearenv)
{
	int status = expected() << 8;

	clearenv();
	EXPECT_EQ(status, pclose(popen(PROBE, "r")));
}

TEST_HARNESS_MAIN
