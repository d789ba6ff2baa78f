// SPDX-License-Identifier: GPL-2.0
/*
 * System calls on an open file.
 *
 * Data passes through a bounce page, so that no frame is held while the
 * caller's buffer is touched.  The buffer may be in the same arena, or be the
 * same page, and three frames have to be enough for any number of callers.
 */
#include <linux/fadvise.h>
#include <linux/uio.h>

#include "mount/fs/fs.h"

/* Copy between @buf and the file, within one base page. */
static int transfer(struct file *filp, loff_t pos, void *buf, size_t len, bool write)
{
	struct access access = {
		.file = to_file(file_inode(filp)),
		.pgoff = pos >> PAGE_SHIFT,
		.flags = (write ? ACCESS_WRITE : ACCESS_SKIP_ZEROES) |
			 (filp->f_mode & FMODE_RANDOM ? ACCESS_RANDOM : 0),
	};
	struct frame *frame = frame_get(&access);
	struct page *page;

	if (frame == ERR_PTR(-ENODATA)) {
		memset(buf, 0, len);
		return 0;
	}
	if (IS_ERR(frame))
		return PTR_ERR(frame) == -ENOBUFS ? -ENOMEM : PTR_ERR(frame);

	page = frame_touch(frame, access.pgoff, write);
	if (write)
		memcpy_to_page(page, offset_in_page(pos), buf, len);
	else
		memcpy_from_page(buf, page, offset_in_page(pos), len);
	unlock_page(frame->page);
	cond_resched();
	return 0;
}

static size_t next_len(loff_t pos, const struct iov_iter *iter)
{
	return min_t(size_t, PAGE_SIZE - offset_in_page(pos), iov_iter_count(iter));
}

static ssize_t arena_read_iter(struct kiocb *iocb, struct iov_iter *to)
{
	struct inode *inode = file_inode(iocb->ki_filp);
	void *bounce = kmalloc(PAGE_SIZE, GFP_KERNEL);
	loff_t start = iocb->ki_pos, left;
	int err;

	if (!bounce)
		return -ENOMEM;
	err = load_wait(file_arena(to_file(inode)));
	while (!err && iov_iter_count(to) && (left = i_size_read(inode) - iocb->ki_pos) > 0) {
		size_t len = min_t(loff_t, next_len(iocb->ki_pos, to), left), copied;

		err = transfer(iocb->ki_filp, iocb->ki_pos, bounce, len, false);
		/* What a truncation has taken meanwhile must not read as zeroes. */
		left = i_size_read(inode) - iocb->ki_pos;
		if (err || left <= 0)
			break;
		len = min_t(loff_t, len, left);
		copied = copy_to_iter(bounce, len, to);
		iocb->ki_pos += copied;
		if (copied < len)
			err = -EFAULT;
		else if (fatal_signal_pending(current))
			err = -EINTR;
	}
	kfree(bounce);
	file_accessed(iocb->ki_filp);
	return iocb->ki_pos - start ?: err;
}

static ssize_t write_pages(struct kiocb *iocb, struct iov_iter *from, void *bounce)
{
	struct inode *inode = file_inode(iocb->ki_filp);
	loff_t start = iocb->ki_pos;
	int err = 0;

	while (iov_iter_count(from)) {
		size_t len = copy_from_iter(bounce, next_len(iocb->ki_pos, from), from);

		if (fatal_signal_pending(current))
			err = -EINTR;
		else
			err = len ? transfer(iocb->ki_filp, iocb->ki_pos, bounce, len, true) :
				    -EFAULT;
		if (err) {
			iov_iter_revert(from, len);
			break;
		}
		iocb->ki_pos += len;
		if (iocb->ki_pos > inode->i_size)
			i_size_write(inode, iocb->ki_pos);
	}
	return iocb->ki_pos - start ?: err;
}

