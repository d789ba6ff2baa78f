// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "klog.h"

/* The longest that /dev/kmsg gives.  A read into less would fail. */
#define RECORD_MAX	8192

int klog_watch(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (log >= 0)
		lseek(log, 0, SEEK_END);
	return log;
}

/* EPIPE says that older records have been overwritten. */
const char *klog_next(int log)
{
	static __thread char record[RECORD_MAX];
	ssize_t length;

	do {
		length = read(log, record, sizeof(record) - 1);
	} while (length < 0 && errno == EPIPE);
	if (length <= 0)
		return NULL;
	record[length] = '\0';
	record[strcspn(record, "\n")] = '\0';
	return record;
}

const char *klog_reason(int log, const char *name, int error)
{
	const char *record;
	char prefix[128];

	snprintf(prefix, sizeof(prefix), name ? "pagelab: %s: " : "pagelab: ", name);
	while ((record = klog_next(log))) {
		const char *reason = strstr(record, prefix);

		if (reason && name)
			return reason + strlen(prefix);
		reason = reason ? strstr(reason + strlen(prefix), ": ") : NULL;
		if (reason)
			return reason + strlen(": ");
	}
	return error ? strerror(error) : NULL;
}
