/* SPDX-License-Identifier: GPL-2.0 */
/* Steering a mount: its own settings, its size, its window, quotas and load control. */
#ifndef PAGELAB_MOUNT_CONTROL_H
#define PAGELAB_MOUNT_CONTROL_H

#include "mount/paging/paging.h"

/**
 * struct load - load control's part of a mount
 * @prepage: the setting: a process that is let go reads its working set back
 * @held_wait: where the processes that are held sleep
 */
struct load {
	u32 prepage;
	wait_queue_head_t held_wait;
};

/**
 * struct arena_options - the options that are not settings
 * @backing: path of the store's device, or NULL for RAM
 * @size: most bytes in the store, or 0 for the default
 * @order: see struct arena
 * @static_layout: see struct store
 * @nr_inodes: most inodes and further names for them
 * @mode: of the root folder
 * @uid: its owner
 * @gid: its group
 */
struct arena_options {
	char *backing;
	u64 size;
	unsigned int order;
	bool static_layout;
	u32 nr_inodes;
	umode_t mode;
	kuid_t uid;
	kgid_t gid;
};

/**
 * struct arena_mount - an arena that is mounted
 * @parts: the arena, and how the lower layers reach their state
 * @folder: in debugfs
 * @store: where its evicted pages go
 * @frames: see frames/frames.h
 * @observers: see observe/observe.h
 * @paging: see paging/paging.h
 * @load: see above
 * @opts: how it was mounted, or remounted
 * @next_ino: where the search for an inode number starts
 * @nr_links: what counts against @opts.nr_inodes
 */
struct arena_mount {
	struct mount_parts parts;
	struct folder folder;
	struct store store;
	struct frames frames;
	struct observers observers;
	struct paging paging;
	struct load load;
	struct arena_options opts;
	u32 next_ino;
	atomic_t nr_links;
};

static inline struct arena_mount *to_mount(struct arena *arena)
{
	return container_of(arena_parts(arena), struct arena_mount, parts);
}

/* load.c */
void load_tick(struct arena *arena);
void load_set_control(struct arena *arena, bool on);
bool load_holds_fault(struct arena *arena);
int load_wait(struct arena *arena);

/* quota.c */
void quota_set_sharing(struct arena *arena, bool proportional);
int quota_set_fixed(struct arena *arena, u32 nr, u32 frames);

/* resize.c */
int mount_resize(struct arena *arena, u64 frames);

/* settings.c */
extern const struct setting mount_settings[];

/* switch.c */
int mount_check_policy(struct arena *arena, const struct pl_policy_ops *ops, const char *name);
int mount_start_policy(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
		       bool recording);
int mount_set_window(struct arena *arena, u32 size);

#endif /* PAGELAB_MOUNT_CONTROL_H */
