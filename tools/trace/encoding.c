// SPDX-License-Identifier: GPL-2.0
/* Text in UTF-16 or UTF-32 becomes UTF-8, and loses its byte order mark. */
#include <errno.h>
#include <iconv.h>

#include "reader.h"

#define UNIT_MAX	4	/* bytes in a character, in any of these encodings */
#define PROBE_SIZE	64

struct decoder {
	iconv_t converter;
	const char *encoding;
};

static ssize_t decoder_produce(struct stream *stream, char *buf, size_t size)
{
	struct decoder *decoder = stream->state;
	struct stream *in = stream->below;
	size_t left, room = size;

	if (stream_fill(in, UNIT_MAX))
		return -1;
	left = stream_available(in);
	if (!left)
		return 0;

	/* Whatever stopped the conversion is met again, first, by the next call. */
	iconv(decoder->converter, &in->pos, &left, &buf, &room);
	if (room == size)
		return trace_fail("%s: the %s text is %s", stream->name, decoder->encoding,
				  errno == EINVAL ? "truncated" : "not valid");
	return size - room;
}

static void decoder_release(struct stream *stream)
{
	struct decoder *decoder = stream->state;

	iconv_close(decoder->converter);
}

/* ASCII in UTF-16 has a zero in every other byte, starting from @first. */
static bool alternate_zeroes(const struct stream *stream, size_t first)
{
	size_t size = stream_available(stream);

	for (size_t i = 0; i < size && i < PROBE_SIZE; i++)
		if (!stream->pos[i] != (i % 2 == first))
			return false;
	return size >= 2;
}

static const char *wide_encoding(const struct stream *stream)
{
	if (stream_starts_with(stream, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (stream_starts_with(stream, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (stream_starts_with(stream, "\xff\xfe", 2) || alternate_zeroes(stream, 1))
		return "UTF-16LE";
	if (stream_starts_with(stream, "\xfe\xff", 2) || alternate_zeroes(stream, 0))
		return "UTF-16BE";
	return NULL;
}

static int decoder_push(struct stream **top, const char *encoding)
{
	struct stream *stream = stream_push(top, sizeof(struct decoder));
	struct decoder *decoder;

	if (!stream)
		return -1;
	decoder = stream->state;
	decoder->encoding = encoding;
	decoder->converter = iconv_open("UTF-8", encoding);
	if (decoder->converter == (iconv_t)-1)
		return trace_fail("%s: cannot convert from %s: %s", stream->name, encoding,
				  strerror(errno));
	stream->produce = decoder_produce;
	stream->release = decoder_release;
	return stream_fill(stream, UNIT_MAX);
}

int stream_decode_text(struct stream **top)
{
	const char *encoding;

	if (stream_fill(*top, PROBE_SIZE))
		return -1;
	encoding = wide_encoding(*top);
	if (encoding && decoder_push(top, encoding))
		return -1;
	if (stream_starts_with(*top, "\xef\xbb\xbf", 3))
		(*top)->pos += 3;
	return !!encoding;
}
