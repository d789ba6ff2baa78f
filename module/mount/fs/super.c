// SPDX-License-Identifier: GPL-2.0
/* Mounting: options, and the superblock. */
#include <linux/fs_context.h>
#include <linux/fs_parser.h>
#include <linux/statfs.h>

#include "mount/fs/fs.h"

#define DEFAULT_NR_INODES	65536
#define DEFAULT_MODE		(0777 | S_ISVTX)
#define MAX_NR_INODES		(1U << 24)
#define MAX_VALUES		64

/* A mount's options: the fixed ones, and settings that wait for the arena to exist. */
struct mount_request {
	struct arena_options opts;
	unsigned int nr_values;
	struct {
		char *name;
		char *value;
	} values[MAX_VALUES];
};

enum { OPT_BACKING, OPT_SIZE, OPT_PAGE_SIZE, OPT_LAYOUT, OPT_NR_INODES, OPT_MODE, OPT_UID, OPT_GID };

static const struct fs_parameter_spec arena_parameters[] = {
	fsparam_string("backing", OPT_BACKING),
	fsparam_string("size", OPT_SIZE),
	fsparam_string("page_size", OPT_PAGE_SIZE),
	fsparam_string("layout", OPT_LAYOUT),
	fsparam_u32("nr_inodes", OPT_NR_INODES),
	fsparam_u32oct("mode", OPT_MODE),
	fsparam_u32("uid", OPT_UID),
	fsparam_u32("gid", OPT_GID),
	{}
};

static const char *mount_name(const struct fs_context *fc)
{
	if (fc->root)
		return ((struct arena *)fc->root->d_sb->s_fs_info)->name;
	return fc->source && arena_name_valid(fc->source) ? fc->source : "mount";
}

static int defer_setting(struct fs_context *fc, struct fs_parameter *param)
{
	struct mount_request *req = fc->fs_private;
	char *name;

	if (param->type != fs_value_is_string)
		return refuse(mount_name(fc), -EINVAL, "'%*pE' is not an option, or lacks its value",
			      ESCAPED(param->key));
	if (req->nr_values == MAX_VALUES)
		return refuse(mount_name(fc), -EINVAL, "too many options");
	name = kstrdup(param->key, GFP_KERNEL);
	if (!name)
		return -ENOMEM;
	req->values[req->nr_values].name = name;
	req->values[req->nr_values++].value = param->string;
	param->string = NULL;
	return 0;
}

/* Returns what the value should have been, or NULL if it is good. */
static const char *parse_fixed(struct arena_options *opts, int opt, struct fs_parameter *param,
			       u32 number)
{
	bool bytes;
	u64 value;

	switch (opt) {
	case OPT_BACKING:
		swap(opts->backing, param->string);
		return NULL;
	case OPT_SIZE:
		if (parse_size(param->string, &opts->size, &bytes) || !opts->size)
			return "a size such as 64M";
		return NULL;
	case OPT_PAGE_SIZE:
		if (parse_size(param->string, &value, &bytes))
			value = 0;
		else if (bytes)
			value = PAGE_ALIGNED(value) ? value >> PAGE_SHIFT : 0;
		if (!is_power_of_2(value) || value > BIT(ARENA_MAX_ORDER))
			return "1, 2, 4 ... 64 base pages, or a size such as 16K";
		opts->order = ilog2(value);
		return NULL;
	case OPT_LAYOUT:
		opts->static_layout = !strcmp(param->string, "static");
		return opts->static_layout || !strcmp(param->string, "dynamic") ?
		       NULL : "dynamic or static";
	case OPT_NR_INODES:
		opts->nr_inodes = number;
		return number && number <= MAX_NR_INODES ? NULL : "a number from 1 to 16777216";
	case OPT_MODE:
		opts->mode = number;
		return number & ~S_IALLUGO ? "an octal mode" : NULL;
	case OPT_UID:
		opts->uid = make_kuid(current_user_ns(), number);
		return uid_valid(opts->uid) ? NULL : "a user ID";
	default:
		opts->gid = make_kgid(current_user_ns(), number);
		return gid_valid(opts->gid) ? NULL : "a group ID";
	}
}

