// SPDX-License-Identifier: GPL-2.0
/* Buffered streams, and the two that can be at the bottom of a stack. */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "reader.h"

struct stream *stream_push(struct stream **top, size_t state_size)
{
	struct stream *stream = malloc(sizeof(*stream) + STREAM_SIZE);
	void *state = calloc(1, state_size);

	if (!stream || !state) {
		free(stream);
		free(state);
		trace_fail("out of memory");
		return NULL;
	}
	*stream = (struct stream){
		.below = *top,
		.state = state,
		.name = *top ? (*top)->name : NULL,
		.pos = stream->buf,
		.end = stream->buf,
	};
	*top = stream;
	return stream;
}

int stream_fill(struct stream *stream, size_t want)
{
	size_t have = stream_available(stream);

	if (have >= want || stream->ended)
		return 0;

	memmove(stream->buf, stream->pos, have);
	stream->pos = stream->buf;
	stream->end = stream->buf + have;
	while (have < want && !stream->ended) {
		ssize_t got = stream->produce(stream, stream->end, STREAM_SIZE - have);

		if (got < 0)
			return -1;
		stream->ended = !got;
		stream->end += got;
		have += got;
	}
	return 0;
}

bool stream_starts_with(const struct stream *stream, const char *magic, size_t size)
{
	return stream_available(stream) >= size && !memcmp(stream->pos, magic, size);
}

void stream_close(struct stream *top)
{
	while (top) {
		struct stream *below = top->below;

		if (top->release)
			top->release(top);
		free(top->state);
		free(top);
		top = below;
	}
}

static ssize_t file_produce(struct stream *stream, char *buf, size_t size)
{
	int *fd = stream->state;
	ssize_t got = TEMP_FAILURE_RETRY(read(*fd, buf, size));

	if (got < 0)
		return trace_fail("%s: %s", stream->name, strerror(errno));
	return got;
}

struct stream *stream_from_file(const char *name, int fd)
{
	struct stream *stream = NULL;

	if (!stream_push(&stream, sizeof(fd)))
		return NULL;
	stream->name = name;
	stream->produce = file_produce;
	*(int *)stream->state = fd;
	return stream;
}

static ssize_t memory_produce(struct stream *stream, char *buf, size_t size)
{
	struct span *rest = stream->state;

	if (size > span_length(*rest))
		size = span_length(*rest);
	memcpy(buf, rest->pos, size);
	rest->pos += size;
	return size;
}

struct stream *stream_from_memory(const char *name, const void *data, size_t size)
{
	struct stream *stream = NULL;

	if (!stream_push(&stream, sizeof(struct span)))
		return NULL;
	stream->name = name;
	stream->produce = memory_produce;
	*(struct span *)stream->state = (struct span){ data, (const char *)data + size };
	return stream;
}
