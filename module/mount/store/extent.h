/* SPDX-License-Identifier: GPL-2.0 */
/* A coalescing free list with the classic fits.  The caller serialises. */
#ifndef PAGELAB_EXTENT_H
#define PAGELAB_EXTENT_H

#include <linux/list.h>
#include <linux/types.h>

#define QUICK_FIT_SIZES	64

enum fit { FIT_FIRST, FIT_NEXT, FIT_BEST, FIT_WORST, FIT_QUICK };

/**
 * struct extent - a run of slots
 * @link: in extent_map.all
 * @quick: a short hole is in extent_map.quick
 * @owner: NULL for a hole
 * @start: first slot
 * @len: number of slots
 */
struct extent {
	struct list_head link;
	struct hlist_node quick;
	void *owner;
	u32 start;
	u32 len;
};

/**
 * struct extent_map - a store cut into extents
 * @all: in slot order; no two holes are adjacent
 * @quick: the holes of each short length, last freed first
 * @next_fit: end of the last allocation, where next fit starts
 * @fit: the rule in force
 */
struct extent_map {
	struct list_head all;
	struct hlist_head quick[QUICK_FIT_SIZES];
	u32 next_fit;
	enum fit fit;
};

int extent_map_init(struct extent_map *map, u32 start, u32 len);
int extent_map_resize(struct extent_map *map, u32 end);
void extent_map_destroy(struct extent_map *map);
struct extent *extent_alloc(struct extent_map *map, u32 len, void *owner);
void extent_free(struct extent_map *map, struct extent *extent);
bool extent_grow(struct extent_map *map, struct extent *extent, u32 len);
void extent_shrink(struct extent_map *map, struct extent *extent, u32 len);
u32 extent_absorb_hole_before(struct extent_map *map, struct extent *extent);

#endif /* PAGELAB_EXTENT_H */
