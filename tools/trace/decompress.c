// SPDX-License-Identifier: GPL-2.0
/* The gzip and zstd layers.  Both take several members in a row, as cat leaves them. */
#include <zlib.h>
#include <zstd.h>

#include "reader.h"

struct gzip {
	z_stream z;
	bool in_member;
};

struct zstd {
	ZSTD_DCtx *context;
	bool in_frame;
};

static ssize_t gzip_produce(struct stream *stream, char *buf, size_t size)
{
	struct stream *in = stream->below;
	struct gzip *gzip = stream->state;
	z_stream *z = &gzip->z;

	z->next_out = (Bytef *)buf;
	z->avail_out = size;
	while (z->avail_out == size) {
		int status;

		if (stream_fill(in, 1))
			return -1;
		if (!stream_available(in) && !gzip->in_member)
			break;

		z->next_in = (Bytef *)in->pos;
		z->avail_in = stream_available(in);
		status = inflate(z, Z_NO_FLUSH);
		in->pos = (char *)z->next_in;
		gzip->in_member = status != Z_STREAM_END;

		if (status == Z_STREAM_END)
			inflateReset(z);
		else if (status == Z_BUF_ERROR)
			return trace_fail("%s: the gzip data is truncated", stream->name);
		else if (status != Z_OK)
			return trace_fail("%s: the gzip data is corrupt: %s", stream->name,
					  z->msg ? z->msg : zError(status));
	}
	return size - z->avail_out;
}

static void gzip_release(struct stream *stream)
{
	struct gzip *gzip = stream->state;

	inflateEnd(&gzip->z);
}

static int gzip_push(struct stream **top)
{
	struct stream *stream = stream_push(top, sizeof(struct gzip));
	const int gzip_wrapper = 16;
	struct gzip *gzip;

	if (!stream)
		return -1;
	gzip = stream->state;
	if (inflateInit2(&gzip->z, MAX_WBITS + gzip_wrapper) != Z_OK)
		return trace_fail("out of memory");
	stream->produce = gzip_produce;
	stream->release = gzip_release;
	return 0;
}

static ssize_t zstd_produce(struct stream *stream, char *buf, size_t size)
{
	ZSTD_outBuffer out = { buf, size, 0 };
	struct stream *in = stream->below;
	struct zstd *zstd = stream->state;

	while (!out.pos) {
		ZSTD_inBuffer input;
		size_t status;

		if (stream_fill(in, 1))
			return -1;
		if (!stream_available(in) && !zstd->in_frame)
			break;

		input = (ZSTD_inBuffer){ in->pos, stream_available(in), 0 };
		status = ZSTD_decompressStream(zstd->context, &out, &input);
		if (ZSTD_isError(status))
			return trace_fail("%s: the zstd data is corrupt or unsupported: %s",
					  stream->name, ZSTD_getErrorName(status));
		in->pos += input.pos;
		zstd->in_frame = status;
		if (zstd->in_frame && !input.size && !out.pos)
			return trace_fail("%s: the zstd data is truncated", stream->name);
	}
	return out.pos;
}

static void zstd_release(struct stream *stream)
{
	struct zstd *zstd = stream->state;

	ZSTD_freeDCtx(zstd->context);
}

static int zstd_push(struct stream **top)
{
	struct stream *stream = stream_push(top, sizeof(struct zstd));
	struct zstd *zstd;

	if (!stream)
		return -1;
	zstd = stream->state;
	zstd->context = ZSTD_createDCtx();
	if (!zstd->context)
		return trace_fail("out of memory");
	stream->produce = zstd_produce;
	stream->release = zstd_release;
	return 0;
}

static const struct {
	const char *magic;
	int (*push)(struct stream **top);
	const char *unpacker;	/* to suggest, for those that we only recognise */
} containers[] = {
	{ "\x1f\x8b\x08", gzip_push },
	{ "\x28\xb5\x2f\xfd", zstd_push },
	{ "\x50\x2a\x4d\x18", zstd_push },	/* a skippable frame, as pzstd starts with */
	{ "\3757zXZ", NULL, "xz -dc" },
	{ "BZh91AY", NULL, "bzip2 -dc" },
	{ "PK\3\4", NULL, "unzip -p" },
};

int stream_decompress(struct stream **top)
{
	const char *name = (*top)->name;

	if (stream_fill(*top, 8))
		return -1;

	for (size_t i = 0; i < sizeof(containers) / sizeof(*containers); i++) {
		if (!stream_starts_with(*top, containers[i].magic, strlen(containers[i].magic)))
			continue;
		if (!containers[i].push)
			return trace_fail("%s: only gzip and zstd are unpacked; pipe it through %s",
					  name, containers[i].unpacker);
		return containers[i].push(top) ? -1 : 1;
	}
	return 0;
}
