/* SPDX-License-Identifier: GPL-2.0 */
/* How each layer of a mount gets from the arena to its own state, or to that of one below. */
#ifndef PAGELAB_MOUNT_PARTS_H
#define PAGELAB_MOUNT_PARTS_H

#include "core/debugfs/debugfs.h"

/**
 * struct mount_parts - the beginning of a struct arena_mount
 * @control: the arena
 * @store: see store/store.h
 * @frames: see frames/frames.h
 * @observers: see observe/observe.h
 * @paging: see paging/paging.h
 */
struct mount_parts {
	struct control control;
	struct store *store;
	struct frames *frames;
	struct observers *observers;
	struct paging *paging;
};

#define arena_parts(a)		container_of(a, struct mount_parts, control.arena)
#define arena_store(a)		(arena_parts(a)->store)
#define arena_frames(a)		(arena_parts(a)->frames)
#define arena_observers(a)	(arena_parts(a)->observers)
#define arena_paging(a)		(arena_parts(a)->paging)

#endif /* PAGELAB_MOUNT_PARTS_H */
