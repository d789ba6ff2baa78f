// SPDX-License-Identifier: GPL-2.0
/*
 * Load control: swapping a process out, holding it, and prepaging it.
 *
 * The engine decides at a tick, and the scanner then evicts the process's pages
 * and notes its working set.  The process stops itself, at its next user-mode
 * fault or at the start of a read() or write(), where it has no lock that another
 * needs for long.  Once let go, it reads the working set back before it goes on.
 */
#include <linux/blkdev.h>
#include <linux/freezer.h>
#include <linux/sort.h>
#include <trace/events/pagelab.h>

#include "mount/control/control.h"

#define SWAP_BATCH	240

/* A held fault starts over this often, so that mmap_lock's writers get their turn. */
#define HOLD_POLL	(HZ / 10)

/* arena->lock has been dropped, and a held member can be killed at any time. */
static struct member *held_member(struct arena *arena, u32 id)
{
	struct pl_member *core = arena->engine.members[id];

	return core && core->held ? to_member(core) : NULL;
}

/* Fill @batch with @member's frames from *@nr on; false if those were the last. */
static bool take_frames(struct arena *arena, struct member *member, struct batch *batch, u32 *nr,
			u32 most_saved)
{
	struct pl_engine *engine = &arena->engine;
	struct mount_member *own = to_mount_member(member);
	struct frame *frame;

	for (; (frame = frame_next(arena, nr)); ++*nr) {
		struct pl_frame *core = &frame->core;

		if (batch_full(batch))
			return true;
		if (core->owner != member->core.id || member_hand_on(arena, frame))
			continue;
		if (own->nr_saved < most_saved &&
		    pl_frame_age(pl_engine_policy(engine, &member->core), core) <= engine->ws_window)
			own->saved[own->nr_saved++] = core->page;
		if (reclaim_host_ops.locked(engine, core) || !batch_add(batch, frame))
			continue;
		window_forget(arena, frame);
		pl_engine_remove(engine, core, false);
	}
	return false;
}

/* What is pinned or cannot be written stays.  arena->lock is dropped meanwhile. */
static void swap_out(struct arena *arena, struct member *member)
{
	u32 id = member->core.id, nr = 0, most_saved = 0;
	struct mount_member *own = to_mount_member(member);
	struct batch *batch;
	bool more;

	WRITE_ONCE(member->held, true);
	count(arena, COUNT_HOLDS, 1);
	trace_pagelab_load_control(arena->name, "hold", pid_nr(member->pid), member->core.resident);

	/* If it has not run since the last time, that working set still stands. */
	if (!own->saved) {
		own->saved = pl_alloc(member->core.resident + 1, sizeof(*own->saved));
		most_saved = own->saved ? member->core.resident : 0;
	}
	do {
		batch = batch_alloc(arena, SWAP_BATCH, true, GFP_NOIO | __GFP_NOWARN);
		if (!batch)
			return;
		more = take_frames(arena, member, batch, &nr, most_saved);
	} while (batch_run(batch, false) >= 0 && more && held_member(arena, id));
}

static void resume_members(struct arena *arena)
{
	struct member *member;
	unsigned int bucket;

	for_each_arena_member(member, bucket, arena) {
		if (!member->held || member->core.held)
			continue;
		WRITE_ONCE(member->held, false);
		count(arena, COUNT_RESUMES, 1);
		trace_pagelab_load_control(arena->name, "resume", pid_nr(member->pid),
					   to_mount_member(member)->nr_saved);
		wake_up_all(&to_mount(arena)->load.held_wait);
	}
}

/* Carry out what the last tick decided: frames are freed before anyone is let in. */
void load_tick(struct arena *arena)
{
	struct pl_engine *engine = &arena->engine;
	struct member *member;
	u32 id;

	lockdep_assert_held(&arena->ticker->scan_lock);
	mutex_lock(&arena->lock);
	for (id = 1; id < engine->nr_ids; id++) {
		member = held_member(arena, id);
		if (!member || member->held)
			continue;
		swap_out(arena, member);
		/* The time that took is no part of the next turn. */
		arena->members->ticked_ms = 0;
	}
	resume_members(arena);
	mutex_unlock(&arena->lock);
}

