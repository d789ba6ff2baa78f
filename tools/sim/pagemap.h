/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers the distinct pages from 0, in order of first sight, so that arrays can describe them. */
#ifndef PAGELAB_SIM_PAGEMAP_H
#define PAGELAB_SIM_PAGEMAP_H

#include <pagelab/port.h>

#include <pagelab/compiler.h>

#define PAGEMAP_MAX	(1U << 30)	/* so that an id has room in 32 bits */

struct pagemap_slot {
	u64 page;
	u32 id_plus_one;
} __packed;

/* All zero is an empty map. */
struct pagemap {
	struct pagemap_slot *slots;
	unsigned int bits;
	u32 count;
};

u32 pagemap_add(struct pagemap *map, u64 page);

/* The number of @page, or PAGEMAP_MAX if it has none. */
u32 pagemap_find(const struct pagemap *map, u64 page);
void pagemap_free(struct pagemap *map);

static inline struct pagemap_slot *pagemap_home(const struct pagemap *map, u64 page)
{
	/* One multiplication alone would pile up pages that are a fixed stride apart. */
	page *= GOLDEN_RATIO_64;
	return &map->slots[hash_64(page ^ page >> 32, map->bits)];
}

/* The number of @page, which is map->count - 1 if it is new. */
static inline u32 pagemap_id(struct pagemap *map, u64 page)
{
	const struct pagemap_slot *slot = map->slots ? pagemap_home(map, page) : NULL;

	if (slot && slot->page == page && slot->id_plus_one)
		return slot->id_plus_one - 1;
	return pagemap_add(map, page);
}

#endif /* PAGELAB_SIM_PAGEMAP_H */
