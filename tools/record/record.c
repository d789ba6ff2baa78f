// SPDX-License-Identifier: GPL-2.0
/*
 * Copy an arena's "record_origins" file to a trace.  The module makes programs wait
 * when we fall behind, so a trace lacks references only if we fail; it is then
 * left without its end mark, and every reader reports it.
 */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <uapi/pagelab.h>

#include "arena/arena.h"
#include "record.h"
#include "trace/error.h"
#include "trace/trace.h"

/*
 * Each read takes the arena's lock, and each wake-up a CPU, from the program.
 * In this time it fills a small part of the module's queue.
 */
#define GATHER_MS	5

/* After the stop, other programs may keep the queue from ever being empty. */
#define LAST_READS	64

_Static_assert(sizeof(struct trace_ref) == sizeof(struct pagelab_ref) &&
	       offsetof(struct trace_ref, pid) == offsetof(struct pagelab_ref, pid) &&
	       TRACE_READ == PAGELAB_REF_READ && TRACE_WRITE == PAGELAB_REF_WRITE &&
	       TRACE_TICK == PAGELAB_REF_TICK && TRACE_DISCARD == PAGELAB_REF_DISCARD &&
	       TRACE_IP == PAGELAB_REF_IP && TRACE_MAPPING == PAGELAB_REF_MAPPING,
	       "the module's references are used as they are");

struct recorder {
	pthread_t thread;
	int source;
	int stop;		/* an eventfd */
	int ended;		/* another, for record_end_fd() */
	struct trace_writer *writer;
	uint64_t count[TRACE_MAPPING + 1];
	char error[256];
	struct trace_ref refs[TRACE_BATCH];
};

/* Returns the number of events copied, 0 at unmount, -EAGAIN, or -EIO. */
static ssize_t copy_some(struct recorder *rec)
{
	ssize_t got = read(rec->source, rec->refs, sizeof(rec->refs));

	if (got < 0 && (errno == EAGAIN || errno == EINTR))
		return -EAGAIN;
	if (got < 0) {
		trace_fail("cannot read the arena's references: %s", strerror(errno));
		return -EIO;
	}

	got /= sizeof(*rec->refs);
	if (trace_write(rec->writer, rec->refs, got))
		return -EIO;
	for (ssize_t i = 0; i < got; i++)
		rec->count[rec->refs[i].kind]++;
	return got;
}

static void *copy_all(void *arg)
{
	struct recorder *rec = arg;
	struct pollfd stop = { .fd = rec->stop, .events = POLLIN };
	struct pollfd either[] = { stop, { .fd = rec->source, .events = POLLIN } };
	ssize_t got;

	do {
		got = copy_some(rec);
		if (got == -EAGAIN)
			poll(either, 2, -1);
	} while (got && got != -EIO && poll(&stop, 1, got == TRACE_BATCH ? 0 : GATHER_MS) <= 0);

	for (int i = 0; i < LAST_READS && got && got != -EIO; i++) {
		got = copy_some(rec);
		if (got == -EAGAIN)
			break;
	}
	if (got == -EIO)
		snprintf(rec->error, sizeof(rec->error), "%s", trace_error());

	/* Programs would otherwise wait for ever for a reader that has failed. */
	close(rec->source);
	rec->source = -1;
	eventfd_write(rec->ended, 1);
	return NULL;
}

static void free_recorder(struct recorder *rec)
{
	close(rec->source);
	close(rec->stop);
	close(rec->ended);
	free(rec);
}

/* Signals are for the caller's threads; a broken pipe is then a failed write. */
static int start_thread(struct recorder *rec)
{
	sigset_t all, old;
	int err;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &old);
	err = pthread_create(&rec->thread, NULL, copy_all, rec);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	return err ? trace_fail("cannot start a thread: %s", strerror(err)) : 0;
}

static int set_up(struct recorder *rec, struct arena *arena, int fd)
{
	struct arena_stats stats;

	if (rec->stop < 0 || rec->ended < 0)
		return trace_fail("cannot make an eventfd: %s", strerror(errno));
	if (arena_read_stats(arena, &stats))
		return trace_fail("%s", arena_error());

	rec->source = arena_open_file(arena, "record_origins", O_RDONLY | O_NONBLOCK);
	if (rec->source < 0 && errno == EBUSY)
		return trace_fail("arena %s is being recorded already", arena->name);
	if (rec->source < 0)
		return trace_fail("%s", arena_error());

	rec->writer = trace_writer_open(fd, arena_stat(&stats, "page_size"));
	if (!rec->writer)
		return -1;
	if (start_thread(rec)) {
		trace_writer_close(rec->writer, false);
		return -1;
	}
	return 0;
}

struct recorder *record_start(struct arena *arena, int fd)
{
	struct recorder *rec = calloc(1, sizeof(*rec));

	if (!rec) {
		trace_fail("out of memory");
		return NULL;
	}
	rec->source = -1;
	rec->stop = eventfd(0, EFD_CLOEXEC);
	rec->ended = eventfd(0, EFD_CLOEXEC);
	if (set_up(rec, arena, fd)) {
		free_recorder(rec);
		return NULL;
	}
	return rec;
}

int record_end_fd(const struct recorder *rec)
{
	return rec->ended;
}

int record_stop(struct recorder *rec, struct record_totals *totals)
{
	int err;

	eventfd_write(rec->stop, 1);
	pthread_join(rec->thread, NULL);

	err = trace_writer_close(rec->writer, !*rec->error);
	if (*rec->error)
		err = trace_fail("%s", rec->error);
	if (totals)
		*totals = (struct record_totals){
			.reads = rec->count[TRACE_READ],
			.writes = rec->count[TRACE_WRITE],
			.ticks = rec->count[TRACE_TICK],
			.discards = rec->count[TRACE_DISCARD],
		};
	free_recorder(rec);
	return err;
}
