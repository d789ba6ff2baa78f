// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <string.h>

#include "pattern.h"

static uint64_t random_bits(struct stream *stream)
{
	stream->random += 0x9e3779b97f4a7c15ULL;
	return scramble(stream->random);
}

static double random_fraction(struct stream *stream)
{
	return (random_bits(stream) >> 11) * 0x1p-53;
}

static uint64_t hot_pages(const struct pattern *pattern)
{
	return pattern->pages * pattern->hot / 100 ?: 1;
}

static uint64_t uniform(struct stream *stream)
{
	return random_bits(stream) % stream->pattern->pages;
}

/* The area under t^-skew from 1 to @x, and its inverse. */
static double area(double skew, double x)
{
	return skew == 1 ? log(x) : (pow(x, 1 - skew) - 1) / (1 - skew);
}

static double area_inverse(double skew, double y)
{
	return skew == 1 ? exp(y) : pow(y * (1 - skew) + 1, 1 / (1 - skew));
}

/*
 * Draw from the continuous power law and round down, then reject in proportion
 * to what the rounding gave a rank too much.  The stride scatters the ranks, so
 * that popular pages are not neighbours.
 */
static uint64_t zipf(struct stream *stream)
{
	uint64_t pages = stream->pattern->pages, rank;
	double skew = stream->pattern->skew, drawn;

	do {
		rank = area_inverse(skew, random_fraction(stream) * area(skew, pages + 1));
		drawn = area(skew, rank + 1) - area(skew, rank);
	} while (rank < 1 || rank > pages ||
		 random_fraction(stream) * drawn > pow(rank, -skew) * area(skew, 2));
	return (rank - 1) * stream->stride % pages;
}

static uint64_t loop(struct stream *stream)
{
	return stream->cursor++ % stream->pattern->pages;
}

static uint64_t hot_scan(struct stream *stream)
{
	uint64_t hot = hot_pages(stream->pattern), cold = stream->pattern->pages - hot;

	if (!cold || random_bits(stream) % 4)
		return random_bits(stream) % hot;
	return hot + stream->cursor++ % cold;
}

static uint64_t phases(struct stream *stream)
{
	const struct pattern *pattern = stream->pattern;
	uint64_t phase = stream->done * pattern->phases / stream->length;
	uint64_t hot = hot_pages(pattern);

	return (phase * hot / 2 + random_bits(stream) % hot) % pattern->pages;
}

bool pattern_select(struct pattern *pattern, const char *name)
{
	static const struct {
		const char *name;
		uint64_t (*next_page)(struct stream *stream);
	} known[] = {
		{ "uniform", uniform },
		{ "zipf", zipf },
		{ "loop", loop },
		{ "hot-scan", hot_scan },
		{ "phases", phases },
		{ }
	};

	for (size_t i = 0; known[i].name; i++) {
		if (!strcmp(name, known[i].name)) {
			pattern->next_page = known[i].next_page;
			return true;
		}
	}
	return false;
}

static uint64_t gcd(uint64_t a, uint64_t b)
{
	return b ? gcd(b, a % b) : a;
}

void stream_init(struct stream *stream, const struct pattern *pattern, unsigned int thread)
{
	*stream = (struct stream) {
		.pattern = pattern,
		.random = scramble(scramble(pattern->seed) + thread),
		.length = (pattern->refs + pattern->threads - 1 - thread) / pattern->threads,
		.cursor = pattern->pages * thread / pattern->threads,
		.stride = pattern->pages * 618 / 1000,
	};
	while (gcd(stream->stride, pattern->pages) != 1)
		stream->stride++;
}

bool stream_next(struct stream *stream, uint64_t *page, bool *write)
{
	if (stream->done == stream->length)
		return false;
	*page = stream->pattern->next_page(stream);
	*write = random_bits(stream) % 100 < stream->pattern->writes;
	stream->done++;
	return true;
}
