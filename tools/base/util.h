/* SPDX-License-Identifier: GPL-2.0 */
/* Messages to the user, and allocation that succeeds or ends the program. */
#ifndef PAGELAB_TOOLS_UTIL_H
#define PAGELAB_TOOLS_UTIL_H

#include <stddef.h>

#include <pagelab/compiler.h>
#include <pagelab/port.h>

#define EXIT_USAGE	2

/* What messages start with: "pagelab sim". */
extern const char *program_name;

/* A line on standard error. */
void note(const char *format, ...) __printf(1, 2);

/* The same, then exit with 1; die_errno() adds strerror(errno). */
void die(const char *format, ...) __printf(1, 2) __noreturn;
void die_errno(const char *format, ...) __printf(1, 2) __noreturn;

/* For a bad command line: points to --help, and exits with EXIT_USAGE. */
void die_usage(const char *format, ...) __printf(1, 2) __noreturn;

/* Flushes standard output.  Returns 0, or the errno of the first such flush that failed. */
int flush_output(void);

void *xcalloc(size_t n, size_t size);
void *xreallocarray(void *ptr, size_t n, size_t size);
char *xstrdup(const char *text);
char *xasprintf(const char *format, ...) __printf(1, 2);

/* How much more @a is than @b, or 0. */
static inline u64 excess_over(u64 a, u64 b)
{
	return a > b ? a - b : 0;
}

u64 monotonic_ms(void);

/* Bytes that one large table may take: half of the machine's memory. */
size_t memory_limit(void);

/* Room for element @n of @array, which has grown by this macro alone, one element at a time. */
#define grow_array(array, n)	((array) = xgrow(array, n, sizeof(*(array))))
void *xgrow(void *array, size_t n, size_t size);

/* A copy of @text in which each control character, or byte that is not UTF-8, is a "?". */
char *printable(const char *text);

/* Bytes in the UTF-8 character at @text, or 0 if it is not one. */
int utf8_length(const char *text);

#endif /* PAGELAB_TOOLS_UTIL_H */
