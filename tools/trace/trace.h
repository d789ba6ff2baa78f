/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reference traces: one streaming reader for every format, and a writer for
 * pagelab's own.  Documentation/traces.rst describes the formats.
 *
 *	trace = trace_open(source, &options);
 *	while ((n = trace_read(trace, refs, TRACE_BATCH)) > 0)
 *		...
 *	trace_close(trace);
 *
 * A call that fails returns NULL or -1, and trace_error() says why.
 */
#ifndef TRACE_TRACE_H
#define TRACE_TRACE_H

#include <getopt.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

#define TRACE_BATCH	4096	/* a good number of references to read at once */
#define TRACE_NAME_MAX	64	/* room for any trace_page_name() */

enum trace_kind {
	TRACE_READ,
	TRACE_WRITE,
	TRACE_TICK,	/* a clock tick; no page, no process */
	TRACE_DISCARD,	/* the page ceased to exist, and leaves its frame */
	/* Only with &trace_options.origins: "page" is this of the references that follow. */
	TRACE_IP,
	TRACE_MAPPING,
};

/**
 * struct trace_ref - an event in a trace
 * @page: the same number is the same page, whatever the process; never all ones
 * @pid: the process, or 0 if the trace names none
 * @kind: an enum trace_kind
 */
struct trace_ref {
	uint64_t page;
	uint32_t pid;
	uint32_t kind;
};

enum trace_unit { TRACE_UNIT_AUTO, TRACE_UNIT_PAGE, TRACE_UNIT_ADDRESS, TRACE_UNIT_KEY };

/**
 * struct trace_options - how to read; all zero detects everything
 * @format: name of the format
 * @column: name or number of the column that holds the page
 * @op_column: the same for the operation, or "none"
 * @size_column: the same for the size of a request
 * @process_column: the same for the process
 * @device_column: the same for the disk or file; there may be several, with commas
 * @writes: the operations that write, with commas; all others then read
 * @page_size: bytes by which addresses are divided; 0 is 4096.  1 asks whether
 *	the trace has addresses, and unlike other sizes does not imply that it has
 * @block_size: numbers count blocks of this many bytes
 * @size_unit: sizes count units of this many bytes
 * @radix: 2, 10 or 16, for numbers without 0x
 * @unit: whether words are pages, addresses or keys
 * @origins: give the TRACE_IP and TRACE_MAPPING events of a recording too
 * @quiet: do not say on standard error what was assumed
 */
struct trace_options {
	const char *format;
	const char *column;
	const char *op_column;
	const char *size_column;
	const char *process_column;
	const char *device_column;
	const char *writes;
	uint64_t page_size;
	uint64_t block_size;
	uint64_t size_unit;
	unsigned int radix;
	enum trace_unit unit;
	bool origins;
	bool quiet;
};

/* For getopt_long(): list TRACE_LONG_OPTIONS, and pass the unknown to trace_option(). */
enum {
	TRACE_OPT_FORMAT = 0x7400,
	TRACE_OPT_COLUMN,
	TRACE_OPT_OP_COLUMN,
	TRACE_OPT_SIZE_COLUMN,
	TRACE_OPT_PROCESS_COLUMN,
	TRACE_OPT_DEVICE_COLUMN,
	TRACE_OPT_WRITES,
	TRACE_OPT_PAGE_SIZE,
	TRACE_OPT_BLOCK_SIZE,
	TRACE_OPT_SIZE_UNIT,
	TRACE_OPT_RADIX,
	TRACE_OPT_UNIT,
};

#define TRACE_LONG_OPTIONS							\
	{ "format", required_argument, NULL, TRACE_OPT_FORMAT },		\
	{ "column", required_argument, NULL, TRACE_OPT_COLUMN },		\
	{ "op-column", required_argument, NULL, TRACE_OPT_OP_COLUMN },		\
	{ "size-column", required_argument, NULL, TRACE_OPT_SIZE_COLUMN },	\
	{ "process-column", required_argument, NULL, TRACE_OPT_PROCESS_COLUMN },	\
	{ "device-column", required_argument, NULL, TRACE_OPT_DEVICE_COLUMN },	\
	{ "writes", required_argument, NULL, TRACE_OPT_WRITES },		\
	{ "page-size", required_argument, NULL, TRACE_OPT_PAGE_SIZE },		\
	{ "block-size", required_argument, NULL, TRACE_OPT_BLOCK_SIZE },	\
	{ "size-unit", required_argument, NULL, TRACE_OPT_SIZE_UNIT },		\
	{ "radix", required_argument, NULL, TRACE_OPT_RADIX },			\
	{ "unit", required_argument, NULL, TRACE_OPT_UNIT }

