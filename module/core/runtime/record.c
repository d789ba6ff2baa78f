// SPDX-License-Identifier: GPL-2.0
/*
 * The queue of references behind the "record" file.
 *
 * Adding one never fails.  Instead faults wait while the queue is long, which
 * bounds it; only discards, one at most for each page that exists, go beyond.
 * The reader's own memory may be in the arena, so its bound is much higher.
 */
#include <linux/uaccess.h>

#include "core/runtime/record.h"

#define CHUNK_REFS	250
#define QUEUE_CHUNKS	256
#define READER_CHUNKS	(16 * QUEUE_CHUNKS)

struct chunk {
	struct list_head link;
	unsigned int head, tail;
	struct pagelab_ref refs[CHUNK_REFS];
};

struct recorder *recorder_alloc(struct arena *arena)
{
	struct recorder *rec = kzalloc(sizeof(*rec), GFP_KERNEL);

	if (!rec)
		return NULL;
	rec->arena = arena;
	rec->reader = current;
	mutex_init(&rec->read_lock);
	INIT_LIST_HEAD(&rec->chunks);
	init_waitqueue_head(&rec->wait);
	return rec;
}

/* Start recording to @rec, or stop if it is NULL. */
void record_to(struct arena *arena, struct recorder *rec)
{
	mutex_lock(&arena->lock);
	arena->recorder = rec;
	arena_wake(arena);
	mutex_unlock(&arena->lock);
}

bool record_is_reader(struct arena *arena)
{
	lockdep_assert_held(&arena->lock);
	return arena->recorder && arena->recorder->reader == current;
}

/* Does a reference by the current thread have to wait? */
bool record_full(struct arena *arena)
{
	struct recorder *rec = arena->recorder;

	lockdep_assert_held(&arena->lock);
	return rec && rec->nr_chunks > (record_is_reader(arena) ? READER_CHUNKS : QUEUE_CHUNKS);
}

void record(struct arena *arena, u64 page, pid_t pid, u32 kind)
{
	struct recorder *rec = arena->recorder;
	struct chunk *chunk;

	lockdep_assert_held(&arena->lock);
	if (!rec)
		return;
	chunk = list_last_entry(&rec->chunks, struct chunk, link);
	if (!rec->nr_chunks || chunk->tail == CHUNK_REFS) {
		chunk = kzalloc(sizeof(*chunk), GFP_NOIO | __GFP_NOFAIL);
		list_add_tail(&chunk->link, &rec->chunks);
		if (rec->nr_chunks++ == READER_CHUNKS && rec->reader == current)
			pr_warn_ratelimited("pagelab: %s: the reader of 'record' waits for itself: it makes more references than it reads\n",
					    arena->name);
		wake_up_interruptible(&rec->wait);
	}
	chunk->refs[chunk->tail++] = (struct pagelab_ref){ .page = page, .pid = pid, .kind = kind };
}

/* Before a reference that comes from @origin. */
void record_origin(struct arena *arena, struct pl_origin origin)
{
	struct recorder *rec = arena->recorder;

	if (!rec || !rec->origins)
		return;
	if (origin.ip != rec->origin.ip)
		record(arena, origin.ip, 0, PAGELAB_REF_IP);
	if (origin.mapping != rec->origin.mapping)
		record(arena, origin.mapping, 0, PAGELAB_REF_MAPPING);
	rec->origin = origin;
}

/* The arena is going away: the reader gets what is queued, and then the end. */
void record_end(struct arena *arena)
{
	mutex_lock(&arena->lock);
	if (arena->recorder)
		wake_up_interruptible(&arena->recorder->wait);
	mutex_unlock(&arena->lock);
}

static void drop_chunk(struct recorder *rec, struct chunk *chunk)
{
	list_del(&chunk->link);
	rec->nr_chunks--;
	kfree(chunk);
}

/* The copy can fault in this arena, so it drops the lock.  Others only add to a chunk. */
static ssize_t take_from(struct recorder *rec, struct chunk *chunk, char __user *buf, size_t size)
{
	const size_t unit = sizeof(chunk->refs[0]);
	size_t bytes = min_t(size_t, (chunk->tail - chunk->head) * unit, rounddown(size, unit));

	mutex_unlock(&rec->arena->lock);
	bytes -= copy_to_user(buf, chunk->refs + chunk->head, bytes);
	mutex_lock(&rec->arena->lock);

	chunk->head += bytes / unit;
	if (chunk->head == chunk->tail)
		drop_chunk(rec, chunk);
	return bytes < unit ? -EFAULT : rounddown(bytes, unit);
}

/* Move queued references to @buf.  Gives the number of bytes, perhaps 0, or -errno. */
ssize_t recorder_take(struct recorder *rec, char __user *buf, size_t size)
{
	struct arena *arena = rec->arena;
	ssize_t done = 0, ret = 0;

	if (mutex_lock_killable(&rec->read_lock))
		return -EINTR;
	mutex_lock(&arena->lock);
	rec->reader = current;
	while (rec->nr_chunks && size - done >= sizeof(struct pagelab_ref)) {
		ret = take_from(rec, list_first_entry(&rec->chunks, struct chunk, link), buf + done,
				size - done);
		if (ret < 0)
			break;
		done += ret;
	}
	arena_wake(arena);
	mutex_unlock(&arena->lock);
	mutex_unlock(&rec->read_lock);
	return done ?: ret;
}

void recorder_free(struct recorder *rec)
{
	struct chunk *chunk, *next;

	list_for_each_entry_safe(chunk, next, &rec->chunks, link)
		drop_chunk(rec, chunk);
	kfree(rec);
}
