// SPDX-License-Identifier: GPL-2.0
/* A recording holds exactly the references that were made. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>

#include <uapi/pagelab.h>

#include "../lib/harness.h"
#include "../lib/lab.h"
#include "arena/arena.h"
#include "policy/plugin.h"
#include "record/record.h"
#include "trace/trace.h"

/* More than the module queues. */
#define MANY	70000

struct session {
	struct lab lab;
	struct arena arena;
	struct lab_file file;
	struct recorder *recorder;
	int fd;
};

/* The real ones would link in the tools' die(), beside that of the selftests. */
bool plugin_is_path(const char *name)
{
	return false;
}

int plugin_load(const char *path, char *name, size_t size)
{
	return -1;
}

static void prepare(struct session *session)
{
	lab_mount(&session->lab, BY_HAND ",frames=8");
	session->file = lab_create(&session->lab, "file", 16);
	must(!arena_attach(&session->arena, session->lab.dir));
}

static void start(struct session *session)
{
	session->fd = memfd_create("trace", 0);
	session->recorder = record_start(&session->arena, session->fd);
	must(session->recorder);
}

/* The events as a typed string, with "+" after those of another process. */
static char *finish(struct session *session)
{
	static const char *const marks[] = { "", "w", "", "!" };
	uint64_t first = (uint64_t)session->file.ino << PAGELAB_INDEX_BITS;
	struct trace_ref *refs;
	struct trace *trace;
	size_t count, size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	must(!record_stop(session->recorder, NULL));
	trace = trace_open(format("/proc/self/fd/%d", session->fd), NULL);
	must(trace && trace_page_size(trace) == PAGE);
	refs = trace_read_all(trace, &count);
	must(refs);

	for (const struct trace_ref *ref = refs; ref < refs + count; ref++) {
		bool other = ref->kind != TRACE_DISCARD && ref->pid != getpid();

		if (ref->kind == TRACE_TICK)
			fputs("| ", out);
		else
			fprintf(out, "%ld%s%s ", (long)(ref->page - first), marks[ref->kind],
				other ? "+" : "");
	}
	fclose(out);
	return text;
}

TEST(a_known_pattern)
{
	struct session session;
	char *map;
	pid_t child;

	prepare(&session);
	map = session.file.map;
	load(map, 3);		/* mapped before the recording starts */
	start(&session);

	load(map, 3);
	store(map, 5, 1);
	load(map, 3);
	store(map, 3, 1);	/* makes no fault */
	lab_tick(&session.lab);
	child = spawn();
	if (!child) {
		store(map, 9, 1);
		_exit(0);
	}
	ASSERT_EQ(0, reap(child));
	must(!fallocate(session.file.fd, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
			5 * PAGE, PAGE));
	load(map, 0);
	store(map, 0, 1);	/* nor does this, and its page never leaves the window */

	EXPECT_STREQ("3 5w 3 3w | 9w+ 5! 0 0w ", finish(&session));
}

TEST(origins_are_the_instruction_and_the_mapping)
{
	struct pagelab_ref refs[8];
	struct session session;
	int fd;

	prepare(&session);
	fd = arena_open_file(&session.arena, "record_origins", O_RDONLY);
	load(session.file.map, 3);
	load(session.file.map, 4);
	store(session.file.map, 5, 1);
	ASSERT_EQ(6 * sizeof(*refs), read(fd, refs, sizeof(refs)));

	EXPECT_EQ(PAGELAB_REF_IP, refs[0].kind);
	EXPECT_GT(64, refs[0].page - (uintptr_t)load);
	EXPECT_EQ(PAGELAB_REF_MAPPING, refs[1].kind);
	EXPECT_EQ((uintptr_t)session.file.map, refs[1].page);
	EXPECT_EQ(PAGELAB_REF_READ, refs[3].kind);
	EXPECT_EQ(PAGELAB_REF_IP, refs[4].kind);
	EXPECT_GT(64, refs[4].page - (uintptr_t)store);
}

TEST(a_second_recorder_is_refused)
{
	struct session session;

	prepare(&session);
	start(&session);
	EXPECT_EQ(NULL, record_start(&session.arena, session.fd));
	EXPECT_NE(NULL, strstr(trace_error(), "being recorded already"));
	load(session.file.map, 1);
	EXPECT_STREQ("1 ", finish(&session));
}

TEST(a_slow_reader_holds_the_program_and_misses_nothing)
{
	struct session session;
	struct pagelab_ref refs[256];
	long *made = shared_memory(sizeof(*made)), seen = 0, before;
	pid_t child;
	int fd;

	prepare(&session);
	fd = arena_open_file(&session.arena, "record", O_RDONLY);
	ASSERT_LE(0, fd);
	child = spawn();
	if (!child) {
		for (long i = 0; i < MANY; __atomic_store_n(made, ++i, __ATOMIC_RELAXED))
			load(session.file.map, i % 7);
		_exit(0);
	}
	do {
		before = __atomic_load_n(made, __ATOMIC_RELAXED);
		usleep(200000);
	} while (!before || before != __atomic_load_n(made, __ATOMIC_RELAXED));
	EXPECT_LT(before, MANY);

	while (seen < MANY) {
		ssize_t got = read(fd, refs, sizeof(refs));

		ASSERT_LT(0, got);
		for (size_t i = 0; i < got / sizeof(*refs); i++, seen++)
			ASSERT_EQ(seen % 7, refs[i].page % (1ULL << PAGELAB_INDEX_BITS));
	}
	EXPECT_EQ(0, reap(child));
}

TEST_HARNESS_MAIN
