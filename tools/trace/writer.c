// SPDX-License-Identifier: GPL-2.0
/* Writing pagelab's own format. */
#include <endian.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zstd.h>

#include "error.h"
#include "native.h"
#include "trace.h"

#define BUFFER_SIZE	(64 * 1024)
#define EVENT_MAX	(2 * (1 + NATIVE_NUMBER_MAX))	/* with a change of process */

struct trace_writer {
	ZSTD_CCtx *context;
	int fd;
	uint32_t pid;
	uint64_t page;
	uint64_t events;
	size_t used;
	uint8_t plain[BUFFER_SIZE];
	uint8_t packed[BUFFER_SIZE];
};

static int write_packed(struct trace_writer *writer, size_t size)
{
	for (size_t done = 0; done < size; ) {
		ssize_t n = write(writer->fd, writer->packed + done, size - done);

		if (n < 0 && errno != EINTR)
			return trace_fail("cannot write the trace: %s", strerror(errno));
		if (n > 0)
			done += n;
	}
	return 0;
}

static int flush(struct trace_writer *writer, ZSTD_EndDirective mode)
{
	ZSTD_inBuffer in = { writer->plain, writer->used, 0 };
	size_t left;

	writer->used = 0;
	do {
		ZSTD_outBuffer out = { writer->packed, sizeof(writer->packed), 0 };

		left = ZSTD_compressStream2(writer->context, &out, &in, mode);
		if (ZSTD_isError(left))
			return trace_fail("cannot compress the trace: %s", ZSTD_getErrorName(left));
		if (write_packed(writer, out.pos))
			return -1;
	} while (in.pos < in.size || (mode == ZSTD_e_end && left));
	return 0;
}

static void put_record(struct trace_writer *writer, enum native_tag tag, uint64_t number)
{
	writer->plain[writer->used++] = tag;
	for (; number >= 0x80; number >>= 7)
		writer->plain[writer->used++] = number | 0x80;
	writer->plain[writer->used++] = number;
}

struct trace_writer *trace_writer_open(int fd, uint32_t page_size)
{
	struct native_header header = {
		.version = htole32(NATIVE_VERSION),
		.page_size = htole32(page_size),
	};
	struct trace_writer *writer = calloc(1, sizeof(*writer));

	if (writer)
		writer->context = ZSTD_createCCtx();
	if (!writer || !writer->context) {
		free(writer);
		trace_fail("out of memory");
		return NULL;
	}
	ZSTD_CCtx_setParameter(writer->context, ZSTD_c_checksumFlag, 1);

	memcpy(header.magic, NATIVE_MAGIC, sizeof(header.magic));
	memcpy(writer->plain, &header, sizeof(header));
	writer->used = sizeof(header);
	writer->fd = fd;
	return writer;
}

int trace_write(struct trace_writer *writer, const struct trace_ref *refs, size_t count)
{
	for (const struct trace_ref *ref = refs; ref < refs + count; ref++) {
		if (ref->kind > TRACE_MAPPING)
			return trace_fail("cannot write an event of kind %u", ref->kind);

		if (ref->kind == TRACE_TICK) {
			writer->plain[writer->used++] = NATIVE_TICK;
		} else if (ref->kind >= TRACE_IP) {
			put_record(writer, NATIVE_IP + ref->kind - TRACE_IP, ref->page);
		} else {
			if (ref->pid != writer->pid)
				put_record(writer, NATIVE_PROCESS, ref->pid);
			put_record(writer, ref->kind, zigzag(ref->page - writer->page));
			writer->pid = ref->pid;
			writer->page = ref->page;
		}
		writer->events += ref->kind < TRACE_IP;

		if (writer->used > BUFFER_SIZE - EVENT_MAX && flush(writer, ZSTD_e_continue))
			return -1;
	}
	return 0;
}

int trace_writer_close(struct trace_writer *writer, bool complete)
{
	int err;

	if (complete)
		put_record(writer, NATIVE_END, writer->events);
	err = flush(writer, ZSTD_e_end);
	ZSTD_freeCCtx(writer->context);
	free(writer);
	return err;
}
