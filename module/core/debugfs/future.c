// SPDX-License-Identifier: GPL-2.0
/* The "future" file: it takes effect when it is closed. */
#include <linux/uaccess.h>

#include "core/debugfs/debugfs.h"
#include "core/runtime/future.h"

static ssize_t future_write(struct file *filp, const char __user *buf, size_t size, loff_t *pos)
{
	struct future *future = filp->private_data;
	int err = 0;

	inode_lock(file_inode(filp));
	if (future->bytes + size > future->room)
		err = future_grow(future, future->bytes + size);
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
		pr_err("pagelab: %s: future: ignored, as it ends inside a reference\n",
		       arena->name);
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
