// SPDX-License-Identifier: GPL-2.0
/* Starts a program under the preload library, and waits for it. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/paths.h"
#include "launch.h"
#include "ledger.h"
#include "program.h"
#include "relay.h"
#include "room.h"
#include "survey.h"

#define PRELOAD_NAME	"libpagelab-preload.so"
#define MIB		(1ULL << 20)

/* Surveys come often at first, for short programs, but never take more than 2% of a CPU. */
#define SURVEY_FIRST_S	0.02
#define SURVEY_LATER_S	0.25
#define SURVEY_REST	50

/* The stacks and globals of a shell and a few small commands. */
#define USUALLY_OUTSIDE	(2 * MIB)

struct launch_private {
	char library[PATH_MAX];
	char folder[PATH_MAX];
	struct ledger *ledger;
	int ledger_id;
	double started;
	double survey_due;
};

/* What the child sends back if it gets no further than exec. */
struct failure {
	bool in_exec;
	int error;
};

static double read_clock(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static double now(void)
{
	return read_clock(CLOCK_MONOTONIC);
}

static __printf(3, 4) int fail(struct launch *launch, int code, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(launch->error, sizeof(launch->error), format, args);
	va_end(args);
	launch->result.status = W_EXITCODE(code, 0);
	return -1;
}

static const char *advice(const struct launch *launch)
{
	return launch->advice ?: TRY_MEMORY_ALL;
}

static int fail_to_run(struct launch *launch, int error)
{
	return fail(launch, error == ENOENT ? LAUNCH_EXIT_NOT_FOUND : LAUNCH_EXIT_CANNOT_RUN,
		    "cannot run %s: %s", launch->argv[0], strerror(error));
}

static int find_library(struct launch *launch, char library[PATH_MAX])
{
	char *path = path_library(PRELOAD_NAME);

	snprintf(library, PATH_MAX, "%s", path);
	free(path);
	if (strpbrk(library, " :"))
		return fail(launch, LAUNCH_EXIT_FAILED,
			    "%s: LD_PRELOAD cannot name a path with a space or a colon", library);
	return 0;
}

static int check_folder(struct launch *launch, char folder[PATH_MAX])
{
	void (*handler)(int sig);
	int fd = -1, ret = 0;

	if (realpath(launch->heap_dir, folder))
		fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
	if (fd < 0)
		return fail(launch, LAUNCH_EXIT_FAILED, "cannot create a file in %s: %m",
			    launch->heap_dir);
	handler = signal(SIGXFSZ, SIG_IGN);
	if (ftruncate(fd, heap_file_size()))
		ret = fail(launch, LAUNCH_EXIT_FAILED,
			   "%s cannot hold a heap, which is a sparse file of %.0f TiB: %m (%s)",
			   launch->heap_dir, heap_file_size() / 0x1p40,
			   errno == ENOSPC ? "layout=static has no sparse files" :
			   "it needs an arena or a tmpfs, and no file size limit");
	signal(SIGXFSZ, handler);
	close(fd);
	return ret;
}

static int check_program(struct launch *launch)
{
	char path[PATH_MAX], why[PATH_MAX];

	if (program_find(launch->argv[0], path))
		return fail_to_run(launch, errno);
	if (!launch->heap_dir)
		return 0;
	if (program_escapes(path, why, sizeof(why)) ||
	    program_clashes(path, getenv(ENV_PRELOAD) ?: "", why, sizeof(why)))
		return fail(launch, LAUNCH_EXIT_CANNOT_RUN,
			    "%s, so its memory cannot be put in an arena%s", why, advice(launch));
	return 0;
}

int launch_check(struct launch *launch)
{
	char library[PATH_MAX];

	return check_program(launch) ?: launch->heap_dir ? find_library(launch, library) : 0;
}

static int set_up_heap(struct launch *launch)
{
	struct launch_private *private = launch->private;
	struct stat st;

	if (find_library(launch, private->library) || check_folder(launch, private->folder))
		return -1;
	if (stat(private->folder, &st))
		return fail(launch, LAUNCH_EXIT_FAILED, "%s: %m", launch->heap_dir);
	private->ledger = ledger_create(&private->ledger_id);
	if (!private->ledger)
		return fail(launch, LAUNCH_EXIT_FAILED, "cannot create shared memory: %m");
	private->ledger->device = st.st_dev;
	private->ledger->lock_room = room_for_locks(st.st_dev);
	private->ledger->pin_outside = launch->pin_outside;
	return 0;
}

static int set_environment(const struct launch_private *private)
{
	const char *others = getenv(ENV_PRELOAD);
	char id[16], *preload;

	snprintf(id, sizeof(id), "%d", private->ledger_id);
	if (asprintf(&preload, "%s:" JEMALLOC_SONAME "%s%s", private->library,
		     others ? ":" : "", others ?: "") < 0)
		return -1;
	return setenv(ENV_PRELOAD, preload, 1) ?: setenv(ENV_HEAP, private->folder, 1) ?:
	       setenv(ENV_LEDGER, id, 1);
}

static int set_up_child(const struct launch *launch, pid_t parent)
{
	for (int fd = 0; fd < 3; fd++)
		if (launch->stdio[fd] > 0 && dup2(launch->stdio[fd], fd) < 0)
			return -1;
	if (launch->heap_dir && set_environment(launch->private))
		return -1;
	/* Now and then jemalloc's globals would get a huge page, which is 2M more outside. */
	if (launch->heap_dir && prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0))
		return -1;
	if (launch->prepare && launch->prepare(launch->prepare_arg))
		return -1;
	if (launch->outlives)
		return 0;
	if (prctl(PR_SET_PDEATHSIG, SIGKILL))
		return -1;
	if (getppid() != parent)
		raise(SIGKILL);
	return 0;
}

