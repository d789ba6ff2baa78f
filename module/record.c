// SPDX-License-Identifier: GPL-2.0
/*
 * The "record" file: the arena's references, as a stream.
 *
 * Adding one never fails.  Instead faults wait while the queue is long, which
 * bounds it; only discards, one at most for each page that exists, go beyond.
 */
#include <linux/poll.h>
#include <linux/uaccess.h>

#include "pagelab.h"

#define CHUNK_REFS	250
#define QUEUE_CHUNKS	256

struct chunk {
	struct list_head link;
	unsigned int head, tail;
	struct pagelab_ref refs[CHUNK_REFS];
};

/* arena->lock covers this. */
struct recorder {
	struct arena *arena;
	struct list_head chunks;
	unsigned int nr_chunks;
	wait_queue_head_t wait;
};

bool record_full(struct arena *arena)
{
	lockdep_assert_held(&arena->lock);
	return arena->recorder && arena->recorder->nr_chunks > QUEUE_CHUNKS;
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
		rec->nr_chunks++;
		wake_up_interruptible(&rec->wait);
	}
	chunk->refs[chunk->tail++] = (struct pagelab_ref){ .page = page, .pid = pid, .kind = kind };
}

/* The arena is going away: the reader gets what is queued, and then the end. */
void record_end(struct arena *arena)
{
	mutex_lock(&arena->lock);
	if (arena->recorder)
		wake_up_interruptible(&arena->recorder->wait);
	mutex_unlock(&arena->lock);
}

static bool readable(const struct recorder *rec)
{
	return READ_ONCE(rec->nr_chunks) || READ_ONCE(rec->arena->dying);
}

static void drop_chunk(struct recorder *rec, struct chunk *chunk)
{
	list_del(&chunk->link);
	rec->nr_chunks--;
	kfree(chunk);
}

/* The reader's buffer may be in the arena, so the copy must not fault under the lock. */
static ssize_t take(struct recorder *rec, char __user *buf, size_t size)
{
	struct arena *arena = rec->arena;
	struct chunk *chunk;
	size_t done = 0;

	mutex_lock(&arena->lock);
	if (!rec->nr_chunks && !arena->dying)
		window_report_stores(arena);
	while ((chunk = list_first_entry_or_null(&rec->chunks, struct chunk, link))) {
		size_t nr = min_t(size_t, chunk->tail - chunk->head,
				  (size - done) / sizeof(chunk->refs[0]));
		size_t bytes = nr * sizeof(chunk->refs[0]);

		if (!nr || copy_to_user_nofault(buf + done, chunk->refs + chunk->head, bytes))
			break;
		done += bytes;
		chunk->head += nr;
		if (chunk->head == chunk->tail)
			drop_chunk(rec, chunk);
	}
	arena_wake(arena);
	mutex_unlock(&arena->lock);
	return done;
}

static ssize_t record_read(struct file *filp, char __user *buf, size_t size, loff_t *pos)
{
	struct recorder *rec = filp->private_data;
	ssize_t done;

	if (size < sizeof(struct pagelab_ref))
		return -EINVAL;
	size = min_t(size_t, size, SZ_256K);
	for (;;) {
		bool ended = READ_ONCE(rec->arena->dying);

		if (fault_in_writeable(buf, size))
			return -EFAULT;
		done = take(rec, buf, size);
		if (done || (ended && !READ_ONCE(rec->nr_chunks)))
			return done;
		if (!readable(rec) && (filp->f_flags & O_NONBLOCK))
			return -EAGAIN;
		if (wait_event_interruptible(rec->wait, readable(rec)) || signal_pending(current))
			return -ERESTARTSYS;
	}
}

static __poll_t record_poll(struct file *filp, poll_table *table)
{
	struct recorder *rec = filp->private_data;

	poll_wait(filp, &rec->wait, table);
	return readable(rec) ? EPOLLIN | EPOLLRDNORM : 0;
}

static void set_recorder(struct arena *arena, struct recorder *rec)
{
	mutex_lock(&arena->lock);
	arena->recorder = rec;
	arena_wake(arena);
	mutex_unlock(&arena->lock);
}

static int record_open(struct inode *inode, struct file *filp)
{
	struct arena *arena = inode->i_private;
	struct recorder *rec = kzalloc(sizeof(*rec), GFP_KERNEL);
	int err;

	if (!rec)
		return -ENOMEM;
	rec->arena = arena;
	INIT_LIST_HEAD(&rec->chunks);
	init_waitqueue_head(&rec->wait);

	mutex_lock(&arena->config_lock);
	if (arena->recorder)
		err = refuse(arena->name, -EBUSY, "record: the arena is being recorded already");
	else
		err = arena_restart_policy(arena, NULL, arena->window_setting, true);
	if (!err)
		set_recorder(arena, rec);
	mutex_unlock(&arena->config_lock);
	if (err) {
		kfree(rec);
		return err;
	}
	kref_get(&arena->ref);
	filp->private_data = rec;
	return stream_open(inode, filp);
}

static int record_release(struct inode *inode, struct file *filp)
{
	struct recorder *rec = filp->private_data;
	struct arena *arena = rec->arena;
	struct chunk *chunk, *next;

	mutex_lock(&arena->config_lock);
	set_recorder(arena, NULL);
	/* If this fails the window stays, which is slower and no less right. */
	if (!arena->dying)
		arena_restart_policy(arena, NULL, arena->window_setting, false);
	mutex_unlock(&arena->config_lock);

	list_for_each_entry_safe(chunk, next, &rec->chunks, link)
		drop_chunk(rec, chunk);
	kfree(rec);
	arena_put(arena);
	return 0;
}

const struct file_operations record_fops = {
	.owner = THIS_MODULE,
	.open = record_open,
	.read = record_read,
	.poll = record_poll,
	.release = record_release,
};
