// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "util.h"

const char *program_name = "pagelab";

static void __printf(2, 0) report(int err, const char *format, va_list args)
{
	flockfile(stderr);
	fprintf(stderr, "%s: ", program_name);
	vfprintf(stderr, format, args);
	fprintf(stderr, "%s%s\n", err ? ": " : "", err ? strerror(err) : "");
	funlockfile(stderr);
}

#define REPORT(err, format)			\
	do {					\
		va_list args;			\
						\
		va_start(args, format);		\
		report(err, format, args);	\
		va_end(args);			\
	} while (0)

void note(const char *format, ...)
{
	REPORT(0, format);
}

void die(const char *format, ...)
{
	REPORT(0, format);
	exit(EXIT_FAILURE);
}

void die_errno(const char *format, ...)
{
	REPORT(errno, format);
	exit(EXIT_FAILURE);
}

void die_usage(const char *format, ...)
{
	REPORT(0, format);
	fprintf(stderr, "Try '%s --help'.\n", program_name);
	exit(EXIT_USAGE);
}

static void *checked(void *ptr)
{
	if (!ptr)
		die("out of memory");
	return ptr;
}

int flush_output(void)
{
	static int error;

	if (fflush(stdout) && !error)
		error = errno;
	return error;
}

void *xcalloc(size_t n, size_t size)
{
	return checked(calloc(n ?: 1, size));
}

void *xreallocarray(void *ptr, size_t n, size_t size)
{
	return checked(reallocarray(ptr, n ?: 1, size));
}

char *xstrdup(const char *text)
{
	return checked(strdup(text));
}

char *xasprintf(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);
	return checked(text);
}

u64 monotonic_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000ULL + now.tv_nsec / 1000000;
}

size_t memory_limit(void)
{
	static __thread size_t limit;

	if (!limit)
		limit = sysconf(_SC_PHYS_PAGES) / 2 * sysconf(_SC_PAGESIZE);
	return limit;
}

void *xgrow(void *array, size_t n, size_t size)
{
	return n & (n - 1) ? array : xreallocarray(array, 2 * n, size);
}

int utf8_length(const char *text)
{
	static const u32 least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	u8 lead = *text;
	int length, i;
	u32 code;

	if (lead < 0x80)
		return 1;
	if (lead < 0xc0 || lead >= 0xf8)
		return 0;
	length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
	code = lead & (0x7f >> length);
	for (i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text[i] & 0x3f);
	}
	if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return length;
}

char *printable(const char *text)
{
	char *copy = xstrdup(text), *p;
	int length;

	for (p = copy; *p; p += length ?: 1) {
		const u8 *byte = (u8 *)p;

		length = utf8_length(p);
		if (byte[0] < ' ' || byte[0] == 0x7f || (byte[0] == 0xc2 && byte[1] < 0xa0))
			length = 0;
		if (!length)
			*p = '?';
	}
	return copy;
}
