// SPDX-License-Identifier: GPL-2.0
/* The launcher's figures of where a program's memory was.  "occupy" touches 24 MiB. */
#include <fcntl.h>

#include "../../lib/harness.h"
#include "launch/launch.h"

#include "where.h"

/* In tens of MiB, so that what a program has besides does not count: "occupy" makes 2. */
#define TENS(bytes)	((bytes) / (10 << 20))

char *path_library(const char *name)
{
	return realpath(format("../../../lib/%s", name), NULL);
}

static void start(struct launch *launch, const char *command)
{
	launch->argv = (char *[]){ "sh", "-c", (char *)command, NULL };
	launch->heap_dir = "/dev/shm";
	unsetenv("LD_PRELOAD");
	if (launch_start(launch))
		die("%s", launch->error);
}

static struct launch_result finish(struct launch *launch)
{
	launch_wait(launch, -1);
	must(!launch_exit_code(&launch->result));
	return launch->result;
}

static struct launch_result run(const char *command)
{
	struct launch launch = { 0 };

	start(&launch, command);
	return finish(&launch);
}

/* "INSIDE OUTSIDE MAPPED", and the verdict. */
static const char *figures(struct launch_result result)
{
	return format("%lu %lu %lu%s", TENS(result.inside_bytes), TENS(result.outside_bytes),
		      TENS(result.mapped_bytes), launch_mostly_outside(&result) ? " outside" : "");
}

TEST(each_kind_of_memory_has_its_figure)
{
	EXPECT_STREQ("2 0 0", figures(run("./occupy heap; :")));
	EXPECT_STREQ("0 2 0 outside", figures(run("./occupy globals; :")));
	EXPECT_STREQ("0 2 0 outside", figures(run("./occupy forked; :")));
	EXPECT_STREQ("0 2 0 outside", figures(run("./occupy shared; :")));
	EXPECT_STREQ("0 0 2 outside", figures(run("./occupy file; :")));
}

TEST(code_does_not_count)
{
	struct launch_result result = run("LC_ALL=C ls / >/dev/null");

	EXPECT_LT(result.mapped_bytes, 512 << 10);
	EXPECT_FALSE(launch_mostly_outside(&result));
}

TEST(short_lived_static_child_counts)
{
	EXPECT_STREQ("0 2 0 outside", figures(run("./static-occupy heap; :")));
}

TEST(heap_is_not_taken_for_a_static_child)
{
	EXPECT_STREQ("2 0 0", figures(run("./static; ./occupy heap; :")));
}

TEST(processes_in_turn_do_not_add_up)
{
	EXPECT_STREQ("0 2 0 outside", figures(run("./occupy globals; ./occupy globals; :")));
}

TEST(processes_together_add_up)
{
	struct launch launch = { 0 };
	int gate[2], ready[2];
	char byte;

	ASSERT_EQ(0, pipe2(gate, O_CLOEXEC) || pipe2(ready, O_CLOEXEC));
	launch.stdio[0] = gate[0];
	launch.stdio[1] = ready[1];
	start(&launch, ". samples/together.sh");
	for (int i = 0; i < 5; i++)
		ASSERT_EQ(1, read(ready[0], &byte, 1));
	/* The first survey comes with the first wait. */
	ASSERT_EQ(LAUNCH_RUNNING, launch_wait(&launch, 300));
	close(gate[1]);
	finish(&launch);
	EXPECT_GE(launch.result.inside_bytes, 48 << 20);
	EXPECT_GE(launch.result.outside_bytes, 48 << 20);
	EXPECT_LT(launch.result.outside_bytes, 72 << 20);
	EXPECT_EQ(2, TENS(launch.result.mapped_bytes));
}

TEST(forks_on_tmpfs_report_what_they_copied)
{
	const char *hold = "x=$(head -c 4000000 /dev/zero | tr '\\0' x)";
	uint64_t without = run(hold).copied_bytes;

	EXPECT_GE(run(format("%s; (:); (:); :", hold)).copied_bytes, without + 2 * 4000000);
}

TEST(pin_outside_locks_the_stack_but_not_the_heap)
{
	struct launch launch = { .pin_outside = true };
	char text[64] = "";
	int output[2];

	if (geteuid())
		SKIP(return, "locking whole programs needs root");
	ASSERT_EQ(0, pipe2(output, O_CLOEXEC));
	launch.stdio[1] = output[1];
	start(&launch, ". samples/locked.sh");
	finish(&launch);
	ASSERT_GT(read(output[0], text, sizeof(text) - 1), 0);
	EXPECT_STREQ("stack\nstack\n", text);
}

TEST(program_may_outlive_the_launcher)
{
	struct launch launch = { .outlives = true };
	int gate[2], output[2];
	char byte;

	ASSERT_EQ(0, pipe2(gate, O_CLOEXEC) || pipe2(output, O_CLOEXEC));
	launch.stdio[0] = gate[0];
	launch.stdio[1] = output[1];
	ASSERT_EQ(128 + SIGKILL, in_child((start(&launch, "read _; echo"), raise(SIGKILL))));
	close(output[1]);
	close(gate[1]);
	EXPECT_EQ(1, read(output[0], &byte, 1));
}

TEST_HARNESS_MAIN
