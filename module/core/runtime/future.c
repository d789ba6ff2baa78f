// SPDX-License-Identifier: GPL-2.0
/* The coming references, for policies that need to know them. */
#include "core/runtime/future.h"

/* Tell the engine when the page at @index, referenced now, is referenced next. */
void future_advance(struct arena *arena, pgoff_t index)
{
	struct future *future = arena->future;

	lockdep_assert_held(&arena->lock);
	if (!future)
		return;
	if (future->pos < future->bytes / sizeof(*future->refs) &&
	    future->refs[future->pos].index == index)
		future->pos++;

	/* A repeat does not advance, and a reference that was not foretold has no next. */
	if (future->pos && future->refs[future->pos - 1].index == index)
		arena->engine.next_use = future->refs[future->pos - 1].next;
	else
		arena->engine.next_use = PL_NEVER;
}

void future_free(struct future *future)
{
	if (future)
		kvfree(future->refs);
	kfree(future);
}

/* Make room for @needed bytes. */
int future_grow(struct future *future, size_t needed)
{
	size_t most = min_t(size_t, INT_MAX, (totalram_pages() / 4) << PAGE_SHIFT);
	size_t room = min(max(needed, 2 * future->room), most);
	void *refs;

	if (needed > most)
		return refuse(future->arena->name, -EFBIG, "future: more than %zu references",
			      most / sizeof(*future->refs));
	refs = kvmalloc(room, GFP_KERNEL | __GFP_NOWARN | __GFP_RETRY_MAYFAIL);
	if (!refs)
		return -ENOMEM;
	if (future->bytes)
		memcpy(refs, future->refs, future->bytes);
	kvfree(future->refs);
	future->refs = refs;
	future->room = room;
	return 0;
}
