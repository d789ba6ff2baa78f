// SPDX-License-Identifier: GPL-2.0
/* Placing extents: first, next, best, worst and quick fit. */
#include <linux/err.h>
#include <linux/slab.h>

#include "mount/store/extent.h"

static struct extent *hole_at(struct extent_map *map, struct list_head *link)
{
	struct extent *extent = list_entry(link, struct extent, link);

	return link != &map->all && !extent->owner ? extent : NULL;
}

/* Every change to a hole comes here.  An empty hole is deleted. */
static void hole_set(struct extent_map *map, struct extent *hole, u32 start, u32 len)
{
	hlist_del_init(&hole->quick);
	hole->start = start;
	hole->len = len;
	if (!len) {
		list_del(&hole->link);
		kfree(hole);
	} else if (len <= QUICK_FIT_SIZES) {
		hlist_add_head(&hole->quick, &map->quick[len - 1]);
	}
}

/* Is @hole a better choice than @chosen, which lies before it? */
static bool fits_better(const struct extent_map *map, const struct extent *hole,
			const struct extent *chosen)
{
	switch (map->fit) {
	case FIT_NEXT:
		return chosen->start + chosen->len <= map->next_fit &&
		       hole->start + hole->len > map->next_fit;
	case FIT_BEST:
		return hole->len < chosen->len;
	case FIT_WORST:
		return hole->len > chosen->len;
	default:
		return false;
	}
}

static struct extent *find_hole(struct extent_map *map, u32 len)
{
	struct extent *hole, *chosen = NULL;

	if (map->fit == FIT_QUICK && len <= QUICK_FIT_SIZES && !hlist_empty(&map->quick[len - 1]))
		return hlist_entry(map->quick[len - 1].first, struct extent, quick);

	list_for_each_entry(hole, &map->all, link)
		if (!hole->owner && hole->len >= len &&
		    (!chosen || fits_better(map, hole, chosen)))
			chosen = hole;
	return chosen;
}

struct extent *extent_alloc(struct extent_map *map, u32 len, void *owner)
{
	struct extent *hole = find_hole(map, len), *extent;

	if (!hole)
		return ERR_PTR(-ENOSPC);
	extent = kzalloc(sizeof(*extent), GFP_KERNEL);
	if (!extent)
		return ERR_PTR(-ENOMEM);
	extent->owner = owner;
	extent->start = hole->start;
	extent->len = len;
	list_add_tail(&extent->link, &hole->link);
	hole_set(map, hole, hole->start + len, hole->len - len);
	map->next_fit = extent->start + len;
	return extent;
}

/* Lengthen @extent in place, if the hole after it allows. */
bool extent_grow(struct extent_map *map, struct extent *extent, u32 len)
{
	struct extent *hole = hole_at(map, extent->link.next);
	u32 more = len - extent->len;

	if (!hole || hole->len < more)
		return false;
	hole_set(map, hole, hole->start + more, hole->len - more);
	extent->len = len;
	return true;
}

/* Returns how many slots @extent gained at its start. */
u32 extent_absorb_hole_before(struct extent_map *map, struct extent *extent)
{
	struct extent *hole = hole_at(map, extent->link.prev);
	u32 gained = hole ? hole->len : 0;

	if (hole)
		hole_set(map, hole, 0, 0);
	extent->start -= gained;
	extent->len += gained;
	return gained;
}

void extent_free(struct extent_map *map, struct extent *extent)
{
	struct extent *after = hole_at(map, extent->link.next);

	if (after)
		extent_grow(map, extent, extent->len + after->len);
	extent_absorb_hole_before(map, extent);
	extent->owner = NULL;
	hole_set(map, extent, extent->start, extent->len);
}

/* If memory is short, the extent may keep its length. */
void extent_shrink(struct extent_map *map, struct extent *extent, u32 len)
{
	struct extent *tail;

	if (len >= extent->len)
		return;
	tail = kzalloc(sizeof(*tail), GFP_KERNEL);
	if (!tail)
		return;
	tail->start = extent->start + len;
	tail->len = extent->len - len;
	list_add(&tail->link, &extent->link);
	extent->len = len;
	extent_free(map, tail);
}

static int append_hole(struct extent_map *map, u32 start, u32 len)
{
	struct extent *hole = kzalloc(sizeof(*hole), GFP_KERNEL);

	if (!hole)
		return -ENOMEM;
	list_add_tail(&hole->link, &map->all);
	hole_set(map, hole, start, len);
	return 0;
}

/* @map->all must be an empty list already, so that destroying is always safe. */
int extent_map_init(struct extent_map *map, u32 start, u32 len)
{
	return append_hole(map, start, len);
}

/* Make the map end just before slot @end.  -ENOSPC if an extent is in the way. */
int extent_map_resize(struct extent_map *map, u32 end)
{
	struct extent *last = list_last_entry(&map->all, struct extent, link);
	u32 used = last->start + (last->owner ? last->len : 0);

	if (end < used)
		return -ENOSPC;
	if (last->owner)
		return end > used ? append_hole(map, used, end - used) : 0;
	hole_set(map, last, used, end - used);
	return 0;
}

void extent_map_destroy(struct extent_map *map)
{
	struct extent *extent, *next;

	list_for_each_entry_safe(extent, next, &map->all, link)
		kfree(extent);
}
