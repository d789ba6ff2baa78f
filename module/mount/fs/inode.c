// SPDX-License-Identifier: GPL-2.0
/* Inodes and folders.  As in ramfs, the dentry cache is the only directory there is. */
#include "mount/fs/fs.h"

#define INO_LIMIT	XA_LIMIT(1, BIT(64 - PAGELAB_INDEX_BITS) - 2)

static struct kmem_cache *inode_cache;
static const struct inode_operations dir_inode_operations;

static int arena_getattr(struct mnt_idmap *idmap, const struct path *path, struct kstat *stat,
			 u32 mask, unsigned int flags)
{
	struct inode *inode = d_inode(path->dentry);

	simple_getattr(idmap, path, stat, mask, flags);
	stat->blocks = READ_ONCE(inode->i_blocks);
	stat->btime = to_file(inode)->born;
	stat->result_mask |= STATX_BTIME;
	return 0;
}

static const struct inode_operations file_inode_operations = {
	.getattr = arena_getattr,
	.setattr = arena_setattr,
};

static const struct inode_operations link_inode_operations = {
	.getattr = arena_getattr,
	.get_link = simple_get_link,
};

static const struct inode_operations special_inode_operations = {
	.getattr = arena_getattr,
};

static const struct address_space_operations arena_aops = {
	.dirty_folio = frame_dirty_folio,
};

/* Each inode, and each further name for one, counts against nr_inodes. */
static int charge_link(struct arena_mount *mount)
{
	if (atomic_inc_return(&mount->nr_links) <= READ_ONCE(mount->opts.nr_inodes))
		return 0;
	atomic_dec(&mount->nr_links);
	return -ENOSPC;
}

struct inode *arena_alloc_inode(struct super_block *sb)
{
	struct arena_file *file = alloc_inode_sb(sb, inode_cache, GFP_KERNEL);

	if (!file)
		return NULL;
	memset(file, 0, offsetof(struct arena_file, inode));
	xa_init_flags(&file->pages, XA_FLAGS_ACCOUNT);
	mutex_init(&file->freeze_lock);
	return &file->inode;
}

void arena_free_inode(struct inode *inode)
{
	if (S_ISLNK(inode->i_mode))
		kfree(inode->i_link);
	kmem_cache_free(inode_cache, to_file(inode));
}

void arena_evict_inode(struct inode *inode)
{
	struct arena_file *file = to_file(inode);
	struct arena *arena = file_arena(file);

	if (inode->i_ino) {
		mutex_lock(&arena_frames(arena)->inodes_lock);
		xa_erase(&arena_frames(arena)->inodes, inode->i_ino);
		mutex_unlock(&arena_frames(arena)->inodes_lock);
		atomic_dec(&sb_mount(inode->i_sb)->nr_links);
	}
	file_truncate_pages(file, 0);
	/* A store that failed for want of memory can leave empty nodes. */
	xa_destroy(&file->pages);
	clear_inode(inode);
}

struct inode *arena_new_inode(struct super_block *sb, struct inode *dir, umode_t mode, dev_t dev)
{
	struct arena *arena = sb->s_fs_info;
	struct arena_mount *mount = sb_mount(sb);
	struct inode *inode = new_inode(sb);
	u32 ino;
	int err;

	if (!inode)
		return ERR_PTR(-ENOMEM);
	/* Numbers are not reused soon, so that ghost lists do not mistake new pages for old. */
	err = charge_link(mount);
	if (!err && xa_alloc_cyclic(&arena_frames(arena)->inodes, &ino, to_file(inode), INO_LIMIT,
				    &mount->next_ino, GFP_KERNEL) < 0) {
		atomic_dec(&mount->nr_links);
		err = -ENOMEM;
	}
	if (err) {
		inode->i_ino = 0;
		inode->i_mode = 0;
		iput(inode);
		return ERR_PTR(err);
	}

	inode->i_ino = ino;
	inode_init_owner(&nop_mnt_idmap, inode, dir, mode);
	to_file(inode)->born = current_time(inode);
	simple_inode_init_ts(inode);
	switch (mode & S_IFMT) {
	case S_IFREG:
		inode->i_op = &file_inode_operations;
		inode->i_fop = &arena_file_operations;
		inode->i_mapping->a_ops = &arena_aops;
		break;
	case S_IFDIR:
		inode->i_op = &dir_inode_operations;
		inode->i_fop = &simple_dir_operations;
		inc_nlink(inode);
		break;
	case S_IFLNK:
		inode->i_op = &link_inode_operations;
		break;
	default:
		inode->i_op = &special_inode_operations;
		init_special_inode(inode, mode, dev);
	}
	return inode;
}

static int add_entry(struct inode *dir, struct dentry *dentry, struct inode *inode)
{
	if (IS_ERR(inode))
		return PTR_ERR(inode);
	if (S_ISDIR(inode->i_mode))
		inc_nlink(dir);
	inode_touch(dir);
	d_make_persistent(dentry, inode);
	return 0;
}

