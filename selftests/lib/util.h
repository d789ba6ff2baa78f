/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What most selftests need: children, files, time and recognisable data.
 *
 * Throughout this library a helper that cannot do its job says why and
 * aborts, which fails the test.  Those named "try" return 0 or -errno instead.
 */
#ifndef SELFTESTS_UTIL_H
#define SELFTESTS_UTIL_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <unistd.h>

#include <pagelab/compiler.h>

#define PAGE		((long)(unsigned int)getpagesize())
#define LARGEST_PAGE	65536L
#define PATIENCE_MS	100000	/* for what takes milliseconds on an idle machine */

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#endif

__noreturn __printf(1, 2) void die(const char *fmt, ...);

/* For set-up, and for children, where the harness's assertions do not work. */
#define must(cond)								\
	do {									\
		if (!(cond))							\
			die("%s:%d: failed: %s (%m)", __FILE__, __LINE__, #cond); \
	} while (0)

/* The errno of a system call that must fail, or 0 if it did not. */
#define error_of(call)	((long)(call) == -1 ? errno : 0)

/* Polls until @cond holds; false if it never does. */
#define eventually(cond)							\
	({									\
		long __end = now_ms() + PATIENCE_MS;				\
		bool __held;							\
										\
		while (!(__held = (cond)) && now_ms() < __end)			\
			usleep(5000);						\
		__held;								\
	})

long now_ms(void);

/* A string that lasts until this thread has made 16 more. */
__printf(1, 2) const char *format(const char *fmt, ...);

/* All of a file; it lasts until this thread's next read_text(). */
char *read_text(const char *path);
int try_write_text(const char *path, const char *text);
void write_text(const char *path, const char *text);

/* The number after @name on a "name value" or "name: value" line of @text. */
long text_value(const char *text, const char *name);

/* Moves this thread to @cpu, for good. */
void run_on(int cpu);

/* fork(), for a child that dies with its parent. */
pid_t spawn(void);

/* Waits; returns the exit status, or 128 plus the signal. */
int reap(pid_t pid);

/* The letter that ps would show. */
char process_state(pid_t pid);

/* Starts a command, split at spaces and without a shell. */
pid_t start_command(const char *command);
int run_command(const char *command);

/* Zeroed memory that children share. */
void *shared_memory(size_t size);

uint64_t random_next(uint64_t *state);
uint64_t random_below(uint64_t *state, uint64_t limit);

/* Pages whose every word depends on @seed and on where it is. */
void pattern_fill(void *base, long first, long pages, uint64_t seed);
bool pattern_holds(const void *base, long first, long pages, uint64_t seed);
bool all_bytes(const void *buf, size_t size, int byte);

/* One access to the first byte of a page; the compiler keeps it. */
char load(const void *base, long page);
void store(void *base, long page, char value);
void load_range(const void *base, long first, long pages);

/* As above, but they return the signal that the access raised, or 0. */
int load_signal(const void *base, long page);
int store_signal(void *base, long page, char value);

#endif /* SELFTESTS_UTIL_H */
