// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "error.h"

static __thread char last_error[ARENA_ERROR_MAX];

const char *arena_error(void)
{
	return last_error;
}

int arena_fail(const char *format, ...)
{
	int error = errno;
	va_list args;

	va_start(args, format);
	vsnprintf(last_error, sizeof(last_error), format, args);
	va_end(args);
	errno = error;
	return -1;
}
