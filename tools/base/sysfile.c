// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sysfile.h"
#include "util.h"

static int read_text(int fd, char *text, size_t size)
{
	ssize_t length = TEMP_FAILURE_RETRY(pread(fd, text, size - 1, 0));

	if (length < 0)
		return -1;
	text[length - (length && text[length - 1] == '\n')] = '\0';
	return 0;
}

static int close_after(int fd, int ret)
{
	int error = errno;

	close(fd);
	errno = error;
	return ret;
}

int sysfile_read(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	return fd < 0 ? -1 : close_after(fd, read_text(fd, text, size));
}

int sysfile_write(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);

	return fd < 0 ? -1 : close_after(fd, write(fd, text, strlen(text)) < 0 ? -1 : 0);
}

int sysfile_open(const char *path)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		die_errno("%s", path);
	return fd;
}

void sysfile_reread(int fd, char *text, size_t size)
{
	if (read_text(fd, text, size))
		die_errno("cannot read the kernel's counters");
}

uint64_t sysfile_field(const char *text, const char *name)
{
	size_t length = strlen(name);

	for (const char *at = text; (at = strstr(at, name)); at += length)
		if ((at == text || at[-1] == '\n') && at[length] == ' ')
			return strtoull(at + length, NULL, 10);
	return 0;
}