void load_set_control(struct arena *arena, bool on)
{
	mutex_lock(&arena->ticker->scan_lock);
	mutex_lock(&arena->lock);
	pl_engine_set_load_control(&arena->engine, on);
	resume_members(arena);
	mutex_unlock(&arena->lock);
	mutex_unlock(&arena->ticker->scan_lock);
}

static int by_identity(const void *a, const void *b)
{
	return *(const u64 *)a < *(const u64 *)b ? -1 : 1;
}

/* Read those of the @nr sorted @pages that are in one file; returns how many those are. */
static u32 prepage_file(struct arena *arena, const u64 *pages, u32 nr, u32 *started)
{
	unsigned long ino = id_holder(pages[0]);
	struct arena_file *file;
	struct inode *inode;
	u32 i, first = 0;

	mutex_lock(&arena_frames(arena)->inodes_lock);
	file = xa_load(&arena_frames(arena)->inodes, ino);
	inode = file ? igrab(&file->inode) : NULL;
	mutex_unlock(&arena_frames(arena)->inodes_lock);

	for (i = 0; i < nr && id_holder(pages[i]) == ino; i++) {
		if (i + 1 < nr && pages[i + 1] == pages[i] + 1 && id_index(pages[i + 1]))
			continue;
		if (inode && S_ISREG(inode->i_mode) && !fatal_signal_pending(current))
			*started += prefetch_pages(file, id_index(pages[first]), i + 1 - first);
		first = i + 1;
		cond_resched();
	}
	iput(inode);
	return i;
}

static void prepage(struct arena *arena, u64 *pages, u32 nr)
{
	struct blk_plug plug;
	u32 i, started = 0;

	sort(pages, nr, sizeof(*pages), by_identity, NULL);
	blk_start_plug(&plug);
	for (i = 0; i < nr;)
		i += prepage_file(arena, pages + i, nr - i, &started);
	blk_finish_plug(&plug);
	count(arena, COUNT_PREPAGED, started);
	trace_pagelab_load_control(arena->name, "prepage", task_tgid_nr(current), started);
}

/* The current process if it is held.  If it has just been let go, prepage it. */
static struct member *check_in(struct arena *arena)
{
	struct pl_member *core;
	struct member *member;
	u64 *pages = NULL;
	bool held;
	u32 nr = 0;

	if (!counted(arena, COUNT_HOLDS))
		return NULL;

	mutex_lock(&arena->lock);
	core = member_current(arena);
	member = core == &arena->engine.nobody ? NULL : to_member(core);
	/* While the record is full there are no ticks, so nothing would release its reader. */
	held = member && member->held && !record_is_reader(arena);
	if (member && !member->held) {
		swap(pages, to_mount_member(member)->saved);
		swap(nr, to_mount_member(member)->nr_saved);
		/* Any more would only push out the first. */
		nr = min(nr, core->quota ?: arena->engine.limit);
	}
	mutex_unlock(&arena->lock);

	if (nr && READ_ONCE(to_mount(arena)->load.prepage))
		prepage(arena, pages, nr);
	pl_free(pages);
	return held ? member : NULL;
}

/* For a user-mode fault.  True if it has waited, and is to start over. */
bool load_holds_fault(struct arena *arena)
{
	struct member *member = check_in(arena);

	if (member)
		wait_event_interruptible_timeout(to_mount(arena)->load.held_wait,
						 !READ_ONCE(member->held), HOLD_POLL);
	return member;
}

/* For a system call.  Gives 0 or -EINTR. */
int load_wait(struct arena *arena)
{
	struct member *member;

	while (!freezing(current) && (member = check_in(arena)))
		if (wait_event_killable_timeout(to_mount(arena)->load.held_wait,
						!READ_ONCE(member->held), HOLD_POLL) < 0)
			return -EINTR;
	return 0;
}
