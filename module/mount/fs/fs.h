/* SPDX-License-Identifier: GPL-2.0 */
/* An arena as a filesystem: it owns its frames, and has a store of its own. */
#ifndef PAGELAB_FS_H
#define PAGELAB_FS_H

#include "mount/control/control.h"

static inline struct arena_mount *sb_mount(const struct super_block *sb)
{
	return to_mount(sb->s_fs_info);
}

/* clone.c */
loff_t arena_remap_range(struct file *in, loff_t pos_in, struct file *out, loff_t pos_out,
			 loff_t len, unsigned int flags);

/* file.c */
extern const struct file_operations arena_file_operations;

/* inode.c */
int inode_module_init(void);
void inode_module_exit(void);
struct inode *arena_alloc_inode(struct super_block *sb);
void arena_evict_inode(struct inode *inode);
void arena_free_inode(struct inode *inode);
struct inode *arena_new_inode(struct super_block *sb, struct inode *dir, umode_t mode, dev_t dev);

/* mmap.c */
int arena_mmap(struct file *filp, struct vm_area_struct *vma);

/* mount.c */
int mount_open(struct super_block *sb, const char *name, struct arena_options *opts);
int mount_start(struct arena_mount *mount);
const char *mount_policy(struct arena *arena, char name[PL_NAME_MAX + 1]);
int mount_change(struct arena_mount *mount, const struct arena_options *opts, const char *frames,
		 const char *policy);
void mount_close(struct arena_mount *mount);

/* super.c */
extern struct file_system_type arena_fs_type;

/* truncate.c */
void file_truncate_pages(struct arena_file *file, loff_t size);
int arena_setattr(struct mnt_idmap *idmap, struct dentry *dentry, struct iattr *attr);
long arena_fallocate(struct file *filp, int mode, loff_t pos, loff_t len);

#endif /* PAGELAB_FS_H */
