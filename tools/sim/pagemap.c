// SPDX-License-Identifier: GPL-2.0
/* Open addressing with linear probing, at most half full. */
#include <stdlib.h>

#include "base/util.h"
#include "pagemap.h"

#define FIRST_BITS	8

static struct pagemap_slot *probe(const struct pagemap *map, u64 page)
{
	struct pagemap_slot *slot = pagemap_home(map, page);

	while (slot->id_plus_one && slot->page != page)
		if (++slot == map->slots + BIT(map->bits))
			slot = map->slots;
	return slot;
}

static void grow(struct pagemap *map)
{
	struct pagemap old = *map;
	size_t i;

	map->bits = old.slots ? old.bits + 1 : FIRST_BITS;
	if (map->count == PAGEMAP_MAX || BIT(map->bits) * sizeof(*map->slots) > memory_limit())
		die("the trace has more than %u distinct pages, which is all that fit", map->count);
	map->slots = xcalloc(BIT(map->bits), sizeof(*map->slots));
	for (i = 0; old.slots && i < BIT(old.bits); i++)
		if (old.slots[i].id_plus_one)
			*probe(map, old.slots[i].page) = old.slots[i];
	free(old.slots);
}

u32 pagemap_add(struct pagemap *map, u64 page)
{
	struct pagemap_slot *slot;

	if (map->count == BIT(map->bits) / 2)
		grow(map);
	slot = probe(map, page);
	if (!slot->id_plus_one)
		*slot = (struct pagemap_slot){ page, ++map->count };
	return slot->id_plus_one - 1;
}

u32 pagemap_find(const struct pagemap *map, u64 page)
{
	u32 id_plus_one = map->slots ? probe(map, page)->id_plus_one : 0;

	return id_plus_one ? id_plus_one - 1 : PAGEMAP_MAX;
}

void pagemap_free(struct pagemap *map)
{
	free(map->slots);
	*map = (struct pagemap){};
}