static ssize_t arena_write_iter(struct kiocb *iocb, struct iov_iter *from)
{
	struct inode *inode = file_inode(iocb->ki_filp);
	ssize_t ret = load_wait(file_arena(to_file(inode)));
	void *bounce;

	if (ret)
		return ret;
	bounce = kmalloc(PAGE_SIZE, GFP_KERNEL);
	if (!bounce)
		return -ENOMEM;
	inode_lock(inode);
	ret = generic_write_checks(iocb, from);
	if (ret > 0)
		ret = layout_grow(to_file(inode), iocb->ki_pos + ret, true) ?:
		      file_modified(iocb->ki_filp) ?:
		      write_pages(iocb, from, bounce);
	inode_unlock(inode);
	kfree(bounce);
	return ret;
}

static bool is_data(void *entry)
{
	return entry && entry != UNUSED_ENTRY;
}

static loff_t seek_hole_or_data(struct arena_file *file, loff_t pos, int whence)
{
	unsigned int shift = arena_shift(file_arena(file));
	loff_t size = i_size_read(&file->inode);
	unsigned long index = pos >> shift, last = (size - 1) >> shift;

	if (pos < 0 || pos >= size)
		return -ENXIO;
	if (whence == SEEK_DATA) {
		void *entry = xa_find(&file->pages, &index, last, XA_PRESENT);

		while (entry == UNUSED_ENTRY) {
			cond_resched();
			entry = xa_find_after(&file->pages, &index, last, XA_PRESENT);
		}
		if (!entry)
			return -ENXIO;
	} else {
		for (; index <= last && is_data(xa_load(&file->pages, index)); index++)
			cond_resched();
	}
	return clamp_t(loff_t, index << shift, pos, size);
}

static loff_t arena_llseek(struct file *filp, loff_t pos, int whence)
{
	struct inode *inode = file_inode(filp);

	if (whence != SEEK_DATA && whence != SEEK_HOLE)
		return generic_file_llseek(filp, pos, whence);
	pos = seek_hole_or_data(to_file(inode), pos, whence);
	return pos < 0 ? pos : vfs_setpos(filp, pos, inode->i_sb->s_maxbytes);
}

static int arena_fadvise(struct file *filp, loff_t pos, loff_t len, int advice)
{
	struct arena_file *file = to_file(file_inode(filp));
	struct arena *arena = file_arena(file);
	loff_t size = i_size_read(&file->inode), end;
	pgoff_t first = pos >> arena_shift(arena), nr;

	if (pos < 0 || len < 0)
		return -EINVAL;
	end = len && len < size - pos ? pos + len : size;

	switch (advice) {
	case POSIX_FADV_NORMAL:
	case POSIX_FADV_RANDOM:
	case POSIX_FADV_SEQUENTIAL:
		WRITE_ONCE(file->sequential, advice == POSIX_FADV_SEQUENTIAL);
		spin_lock(&filp->f_lock);
		if (advice == POSIX_FADV_RANDOM)
			filp->f_mode |= FMODE_RANDOM;
		else
			filp->f_mode &= ~FMODE_RANDOM;
		spin_unlock(&filp->f_lock);
		return 0;
	case POSIX_FADV_WILLNEED:
		/* More would only drive out its own beginning. */
		nr = READ_ONCE(arena->engine.limit) / 2;
		if (pos < end)
			prefetch_pages(file, first, min(arena_pages(arena, end) - first, nr));
		return 0;
	case POSIX_FADV_DONTNEED:
		/* Whole pages only, counting the file's last as whole.  It is only advice. */
		reclaim_range(file, arena_pages(arena, pos),
			      end == size ? arena_pages(arena, end) : end >> arena_shift(arena),
			      true);
		return 0;
	case POSIX_FADV_NOREUSE:
		return 0;
	default:
		return -EINVAL;
	}
}

static int arena_open(struct inode *inode, struct file *filp)
{
	filp->f_mode |= FMODE_CAN_ODIRECT;
	return generic_file_open(inode, filp);
}

const struct file_operations arena_file_operations = {
	.open = arena_open,
	.read_iter = arena_read_iter,
	.write_iter = arena_write_iter,
	.splice_read = copy_splice_read,
	.splice_write = iter_file_splice_write,
	.mmap = arena_mmap,
	.llseek = arena_llseek,
	.fsync = noop_fsync,
	.fallocate = arena_fallocate,
	.fadvise = arena_fadvise,
	.remap_file_range = arena_remap_range,
};
