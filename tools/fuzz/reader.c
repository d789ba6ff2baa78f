// SPDX-License-Identifier: GPL-2.0
/*
 * A libFuzzer target for the reader of FORMAT, or with "detect" for all of them.
 * Besides not crashing, a reader must give the same events in any size of batch.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "trace/trace.h"

#define MAX_EVENTS	(7 * 64)	/* a few bytes can stand for millions */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The input's size chooses the options, so that a find needs nothing but its file. */
static struct trace_options options_for(size_t size)
{
	static const char *const layouts[] = { "csv", "csv", "csv", "csv", "rw", "ls", "pin",
					       "dinero", "dynamorio", "arc", "msr", "fiu", "twitter",
					       "sized", "tencent", "systor", "spc", "alibaba" };
	struct trace_options options = {
		.format = strcmp(FORMAT, "detect") ? FORMAT : NULL,
		.page_size = size % 3 ? 0 : size % 2 ? size : 1ULL << size % 31,
		.block_size = size % 17 ? 0 : 512,
		.unit = size % 19 <= TRACE_UNIT_KEY ? size % 19 : TRACE_UNIT_AUTO,
		.radix = size % 13 ? 0 : 2,
		.quiet = true,
	};

	if (!strcmp(FORMAT, "csv")) {
		options.format = layouts[size % (sizeof(layouts) / sizeof(*layouts))];
		options.column = size % 5 ? NULL : "2";
		options.size_column = size % 7 ? NULL : "3";
		options.op_column = size % 11 ? NULL : "none";
		options.process_column = size % 23 ? NULL : "1";
		options.device_column = size % 29 ? NULL : "1,4";
	}
	return options;
}

/* A hash of the first events, or 0 for an error. */
static uint64_t digest(const uint8_t *data, size_t size, size_t batch)
{
	struct trace_options options = options_for(size);
	struct trace *trace = trace_open_memory("input", data, size, &options);
	static struct trace_ref refs[MAX_EVENTS];
	char name[TRACE_NAME_MAX];
	ssize_t count = trace ? 1 : -1;
	uint64_t hash = 1;
	size_t total = 0;

	for (; count > 0 && total < MAX_EVENTS; total += count) {
		count = trace_read(trace, refs, batch < MAX_EVENTS - total ? batch :
						MAX_EVENTS - total);
		for (ssize_t i = 0; i < count; i++) {
			assert(refs[i].kind <= TRACE_DISCARD && refs[i].page != UINT64_MAX);
			hash = hash * 31 + refs[i].page + refs[i].pid + refs[i].kind;
		}
		if (count > 0)
			assert(*trace_page_name(trace, refs[0].page, name));
	}
	if (trace)
		free(trace_line_text(trace, trace_line(trace)));
	trace_close(trace);
	assert(count >= 0 || !strncmp(trace_error(), "input:", 6));
	return count < 0 ? 0 : hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	assert(digest(data, size, 7) == digest(data, size, MAX_EVENTS));
	return 0;
}
