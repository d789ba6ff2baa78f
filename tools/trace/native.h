/* SPDX-License-Identifier: GPL-2.0 */
/* The layout of pagelab's own format, as Documentation/traces.rst specifies it. */
#ifndef TRACE_NATIVE_H
#define TRACE_NATIVE_H

#include <stdint.h>

#define NATIVE_MAGIC		"\x89PAGELAB"
#define NATIVE_VERSION		2
#define NATIVE_NUMBER_MAX	10	/* bytes in a 64-bit LEB128 number */

struct native_header {
	char magic[8];
	uint32_t version;	/* little-endian, as is the next */
	uint32_t page_size;
};

/* The first byte of a record; up to a discard, it is the enum trace_kind. */
enum native_tag {
	NATIVE_READ,
	NATIVE_WRITE,
	NATIVE_TICK,
	NATIVE_DISCARD,
	NATIVE_PROCESS,
	NATIVE_END,
	NATIVE_IP,		/* this and the next are from version 2 on */
	NATIVE_MAPPING,
};

/* Small differences of either sign become small numbers: 0, -1, 1, -2 ... */
static inline uint64_t zigzag(uint64_t difference)
{
	return difference << 1 ^ -(difference >> 63);
}

static inline uint64_t unzigzag(uint64_t number)
{
	return number >> 1 ^ -(number & 1);
}

#endif /* TRACE_NATIVE_H */
