// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/stat.h>

#include "base/util.h"
#include "source.h"

/* 16K of references, which stay in the first cache */
#define READ_BATCH	1024
#define PREFETCH_AHEAD	32	/* references, to hide a cache miss in the map of pages */

static size_t read_refs(struct source *source, struct trace_ref *buffer, size_t most,
			const struct trace_ref **refs)
{
	ssize_t count;

	if (source->refs) {
		count = min(most, source->nr_refs - source->position);
		*refs = source->refs + source->position;
		source->position += count;
		return count;
	}
	count = trace_read(source->trace, buffer, most);
	if (count < 0)
		die("%s", trace_error());
	*refs = buffer;
	return count;
}

static u16 process_number(struct source *source, u32 pid)
{
	u32 known = source->processes.count, number = pagemap_id(&source->processes, pid);

	if (number == SOURCE_MAX_PROCESSES)
		die("the trace has more than %u processes", SOURCE_MAX_PROCESSES);
	if (number == known)
		source->pids[number] = pid;
	return number;
}

/* Into the current buffer, from its event @at on.  Returns how many events they make. */
static size_t convert(struct source *source, const struct trace_ref *refs, size_t count, size_t at)
{
	struct event *events = source->buffers[source->turn], *event = events + at;
	struct pl_origin *origins = source->origins[source->turn];
	unsigned int shift = source->shift;
	u64 pid = U64_MAX;
	u16 process = 0;
	size_t i;

	for (i = 0; i < count; i++) {
		u64 page = refs[i].page >> shift;

		if (i + PREFETCH_AHEAD < count && source->pages.slots)
			__builtin_prefetch(pagemap_home(&source->pages,
							refs[i + PREFETCH_AHEAD].page >> shift));
		if (unlikely(refs[i].kind >= TRACE_TICK)) {
			if (refs[i].kind == TRACE_TICK)
				*event++ = (struct event){ .kind = TRACE_TICK };
			else if (refs[i].kind == TRACE_IP)
				source->origin.ip = refs[i].page;
			else if (refs[i].kind == TRACE_MAPPING)
				source->origin.mapping = refs[i].page;
			/* The rest of a larger page lives on. */
			if (refs[i].kind != TRACE_DISCARD || shift)
				continue;
		}
		if (origins)
			origins[event - events] = source->origin;
		if (refs[i].pid != pid) {
			pid = refs[i].pid;
			process = process_number(source, pid);
		}
		*event++ = (struct event){
			page, pagemap_id(&source->pages, page), process, refs[i].kind
		};
	}
	return event - events - at;
}

/* Fewer than SOURCE_CHUNK events mean the end. */
static size_t fill(struct source *source, size_t at)
{
	struct trace_ref buffer[READ_BATCH];
	const struct trace_ref *refs;
	size_t count = 0, got;

	do {
		got = read_refs(source, buffer, min_t(size_t, READ_BATCH, SOURCE_CHUNK - count),
				&refs);
		count += convert(source, refs, got, at + count);
	} while (got && count < SOURCE_CHUNK);
	return count;
}

static void forget(struct source *source)
{
	pagemap_free(&source->pages);
	pagemap_free(&source->processes);
	for (size_t i = 0; i < ARRAY_SIZE(source->buffers); i++) {
		free(source->buffers[i]);
		free(source->origins[i]);
	}
	free(source->next_use);
	source->next_use = NULL;
}

static struct source *begin(struct source *source)
{
	bool recorded = source->trace && !strcmp(trace_format(source->trace), "pagelab");
	size_t i;

	source->pids = source->pids ?: xcalloc(SOURCE_MAX_PROCESSES, sizeof(*source->pids));
	for (i = 0; i < ARRAY_SIZE(source->buffers); i++) {
		source->buffers[i] = xcalloc(SOURCE_CHUNK, sizeof(struct event));
		source->origins[i] = recorded ? xcalloc(SOURCE_CHUNK, sizeof(struct pl_origin)) : NULL;
	}
	source->origin = (struct pl_origin){};
	source->turn = 0;
	source->position = 0;
	source->unread = fill(source, 0);
	source->whole = source->unread < SOURCE_CHUNK;
	for (i = 0; i < source->unread && !source->has_ticks; i++)
		source->has_ticks = source->buffers[0][i].kind == TRACE_TICK;
	return source;
}

