// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "klog.h"

#define RECORD_MAX	8192

int klog_watch(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);

	if (log >= 0)
		lseek(log, 0, SEEK_END);
	return log;
}

const char *klog_reason(int log, const char *name, int error)
{
	static __thread char record[RECORD_MAX];
	char prefix[128];
	ssize_t length;

	snprintf(prefix, sizeof(prefix), name ? "pagelab: %s: " : "pagelab: ", name);
	while ((length = read(log, record, sizeof(record) - 1)) > 0) {
		char *reason;

		record[length] = '\0';
		record[strcspn(record, "\n")] = '\0';
		reason = strstr(record, prefix);
		if (reason && name)
			return reason + strlen(prefix);
		reason = reason ? strstr(reason + strlen(prefix), ": ") : NULL;
		if (reason)
			return reason + strlen(": ");
	}
	return error ? strerror(error) : NULL;
}
