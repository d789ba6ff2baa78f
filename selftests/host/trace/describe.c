// SPDX-License-Identifier: GPL-2.0
/* Traces as text that a test can compare. */
#include <stdio.h>
#include <stdlib.h>

#include "describe.h"

const char *describe(struct trace *trace)
{
	static const char *const marks[] = { "", "w", "", "!" };
	char name[TRACE_NAME_MAX];
	struct trace_ref refs[3];
	static char *text;
	ssize_t count;
	size_t size;
	FILE *out;

	if (!trace)
		return trace_error();
	free(text);
	out = open_memstream(&text, &size);
	fprintf(out, "%s:", trace_format(trace));

	while ((count = trace_read(trace, refs, 3)) > 0) {
		for (const struct trace_ref *ref = refs; ref < refs + count; ref++) {
			fprintf(out, " %s%s", ref->kind == TRACE_TICK ? "|" :
				trace_page_name(trace, ref->page, name), marks[ref->kind]);
			if (ref->pid)
				fprintf(out, "@%u", ref->pid);
		}
	}
	fclose(out);
	trace_close(trace);
	return count ? trace_error() : text;
}

const char *describe_bytes(const void *data, size_t size, const struct trace_options *options)
{
	return describe(trace_open_memory("t", data, size, options));
}
