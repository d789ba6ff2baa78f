// SPDX-License-Identifier: GPL-2.0
/* Making and ending an arena, and changing its size and its policy. */
#include <linux/ctype.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <trace/events/pagelab.h>

#include "pagelab.h"

#define SHRINK_BATCH	128

/* Pins are dropped without telling us, so waiters look again this often. */
#define WAIT_POLL	(HZ / 100)

static DEFINE_MUTEX(arenas_lock);
static LIST_HEAD(arenas);

/* Something has changed that arena_wait() may be waiting for. */
void arena_wake(struct arena *arena)
{
	lockdep_assert_held(&arena->lock);
	WRITE_ONCE(arena->progress, arena->progress + 1);
	if (wq_has_sleeper(&arena->wait))
		wake_up_all(&arena->wait);
}

/* Drop arena->lock until something changes, or for a moment.  Gives 0 or -EINTR. */
int arena_wait(struct arena *arena)
{
	unsigned long seen = arena->progress;
	long left;

	mutex_unlock(&arena->lock);
	left = wait_event_killable_timeout(arena->wait, READ_ONCE(arena->progress) != seen,
					   WAIT_POLL);
	mutex_lock(&arena->lock);
	return left < 0 ? -EINTR : 0;
}

/*
 * Frames that @arena could have.  They are allocated as they are needed and
 * cannot be reclaimed, so what other arenas may still take is not to spare, and
 * neither is a sixteenth of memory.
 */
static u64 frames_to_spare(struct arena *arena)
{
	long pages = si_mem_available() - totalram_pages() / 16;
	struct arena *other;

	lockdep_assert_held(&arenas_lock);
	list_for_each_entry(other, &arenas, link) {
		long limit = other == arena ? 0 : READ_ONCE(other->engine.limit);

		pages -= (limit - READ_ONCE(other->populated)) * arena_unit(other);
	}
	return min_t(u64, max(pages, 0L) >> arena->opts.order, U32_MAX / 2);
}

/* Frames that are pinned or cannot be written are left to the daemon. */
static void evict_surplus(struct arena *arena)
{
	struct reclaim request = { .incoming = PL_NO_PAGE };
	long surplus;

	while ((surplus = (long)arena->engine.used - arena->engine.limit) > 0 &&
	       !fatal_signal_pending(current)) {
		request.nr = clamp_t(long, surplus - arena->leaving, 0, SHRINK_BATCH);
		if (request.nr ? reclaim(arena, &request) < 0 : arena_wait(arena))
			break;
		cond_resched();
	}
}

int arena_resize(struct arena *arena, u64 frames)
{
	u32 old = arena->engine.limit;
	u64 spare;
	int err;

	lockdep_assert_held(&arena->config_lock);
	if (frames < ARENA_MIN_FRAMES)
		return refuse(arena->name, -EINVAL, "frames: %llu is below the minimum of %d",
			      frames, ARENA_MIN_FRAMES);

	mutex_lock(&arenas_lock);
	spare = frames_to_spare(arena);
	mutex_lock(&arena->lock);
	if (frames > old && frames > spare)
		err = refuse(arena->name, -EINVAL,
			     "frames: %llu is more than the %llu that this machine can spare",
			     frames, spare);
	else
		err = pl_engine_resize(&arena->engine, frames);
	mutex_unlock(&arenas_lock);

	if (!err) {
		watermarks_update(arena);
		evict_surplus(arena);
		if (frames < old)
			frames_trim(arena);
		daemon_wake(arena);
		arena_wake(arena);
	}
	mutex_unlock(&arena->lock);
	return err;
}

/* Start @ops, with the window that it, the setting and the recorder need. */
static int start_policy(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
			u32 setting, bool recording)
{
	u32 size = setting ?: (recording || (ops->flags & (PL_POLICY_EXACT | PL_POLICY_FUTURE)));
	struct window *window = NULL;
	bool same;
	int err = 0;

	lockdep_assert_held(&arena->config_lock);
	if (size) {
		window = window_alloc();
		if (!window)
			return -ENOMEM;
	}

	mutex_lock(&arena->lock);
	same = ops == arena->engine.ops && !param && !window == !arena->window;
	if (ops == arena->engine.ops && !param)
		param = arena->engine.param;
	arena->engine.next_use = PL_NEVER;
	if (!same)
		err = pl_engine_set_policy(&arena->engine, ops, param, size);
	if (!err) {
		window_replace(arena, window, size);
		arena->window_setting = setting;
	}
	mutex_unlock(&arena->lock);

	if (err) {
		kvfree(window);
		return refuse(arena->name, err, "policy: %s cannot start (%pe)", ops->name,
			      ERR_PTR(err));
	}
	if (size)
		window_unmap_all(arena);
	return 0;
}

/* Change the window, and the current policy's parameters unless @param is NULL. */
int arena_restart_policy(struct arena *arena, const u64 *param, u32 window, bool recording)
{
	return start_policy(arena, arena->engine.ops, param, window, recording);
}

