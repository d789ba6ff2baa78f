// SPDX-License-Identifier: GPL-2.0
/* Reading pagelab's own format. */
#include <endian.h>
#include <inttypes.h>

#include "trace/native.h"
#include "trace/reader.h"

struct native_reader {
	uint64_t page;
	uint64_t events;
	uint32_t pid;
	uint8_t last_tag;	/* that this version has */
	bool ended;
};

static bool native_detect(const struct trace *trace, struct span sample)
{
	return stream_starts_with(trace->in, NATIVE_MAGIC, strlen(NATIVE_MAGIC));
}

static int native_start(struct trace *trace)
{
	struct native_reader *reader = trace->state;
	uint64_t wanted = trace->options.page_size;
	struct native_header header;
	uint32_t size, version;

	if (!native_detect(trace, trace_sample(trace)))
		return trace_fail("%s: not a trace in pagelab's format", trace->name);
	if (stream_available(trace->in) < sizeof(header))
		return trace_fail("%s: truncated in its header", trace->name);
	memcpy(&header, trace->in->pos, sizeof(header));
	trace->in->pos += sizeof(header);

	version = le32toh(header.version);
	if (!version || version > NATIVE_VERSION)
		return trace_fail("%s: version %u of the format; this pagelab reads up to version %d",
				  trace->name, version, NATIVE_VERSION);
	reader->last_tag = version == 1 ? NATIVE_END : NATIVE_MAPPING;
	size = le32toh(header.page_size);
	if (!size || (size & (size - 1)))
		return trace_fail("%s: corrupt: a page size of %u", trace->name, size);
	if (wanted > 1 && wanted < size)
		return trace_fail("%s: recorded in pages of %u bytes, which cannot be divided",
				  trace->name, size);
	if (wanted & (wanted - 1))
		return trace_fail("%s: for a recording, --page-size must be a power of two",
				  trace->name);

	trace->page_size = wanted > size ? wanted : size;
	trace->shift = __builtin_ctzll(trace->page_size / size);
	return 0;
}

static int damaged(const struct trace *trace, const char *how)
{
	const struct native_reader *reader = trace->state;

	return trace_fail("%s: %s after %" PRIu64 " events", trace->name, how, reader->events);
}

static int take_number(struct trace *trace, uint64_t *number)
{
	struct stream *in = trace->in;

	*number = 0;
	for (unsigned int shift = 0; in->pos < in->end; shift += 7) {
		uint8_t byte = *in->pos++;

		if (shift == 63 && byte > 1)
			return damaged(trace, "corrupt: an overlong number");
		*number |= (uint64_t)(byte & 0x7f) << shift;
		if (!(byte & 0x80))
			return 0;
	}
	return damaged(trace, "truncated");
}

/* Reading on to the end is also what verifies the checksum. */
static int finish(struct trace *trace, uint64_t events)
{
	struct native_reader *reader = trace->state;

	if (stream_fill(trace->in, 1))
		return -1;
	if (events != reader->events)
		return damaged(trace, "corrupt: the wrong total");
	if (stream_available(trace->in))
		return damaged(trace, "more data follows the end");
	reader->ended = true;
	return 0;
}

/* Returns the number of events in the next record, 0 or 1, or -1. */
static int take_record(struct trace *trace, struct trace_ref *ref)
{
	struct native_reader *reader = trace->state;
	struct stream *in = trace->in;
	uint64_t number;
	uint8_t tag;

	if (stream_available(in) <= NATIVE_NUMBER_MAX && stream_fill(in, 1 + NATIVE_NUMBER_MAX))
		return -1;
	if (!stream_available(in))
		return damaged(trace, "truncated: the recording breaks off");

	tag = *in->pos++;
	if (tag == NATIVE_TICK) {
		*ref = (struct trace_ref){ .kind = TRACE_TICK };
		return 1;
	}
	if (tag > reader->last_tag)
		return damaged(trace, "corrupt: an unknown record");
	if (take_number(trace, &number))
		return -1;
	if (tag == NATIVE_END)
		return finish(trace, number);
	if (tag >= NATIVE_IP) {
		*ref = (struct trace_ref){ .page = number, .kind = TRACE_IP + tag - NATIVE_IP };
		return trace->options.origins;
	}
	if (tag == NATIVE_PROCESS) {
		reader->pid = number;
		return number > UINT32_MAX ? damaged(trace, "corrupt: a bad process") : 0;
	}

	reader->page += unzigzag(number);
	if (reader->page == UINT64_MAX)
		return damaged(trace, "corrupt: a bad page");
	*ref = (struct trace_ref){ reader->page >> trace->shift, reader->pid, tag };
	/* A part of a larger page does not take the rest with it. */
	if (tag == NATIVE_DISCARD && trace->shift) {
		reader->events++;
		return 0;
	}
	return 1;
}

static ssize_t native_read(struct trace *trace, struct trace_ref *refs, size_t max)
{
	struct native_reader *reader = trace->state;
	size_t count = 0;

	while (count < max && !reader->ended) {
		int got = take_record(trace, refs + count);

		if (got < 0)
			return -1;
		reader->events += got && refs[count].kind < TRACE_IP;
		count += got;
	}
	return count;
}

const struct trace_format trace_format_pagelab = {
	.name = "pagelab",
	.binary = true,
	.state_size = sizeof(struct native_reader),
	.detect = native_detect,
	.start = native_start,
	.read = native_read,
};