static int arena_mknod(struct mnt_idmap *idmap, struct inode *dir, struct dentry *dentry,
		       umode_t mode, dev_t dev)
{
	return add_entry(dir, dentry, arena_new_inode(dir->i_sb, dir, mode, dev));
}

static int arena_create_file(struct mnt_idmap *idmap, struct inode *dir, struct dentry *dentry,
			     CREATE_MODE(mode))
{
	return arena_mknod(idmap, dir, dentry, mode | S_IFREG, 0);
}

static MKDIR_RESULT arena_mkdir(struct mnt_idmap *idmap, struct inode *dir, struct dentry *dentry,
				umode_t mode)
{
	return mkdir_result(arena_mknod(idmap, dir, dentry, mode | S_IFDIR, 0));
}

static int arena_symlink(struct mnt_idmap *idmap, struct inode *dir, struct dentry *dentry,
			 const char *target)
{
	char *link = kstrdup(target, GFP_KERNEL_ACCOUNT);
	struct inode *inode;

	if (!link)
		return -ENOMEM;
	inode = arena_new_inode(dir->i_sb, dir, S_IFLNK | 0777, 0);
	if (IS_ERR(inode)) {
		kfree(link);
	} else {
		inode->i_link = link;
		inode->i_size = strlen(link);
	}
	return add_entry(dir, dentry, inode);
}

static int arena_tmpfile(struct mnt_idmap *idmap, struct inode *dir, struct file *filp,
			 umode_t mode)
{
	struct inode *inode = arena_new_inode(dir->i_sb, dir, mode, 0);

	if (IS_ERR(inode))
		return PTR_ERR(inode);
	d_tmpfile(filp, inode);
	return finish_open_simple(filp, 0);
}

static int arena_link(struct dentry *old, struct inode *dir, struct dentry *dentry)
{
	int err = d_inode(old)->i_nlink ? charge_link(sb_mount(dir->i_sb)) : 0;

	return err ?: simple_link(old, dir, dentry);
}

static bool is_further_name(struct dentry *dentry)
{
	return d_really_is_positive(dentry) && !d_is_dir(dentry) && d_inode(dentry)->i_nlink > 1;
}

static int arena_unlink(struct inode *dir, struct dentry *dentry)
{
	struct arena_mount *mount = sb_mount(dir->i_sb);

	if (is_further_name(dentry))
		atomic_dec(&mount->nr_links);
	return simple_unlink(dir, dentry);
}

/* A second dentry of the same name, which remains when the VFS has moved @old. */
static int add_whiteout(struct mnt_idmap *idmap, struct inode *dir, struct dentry *old)
{
	struct dentry *whiteout = d_alloc(old->d_parent, &old->d_name);
	int err;

	if (!whiteout)
		return -ENOMEM;
	err = arena_mknod(idmap, dir, whiteout, S_IFCHR | WHITEOUT_MODE, WHITEOUT_DEV);
	if (!err && d_unhashed(whiteout))
		d_rehash(whiteout);
	dput(whiteout);
	return err;
}

static int arena_rename(struct mnt_idmap *idmap, struct inode *old_dir, struct dentry *old,
			struct inode *new_dir, struct dentry *new, unsigned int flags)
{
	struct arena_mount *mount = sb_mount(old_dir->i_sb);
	bool frees_name = !(flags & RENAME_EXCHANGE) && is_further_name(new);
	int err = 0;

	/* The rename must not fail once there is a whiteout. */
	if (flags & RENAME_WHITEOUT)
		err = simple_empty(new) ? add_whiteout(idmap, old_dir, old) : -ENOTEMPTY;
	if (!err)
		err = simple_rename(idmap, old_dir, old, new_dir, new, flags & ~RENAME_WHITEOUT);
	if (!err && frees_name)
		atomic_dec(&mount->nr_links);
	return err;
}

static const struct inode_operations dir_inode_operations = {
	.getattr = arena_getattr,
	.lookup = simple_lookup,
	.create = arena_create_file,
	.mknod = arena_mknod,
	.mkdir = arena_mkdir,
	.symlink = arena_symlink,
	.tmpfile = arena_tmpfile,
	.link = arena_link,
	.unlink = arena_unlink,
	.rmdir = simple_rmdir,
	.rename = arena_rename,
};

static void init_once(void *object)
{
	struct arena_file *file = object;

	inode_init_once(&file->inode);
}

int __init inode_module_init(void)
{
	inode_cache = kmem_cache_create("pagelab_inode", sizeof(struct arena_file), 0,
					SLAB_ACCOUNT, init_once);
	return inode_cache ? 0 : -ENOMEM;
}

void inode_module_exit(void)
{
	rcu_barrier();	/* for arena_free_inode() */
	kmem_cache_destroy(inode_cache);
}
