// SPDX-License-Identifier: GPL-2.0
#include "formats.h"
#include "trace/table/layouts.h"

/* The last takes whatever text is left. */
const struct trace_format *const trace_formats[] = {
	&trace_format_pagelab,
	&trace_format_vscsi,
	&trace_format_champsim,
	&trace_format_oracle,
	&trace_format_u64,
	&trace_format_u32,
	&trace_format_lackey,
	&trace_format_drmemtrace,
	&trace_format_blkparse,
	&trace_format_fio,
	&trace_format_perf,
	&trace_format_ramulator,
	&trace_format_table,
	&trace_format_text,
	NULL
};

const struct trace_format *trace_find_format(const char *name)
{
	char known[256] = "";

	if (!strcasecmp(name, "oracleGeneral"))
		return &trace_format_oracle;
	if (layout_find(name))
		return &trace_format_table;

	for (const struct trace_format *const *format = trace_formats; *format; format++) {
		if (!strcasecmp(name, (*format)->name))
			return *format;
		trace_append(known, sizeof(known), " %s", (*format)->name);
	}
	for (const struct layout *layout = layouts; layout->name; layout++)
		if (layout == layout_find(layout->name))
			trace_append(known, sizeof(known), " %s", layout->name);
	trace_fail("unknown trace format '%s'; the formats are:%s", name, known);
	return NULL;
}
