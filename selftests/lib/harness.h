/* SPDX-License-Identifier: GPL-2.0 */
/* Use this in place of kselftest_harness.h. */
#ifndef SELFTESTS_HARNESS_H
#define SELFTESTS_HARNESS_H

#include <kselftest_harness.h>

/* Seconds.  Only a hang is to reach this: a busy host can stop a guest for half a minute. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT	360

#endif /* SELFTESTS_HARNESS_H */
