// SPDX-License-Identifier: GPL-2.0
/* Changing a file's size, punching holes in it, and reserving space for it. */
#include <linux/fs.h>
#include <linux/falloc.h>

#include "mount/fs/fs.h"

/* The page that holds @pos, locked; NULL if it is all zeroes anyway. */
static struct frame *get_partial(struct arena_file *file, loff_t pos)
{
	struct access access = {
		.file = file,
		.pgoff = pos >> PAGE_SHIFT,
		.flags = ACCESS_WRITE | ACCESS_SKIP_ZEROES | ACCESS_RANDOM,
	};
	struct frame *frame = frame_get(&access);

	if (frame == ERR_PTR(-ENOBUFS))
		return ERR_PTR(-ENOMEM);
	return frame == ERR_PTR(-ENODATA) ? NULL : frame;
}

static void zero_and_unlock(struct frame *frame, loff_t pos, loff_t end)
{
	memset(page_address(frame->page) + (pos - folio_pos(frame_folio(frame))), 0, end - pos);
	SetPageDirty(frame->page);
	unlock_page(frame->page);
}

/* Zero from @pos to @end, which lie in one page. */
static int zero_partial(struct arena_file *file, loff_t pos, loff_t end)
{
	struct frame *frame = pos < end ? get_partial(file, pos) : NULL;

	if (!IS_ERR_OR_NULL(frame))
		zero_and_unlock(frame, pos, end);
	return PTR_ERR_OR_ZERO(frame);
}

static void remove_pages(struct arena_file *file, pgoff_t first, pgoff_t end)
{
	mutex_lock(&file->freeze_lock);
	file_remove_range(file, first, end);
	mutex_unlock(&file->freeze_lock);
}

/* Remove the pages that lie wholly beyond @size, and release their space. */
void file_truncate_pages(struct arena_file *file, loff_t size)
{
	struct arena *arena = file_arena(file);

	remove_pages(file, arena_pages(arena, size),
		     arena_pages(arena, file->inode.i_sb->s_maxbytes));
	layout_shrink(file, size);
}

static int shrink(struct arena_file *file, loff_t size)
{
	struct arena *arena = file_arena(file);
	struct address_space *mapping = file->inode.i_mapping;
	loff_t page_end = (loff_t)arena_pages(arena, size) << arena_shift(arena);
	struct frame *last = NULL;

	/* Reading the last page can fail, so it comes before any change. */
	if (size < page_end)
		last = get_partial(file, size);
	if (IS_ERR(last))
		return PTR_ERR(last);

	i_size_write(&file->inode, size);
	if (last)
		frame_wait_faults(arena, last);
	unmap_mapping_range(mapping, PAGE_ALIGN(size), 0, true);
	if (last)
		zero_and_unlock(last, size, page_end);
	file_truncate_pages(file, size);
	/* Again, for private copies made from pages that were still there. */
	unmap_mapping_range(mapping, PAGE_ALIGN(size), 0, true);
	return 0;
}

static int resize(struct arena_file *file, loff_t size)
{
	int err;

	if (size < file->inode.i_size)
		return shrink(file, size);
	err = layout_grow(file, size, false);
	if (err)
		return err;
	if (size == file->inode.i_size)
		file_truncate_pages(file, size);	/* what fallocate() put beyond the end */
	i_size_write(&file->inode, size);
	return 0;
}

int arena_setattr(struct mnt_idmap *idmap, struct dentry *dentry, struct iattr *attr)
{
	struct inode *inode = d_inode(dentry);
	loff_t old_size = inode->i_size;
	int err = setattr_prepare(idmap, dentry, attr);

	if (!err && (attr->ia_valid & ATTR_SIZE))
		err = resize(to_file(inode), attr->ia_size);
	if (err)
		return err;
	if (inode->i_size != old_size)
		inode_touch(inode);
	setattr_copy(idmap, inode, attr);
	return 0;
}

static int punch_hole(struct arena_file *file, loff_t pos, loff_t end)
{
	unsigned int shift = arena_shift(file_arena(file));
	loff_t first = round_up(pos, 1LL << shift), last = round_down(end, 1LL << shift);
	int err;

	if (first > last)
		return zero_partial(file, pos, end);
	err = zero_partial(file, pos, first) ?: zero_partial(file, last, end);
	if (!err)
		remove_pages(file, first >> shift, last >> shift);
	return err;
}

static int allocate(struct arena_file *file, loff_t pos, loff_t end, bool keep_size)
{
	struct arena *arena = file_arena(file);
	int err;

	err = inode_newsize_ok(&file->inode, end) ?: layout_grow(file, end, false);
	if (!err)
		err = file_claim_range(file, pos >> arena_shift(arena), arena_pages(arena, end));
	if (!err && !keep_size && end > file->inode.i_size)
		i_size_write(&file->inode, end);
	return err;
}

long arena_fallocate(struct file *filp, int mode, loff_t pos, loff_t len)
{
	struct inode *inode = file_inode(filp);
	int err;

	if (mode & ~(FALLOC_FL_KEEP_SIZE | FALLOC_FL_PUNCH_HOLE))
		return -EOPNOTSUPP;
	inode_lock(inode);
	err = file_modified(filp);
	if (!err && (mode & FALLOC_FL_PUNCH_HOLE))
		err = punch_hole(to_file(inode), pos, pos + len);
	else if (!err)
		err = allocate(to_file(inode), pos, pos + len, mode & FALLOC_FL_KEEP_SIZE);
	inode_unlock(inode);
	return err;
}
