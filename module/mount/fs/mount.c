// SPDX-License-Identifier: GPL-2.0
/* The arena behind a mount: putting its parts together, and taking them apart. */
#include "mount/fs/fs.h"

static unsigned int collect(struct arena *arena, struct pl_frame *core)
{
	return frame_collect(arena, to_frame(core));
}

static struct frame_facts inspect(struct arena *arena, struct pl_frame *core)
{
	return frame_inspect(arena, to_frame(core));
}

static const struct arena_ops mount_ops = {
	.host = &reclaim_host_ops,
	.size = sizeof(struct arena_mount),
	.frame_size = sizeof(struct frame),
	.harvest = frames_harvest,
	.collect = collect,
	.reclaim = reclaim,
	.inspect = inspect,
	.metadata_bytes = frames_metadata_bytes,
};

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
	mount->opts = *opts;
	opts->backing = NULL;
	mount->store.static_layout = opts->static_layout;
	arena->order = opts->order;
	arena->store = &mount->store;

	err = store_open(&mount->store, name, mount->opts.backing, opts->size, opts->order);
	if (!err && opts->static_layout)
		err = extent_map_init(&arena->paging->extents, 1, mount->store.size);
	return err;
}

/* The settings are in place: start the threads, and let it be steered. */
int mount_start(struct arena_mount *mount)
{
	struct arena *arena = &mount->control.arena;
	int err = daemon_start(arena) ?: ticker_start(arena);

	if (!err)
		debugfs_add_arena(arena, &mount->folder);
	return err;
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
	struct arena *arena = &mount->control.arena;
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
	struct arena *arena = &mount->control.arena;

	debugfs_remove_arena(arena);
	arena_stop(arena);
	frames_trim(arena);
	store_close(&mount->store);
	kfree(mount->opts.backing);
	arena_destroy(arena);
}