static int arena_parse_param(struct fs_context *fc, struct fs_parameter *param)
{
	struct mount_request *req = fc->fs_private;
	struct fs_parse_result result;
	const char *expected;
	int opt;

	opt = vfs_parse_fs_param_source(fc, param);
	if (opt != -ENOPARAM)
		return opt;
	opt = fs_parse(fc, arena_parameters, param, &result);
	if (opt == -ENOPARAM)
		return defer_setting(fc, param);
	if (opt < 0)
		return refuse(mount_name(fc), opt, "%s: the value is missing or malformed",
			      param->key);

	expected = parse_fixed(&req->opts, opt, param, result.uint_32);
	if (expected)
		return refuse(mount_name(fc), -EINVAL, "%s: '%*pE' is not %s", param->key,
			      ESCAPED(param->string), expected);
	return 0;
}

static int apply_settings(struct arena *arena, struct mount_request *req)
{
	const struct setting *setting;
	unsigned int i;
	int err = 0;

	for_each_setting(setting, arena) {
		const char *value = setting->def;

		for (i = 0; i < req->nr_values; i++)
			if (!strcmp(req->values[i].name, setting->name))
				value = req->values[i].value;
		if (value && !err)
			err = setting_set(arena, setting->name, value);
	}
	for (i = 0; i < req->nr_values && !err; i++)
		if (!setting_find(mount_settings, req->values[i].name))
			err = setting_set(arena, req->values[i].name, req->values[i].value);
	return err;
}

static int arena_statfs(struct dentry *dentry, struct kstatfs *buf)
{
	struct arena *arena = dentry->d_sb->s_fs_info;
	struct arena_mount *mount = sb_mount(dentry->d_sb);
	struct store_usage usage = { .used = READ_ONCE(arena_frames(arena)->claimed) };

	if (arena_store(arena)->static_layout)
		layout_usage(arena, &usage);
	buf->f_type = PAGELAB_SUPER_MAGIC;
	buf->f_bsize = BIT(arena_shift(arena));
	buf->f_namelen = NAME_MAX;
	buf->f_blocks = arena_store(arena)->size;
	buf->f_bfree = arena_store(arena)->size - usage.used;
	buf->f_bavail = buf->f_bfree;
	buf->f_files = mount->opts.nr_inodes;
	buf->f_ffree = mount->opts.nr_inodes - atomic_read(&mount->nr_links);
	return 0;
}

static int arena_show_options(struct seq_file *m, struct dentry *root)
{
	struct arena *arena = root->d_sb->s_fs_info;
	const struct arena_options *opts = &sb_mount(root->d_sb)->opts;
	char policy[PL_NAME_MAX + 1];

	seq_printf(m, ",frames=%u", READ_ONCE(arena->engine.limit));
	seq_show_option(m, "policy", mount_policy(arena, policy));
	if (opts->backing)
		seq_show_option(m, "backing", opts->backing);
	if (opts->size)
		seq_printf(m, ",size=%llu", opts->size);
	if (opts->order)
		seq_printf(m, ",page_size=%u", arena_unit(arena));
	if (opts->static_layout)
		seq_puts(m, ",layout=static");
	if (opts->nr_inodes != DEFAULT_NR_INODES)
		seq_printf(m, ",nr_inodes=%u", opts->nr_inodes);
	if (opts->mode != DEFAULT_MODE)
		seq_printf(m, ",mode=%03ho", opts->mode);
	if (!uid_eq(opts->uid, GLOBAL_ROOT_UID))
		seq_printf(m, ",uid=%u", from_kuid_munged(&init_user_ns, opts->uid));
	if (!gid_eq(opts->gid, GLOBAL_ROOT_GID))
		seq_printf(m, ",gid=%u", from_kgid_munged(&init_user_ns, opts->gid));
	return 0;
}

static const struct super_operations arena_super_operations = {
	.alloc_inode = arena_alloc_inode,
	.free_inode = arena_free_inode,
	.evict_inode = arena_evict_inode,
	.drop_inode = inode_just_drop,
	.statfs = arena_statfs,
	.show_options = arena_show_options,
};