#define TRACE_OPTIONS_HELP									\
	"TRACE is a file (plain, gzip, zstd, xz or bzip2), - for standard input, or a\n"	\
	"string such as \"7 0 1w 2\".  What is not given here is detected:\n"			\
	"  --format F         text, csv, rw, sized, ls, lackey, pin, dinero, dynamorio,\n"	\
	"                     drmemtrace, ramulator, champsim, perf, blkparse, fio, arc,\n"	\
	"                     msr, systor, spc, alibaba, tencent, fiu, twitter, vscsi,\n"	\
	"                     oracle, u64, u32 or pagelab\n"					\
	"  --radix 2|10|16    base of numbers written without 0x\n"				\
	"  --unit U           whether a word is a page, an address or a key\n"			\
	"  --page-size SIZE   by which addresses are divided (default 4K)\n"			\
	"  --block-size SIZE  numbers count blocks of this size, such as 512\n"			\
	"  --column C         name or number of a table's column with the page\n"		\
	"  --op-column C, --size-column C, --process-column C, --device-column C,...\n"		\
	"                     the same for its other columns, or none\n"			\
	"  --writes OP,...    the operations that write; all others read\n"			\
	"  --size-unit SIZE   what the size column counts (default: bytes)\n"

/* Returns 1 if @opt was taken, 0 if it is not a trace option, -1 if @arg is bad. */
int trace_option(struct trace_options *options, int opt, const char *arg);

/* Why this thread's last call failed, with file and line if any.  Readings take more lines. */
const char *trace_error(void);

struct trace;

/*
 * @source is a path, "-" for standard input or, if there is no such file and
 * it does not look like a path, a typed string.  @options may be NULL.
 */
struct trace *trace_open(const char *source, const struct trace_options *options);

/* The trace is the @size bytes at @data, which must outlast it. */
struct trace *trace_open_memory(const char *name, const void *data, size_t size,
				const struct trace_options *options);

/* Up to @max events; 0 at the end.  A trace without a reference is an error. */
ssize_t trace_read(struct trace *trace, struct trace_ref *refs, size_t max);

/* All the remaining events, in an array for the caller to free. */
struct trace_ref *trace_read_all(struct trace *trace, size_t *count);

void trace_close(struct trace *trace);

/* For messages: the path, "standard input" or "string". */
const char *trace_name(const struct trace *trace);
const char *trace_format(const struct trace *trace);

/*
 * Bytes that a unit of &trace_ref.page stands for: &trace_options.page_size if
 * the trace holds addresses, the arena's page size for a recording, else 0.
 */
uint64_t trace_page_size(const struct trace *trace);

/*
 * A page that has been read, as the user wrote it: "7", "A", "2:7".  Returns @buf.
 * Another thread may be reading the trace.
 */
const char *trace_page_name(const struct trace *trace, uint64_t page, char buf[TRACE_NAME_MAX]);

/* How the trace is being read: lines of "topic: text". */
void trace_explain(const struct trace *trace, FILE *out);

/* The line that the last event read came from; in a binary trace, the record or 0. */
uint64_t trace_line(const struct trace *trace);

/* A copy of that line, to be freed, if it is near the start of the trace; else NULL. */
char *trace_line_text(const struct trace *trace, uint64_t line);

struct trace_writer;

/* Start a trace in pagelab's format on @fd, which stays the caller's. */
struct trace_writer *trace_writer_open(int fd, uint32_t page_size);
int trace_write(struct trace_writer *writer, const struct trace_ref *refs, size_t count);

/* Frees @writer.  Unless @complete, readers will report the trace as cut short. */
int trace_writer_close(struct trace_writer *writer, bool complete);

#endif /* TRACE_TRACE_H */
