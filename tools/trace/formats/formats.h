/* SPDX-License-Identifier: GPL-2.0 */
/* The list of the formats. */
#ifndef TRACE_FORMATS_H
#define TRACE_FORMATS_H

#include "trace/reader.h"

extern const struct trace_format trace_format_pagelab, trace_format_oracle, trace_format_u64,
	trace_format_u32, trace_format_lackey, trace_format_drmemtrace, trace_format_perf,
	trace_format_blkparse, trace_format_fio, trace_format_ramulator, trace_format_champsim,
	trace_format_vscsi, trace_format_table, trace_format_text;

/* In the order of detection, and then NULL. */
extern const struct trace_format *const trace_formats[];

/* The reader for --format @name, or NULL after trace_fail(). */
const struct trace_format *trace_find_format(const char *name);

#endif /* TRACE_FORMATS_H */