/* Keep all that a pipe has, so that it can be read again. */
static void hold_bytes(struct source *source)
{
	FILE *in = strcmp(source->path, "-") ? fopen(source->path, "re") : stdin;
	size_t room = 0;

	while (in && source->nr_bytes == room) {
		room += room / 2 + BUFSIZ;
		if (room > memory_limit())
			die("%s: too long to hold in memory; save it in a file", source->path);
		source->bytes = xreallocarray(source->bytes, room, 1);
		source->nr_bytes += fread(source->bytes + source->nr_bytes, 1,
					  room - source->nr_bytes, in);
	}
	if (!in || ferror(in))
		die_errno("%s", source->path);
	if (in != stdin)
		fclose(in);
}

static void open_trace(struct source *source)
{
	const char *name = strcmp(source->path, "-") ? source->path : "standard input";

	trace_close(source->trace);
	if (source->bytes)
		source->trace = trace_open_memory(name, source->bytes, source->nr_bytes,
						  &source->options);
	else
		source->trace = trace_open(source->path, &source->options);
	if (!source->trace)
		die("%s", trace_error());
	source->options.quiet = true;
}

struct source *source_open(const char *path, const struct trace_options *options, bool rewinds)
{
	struct source *source = xcalloc(1, sizeof(*source));
	struct stat st;

	source->path = path;
	source->options = *options;
	source->options.origins = true;
	if (rewinds && (!strcmp(path, "-") || (!stat(path, &st) && !S_ISREG(st.st_mode))))
		hold_bytes(source);
	open_trace(source);
	source->unit = trace_page_size(source->trace);
	return begin(source);
}

struct source *source_from_refs(const struct trace_ref *refs, size_t count)
{
	static const struct trace_ref none;
	struct source *source = xcalloc(1, sizeof(*source));

	source->refs = count ? refs : &none;
	source->nr_refs = count;
	return begin(source);
}

void source_rewind(struct source *source, unsigned int shift)
{
	forget(source);
	source->shift = shift;

	/* Only the reader knows how many pages of the new size a request covers. */
	if (source->unit) {
		source->options.page_size = source->unit << shift;
		source->shift = 0;
	}
	if (!source->refs)
		open_trace(source);
	begin(source);
}

/* Walks backwards, with the next reference to each page in hand. */
static u64 *events_next_uses(const struct event *events, size_t count, u32 nr_pages)
{
	u64 *next = xcalloc(count, sizeof(*next)), *coming = xcalloc(nr_pages, sizeof(*coming));
	u64 number = 0;
	size_t i;

	for (i = 0; i < count; i++)
		number += is_reference(&events[i]);
	while (i--) {
		const struct event *event = &events[i];

		next[i] = PL_NEVER;
		if (event->kind == TRACE_DISCARD)
			coming[event->id] = 0;
		if (!is_reference(event))
			continue;
		next[i] = coming[event->id] ?: PL_NEVER;
		coming[event->id] = number--;
	}
	free(coming);
	return next;
}

void source_load(struct source *source)
{
	size_t limit = memory_limit() / (sizeof(struct event) + sizeof(*source->next_use) +
					 (source->origins[0] ? sizeof(struct pl_origin) : 0));
	size_t room = SOURCE_CHUNK, got;

	while (!source->whole) {
		if (source->unread > limit)
			die("opt needs the whole trace in memory, and only %zu references fit; leave it out of --policy",
			    limit);
		if (source->unread == room) {
			room *= 2;
			source->buffers[0] = xreallocarray(source->buffers[0], room,
							   sizeof(struct event));
			if (source->origins[0])
				source->origins[0] = xreallocarray(source->origins[0], room,
								   sizeof(struct pl_origin));
		}
		got = fill(source, source->unread);
		source->unread += got;
		source->whole = got < SOURCE_CHUNK;
	}
	if (!source->next_use)
		source->next_use = events_next_uses(source->buffers[0], source->unread,
						    source->pages.count);
}

bool source_next(struct source *source, struct chunk *chunk)
{
	if (!source->unread && !source->whole) {
		source->turn ^= 1;
		source->unread = fill(source, 0);
	}
	*chunk = (struct chunk){
		.events = source->buffers[source->turn],
		.next_use = source->next_use,
		.origins = source->origins[source->turn],
		.count = source->unread,
		.nr_pages = source->pages.count,
		.nr_processes = source->processes.count,
		.pids = source->pids,
	};
	source->unread = 0;
	return chunk->count;
}

u64 source_page_size(const struct source *source)
{
	return trace_page_size(source->trace) ?: source->options.page_size ?: 4096;
}

void source_close(struct source *source)
{
	forget(source);
	trace_close(source->trace);
	free(source->bytes);
	free(source->pids);
	free(source);
}
