/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TRACE_ERROR_H
#define TRACE_ERROR_H

#define TRACE_PRINTF(n)	__attribute__((__format__(__printf__, n, (n) + 1)))

/* Set the message that trace_error() gives, and return -1. */
int trace_fail(const char *fmt, ...) TRACE_PRINTF(1);

#endif /* TRACE_ERROR_H */
