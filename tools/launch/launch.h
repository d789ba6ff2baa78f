/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Starting a program with its heap in a folder, which may be an arena or a tmpfs.
 *
 *	struct launch launch = { .argv = argv, .heap_dir = arena.path };
 *
 *	if (launch_start(&launch))
 *		complain(launch.error);
 *	while (launch_wait(&launch, 100) == LAUNCH_RUNNING)
 *		take_a_sample();
 *	return launch_exit_code(&launch.result);
 *
 * One program runs at a time.  Unless it @outlives us, it is killed if the
 * thread that started it dies.
 */
#ifndef PAGELAB_TOOLS_LAUNCH_H
#define PAGELAB_TOOLS_LAUNCH_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/resource.h>
#include <sys/types.h>

#include <pagelab/compiler.h>

/* Exit codes for a program that did not run, as env(1) and timeout(1) have them. */
#define LAUNCH_EXIT_TIMEOUT	124
#define LAUNCH_EXIT_FAILED	125
#define LAUNCH_EXIT_CANNOT_RUN	126
#define LAUNCH_EXIT_NOT_FOUND	127

#define LAUNCH_NOTICE_MAX	1664

enum launch_state {
	LAUNCH_ENDED,
	LAUNCH_RUNNING,
};

struct launch_result {
	int status;		/* as from wait(); also set when launch_start() fails */
	bool timed_out;
	int interrupted;	/* the last SIGINT, SIGTERM, SIGHUP or SIGQUIT we got, or 0 */
	double seconds;
	struct rusage usage;

	/*
	 * The rest needs a @heap_dir.  The first three are peaks, over the
	 * processes that were alive together.
	 */
	uint64_t inside_bytes;	/* what the heaps held, resident or not */
	uint64_t outside_bytes;	/* anonymous memory outside @heap_dir */
	uint64_t mapped_bytes;	/* resident pages of files outside it, other than code */
	uint64_t copied_bytes;	/* heap that forks copied, for want of snapshots */
	unsigned int processes;	/* program images and forks that had their heap in @heap_dir */
	unsigned int escaped;	/* programs whose heap was elsewhere: static, setuid or Go */
	char notice[LAUNCH_NOTICE_MAX];	/* what kept memory outside or was refused, or empty */
};

struct launch {
	char *const *argv;	/* argv[0] is looked up in PATH */
	const char *heap_dir;	/* NULL: a plain run, without the preload library */
	int stdio[3];		/* descriptors for its 0, 1 and 2; 0 leaves ours in place */
	double timeout;		/* seconds until SIGKILL; 0 for none */
	/*
	 * Give it a process group of its own, away from the terminal.  Signals
	 * go to the whole group, and what is left of it at the end is killed.
	 */
	bool own_group;
	bool outlives;		/* it goes on if we are killed */
	/* Lock code, globals and the first stack in memory, so that only the heap is paged. */
	bool pin_outside;
	/* Ends a message about memory that stays outside; NULL advises run --memory all. */
	const char *advice;
	/* Runs in the child just before exec.  Returns 0, or -1 with errno set. */
	int (*prepare)(void *arg);
	void *prepare_arg;

	/* Set by launch_start(). */
	pid_t pid;
	int pidfd;		/* readable once the program has ended */
	char error[PATH_MAX + 256];
	struct launch_result result;
	struct launch_private *private;
};

/*
 * Checks that the program exists and, with a @heap_dir, that it will load the
 * preload library.  launch_start() does so too; this is for failing early.
 * Both return 0, or -1 with @launch->error and @launch->result.status set.
 */
int launch_check(struct launch *launch);

/*
 * From here until the program has ended, signals sent to us are passed on to
 * it instead of being handled: see @result.interrupted.
 */
int launch_start(struct launch *launch);

/* Waits up to @timeout_ms, or with -1 to the end.  LAUNCH_ENDED fills in @launch->result. */
enum launch_state launch_wait(struct launch *launch, int timeout_ms);

/* Sends SIGKILL.  launch_wait() must still be called. */
void launch_kill(struct launch *launch);

/* True if more memory was outside than inside, and more than every program has there. */
bool launch_mostly_outside(const struct launch_result *result);

/* The program's exit code, 128 plus its fatal signal, or LAUNCH_EXIT_TIMEOUT. */
int launch_exit_code(const struct launch_result *result);

/* Ends this process the way the program ended, by the same signal if there was one. */
void launch_exit_alike(const struct launch_result *result) __noreturn;

#endif /* PAGELAB_TOOLS_LAUNCH_H */
