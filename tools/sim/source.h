/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trace as the simulator reads it: in chunks, with pages and processes
 * numbered from 0.  A trace that cannot be read ends the program.
 */
#ifndef PAGELAB_SIM_SOURCE_H
#define PAGELAB_SIM_SOURCE_H

#include <pagelab/policy.h>

#include "arrays.h"
#include "pagemap.h"
#include "trace/trace.h"

/* Events.  They take 2M, and are enough work to be worth starting threads for. */
#define SOURCE_CHUNK		(1 << 17)
#define SOURCE_MAX_PROCESSES	U16_MAX

struct event {
	u64 page;
	u32 id;		/* the page's number */
	u16 process;	/* the process's number */
	u16 kind;	/* enum trace_kind */
};

static inline bool is_reference(const struct event *event)
{
	return event->kind == TRACE_READ || event->kind == TRACE_WRITE;
}

/**
 * struct chunk - consecutive events
 * @events: the events
 * @next_use: of each, or NULL if the future is not known
 * @origins: of each, or NULL if the trace is not a recording
 * @count: how many
 * @nr_pages: every event's id is below this
 * @nr_processes: and its process below this
 * @pids: of those processes
 */
struct chunk {
	const struct event *events;
	const u64 *next_use;
	const struct pl_origin *origins;
	size_t count;
	u32 nr_pages;
	u32 nr_processes;
	const u32 *pids;
};

/**
 * struct source - an open trace
 * @trace: for its name and its pages' names; NULL after source_from_refs()
 * @pages: those seen so far
 * @processes: the same of process IDs
 * @has_ticks: there is a tick in the first chunk
 * @whole: every event is in memory, and the next chunk has them all
 * @path: private from here on
 * @options: for opening it again
 * @refs: the trace, after source_from_refs()
 * @nr_refs: its length
 * @position: in @refs
 * @bytes: the file, if it cannot be opened twice
 * @nr_bytes: its length
 * @unit: trace_page_size() as the trace was first opened
 * @shift: pages are divided by two to this power
 * @pids: the way back from @processes
 * @buffers: a chunk stays valid while the next is read
 * @origins: beside each buffer, for a recording
 * @origin: of the events to come
 * @turn: the buffer last filled
 * @unread: events in it that source_next() has not given out
 * @next_use: see source_load()
 */
struct source {
	struct trace *trace;
	struct pagemap pages;
	struct pagemap processes;
	bool has_ticks;
	bool whole;

	const char *path;
	struct trace_options options;
	const struct trace_ref *refs;
	size_t nr_refs;
	size_t position;
	char *bytes;
	size_t nr_bytes;
	u64 unit;
	unsigned int shift;
	u32 *pids;
	struct event *buffers[2];
	struct pl_origin *origins[2];
	struct pl_origin origin;
	unsigned int turn;
	size_t unread;
	u64 *next_use;
};

/* With @rewinds, a trace that cannot be opened twice, such as a pipe, is held in memory. */
struct source *source_open(const char *path, const struct trace_options *options, bool rewinds);
struct source *source_from_refs(const struct trace_ref *refs, size_t count);
void source_close(struct source *source);

/* Start again, with 2 ** @shift of the trace's pages to a page. */
void source_rewind(struct source *source, unsigned int shift);

/* Before source_next(): make the trace one chunk that knows its future. */
void source_load(struct source *source);

/* False at the end. */
bool source_next(struct source *source, struct chunk *chunk);

/* Bytes in a page of the trace: as recorded, or as the user said, or 4096. */
u64 source_page_size(const struct source *source);

#endif /* PAGELAB_SIM_SOURCE_H */
