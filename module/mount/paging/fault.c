// SPDX-License-Identifier: GPL-2.0
/*
 * A reference to a page, by a page fault or a system call.
 *
 * Each step runs under arena->lock.  One that had to drop it, to wait or to
 * evict, answers -EAGAIN, and the search starts over.
 */
#include <linux/mm.h>
#include <linux/psi.h>
#include <trace/events/pagelab.h>

#include "core/base/tlb.h"
#include "mount/paging/paging.h"

static pgoff_t access_index(const struct access *access)
{
	return access->pgoff >> file_arena(access->file)->order;
}

static bool beyond_eof(const struct access *access)
{
	return (access->flags & ACCESS_FAULT) &&
	       access->pgoff >= DIV_ROUND_UP(i_size_read(&access->file->inode), PAGE_SIZE);
}

static void stall(struct access *access)
{
	if (!access->stalled)
		psi_memstall_enter(&access->psi_flags);
	access->stalled = true;
}

/* The reference takes effect: this happens once, in the order that the engine sees. */
static void note_reference(struct arena *arena, struct access *access, struct frame *frame)
{
	bool write = access->flags & ACCESS_WRITE;
	unsigned int bits = write ? PL_R | PL_M : PL_R;
	u64 start = local_clock();

	future_advance(arena, access_index(access));
	if (frame->core.flags & PL_RESIDENT) {
		pl_engine_touch(&arena->engine, &frame->core, bits);
	} else {
		arena->engine.origin = access->origin;
		pl_engine_insert(&arena->engine, &frame->core, access->member,
				 page_id(access->file, access_index(access)), bits);
	}
	count(arena, COUNT_POLICY_NS, local_clock() - start);

	access->frame = frame;
	if (access->flags & ACCESS_SHARED)
		frame_info(frame)->exposed = true;
	record_origin(arena, access->origin);
	window_reference(arena, frame, write);
	if (access->flags & ACCESS_FAULT)
		span_end(arena, &access->span, frame, access->flags & ACCESS_USER);
}

static int use_resident(struct arena *arena, struct access *access, struct frame *frame)
{
	struct frame_info *info = frame_info(frame);

	if (!trylock_page(frame->page)) {
		if (!PageUptodate(frame->page) && info->slot != NO_SLOT)
			stall(access);
		return frame_wait(arena, frame, true) ?: -EAGAIN;
	}
	/* Before the reference: a write that is refused must leave the page clean. */
	if (frame_poisoned(arena, frame)) {
		unlock_page(frame->page);
		return -EIO;
	}
	if (info->prefetched) {
		access->predicted = info->predicted;
		info->prefetched = false;
		count(arena, COUNT_PREFETCH_USED, 1);
	}
	if (access->flags & ACCESS_FAULT)
		count(arena, COUNT_MINOR_FAULTS, 1);
	if (pl_engine_owner(&arena->engine, &frame->core) == &arena->engine.nobody)
		pl_engine_chown(&arena->engine, &frame->core, access->member);
	note_reference(arena, access, frame);
	return 0;
}

static int make_room(struct arena *arena, struct access *access, u64 incoming)
{
	struct reclaim request = {
		.member = access->member,
		.incoming = incoming,
		.nr = 1,
		.clean_only = access->clean_only,
		.span = &access->span,
	};
	int ret;

	stall(access);
	ret = reclaim(arena, &request);
	if (ret > 0) {
		count(arena, COUNT_DIRECT_EVICTIONS, ret);
		return -EAGAIN;
	}
	if (ret == -EIO) {
		access->clean_only = true;
		return -EAGAIN;
	}
	if (ret != -EBUSY)
		return ret ?: -EAGAIN;

	/* There is no victim. */
	if (span_give_way(&access->span, incoming, access->flags & ACCESS_USER))
		return -EAGAIN;
	return access->clean_only ? -EIO : shortage_wait(arena, access);
}

static int load(struct arena *arena, struct access *access, void *entry)
{
	pgoff_t index = access_index(access);
	u64 id = page_id(access->file, index);
	struct frame *frame;
	int err;

	if (!entry && file_can_claim(access->file, 1))
		return -ENOSPC;
	if (!access->missed) {
		arena->engine.origin = access->origin;
		pl_engine_miss(&arena->engine, access->member, id);
	}
	access->missed = true;

	frame = frame_alloc(arena, access->member);
	if (!frame)
		return make_room(arena, access, id);
	if (IS_ERR(frame))
		return PTR_ERR(frame);
	err = frame_install(arena, frame, access->file, index, entry);
	if (err)
		return err;

	access->kind = entry_slot(entry) == NO_SLOT ? ACCESS_ZERO_FILL : ACCESS_PAGE_IN;
	count(arena, COUNT_FAULTS, 1);
	if (access->kind == ACCESS_ZERO_FILL)
		count(arena, COUNT_ZERO_FILLS, 1);
	if (entry == ZERO_ENTRY)
		count(arena, COUNT_ZERO_INS, 1);
	note_reference(arena, access, frame);
	return 0;
}

