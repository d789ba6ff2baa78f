/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded reference patterns.  They use no tables, which would be paged too. */
#ifndef WORKLOAD_PATTERN_H
#define WORKLOAD_PATTERN_H

#include <stdbool.h>
#include <stdint.h>

struct stream;

struct pattern {
	uint64_t (*next_page)(struct stream *stream);
	uint64_t pages;
	uint64_t refs;		/* of all threads together */
	uint64_t writes;	/* percent of the references */
	uint64_t hot;		/* percent of the pages */
	uint64_t phases;
	uint64_t threads;
	uint64_t seed;
	double skew;
};

/* One thread's share of a pattern. */
struct stream {
	const struct pattern *pattern;
	uint64_t random;
	uint64_t done;
	uint64_t length;
	uint64_t cursor;	/* of a sequential sweep */
	uint64_t stride;	/* coprime to the number of pages */
};

/* Returns false if there is no pattern called @name. */
bool pattern_select(struct pattern *pattern, const char *name);

void stream_init(struct stream *stream, const struct pattern *pattern, unsigned int thread);

/* Returns false at the end. */
bool stream_next(struct stream *stream, uint64_t *page, bool *write);

/* A bijection that spreads each bit over all: the finalizer of SplitMix64. */
static inline uint64_t scramble(uint64_t x)
{
	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

#endif /* WORKLOAD_PATTERN_H */