static void run_child(const struct launch *launch, pid_t parent, int report)
{
	struct failure failure = { 0 };

	failure.in_exec = !set_up_child(launch, parent);
	if (failure.in_exec)
		execvp(launch->argv[0], launch->argv);
	failure.error = errno;
	_exit(write(report, &failure, sizeof(failure)) < 0 ? LAUNCH_EXIT_FAILED : 1);
}

static void reap(struct launch *launch)
{
	struct launch_result *result = &launch->result;

	if (launch->own_group)
		launch_kill(launch);
	TEMP_FAILURE_RETRY(wait4(launch->pid, &result->status, 0, &result->usage));
	result->interrupted = relay_stop();
	result->seconds = now() - launch->private->started;
	/* Until the rest of the group is gone it keeps the arena, and so its disk, busy. */
	while (launch->own_group && (waitpid(-launch->pid, NULL, 0) > 0 || errno == EINTR))
		;
}

static int spawn(struct launch *launch)
{
	struct failure failure;
	pid_t parent = getpid();
	int report[2];
	bool failed;

	if (pipe2(report, O_CLOEXEC))
		return fail(launch, LAUNCH_EXIT_FAILED, "cannot create a pipe: %m");
	if (launch->own_group)
		prctl(PR_SET_CHILD_SUBREAPER, 1);

	launch->private->started = now();
	launch->private->survey_due = launch->private->started + SURVEY_FIRST_S;
	launch->pid = relay_fork(launch->own_group);
	if (!launch->pid)
		run_child(launch, parent, report[1]);
	launch->pidfd = launch->pid < 0 ? -1 : syscall(SYS_pidfd_open, launch->pid, 0);
	failure = (struct failure){ .error = errno };
	close(report[1]);
	failed = launch->pidfd < 0 ||
		 TEMP_FAILURE_RETRY(read(report[0], &failure, sizeof(failure))) > 0;
	close(report[0]);
	if (!failed)
		return 0;

	if (launch->pid > 0) {
		launch_kill(launch);
		reap(launch);
	}
	if (failure.in_exec)
		return fail_to_run(launch, failure.error);
	return fail(launch, LAUNCH_EXIT_FAILED, "cannot start %s: %s", launch->argv[0],
		    strerror(failure.error));
}

static void release(struct launch *launch)
{
	if (launch->pidfd >= 0)
		close(launch->pidfd);
	launch->pidfd = -1;
	if (launch->private->ledger)
		shmdt(launch->private->ledger);
	free(launch->private);
	launch->private = NULL;
}

int launch_start(struct launch *launch)
{
	memset(&launch->result, 0, sizeof(launch->result));
	launch->pidfd = -1;
	if (check_program(launch))
		return -1;
	launch->private = calloc(1, sizeof(*launch->private));
	if (!launch->private)
		return fail(launch, LAUNCH_EXIT_FAILED, "out of memory");
	if ((launch->heap_dir && set_up_heap(launch)) || spawn(launch)) {
		release(launch);
		return -1;
	}
	return 0;
}

static void add_notice(struct launch_result *result, const char *separator, const char *text)
{
	size_t length = strlen(result->notice);

	snprintf(result->notice + length, sizeof(result->notice) - length, "%s%.*s",
		 length ? separator : "", LEDGER_NOTICE_MAX - 1, text);
}

/*
 * A program that escaped reports nothing, and may have lived between two
 * surveys.  But wait() gives the highest resident size of any descendant, and
 * if that is well above all that were reported, it was such a program's.
 */
