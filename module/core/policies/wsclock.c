// SPDX-License-Identifier: GPL-2.0
/*
 * WSClock: a hand goes round the frames, and each tick clears R.  A page is old
 * if its owner has run for more than tau since using it.
 *
 *	R set		clear it, and move on
 *	young		move on
 *	old, clean	it goes
 *	old, dirty	schedule its write, up to a limit, and move on
 *
 * After a full turn, wait for a write if one is scheduled; or else the first
 * clean page goes, one that had R clear for choice; or else the one under the hand.
 *
 * Two short cuts keep a fault from costing a turn, and change nothing up to
 * REACH frames.  With the write limit reached, the hand looks only REACH frames
 * further.  And nothing ages between ticks, so once a turn has found no old
 * page, the search for a clean one covers only REACH frames until the next tick.
 */
#include "lib/queue.h"

/* More frames than an exercise has, so that the books' answers hold. */
#define REACH	64U

enum { TAU, WRITE_LIMIT };

struct wsclock {
	struct list_head ring;	/* begins at the hand */
	bool none_old;
};

static struct pl_frame *move_hand_to(struct wsclock *wsclock, struct pl_frame *frame)
{
	list_move_tail(&wsclock->ring, &frame->link);
	return frame;
}

static void explain_look(struct pl_policy *pol, struct pl_frame *frame, bool used, bool old)
{
	if (used)
		pl_explain(pol, frame, "has R set: R is cleared, its age is 0, and the hand moves on");
	else if (!old)
		pl_explain(pol, frame,
			   "has R clear and age %u, not above tau, %llu: it is in the working set, and the hand moves on",
			   pl_frame_age(pol, frame), pol->param[TAU]);
	else
		pl_explain(pol, frame, pl_modified(pol, frame) ?
			   "has R clear and age %u, above tau, %llu: it is old, but dirty" :
			   "has R clear and age %u, above tau, %llu: it is old and clean",
			   pl_frame_age(pol, frame), pol->param[TAU]);
}

static struct pl_frame *wsclock_victim(struct pl_policy *pol, u64 incoming)
{
	struct wsclock *wsclock = pol->data;
	u32 left = wsclock->none_old ? min(pol->nr_frames, REACH) : pol->nr_frames;
	struct pl_frame *frame, *clean = NULL, *clean_unused = NULL, *writing = NULL;
	bool any_old = false;

	list_for_each_entry(frame, &wsclock->ring, link) {
		bool used, old;

		if (!left--)
			break;
		used = pl_test_and_clear_referenced(pol, frame);
		old = !used && pl_frame_age(pol, frame) > pol->param[TAU];
		any_old |= old;
		explain_look(pol, frame, used, old);

		if (!pl_modified(pol, frame)) {
			if ((old || !clean_unused) && pl_evictable(pol, frame)) {
				if (old)
					return move_hand_to(wsclock, frame);
				clean = clean ?: frame;
				clean_unused = used ? NULL : frame;
			}
		} else if (old && pl_writes_pending(pol) >= pol->param[WRITE_LIMIT]) {
			left = min(left, REACH);
		} else if (old && pl_schedule_write(pol, frame)) {
			pl_explain(pol, frame, "has its write scheduled, and the hand moves on");
			writing = writing ?: frame;
		}
		if (clean_unused && wsclock->none_old)
			break;
	}
	wsclock->none_old |= !any_old;

	if (pl_writes_pending(pol)) {
		if (writing)
			pl_explain(pol, move_hand_to(wsclock, writing),
				   "was the first to be scheduled: the hand waits there for its write");
		return PL_WAIT;
	}
	frame = clean_unused ?: clean ?: pl_queue_victim(pol, incoming);
	pl_explain(pol, frame, "%s",
		   clean_unused ? "is the first clean page that had R clear, and no old page could go" :
		   clean ? "is the first clean page, and no old page could go" :
		   "is under the hand; none is clean, and no old page could go");
	return frame ? move_hand_to(wsclock, frame) : NULL;
}

static void wsclock_tick(struct pl_policy *pol)
{
	struct wsclock *wsclock = pol->data;

	pl_queue_clear_referenced(pol);
	wsclock->none_old = false;
}

PAGELAB_POLICY(wsclock) = {
	.name = "wsclock",
	.summary = "a clock over the working set, which writes old dirty pages as it goes",
	.data_size = sizeof(struct wsclock),
	.params = {
		[TAU] = { "tau", "virtual time that a page stays in the working set", 50, 0, U32_MAX },
		[WRITE_LIMIT] = { "write_limit", "most writes scheduled at once", 32, 0, 128 },
	},
	.start = pl_queue_start,
	.insert = pl_queue_append,
	.victim = wsclock_victim,
	.remove = pl_queue_remove,
	.tick = wsclock_tick,
	.hand = pl_queue_head,
	.show_frame = pl_show_age,
};