int arena_set_policy(struct arena *arena, const char *name)
{
	const struct pl_policy_ops *ops, *old = arena->engine.ops;
	struct module *owner;
	int err;

	ops = registry_get(name, &owner);
	if (!ops)
		return refuse(arena->name, -EINVAL, "policy: there is no policy '%*pE'",
			      ESCAPED(name));
	if ((ops->flags & PL_POLICY_FUTURE) && !READ_ONCE(arena->future))
		err = refuse(arena->name, -EINVAL,
			     "policy: %s needs the future; see 'pagelab replay'", name);
	else
		err = start_policy(arena, ops, NULL, arena->window_setting, arena->recorder);

	if (!err) {
		if (old)
			trace_pagelab_switch(arena->name, old->name, ops->name);
		swap(arena->policy_owner, owner);
	}
	module_put(owner);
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
	struct arena *other;
	int err = 0;

	mutex_lock(&arenas_lock);
	list_for_each_entry(other, &arenas, link)
		if (!strcmp(other->name, arena->name))
			err = refuse(arena->name, -EBUSY, "an arena of this name is in use");
	if (!err)
		list_add_tail(&arena->link, &arenas);
	mutex_unlock(&arenas_lock);
	return err;
}

/* An arena of the least size, with no policy yet.  It takes over @opts->backing. */
struct arena *arena_create(const char *name, struct arena_options *opts)
{
	struct arena *arena;
	int err;

	if (!arena_name_valid(name))
		return ERR_PTR(refuse("mount", -EINVAL,
				      "an arena's name is 1 to %d printable characters without '/', and not '.', '..' or 'policies'",
				      ARENA_NAME_SIZE - 1));
	arena = kvzalloc(sizeof(*arena), GFP_KERNEL);
	if (!arena)
		return ERR_PTR(-ENOMEM);

	strscpy(arena->name, name, sizeof(arena->name));
	arena->opts = *opts;
	opts->backing = NULL;
	arena->readahead_limit = READAHEAD_MAX;
	kref_init(&arena->ref);
	INIT_LIST_HEAD(&arena->link);
	INIT_LIST_HEAD(&arena->extents.all);
	mutex_init(&arena->config_lock);
	mutex_init(&arena->lock);
	mutex_init(&arena->scan_lock);
	mutex_init(&arena->inodes_lock);
	mutex_init(&arena->layout_lock);
	mutex_init(&arena->params_lock);
	init_waitqueue_head(&arena->wait);
	init_waitqueue_head(&arena->held_wait);
	init_waitqueue_head(&arena->daemon_wait);
	init_waitqueue_head(&arena->scanner_wait);
	xa_init_flags(&arena->inodes, XA_FLAGS_ALLOC1);

	err = store_open(&arena->store, name, arena->opts.backing, opts->size, opts->order);
	if (!err && opts->static_layout)
		err = extent_map_init(&arena->extents, 1, arena->store.size);
	if (!err)
		err = pl_engine_init(&arena->engine, &reclaim_host_ops, sizeof(struct frame),
				     ARENA_MIN_FRAMES);
	if (!err)
		err = enlist(arena);
	if (err) {
		arena_destroy(arena);
		return ERR_PTR(err);
	}
	return arena;
}

/* The settings are in place: start the threads, and let it be steered. */
int arena_start(struct arena *arena)
{
	struct task_struct *task;

	task = kthread_run(daemon_thread, arena, "pagelabd/%s", arena->name);
	if (IS_ERR(task))
		return PTR_ERR(task);
	arena->daemon = task;

	task = kthread_run(scanner_thread, arena, "pagelab-scan/%s", arena->name);
	if (IS_ERR(task))
		return PTR_ERR(task);
	arena->scanner = task;

	debugfs_add_arena(arena);
	return 0;
}

/* Its files are gone.  Only the structure stays, while debugfs files are open. */
void arena_destroy(struct arena *arena)
{
	debugfs_remove_arena(arena);
	mutex_lock(&arena->config_lock);
	mutex_lock(&arena->lock);
	WRITE_ONCE(arena->dying, true);
	mutex_unlock(&arena->lock);
	mutex_unlock(&arena->config_lock);
	record_end(arena);

	if (arena->scanner)
		kthread_stop(arena->scanner);
	if (arena->daemon)
		kthread_stop(arena->daemon);
	batch_drain();

	WARN_ON_ONCE(arena->engine.used || arena->claimed);
	kvfree(arena->window);
	members_destroy(arena);
	frames_trim(arena);
	pl_engine_destroy(&arena->engine);
	module_put(arena->policy_owner);
	extent_map_destroy(&arena->extents);
	store_close(&arena->store);
	xa_destroy(&arena->inodes);

	mutex_lock(&arenas_lock);
	list_del(&arena->link);
	mutex_unlock(&arenas_lock);
	arena_put(arena);
}

static void arena_release(struct kref *ref)
{
	struct arena *arena = container_of(ref, struct arena, ref);

	future_free(arena->future);
	kfree(arena->opts.backing);
	kvfree(arena);
}

void arena_put(struct arena *arena)
{
	kref_put(&arena->ref, arena_release);
}
