// SPDX-License-Identifier: GPL-2.0
/* Making and ending an arena, and the list of all of them. */
#include <linux/ctype.h>
#include <linux/module.h>

#include "core/control/control.h"
#include "core/runtime/future.h"
#include "core/runtime/record.h"

static DEFINE_MUTEX(arenas_lock);
static LIST_HEAD(arenas);

/* Change the limit, which can grow to @spare.  It evicts nothing. */
int arena_set_limit(struct arena *arena, u64 frames, u64 spare)
{
	int err;

	if (frames < ARENA_MIN_FRAMES)
		return refuse(arena->name, -EINVAL, "frames: %llu is below the minimum of %d",
			      frames, ARENA_MIN_FRAMES);
	mutex_lock(&arena->lock);
	if (frames > arena->engine.limit && frames > spare)
		err = refuse(arena->name, -EINVAL,
			     "frames: %llu is more than the %llu that this machine can spare",
			     frames, spare);
	else
		err = pl_engine_resize(&arena->engine, frames);
	if (!err)
		watermarks_update(arena);
	mutex_unlock(&arena->lock);
	return err;
}

bool arena_name_valid(const char *name)
{
	const char *c;

	for (c = name; *c; c++)
		if (*c == '/' || (isascii(*c) && !isprint(*c)))
			return false;
	return *name && c - name < ARENA_NAME_SIZE &&
	       strcmp(name, ".") && strcmp(name, "..") && strcmp(name, "policies");
}

static int enlist(struct arena *arena)
{
	static u64 made;
	struct control *other;
	int err = 0;

	mutex_lock(&arenas_lock);
	list_for_each_entry(other, &arenas, link)
		if (!strcmp(other->arena.name, arena->name))
			err = refuse(arena->name, -EBUSY, "an arena of this name is in use");
	if (!err) {
		arena_control(arena)->serial = ++made;
		list_add_tail(&arena_control(arena)->link, &arenas);
	}
	mutex_unlock(&arenas_lock);
	return err;
}

/* To visit every arena, start with *@serial at 0.  Each needs an arena_put(). */
struct arena *arena_get_next(u64 *serial)
{
	struct arena *arena = NULL;
	struct control *control;

	mutex_lock(&arenas_lock);
	list_for_each_entry(control, &arenas, link) {
		if (control->serial > *serial) {
			*serial = control->serial;
			arena = &control->arena;
			kref_get(&arena->ref);
			break;
		}
	}
	mutex_unlock(&arenas_lock);
	return arena;
}

static void init_parts(struct control *control)
{
	struct arena *arena = &control->arena;

	kref_init(&arena->ref);
	mutex_init(&arena->lock);
	init_waitqueue_head(&arena->wait);
	arena->members = &control->members;
	arena->ticker = &control->ticker;

	ticker_init(&control->ticker);
	INIT_LIST_HEAD(&control->link);
	mutex_init(&control->lock);
}

/* An arena of the least size, with no policy and no timer yet. */
struct arena *arena_create(const char *name, const struct arena_ops *ops)
{
	struct control *control;
	struct arena *arena;
	int err;

	if (!arena_name_valid(name))
		return ERR_PTR(refuse("mount", -EINVAL,
				      "an arena's name is 1 to %d printable characters without '/', and not '.', '..' or 'policies'",
				      ARENA_NAME_SIZE - 1));
	control = kvzalloc(ops->size, GFP_KERNEL);
	if (!control)
		return ERR_PTR(-ENOMEM);
	init_parts(control);
	arena = &control->arena;
	strscpy(arena->name, name, sizeof(arena->name));
	arena->ops = ops;

	err = pl_engine_init(&arena->engine, ops->host, ops->frame_size, ARENA_MIN_FRAMES) ?:
	      enlist(arena);
	if (err) {
		arena_destroy(arena);
		return ERR_PTR(err);
	}
	return arena;
}

/* End the timer and the recording.  Its debugfs folder is gone already. */
void arena_stop(struct arena *arena)
{
	mutex_lock(&arena_control(arena)->lock);
	mutex_lock(&arena->lock);
	WRITE_ONCE(arena->dying, true);
	mutex_unlock(&arena->lock);
	mutex_unlock(&arena_control(arena)->lock);
	record_end(arena);
	ticker_stop(arena);
}

/* It is stopped and holds no page.  Only the structure stays, while debugfs files are open. */
void arena_destroy(struct arena *arena)
{
	struct control *control = arena_control(arena);

	WARN_ON_ONCE(arena->engine.used);
	members_destroy(arena);
	pl_engine_destroy(&arena->engine);
	module_put(control->policy_owner);
	module_put(control->prefetcher_owner);

	mutex_lock(&arenas_lock);
	list_del(&control->link);
	mutex_unlock(&arenas_lock);
	arena_put(arena);
}

static void arena_release(struct kref *ref)
{
	struct arena *arena = container_of(ref, struct arena, ref);

	future_free(arena->future);
	kvfree(arena_control(arena));
}

void arena_put(struct arena *arena)
{
	kref_put(&arena->ref, arena_release);
}
