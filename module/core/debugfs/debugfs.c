// SPDX-License-Identifier: GPL-2.0
/* The files under /sys/kernel/debug/pagelab/, all for root alone. */
#include <linux/debugfs.h>
#include <linux/uaccess.h>

#include "core/debugfs/debugfs.h"

#define VALUE_MAX	128

static struct dentry *root;

DEFINE_SHOW_ATTRIBUTE(registry);
DEFINE_SHOW_ATTRIBUTE(counters);
DEFINE_SHOW_ATTRIBUTE(stats);
DEFINE_SHOW_ATTRIBUTE(members);
DEFINE_SHOW_ATTRIBUTE(policy_state);
DEFINE_SEQ_ATTRIBUTE(frame_table);

static const struct file_operations value_fops;

/*
 * The files' users take control->lock, and removal waits for them with the folder
 * locked.  So no file is made or removed under control->lock.
 */
void debugfs_refresh_params(struct arena *arena)
{
	char names[PL_MAX_PARAMS][PL_NAME_MAX + 1] = {};
	struct folder *folder = smp_load_acquire(&arena->folder);	/* see debugfs_add_arena() */
	int i;

	if (!folder)
		return;
	mutex_lock(&folder->params_lock);
	if (!folder->params)
		goto out;	/* the arena is being unmounted */

	mutex_lock(&arena_control(arena)->lock);
	for (i = 0; i < PL_MAX_PARAMS; i++)
		strscpy(names[i], arena->engine.ops->params[i].name ?: "", sizeof(names[i]));
	mutex_unlock(&arena_control(arena)->lock);

	debugfs_remove(folder->params);
	folder->params = debugfs_create_dir("params", folder->dir);
	for (i = 0; i < PL_MAX_PARAMS && *names[i]; i++)
		debugfs_create_file(names[i], 0600, folder->params, arena, &value_fops);
out:
	mutex_unlock(&folder->params_lock);
}

/* As setting_set(), for an arena that has its folder: that follows the policy. */
int debugfs_set(struct arena *arena, const char *name, const char *value)
{
	int err = setting_set(arena, name, value);

	if (!err && !strcmp(name, "policy"))
		debugfs_refresh_params(arena);
	return err;
}

/* A setting's file, and a parameter's, go by their name. */
static const char *name_of(const struct file *filp)
{
	return filp->f_path.dentry->d_name.name;
}

static int value_show(struct seq_file *m, void *unused)
{
	return setting_show(m, m->private, name_of(m->file));
}

static int value_open(struct inode *inode, struct file *filp)
{
	return single_open(filp, value_show, inode->i_private);
}

static ssize_t value_write(struct file *filp, const char __user *buf, size_t size, loff_t *pos)
{
	struct arena *arena = file_inode(filp)->i_private;
	char value[VALUE_MAX + 1] = "";

	if (size > VALUE_MAX)
		return refuse(arena->name, -EINVAL, "%s: the value is too long", name_of(filp));
	if (copy_from_user(value, buf, size))
		return -EFAULT;
	if (strlen(value) + 1 < size)
		return refuse(arena->name, -EINVAL, "%s: the value is not text", name_of(filp));
	return debugfs_set(arena, name_of(filp), strim(value)) ?: size;
}

static const struct file_operations value_fops = {
	.owner = THIS_MODULE,
	.open = value_open,
	.read = seq_read,
	.write = value_write,
	.llseek = seq_lseek,
	.release = single_release,
};

static ssize_t tick_write(struct file *filp, const char __user *buf, size_t size, loff_t *pos)
{
	return scan_once(file_inode(filp)->i_private) ?: size;
}

static const struct file_operations tick_fops = {
	.owner = THIS_MODULE,
	.write = tick_write,
	.llseek = noop_llseek,
};

/* The arena keeps @folder for as long as it exists. */
void debugfs_add_arena(struct arena *arena, struct folder *folder)
{
	struct dentry *dir = debugfs_create_dir(arena->name, root);
	const struct setting *setting;

	mutex_init(&folder->params_lock);
	folder->dir = dir;
	folder->params = debugfs_create_dir("params", dir);
	smp_store_release(&arena->folder, folder);	/* a failed policy may be replaced now */
	debugfs_refresh_params(arena);
	for_each_setting(setting, arena)
		debugfs_create_file(setting->name, 0600, dir, arena, &value_fops);

	debugfs_create_file("tick", 0200, dir, arena, &tick_fops);
	debugfs_create_file("counters", 0400, dir, arena, &counters_fops);
	debugfs_create_file("stats", 0400, dir, arena, &stats_fops);
	debugfs_create_file("frame_table", 0400, dir, arena, &frame_table_fops);
	debugfs_create_file("processes", 0400, dir, arena, &members_fops);
	debugfs_create_file("policy_state", 0400, dir, arena, &policy_state_fops);

	/* These hold the arena themselves, and outlive their removal. */
	debugfs_create_file_unsafe("record", 0400, dir, arena, &record_fops);
	debugfs_create_file_unsafe("record_origins", 0400, dir, arena, &record_fops);
	debugfs_create_file_unsafe("future", 0200, dir, arena, &future_fops);
}

void debugfs_remove_arena(struct arena *arena)
{
	struct folder *folder = arena->folder;

	if (!folder)
		return;
	/* Removal holds the folder while it waits for a switch, which would need it. */
	mutex_lock(&folder->params_lock);
	folder->params = NULL;
	mutex_unlock(&folder->params_lock);
	debugfs_remove(folder->dir);
}

void __init debugfs_module_init(void)
{
	root = debugfs_create_dir("pagelab", NULL);
	debugfs_create_file("policies", 0444, root, NULL, &registry_fops);
}

void debugfs_module_exit(void)
{
	debugfs_remove(root);
}
