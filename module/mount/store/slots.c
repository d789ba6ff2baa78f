// SPDX-License-Identifier: GPL-2.0
/*
 * Slots on demand: a bitmap, filled like a log.  Every write takes the next
 * free slot, so pages written together are adjacent and share a bio.
 */
#include "mount/store/store.h"

/*
 * The log wraps at this multiple of the slots in use, not at the end of the
 * device: by then most of what it wrote has been freed, so it finds long runs
 * again, while a large device stays mostly untouched.
 */
#define LOG_SPREAD	4
#define LOG_MIN		1024

/* Cannot fail, because a page claims its space when it comes to exist. */
u32 slot_alloc(struct store *store)
{
	unsigned long end, slot;

	mutex_lock(&store->lock);
	end = min(store->size + 1UL, LOG_MIN + (unsigned long)LOG_SPREAD * store->used);
	slot = find_next_zero_bit(store->map, end, store->cursor);
	if (slot >= end)
		slot = find_first_zero_bit(store->map, end);
	if (slot < end) {
		__set_bit(slot, store->map);
		store->cursor = slot + 1;
		store->used++;
	} else {
		slot = NO_SLOT;
	}
	mutex_unlock(&store->lock);
	return slot;
}

static unsigned long sharers(struct store *store, u32 slot)
{
	return xa_to_value(xa_load(&store->sharers, slot));
}

int slot_share(struct store *store, u32 slot)
{
	void *old;

	mutex_lock(&store->lock);
	old = xa_store(&store->sharers, slot, xa_mk_value(sharers(store, slot) + 1), GFP_NOIO);
	mutex_unlock(&store->lock);
	return xa_err(old);
}

void slot_put(struct store *store, u32 slot)
{
	unsigned long others;

	mutex_lock(&store->lock);
	others = sharers(store, slot);
	if (others) {
		xa_store(&store->sharers, slot, others > 1 ? xa_mk_value(others - 1) : NULL, 0);
	} else {
		store_discard(store, slot);
		__clear_bit(slot, store->map);
		store->used--;
	}
	mutex_unlock(&store->lock);
}

void slots_usage(struct store *store, struct store_usage *usage)
{
	unsigned int start, end;

	mutex_lock(&store->lock);
	usage->used = store->used;
	for_each_clear_bitrange(start, end, store->map, store->size + 1) {
		usage->holes++;
		usage->largest_hole = max(usage->largest_hole, end - start);
	}
	mutex_unlock(&store->lock);
}
