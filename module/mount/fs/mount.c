// SPDX-License-Identifier: GPL-2.0
/* The arena behind a mount: putting its parts together, and taking them apart. */
#include <linux/debugfs.h>

#include "mount/fs/fs.h"

static unsigned long harvest(struct arena *arena)
{
	unsigned long scanned = frames_harvest(arena);

	members_measure(arena);
	return scanned;
}

static void show_stats(struct seq_file *m, struct arena *arena)
{
	struct store_usage usage;

	layout_usage(arena, &usage);
	stats_put(m, "store_slots", arena_store(arena)->size);
	stats_put(m, "store_used", usage.used);
	stats_put(m, "store_holes", usage.holes);
	stats_put(m, "store_largest_hole", usage.largest_hole);
}

static unsigned int collect(struct arena *arena, struct pl_frame *core)
{
	return window_unreported(arena, frame_collect(arena, to_frame(core)));
}

static struct frame_facts inspect(struct arena *arena, struct pl_frame *core)
{
	struct frame_facts facts = frame_inspect(arena, to_frame(core));

	facts.referenced = window_unreported(arena, facts.referenced ? PL_R : 0);
	return facts;
}

static void update_counters(struct arena *arena)
{
	atomic_long_set(&arena->counters[COUNT_DAEMON_NS], daemon_runtime_ns(arena));
}

static const struct arena_ops mount_ops = {
	.host = &reclaim_host_ops,
	.size = sizeof(struct arena_mount),
	.frame_size = sizeof(struct frame),
	.member_size = sizeof(struct mount_member),
	.settings = mount_settings,
	.resize = mount_resize,
	.check_policy = mount_check_policy,
	.start_policy = mount_start_policy,
	.harvest = harvest,
	.after_tick = load_tick,
	.metadata_bytes = frames_metadata_bytes,
	.show_stats = show_stats,
	.before_collect = window_empty,
	.collect = collect,
	.inspect = inspect,
	.reclaim = daemon_reclaim,
	.default_watermarks = daemon_default_watermarks,
	.wake_daemon = daemon_wake,
	.member_gone = member_bequeath,
	.update_counters = update_counters,
	.flush_record = window_report_stores,
};

static void init_parts(struct arena_mount *mount)
{
	mount->parts.store = &mount->store;
	mount->parts.frames = &mount->frames;
	mount->parts.observers = &mount->observers;
	mount->parts.paging = &mount->paging;
	frames_init(&mount->frames);
	layout_init(&mount->paging);
	daemon_init(&mount->paging.daemon);
	init_waitqueue_head(&mount->load.held_wait);
}

/*
 * Give @sb an arena with a store, which takes over @opts->backing.  Once
 * sb->s_fs_info is set it needs mount_close(), even if this fails.
 */
int mount_open(struct super_block *sb, const char *name, struct arena_options *opts)
{
	struct arena *arena = arena_create(name, &mount_ops);
	struct arena_mount *mount;
	int err;

	if (IS_ERR(arena))
		return PTR_ERR(arena);
	sb->s_fs_info = arena;
	mount = sb_mount(sb);
	init_parts(mount);
	mount->opts = *opts;
	opts->backing = NULL;
	mount->store.static_layout = opts->static_layout;
	arena->order = opts->order;

	err = store_open(&mount->store, name, mount->opts.backing, opts->size, opts->order);
	if (!err && opts->static_layout)
		err = extent_map_init(&arena_paging(arena)->extents, 1, mount->store.size);
	return err;
}

static ssize_t compact_write(struct file *filp, const char __user *buf, size_t size, loff_t *pos)
{
	return layout_compact(file_inode(filp)->i_private) ?: size;
}

static const struct file_operations compact_fops = {
	.owner = THIS_MODULE,
	.write = compact_write,
	.llseek = noop_llseek,
};

DEFINE_SHOW_ATTRIBUTE(layout);

/* The settings are in place: start the threads, and let it be steered. */
int mount_start(struct arena_mount *mount)
{
	struct arena *arena = &mount->parts.control.arena;
	int err = daemon_start(arena) ?: ticker_start(arena);

	if (err)
		return err;
	debugfs_add_arena(arena, &mount->folder);
	debugfs_create_file("compact", 0200, mount->folder.dir, arena, &compact_fops);
	debugfs_create_file("extents", 0400, mount->folder.dir, arena, &layout_fops);
	return 0;
}

/* A copy, because the policy's plug-in can go at any time.  Returns @name. */
const char *mount_policy(struct arena *arena, char name[PL_NAME_MAX + 1])
{
	mutex_lock(&arena->lock);
	strscpy(name, arena->engine.ops->name, PL_NAME_MAX + 1);
	mutex_unlock(&arena->lock);
	return name;
}

static bool is_valid_shrink(struct arena *arena, const char *frames, u32 limit)
{
	bool bytes;
	u64 value;

	if (parse_size(frames, &value, &bytes))
		return false;
	if (bytes)
		value >>= arena_shift(arena);
	return value >= ARENA_MIN_FRAMES && value < limit;
}

/*
 * Either may be NULL.  Evicting pages and restarting the policy cannot be undone,
 * so what may be refused comes first: more frames, then the policy, then fewer.
 */
static int change_settings(struct arena *arena, const char *frames, const char *policy)
{
	u32 limit = READ_ONCE(arena->engine.limit);
	bool shrink = frames && is_valid_shrink(arena, frames, limit);
	char old[PL_NAME_MAX + 1];
	int err = frames && !shrink ? setting_set(arena, "frames", frames) : 0;

	if (err)
		return err;
	if (policy && strcmp(policy, mount_policy(arena, old)))
		err = debugfs_set(arena, "policy", policy);
	if (shrink)
		return err ?: setting_set(arena, "frames", frames);
	if (err && frames) {
		snprintf(old, sizeof(old), "%u", limit);
		setting_set(arena, "frames", old);
	}
	return err;
}

/* A remount: take the size and nr_inodes from @opts.  If it fails, nothing has changed. */
int mount_change(struct arena_mount *mount, const struct arena_options *opts, const char *frames,
		 const char *policy)
{
	struct arena *arena = &mount->parts.control.arena;
	int links = atomic_read(&mount->nr_links), err;

	if (opts->nr_inodes < links)
		return refuse(arena->name, -EINVAL, "nr_inodes: %u is less than the %d in use",
			      opts->nr_inodes, links);
	err = layout_resize(arena, opts->size);
	if (err)
		return err;
	err = change_settings(arena, frames, policy);
	/* The old size can be too small by now, and then the new one has to stay. */
	if (!err || layout_resize(arena, mount->opts.size))
		mount->opts.size = opts->size;
	if (!err)
		WRITE_ONCE(mount->opts.nr_inodes, opts->nr_inodes);
	return err;
}

/* Its files are gone. */
void mount_close(struct arena_mount *mount)
{
	struct arena *arena = &mount->parts.control.arena;

	debugfs_remove_arena(arena);
	arena_stop(arena);
	daemon_stop(arena);
	frames_trim(arena);
	WARN_ON_ONCE(mount->frames.claimed);
	store_close(&mount->store);
	kvfree(mount->observers.window);
	extent_map_destroy(&mount->paging.extents);
	xa_destroy(&mount->frames.inodes);
	kfree(mount->opts.backing);
	arena_destroy(arena);
}
