/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The page replacement policy interface.
 *
 * A policy decides which page leaves memory; the core moves the data.  It is
 * one C file that includes this header, and compiles unchanged into the
 * module and into the simulator.  The life of a page, as a policy sees it:
 *
 *	miss -> [victim -> remove, of another page] -> insert
 *	     -> hit, tick ... -> [victim] -> remove
 *
 * The core calls one operation at a time, so a policy needs no lock.  Only
 * start() and stop() may allocate, free or block.  There is no floating point.
 */
#ifndef PAGELAB_POLICY_H
#define PAGELAB_POLICY_H

#include <pagelab/port.h>

#define PL_NO_PAGE	(~0ULL)		/* never a page's identity */
#define PL_NEVER	(~0ULL)		/* next use of a page that has none */
#define PL_MAX_PARAMS	8

/**
 * struct pl_frame - a frame that holds a page
 * @link: the policy's, from insert() to remove(); empty on insert()
 * @priv: the policy's too, see pl_frame_priv(); zero on insert()
 * @page: identity of the page, which outlasts its eviction
 * @nr: number of the frame
 * @last_used: private to the core, see pl_frame_age()
 * @host: private to the core
 * @owner: private to the core
 * @flags: private to the core
 */
struct pl_frame {
	struct list_head link;
	u64 priv[2];
	u64 page;
	u32 nr;
	u32 last_used;
	u32 host;
	u16 owner;
	u16 flags;
};

/* The frame's private bytes as a @type, which must fit. */
#define pl_frame_priv(frame, type) \
	((type *)(frame)->priv + 0 * sizeof(char[sizeof(type) <= 16 ? 1 : -1]))

/**
 * struct pl_policy - a running policy
 * @data: ops->data_size bytes of the policy's own, zero on start()
 * @param: values of ops->params, in order; a change restarts the policy
 * @max_frames: @nr_frames and @capacity never exceed this: allocate by it
 * @capacity: frames the policy can expect to fill.  It may change between
 *	calls, and @nr_frames can be on either side of it
 * @nr_frames: frames inserted and not removed, counting the one passed to
 *	insert() or remove()
 * @ticks: ticks since the policy started
 * @next_use: with PL_POLICY_FUTURE, during insert() and hit(): position of
 *	this page's next reference, or PL_NEVER
 * @exact: hit() is called for every reference, not sampled
 *
 * Under local scope each process has its own.  All but @data is read-only.
 */
struct pl_policy {
	void *data;
	u64 param[PL_MAX_PARAMS];
	u32 max_frames;
	u32 capacity;
	u32 nr_frames;
	u64 ticks;
	u64 next_use;
	bool exact;
};

/* A tunable: a file in params/, a mount option, and NAME:param=value. */
struct pl_param {
	const char *name;
	const char *help;
	u64 def, min, max;
};

/* Needs every reference: the core always runs it with @exact set. */
#define PL_POLICY_EXACT		0x1
/* Needs @next_use, and cannot run where the future is unknown. */
#define PL_POLICY_FUTURE	0x2

/* From victim(): ask again when a write that I scheduled has finished. */
#define PL_WAIT			((struct pl_frame *)1)

struct pl_policy_ops {
	const char *name;
	const char *summary;		/* one line */
	unsigned int flags;		/* PL_POLICY_* */
	size_t data_size;
	struct pl_param params[PL_MAX_PARAMS];

	/*
	 * Optional.  Set up; returns 0 or -errno.  After a switch or a resize
	 * the pages already resident follow through insert().
	 */
	int (*start)(struct pl_policy *pol);

	/* Optional.  Free what start() allocated; do not touch the frames. */
	void (*stop)(struct pl_policy *pol);

	/*
	 * Optional.  @page was referenced and is not resident.  Other calls can
	 * come before its insert(), which does not come if the read fails.
	 * Prefetched pages are inserted without a miss.
	 */
	void (*miss)(struct pl_policy *pol, u64 page);

	/* @frame now holds a page.  R is set unless it was prefetched. */
	void (*insert)(struct pl_policy *pol, struct pl_frame *frame);

	/*
	 * Optional.  A resident page was used again.  With @pol->exact this is
	 * every reference.  Otherwise each tick does pl_test_and_clear_reuse()
	 * for the policy, in frame order, and reports the pages that pass.
	 */
	void (*hit)(struct pl_policy *pol, struct pl_frame *frame);

	/*
	 * Name a frame for which pl_evictable() holds, and leave it in place:
	 * remove() follows.  @incoming is the page that needs the frame, or
	 * PL_NO_PAGE when the daemon frees ahead.  If the answer is NULL or
	 * unusable, the core chooses for itself.
	 */
	struct pl_frame *(*victim)(struct pl_policy *pol, u64 incoming);

	/*
	 * Forget @frame.  @evicted is false if the page did not lose its frame
	 * to replacement (it was truncated, or changed owner).
	 */
	void (*remove)(struct pl_policy *pol, struct pl_frame *frame, bool evicted);

	/* Optional.  A clock tick; R and M have just been harvested. */
	void (*tick)(struct pl_policy *pol);

	/* Optional.  The frame under the hand, for display. */
	struct pl_frame *(*hand)(struct pl_policy *pol);

	/* Optional.  One word on @frame's state, for display. */
	void (*show_frame)(struct pl_policy *pol, struct pl_frame *frame,
			   char *buf, size_t size);

	/* Optional.  "name value" lines on what the policy is doing, and why. */
	void (*show)(struct pl_policy *pol, char *buf, size_t size);
};

/*
 * R and M.  The core reads the page tables as needed, so these give the bits
 * as they are now; only the policy clears R, and only a write-back clears M.
 */
bool pl_referenced(struct pl_policy *pol, struct pl_frame *frame);
bool pl_test_and_clear_referenced(struct pl_policy *pol, struct pl_frame *frame);
bool pl_modified(struct pl_policy *pol, struct pl_frame *frame);

/*
 * The access that faults a page in sets R like any other.  This clears R as
 * above, but answers false the first time that it finds R set.
 */
bool pl_test_and_clear_reuse(struct pl_policy *pol, struct pl_frame *frame);

/* False while the frame is pinned, mlocked or under I/O. */
bool pl_evictable(struct pl_policy *pol, struct pl_frame *frame);

/* Virtual time of the frame's owner since the page was last seen in use. */
u32 pl_frame_age(struct pl_policy *pol, struct pl_frame *frame);

/* From victim(): have a modified page written back.  False if it cannot be. */
bool pl_schedule_write(struct pl_policy *pol, struct pl_frame *frame);

/* Writes scheduled and not yet finished. */
u32 pl_writes_pending(struct pl_policy *pol);

/* Zeroed memory, or NULL.  For start() and stop() only. */
void *pl_alloc(size_t n, size_t size);
void pl_free(void *ptr);

/*
 * PAGELAB_POLICY(name) = { ... }; defines a policy's operations, and registers
 * them whether the file is built in or is a plug-in.
 */
#include <pagelab/register.h>

#endif /* PAGELAB_POLICY_H */