static int find_frame(struct arena *arena, struct access *access)
{
	struct frame *frame;
	void *entry;

	if (fatal_signal_pending(current) && (access->missed || access->stalled))
		return -EINTR;
	if (access->file->frozen || record_full(arena))
		return arena_wait(arena) ?: access->flags & ACCESS_USER ? -EBUSY : -EAGAIN;
	if (beyond_eof(access))
		return -ENXIO;

	entry = xa_load(&access->file->pages, access_index(access));
	frame = xa_is_value(entry) ? NULL : entry;
	if (!frame && entry_slot(entry) == NO_SLOT && (access->flags & ACCESS_SKIP_ZEROES))
		return -ENODATA;
	if (!window_make_room(arena, frame, &access->span))
		return arena_wait(arena) ?: -EAGAIN;
	return frame ? use_resident(arena, access, frame) : load(arena, access, entry);
}

static int lock_frame(struct arena *arena, struct access *access)
{
	int err;

	mutex_lock(&arena->lock);
	access->member = member_current(arena);
	access->origin.ip = current_user_ip();
	if (arena_observers(arena)->origin_fixed)
		access->origin = arena_observers(arena)->origin;
	if ((access->flags & ACCESS_FAULT) && !access->span.state)
		span_begin(arena, &access->span);
	do {
		err = find_frame(arena, access);
	} while (err == -EAGAIN);
	/* A policy may clear R in insert() too.  If there is a daemon, its next run flushes. */
	if (!arena->free_high)
		tlb_flush(&arena_paging(arena)->stale_tlbs, false);
	mutex_unlock(&arena->lock);
	return err;
}

/*
 * The frame stays locked from the reference to the verified contents.  Only if
 * the process is killed does the lock pass to the read: of the two, whichever
 * finds PG_private_2 already clear is left with it.
 */
static int page_in(struct access *access)
{
	unsigned long *flags = folio_flags(frame_folio(access->frame), 0);
	struct store_io io = {};

	stall(access);
	set_bit(PG_private_2, flags);
	frame_read(&io, access->frame);
	store_io_submit(&io);
	daemon_poke(file_arena(access->file));
	readahead_after(access);

	if (wait_on_bit_io(flags, PG_private_2, TASK_KILLABLE) &&
	    test_and_clear_bit(PG_private_2, flags))
		return -EINTR;
	return 0;
}

static int try_access(struct arena *arena, struct access *access)
{
	int err;

	access->kind = ACCESS_MINOR;
	access->predicted = false;
	err = lock_frame(arena, access);
	if (!err && access->kind == ACCESS_PAGE_IN)
		err = page_in(access);
	else if (access->missed)
		daemon_poke(arena);
	if (err)
		return err;

	if (access->kind == ACCESS_PAGE_IN && frame_poisoned(arena, access->frame)) {
		unlock_page(access->frame->page);
		return -EIO;
	}
	if (!frame_verify(arena, access->frame)) {
		mutex_lock(&arena->lock);
		frame_discard(arena, access->frame);
		arena_wake(arena);
		mutex_unlock(&arena->lock);
		/* If the read was someone else's, try one of our own. */
		return access->kind == ACCESS_PAGE_IN ? -EIO : -EAGAIN;
	}
	if ((access->flags & ACCESS_FAULT) && window_missed(arena, access->frame)) {
		unlock_page(access->frame->page);
		return -EAGAIN;
	}
	if (access->predicted)
		readahead_after(access);
	if (beyond_eof(access)) {
		unlock_page(access->frame->page);
		return -ENXIO;
	}
	return 0;
}

/**
 * frame_get() - make a page resident
 * @access: its file, pgoff, flags and origin set, and the rest zero
 *
 * 1. find_frame() looks the page up.  If it is resident, go to step 4.
 * 2. load() tells the policy of the miss, and takes a free frame.
 * 3. If there is none, make_room() evicts a page or waits, and it starts over.
 * 4. With the frame locked, note_reference() tells the policy of the reference.
 * 5. With arena->lock dropped, page_in() reads the page, if it is in the store.
 * 6. frame_verify() checks what was read, or fills a new page with zeroes.
 *
 * Return: the frame, locked and up to date, or
 * * -ENXIO	the fault is beyond the end of the file
 * * -ENODATA	ACCESS_SKIP_ZEROES, and the page is all zeroes
 * * -EBUSY	ACCESS_USER, and it is waiting for something: fault again, so
 *		that signals, the freezer and mmap_lock's writers get their turn
 * * -ENOBUFS	every frame stays pinned, or there are too few for the instruction
 * * -ENOSPC, -EIO, -ENOMEM or -EINTR
 */
struct frame *frame_get(struct access *access)
{
	struct arena *arena = file_arena(access->file);
	u64 start = trace_pagelab_fault_enabled() ? local_clock() : 0;
	int err;

	do {
		err = try_access(arena, access);
	} while (err == -EAGAIN);

	if (access->flags & ACCESS_PIN)
		span_end_pin(arena, &access->span, !err);
	if (access->stalled)
		psi_memstall_leave(&access->psi_flags);
	if (err)
		access->kind = ACCESS_ERROR;
	if (start && err != -ENODATA && err != -EBUSY &&
	    (access->kind != ACCESS_MINOR || (access->flags & ACCESS_FAULT)))
		trace_pagelab_fault(arena->name, access->file->inode.i_ino, access_index(access),
				    access->kind, access->flags & ACCESS_WRITE,
				    local_clock() - start);
	return err ? ERR_PTR(err) : access->frame;
}
