// SPDX-License-Identifier: GPL-2.0
/*
 * A reference that finds no victim.
 *
 * Frames that are busy with I/O, a fault or a snapshot will soon be free, so it
 * just waits for those.  Frames that are mlocked or pinned may never be.  Then the
 * user is told, and a system call gives up, since the pins may be its own.
 */
#include "mount/paging/paging.h"

#define REPORT_AFTER	(HZ / 2)
#define PINNED_TIMEOUT	(2 * HZ)
#define IO_TIMEOUT	(30 * HZ)

/* For "%*pE". */
#define CURRENT_COMM	(int)strnlen(current->comm, TASK_COMM_LEN), current->comm

/**
 * struct holders - what keeps the frames
 * @mlocked: this many are
 * @pinned: and this many of the rest
 * @own: one of the latter is the last page that the caller faulted on
 */
struct holders {
	u32 mlocked;
	u32 pinned;
	bool own;
};

/* False if some frame is only busy. */
static bool all_held(struct arena *arena, const struct span *span, struct holders *holders)
{
	struct frame *frame;
	u32 nr, total = 0;

	for (nr = 0; (frame = frame_next(arena, &nr)); nr++, total++) {
		if (ptes_mlocked(arena, frame)) {
			holders->mlocked++;
		} else if (PageLocked(frame->page) || frame_file(frame)->frozen) {
			return false;
		} else if (frame_pinned(arena, frame) || frame_doomed(arena, frame)) {
			holders->pinned++;
			holders->own |= frame->core.page == span->last;
		} else if (!span_has(span, frame)) {
			return false;
		}
	}
	return total == arena->engine.used && total >= arena->engine.limit;
}

/* Once for each shortage that lasts, however many faults meet it. */
static void report(struct arena *arena, const struct holders *holders)
{
	struct shortage *shortage = &arena_paging(arena)->shortage;
	long faults = counted(arena, COUNT_FAULTS);

	if (shortage->faults != faults || time_after(jiffies, shortage->seen + PINNED_TIMEOUT))
		*shortage = (struct shortage){ .faults = faults, .began = jiffies };
	shortage->seen = jiffies;
	if (shortage->reported || time_before(jiffies, shortage->began + REPORT_AFTER))
		return;
	shortage->reported = true;
	pr_warn_ratelimited("pagelab: %s: %*pE[%d] waits for a frame: of %u frames, %u are mlocked and %u pinned; raise 'frames' or lock less\n",
			    arena->name, CURRENT_COMM, task_tgid_nr(current),
			    arena->engine.used, holders->mlocked, holders->pinned);
	count(arena, COUNT_LOCKED_WAITS, 1);
}

/*
 * How long a system call waits.  Direct I/O pins pages until its bio is full or a
 * fault fails, and only then submits it.  So if the caller has pinned a page and
 * submitted nothing since, it waits for itself, and failing is what lets it go on.
 * If it has submitted, its pins end with the I/O, and failing would end the call.
 */
static unsigned long patience(const struct access *access, const struct holders *holders)
{
	if (IS_ENABLED(CONFIG_TASK_IO_ACCOUNTING) && (access->flags & ACCESS_PIN) && holders->own)
		return access->span.submitted ? IO_TIMEOUT : 0;
	return PINNED_TIMEOUT;
}

/**
 * shortage_wait() - wait a moment for a frame
 * @arena: the arena, whose lock is held, and dropped meanwhile
 * @access: the reference; if it still has a span, its instruction needs all of that
 *
 * Return: -EAGAIN to look again, or as frame_get(): -EBUSY, -ENOBUFS or -EINTR.
 */
int shortage_wait(struct arena *arena, struct access *access)
{
	bool user = access->flags & ACCESS_USER, held;
	struct holders holders = {};
	unsigned long start = jiffies;
	int err;

	if (access->span.nr >= arena->engine.limit) {
		pr_warn_ratelimited("pagelab: %s: an instruction of %*pE[%d] needs more than %u pages at once, and gets SIGBUS; raise 'frames'\n",
				    arena->name, CURRENT_COMM, task_tgid_nr(current),
				    arena->engine.limit);
		count(arena, COUNT_TOO_FEW_FRAMES, 1);
		return -ENOBUFS;
	}

	held = !arena->leaving && all_held(arena, &access->span, &holders);
	if (held) {
		report(arena, &holders);
		if (!user && access->waited >= patience(access, &holders))
			return -ENOBUFS;
	}
	err = arena_wait(arena);
	if (held)
		access->waited += jiffies - start;
	return err ?: user ? -EBUSY : -EAGAIN;
}
