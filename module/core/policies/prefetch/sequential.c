// SPDX-License-Identifier: GPL-2.0
/*
 * Sequential: a page-in that continues an earlier one makes a stream.  The first use
 * of a page from one readahead starts the next, twice as large, while the reader is
 * still working through this one.
 */
#include "../lib/depth.h"

#define FIRST_SIZE	2U

/**
 * struct stream - a sequential reader
 * @next: the first page that has not been read for it
 * @size: of its last readahead
 */
struct stream {
	u64 next;
	u32 size;
};

struct sequential {
	struct pl_depth depth;
	struct stream streams[16];
	unsigned int oldest;
};

#define for_each_stream(stream, seq) \
	for (stream = (seq)->streams; stream < (seq)->streams + ARRAY_SIZE((seq)->streams); stream++)

static void read_on(struct pl_policy *pol, struct stream *stream, u64 page)
{
	u64 first = max(stream->next, page + 1);
	u32 size = min(2 * stream->size ?: FIRST_SIZE, pl_depth(pol));

	if (pol->sequential)
		size = pol->readahead;
	*stream = (struct stream){ .next = first + size, .size = size };
	pl_prefetch(pol, first, size);
}

static void sequential_miss(struct pl_policy *pol, u64 page)
{
	struct sequential *seq = pol->data;
	struct stream *stream;

	/* It may be a little way past the last readahead, if the pages between are resident. */
	for_each_stream(stream, seq) {
		if (page - stream->next <= stream->size) {
			read_on(pol, stream, page);
			return;
		}
	}
	stream = &seq->streams[seq->oldest++ % ARRAY_SIZE(seq->streams)];
	*stream = (struct stream){ .next = page + 1 };
	if (pol->sequential)
		read_on(pol, stream, page);
}

static void sequential_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	struct sequential *seq = pol->data;
	struct stream *stream;

	pl_depth_used(pol);
	for_each_stream(stream, seq) {
		if (stream->next - frame->page - 1 < stream->size) {
			read_on(pol, stream, frame->page);
			return;
		}
	}
}

PAGELAB_POLICY(sequential) = {
	.name = "sequential",
	.summary = "reads ahead of pages that are read in order, further each time",
	.flags = PL_POLICY_PREFETCH,
	.data_size = sizeof(struct sequential),
	.start = pl_depth_start,
	.miss = sequential_miss,
	.hit = sequential_hit,
	.remove = pl_depth_wasted,
	.show = pl_depth_show,
};