static uint64_t unreported_bytes(const struct ledger *ledger, const struct rusage *usage)
{
	uint64_t highest = usage->ru_maxrss * 1024ULL, reported = ledger->reported_rss;

	if (!ledger->escaped || highest < reported + reported / 8 + MIB)
		return 0;
	return highest - MIN(highest, ledger->mapped_bytes);
}

static void read_ledger(struct launch *launch)
{
	const struct ledger *ledger = launch->private->ledger;
	struct launch_result *result = &launch->result;
	uint64_t unreported = unreported_bytes(ledger, &result->usage);
	bool never_loaded;

	result->inside_bytes = ledger->inside_bytes;
	result->outside_bytes = MAX(ledger->outside_bytes, unreported);
	result->mapped_bytes = ledger->mapped_bytes;
	result->copied_bytes = ledger->copied_bytes;
	result->processes = ledger->processes;
	result->escaped = ledger->escaped;

	for (int i = 0; i < LEDGER_NOTICES && ledger->notices[i][0]; i++)
		add_notice(result, "; ", ledger->notices[i]);
	never_loaded = !result->processes && !result->notice[0] && WIFEXITED(result->status);
	if (never_loaded)
		add_notice(result, "", "the program never loaded " PRELOAD_NAME);
	if (never_loaded || ledger->met_limitation)
		add_notice(result, "", advice(launch));
}

static void survey(const struct launch *launch)
{
	struct launch_private *private = launch->private;
	double cpu = read_clock(CLOCK_THREAD_CPUTIME_ID);
	double pause = MIN(now() - private->started, SURVEY_LATER_S);
	struct footprint total = { 0 };

	survey_tree(launch->pid, private->ledger->device, &total);
	ledger_record(private->ledger, &total);
	cpu = read_clock(CLOCK_THREAD_CPUTIME_ID) - cpu;
	private->survey_due = now() + MAX(pause, cpu * SURVEY_REST);
}

/* Does what is due while the program runs.  Returns the milliseconds until more may be. */
static int supervise(struct launch *launch)
{
	struct launch_private *private = launch->private;
	double next = now() + SURVEY_LATER_S, end = private->started + launch->timeout;

	if (private->ledger) {
		if (now() >= private->survey_due)
			survey(launch);
		next = MIN(next, private->survey_due);
	}
	if (launch->timeout > 0 && !launch->result.timed_out) {
		next = MIN(next, end);
		launch->result.timed_out = now() >= end;
		if (launch->result.timed_out)
			launch_kill(launch);
	}
	next -= now();
	return next > 0 ? next * 1000 + 1 : 0;
}

enum launch_state launch_wait(struct launch *launch, int timeout_ms)
{
	struct pollfd ended = { .fd = launch->pidfd, .events = POLLIN };
	double deadline = now() + timeout_ms / 1000.0;

	if (!launch->private)
		return LAUNCH_ENDED;
	for (;;) {
		double left_ms = (deadline - now()) * 1000;
		int wait_ms = supervise(launch);

		if (timeout_ms >= 0 && left_ms < wait_ms)
			wait_ms = left_ms > 0 ? left_ms + 1 : 0;
		if (poll(&ended, 1, wait_ms) > 0)
			break;
		if (timeout_ms >= 0 && now() >= deadline)
			return LAUNCH_RUNNING;
	}
	reap(launch);
	if (launch->private->ledger)
		read_ledger(launch);
	release(launch);
	return LAUNCH_ENDED;
}

void launch_kill(struct launch *launch)
{
	if (!launch->private)
		return;
	kill(launch->pid, SIGKILL);
	if (launch->own_group)
		kill(-launch->pid, SIGKILL);
}

bool launch_mostly_outside(const struct launch_result *result)
{
	return result->outside_bytes + result->mapped_bytes >
	       MAX(result->inside_bytes, USUALLY_OUTSIDE);
}

int launch_exit_code(const struct launch_result *result)
{
	if (result->timed_out)
		return LAUNCH_EXIT_TIMEOUT;
	if (WIFSIGNALED(result->status))
		return 128 + WTERMSIG(result->status);
	return WEXITSTATUS(result->status);
}

void launch_exit_alike(const struct launch_result *result)
{
	if (!result->timed_out && WIFSIGNALED(result->status)) {
		int sig = WTERMSIG(result->status);
		sigset_t none;

		fflush(NULL);
		/* A core file of ours would replace the program's. */
		prctl(PR_SET_DUMPABLE, 0);
		signal(sig, SIG_DFL);
		sigemptyset(&none);
		sigprocmask(SIG_SETMASK, &none, NULL);
		raise(sig);
	}
	exit(launch_exit_code(result));
}
