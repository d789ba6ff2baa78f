/* SPDX-License-Identifier: GPL-2.0 */
/* What a text should be read as.  The arguments that follow are fields of struct trace_options. */
#ifndef SELFTESTS_EXPECT_H
#define SELFTESTS_EXPECT_H

#include "../../lib/harness.h"
#include "describe.h"

#define OPTIONS(...)	(&(struct trace_options){ .quiet = true, __VA_ARGS__ })
#define READ(text, ...)	describe_bytes(text, sizeof(text) - 1, OPTIONS(__VA_ARGS__))

#define EXPECT_READS(text, events, ...)	EXPECT_STREQ(events, READ(text, __VA_ARGS__))
#define EXPECT_SAYS(said, part)					\
	do {							\
		const char *message = (said);			\
								\
		EXPECT_TRUE(!!strstr(message, part))		\
			TH_LOG("got: %s", message);		\
	} while (0)
#define EXPECT_REFUSED(text, part, ...)	EXPECT_SAYS(READ(text, __VA_ARGS__), part)
#define EXPECT_NOTES(text, part)	EXPECT_SAYS(notes(text), part)

#endif /* SELFTESTS_EXPECT_H */