static int arena_fill_super(struct super_block *sb, struct fs_context *fc)
{
	struct mount_request *req = fc->fs_private;
	struct inode *root;
	int err;

	err = mount_open(sb, fc->source ?: "", &req->opts);
	if (err)
		return err;
	sb->s_op = &arena_super_operations;
	sb->s_magic = PAGELAB_SUPER_MAGIC;
	sb->s_maxbytes = BIT_ULL(PAGELAB_INDEX_BITS + PAGE_SHIFT);
	sb->s_blocksize_bits = arena_shift(sb->s_fs_info);
	sb->s_blocksize = BIT(sb->s_blocksize_bits);
	sb->s_time_gran = 1;
	sb->s_flags |= SB_NOSEC;

	err = apply_settings(sb->s_fs_info, req);
	if (err)
		return err;
	root = arena_new_inode(sb, NULL, S_IFDIR | req->opts.mode, 0);
	if (IS_ERR(root))
		return PTR_ERR(root);
	root->i_uid = req->opts.uid;
	root->i_gid = req->opts.gid;
	sb->s_root = d_make_root(root);
	return sb->s_root ? mount_start(sb_mount(sb)) : -ENOMEM;
}

static int arena_get_tree(struct fs_context *fc)
{
	return get_tree_nodev(fc, arena_fill_super);
}

/* As on tmpfs, the root folder's mode and owner are accepted and stay as they are. */
static int arena_reconfigure(struct fs_context *fc)
{
	struct mount_request *req = fc->fs_private;
	struct arena_mount *mount = sb_mount(fc->root->d_sb);
	const struct arena_options *old = &mount->opts, *new = &req->opts;
	const char *frames = NULL, *policy = NULL;
	unsigned int i;

	for (i = 0; i < req->nr_values; i++) {
		if (!strcmp(req->values[i].name, "frames"))
			frames = req->values[i].value;
		else if (!strcmp(req->values[i].name, "policy"))
			policy = req->values[i].value;
		else
			return refuse(mount_name(fc), -EINVAL,
				      "remount: change '%*pE' through debugfs",
				      ESCAPED(req->values[i].name));
	}
	if ((new->backing && strcmp(new->backing, old->backing ?: "")) ||
	    new->order != old->order || new->static_layout != old->static_layout)
		return refuse(mount_name(fc), -EINVAL,
			      "remount: backing, page_size and layout are fixed at mount");
	return mount_change(mount, new, frames, policy);
}

static void arena_free_fc(struct fs_context *fc)
{
	struct mount_request *req = fc->fs_private;
	unsigned int i;

	for (i = 0; i < req->nr_values; i++) {
		kfree(req->values[i].name);
		kfree(req->values[i].value);
	}
	kfree(req->opts.backing);
	kfree(req);
}

static const struct fs_context_operations arena_context_operations = {
	.parse_param = arena_parse_param,
	.get_tree = arena_get_tree,
	.reconfigure = arena_reconfigure,
	.free = arena_free_fc,
};

static int arena_init_fs_context(struct fs_context *fc)
{
	struct mount_request *req = kzalloc(sizeof(*req), GFP_KERNEL);

	if (!req)
		return -ENOMEM;
	if (fc->root) {
		req->opts = sb_mount(fc->root->d_sb)->opts;
		req->opts.backing = NULL;
	} else {
		req->opts.nr_inodes = DEFAULT_NR_INODES;
		req->opts.mode = DEFAULT_MODE;
		req->opts.uid = current_fsuid();
		req->opts.gid = current_fsgid();
	}
	fc->fs_private = req;
	fc->ops = &arena_context_operations;
	return 0;
}

static void arena_kill_sb(struct super_block *sb)
{
	kill_persistent_super(sb);
	if (sb->s_fs_info)
		mount_close(sb_mount(sb));
}

struct file_system_type arena_fs_type = {
	.owner = THIS_MODULE,
	.name = "pagelab",
	.init_fs_context = arena_init_fs_context,
	.parameters = arena_parameters,
	.kill_sb = arena_kill_sb,
};
