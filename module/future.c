// SPDX-License-Identifier: GPL-2.0
/* The "future" file: the coming references, for policies that need to know them. */
#include <linux/uaccess.h>

#include "pagelab.h"

/**
 * struct future - a reference string
 * @arena: that it is being written for
 * @refs: the string
 * @bytes: written so far
 * @room: bytes allocated
 * @pos: references that have happened
 * @failed: a write failed, so the string is not used
 */
struct future {
	struct arena *arena;
	struct pagelab_future *refs;
	size_t bytes;
	size_t room;
	size_t pos;
	bool failed;
};

/* Tell the engine when the page at @index, referenced now, is referenced next. */
void future_advance(struct arena *arena, pgoff_t index)
{
	struct future *future = arena->future;

	lockdep_assert_held(&arena->lock);
	if (!future)
		return;
	if (future->pos < future->bytes / sizeof(*future->refs) &&
	    future->refs[future->pos].index == index)
		future->pos++;

	/* A repeat does not advance, and a reference that was not foretold has no next. */
	if (future->pos && future->refs[future->pos - 1].index == index)
		arena->engine.next_use = future->refs[future->pos - 1].next;
	else
		arena->engine.next_use = PL_NEVER;
}

void future_free(struct future *future)
{
	if (future)
		kvfree(future->refs);
	kfree(future);
}

static int grow(struct future *future, size_t needed)
{
	size_t most = min_t(size_t, INT_MAX, (totalram_pages() / 4) << PAGE_SHIFT);
	size_t room = min(max(needed, 2 * future->room), most);
	void *refs;

	if (needed > most)
		return refuse(future->arena->name, -EFBIG, "future: more than %zu references",
			      most / sizeof(*future->refs));
	refs = kvmalloc(room, GFP_KERNEL | __GFP_NOWARN | __GFP_RETRY_MAYFAIL);
	if (!refs)
		return -ENOMEM;
	if (future->bytes)
		memcpy(refs, future->refs, future->bytes);
	kvfree(future->refs);
	future->refs = refs;
	future->room = room;
	return 0;
}

static ssize_t future_write(struct file *filp, const char __user *buf, size_t size, loff_t *pos)
{
	struct future *future = filp->private_data;
	int err = 0;

	inode_lock(file_inode(filp));
	if (future->bytes + size > future->room)
		err = grow(future, future->bytes + size);
	if (!err && copy_from_user((char *)future->refs + future->bytes, buf, size))
		err = -EFAULT;
	if (err)
		future->failed = true;
	else
		future->bytes += size;
	inode_unlock(file_inode(filp));
	return err ?: size;
}

static int future_open(struct inode *inode, struct file *filp)
{
	struct future *future = kzalloc(sizeof(*future), GFP_KERNEL);

	if (!future)
		return -ENOMEM;
	future->arena = inode->i_private;
	kref_get(&future->arena->ref);
	filp->private_data = future;
	return stream_open(inode, filp);
}

static int future_release(struct inode *inode, struct file *filp)
{
	struct future *future = filp->private_data;
	struct arena *arena = future->arena;

	if (future->bytes % sizeof(*future->refs)) {
		pr_err("pagelab: %s: future: ignored, as it ends inside a reference\n", arena->name);
	} else if (future->bytes && !future->failed) {
		mutex_lock(&arena->lock);
		swap(arena->future, future);
		mutex_unlock(&arena->lock);
	}
	future_free(future);
	arena_put(arena);
	return 0;
}

const struct file_operations future_fops = {
	.owner = THIS_MODULE,
	.open = future_open,
	.write = future_write,
	.release = future_release,
};
