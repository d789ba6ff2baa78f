// SPDX-License-Identifier: GPL-2.0
/* The "record" and "record_origins" files: the arena's references, as a stream. */
#include <linux/poll.h>

#include "core/debugfs/debugfs.h"
#include "core/runtime/record.h"

static bool readable(const struct recorder *rec)
{
	return READ_ONCE(rec->nr_chunks) || READ_ONCE(rec->arena->dying);
}

/* When nothing else is queued, the program may have finished. */
static void flush(struct recorder *rec)
{
	struct arena *arena = rec->arena;

	mutex_lock(&arena->lock);
	if (!rec->nr_chunks && !arena->dying && arena->ops->flush_record)
		arena->ops->flush_record(arena);
	mutex_unlock(&arena->lock);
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

		flush(rec);
		done = recorder_take(rec, buf, size);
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

static int record_open(struct inode *inode, struct file *filp)
{
	struct arena *arena = inode->i_private;
	struct recorder *rec = recorder_alloc(arena);
	int err;

	if (!rec)
		return -ENOMEM;
	rec->origins = strcmp(filp->f_path.dentry->d_name.name, "record");

	mutex_lock(&arena_control(arena)->lock);
	if (arena->recorder)
		err = refuse(arena->name, -EBUSY, "record: the arena is being recorded already");
	else
		err = arena_set_recording(arena, true);
	if (!err)
		record_to(arena, rec);
	mutex_unlock(&arena_control(arena)->lock);
	if (err) {
		recorder_free(rec);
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

	mutex_lock(&arena_control(arena)->lock);
	record_to(arena, NULL);
	/* If this fails the window stays, which is slower and no less right. */
	if (!arena->dying)
		arena_set_recording(arena, false);
	mutex_unlock(&arena_control(arena)->lock);

	recorder_free(rec);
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
