/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's small text files, in /proc and /sys. */
#ifndef PAGELAB_TOOLS_SYSFILE_H
#define PAGELAB_TOOLS_SYSFILE_H

#include <stddef.h>
#include <stdint.h>

/* Room for memory.stat and /proc/PID/status, each under 2K today. */
#define SYSFILE_MAX	8192

/* These return 0, or -1 with errno set.  What is read loses its last newline. */
int sysfile_read(const char *path, char *text, size_t size);
int sysfile_write(const char *path, const char *text);

/* These exit on failure.  A file that is read often is opened once, and read from its start. */
int sysfile_open(const char *path);
void sysfile_reread(int fd, char *text, size_t size);

/* The value on the line "@name value" of @text, or 0. */
uint64_t sysfile_field(const char *text, const char *name);

#endif /* PAGELAB_TOOLS_SYSFILE_H */
