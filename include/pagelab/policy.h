/* SPDX-License-Identifier: GPL-2.0 */
#ifndef PAGELAB_POLICY_H
#define PAGELAB_POLICY_H

/**
 * DOC: The policy interface
 *
 * A policy decides which page leaves memory; the core moves the data.  It is
 * one C file that includes ``<pagelab/policy.h>``, and compiles unchanged into
 * the module and into the simulator.  The life of a page, as a policy sees it::
 *
 *	miss -> [victim -> remove, of another page] -> insert
 *	     -> hit, tick ... -> [victim] -> remove
 *
 * The core calls one operation at a time, so a policy needs no lock.  Only
 * ``start`` and ``stop`` may allocate, free or block.  There is no floating point.
 *
 * Every page has two bits, which the core reads from the page tables as needed.
 * Any access sets R, and only the policy clears it.  A store sets M, and only a
 * write-back clears it.
 *
 * The file ends with ``PAGELAB_POLICY(name) = { ... };``.  That defines its
 * struct pl_policy_ops, and registers it whether the file is built in or is a
 * plug-in.
 */

#include <pagelab/port.h>

#define PL_NO_PAGE	(~0ULL)		/* never a page's identity */
#define PL_NEVER	(~0ULL)		/* next use of a page that has none */
#define PL_MAX_PARAMS	8

/**
 * struct pl_frame - a frame that holds a page
 * @link: for the policy's lists, from ``insert`` to ``remove``; it starts empty
 * @priv: 16 bytes for the policy, which start as zero; see pl_frame_priv()
 * @page: identity of the page, which stays the same if it is evicted and comes back
 * @nr: number of the frame
 */
struct pl_frame {
	struct list_head link;
	u64 priv[2];
	u64 page;
	u32 nr;
	/* private: the core's */
	u32 last_used;
	u32 host;
	u16 owner;
	u16 flags;
};

/**
 * pl_frame_priv() - a pointer to a frame's private bytes
 * @frame: the frame
 * @type: what the policy keeps there; one of more than 16 bytes does not compile
 */
#define pl_frame_priv(frame, type) \
	((type *)(frame)->priv + 0 * sizeof(char[sizeof(type) <= 16 ? 1 : -1]))

/**
 * struct pl_origin - where a fault came from; each part is 0 if that is not known
 * @ip: address of the instruction, or of the system call
 * @mapping: first address of the mapping that the page is in
 */
struct pl_origin {
	u64 ip;
	u64 mapping;
};

/**
 * struct pl_policy - a running policy
 * @data: as many bytes of the policy's own as it asked for, zero at ``start``
 * @param: the value of each parameter, in order; a change restarts the policy
 * @max_frames: @nr_frames and @capacity never exceed this, so allocate by it
 * @capacity: frames that the policy can expect to fill.  It may change between
 *	calls, and @nr_frames can be on either side of it
 * @nr_frames: frames inserted and not removed, counting the one passed to
 *	``insert`` or ``remove``
 * @ticks: ticks since the policy started
 * @next_use: with ``PL_POLICY_FUTURE``, during ``insert`` and ``hit``: the
 *	position of this page's next reference, or ``PL_NEVER``
 * @exact: ``hit`` is called for every reference, and not only at ticks
 * @counter: with ``PL_POLICY_COUNTER``, during ``insert``: the counter that an
 *	exercise gives this page to start with, or NULL
 * @origin: during ``miss`` and ``insert``: of the fault
 * @readahead: for a prefetcher: the most pages that it should ask for in this call
 * @sequential: for a prefetcher: the program has said that it reads in order
 *
 * Under local scope each process has its own.  The policy may write only to
 * what @data points to.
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
	const u64 *counter;
	/* private: see pl_explain() */
	__printf(3, 4) void (*explain)(struct pl_policy *pol, struct pl_frame *frame,
				       const char *format, ...);
	/* public: */
	struct pl_origin origin;
	u32 readahead;
	bool sequential;
};

/**
 * struct pl_param - a number that users can set
 * @name: as in ``POLICY:name=value``; also a mount option, and a file in ``params/``
 * @help: one line on what it does
 * @def: its default
 * @min: the least that it may be
 * @max: the most
 */
struct pl_param {
	const char *name;
	const char *help;
	u64 def, min, max;
};

#define PL_POLICY_EXACT		0x1
#define PL_POLICY_FUTURE	0x2
#define PL_POLICY_COUNTER	0x4
#define PL_POLICY_PREFETCH	0x8

#define PL_WAIT			((struct pl_frame *)1)

/*
 * Plug-ins that are already compiled hold this structure, so it cannot grow.  The
 * core allocates struct pl_policy, which can.
 */

/**
 * struct pl_policy_ops - a policy
 * @name: 1 to 31 of a-z, 0-9, _ and -
 * @summary: one line on which page goes
 * @flags: ``PL_POLICY_EXACT`` if it must see every reference, which is slow in
 *	the module.  ``PL_POLICY_FUTURE`` if it needs &pl_policy.next_use, and so
 *	cannot run where the future is unknown.  ``PL_POLICY_COUNTER`` if it takes
 *	&pl_policy.counter.  ``PL_POLICY_PREFETCH`` for a prefetcher
 * @data_size: bytes to allocate for &pl_policy.data
 * @params: its parameters, at most ``PL_MAX_PARAMS``
 * @start: set up, and return 0 or a negative errno.  After a switch or a resize,
 *	the pages already resident follow through @insert
 * @stop: free what @start allocated, without touching the frames
 * @miss: the page was referenced and is not resident.  Other calls can come
 *	before its @insert, which does not come if the read fails.  Prefetched
 *	pages are inserted without a miss
 * @insert: the frame now holds a page.  R is set, unless it was prefetched
 * @hit: a resident page was used again.  With &pl_policy.exact this is every
 *	reference.  Otherwise each tick does pl_test_and_clear_reuse() for the
 *	policy, in frame order, and reports the pages that pass
 * @victim: name a frame for which pl_evictable() holds, and leave it in place,
 *	since @remove follows.  ``incoming`` is the page that needs the frame, or
 *	``PL_NO_PAGE`` when the daemon frees ahead.  Return ``PL_WAIT`` to be asked
 *	again when a scheduled write has finished.  If the answer is NULL or
 *	unusable, the core chooses for itself
 * @remove: forget the frame.  ``evicted`` is false if the page did not lose its
 *	frame to replacement, but was truncated or changed its owner
 * @tick: a clock tick; R and M have just been read from the page tables
 * @hand: for display: the frame under the hand
 * @show_frame: for display: write one word on the frame's state
 * @show: for display: write "name value" lines on what the policy is doing
 *
 * Of the operations, only @insert, @victim and @remove are required.
 */
struct pl_policy_ops {
	const char *name;
	const char *summary;
	unsigned int flags;
	size_t data_size;
	struct pl_param params[PL_MAX_PARAMS];

	int (*start)(struct pl_policy *pol);
	void (*stop)(struct pl_policy *pol);
	void (*miss)(struct pl_policy *pol, u64 page);
	void (*insert)(struct pl_policy *pol, struct pl_frame *frame);
	void (*hit)(struct pl_policy *pol, struct pl_frame *frame);
	struct pl_frame *(*victim)(struct pl_policy *pol, u64 incoming);
	void (*remove)(struct pl_policy *pol, struct pl_frame *frame, bool evicted);
	void (*tick)(struct pl_policy *pol);

	struct pl_frame *(*hand)(struct pl_policy *pol);
	void (*show_frame)(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size);
	void (*show)(struct pl_policy *pol, char *buf, size_t size);
};

/**
 * pl_referenced() - read a page's R bit
 * @pol: the policy
 * @frame: one of its frames
 *
 * Return: R as it is now, and not as of the last tick.
 */
bool pl_referenced(struct pl_policy *pol, struct pl_frame *frame);

/**
 * pl_test_and_clear_referenced() - read a page's R bit, and clear it
 * @pol: the policy
 * @frame: one of its frames
 *
 * Return: whether R was set.
 */
bool pl_test_and_clear_referenced(struct pl_policy *pol, struct pl_frame *frame);

/**
 * pl_test_and_clear_reuse() - clear R, and tell whether the page was used again
 * @pol: the policy
 * @frame: one of its frames
 *
 * The access that faults a page in sets R like any other, but is not a reuse.
 *
 * Return: whether R was set, except for false the first time that it is.
 */
bool pl_test_and_clear_reuse(struct pl_policy *pol, struct pl_frame *frame);

/**
 * pl_modified() - read a page's M bit
 * @pol: the policy
 * @frame: one of its frames
 *
 * Return: whether evicting the page would take a write.
 */
bool pl_modified(struct pl_policy *pol, struct pl_frame *frame);

/**
 * pl_evictable() - can this frame be the victim?
 * @pol: the policy
 * @frame: one of its frames
 *
 * Return: false while the frame is pinned, mlocked or under I/O.
 */
bool pl_evictable(struct pl_policy *pol, struct pl_frame *frame);

/**
 * pl_frame_age() - how long a page has gone unused
 * @pol: the policy
 * @frame: one of its frames
 *
 * Return: the virtual time of the frame's owner since the page was last seen in use.
 */
u32 pl_frame_age(struct pl_policy *pol, struct pl_frame *frame);

/**
 * pl_neighbour() - find a page that lies near another, to learn from its history
 * @pol: the policy
 * @frame: one of its frames
 * @offset: in pages; -1 is the page before
 *
 * Return: the frame of that page, or NULL if the policy does not hold it.  It is also NULL
 * while a policy that has just started is given the pages that are resident.
 */
struct pl_frame *pl_neighbour(struct pl_policy *pol, struct pl_frame *frame, int offset);

/**
 * pl_schedule_write() - have a modified page written back, so that it can go later
 * @pol: the policy
 * @frame: one of its frames
 *
 * Context: ``victim`` only.
 *
 * Return: false if the page cannot be written now.
 */
bool pl_schedule_write(struct pl_policy *pol, struct pl_frame *frame);

/**
 * pl_writes_pending() - count the writes under way
 * @pol: the policy
 *
 * Return: the writes that were scheduled and have not finished.
 */
u32 pl_writes_pending(struct pl_policy *pol);

/**
 * pl_explain() - say why a page goes or stays
 * @pol: the policy
 * @frame: one of its frames, or NULL to say nothing
 * @...: a printf format and its arguments, to complete "Page 7 ..."
 *
 * ``pagelab sim --explain`` shows the sentence.  Elsewhere the format and its
 * arguments are not evaluated.
 *
 * Return: @frame, so that ``victim`` can end with ``return pl_explain(...)``.
 */
#define pl_explain(pol, frame, ...)					\
({									\
	struct pl_frame *pl_explained = (frame);			\
									\
	if (unlikely((pol)->explain) && pl_explained)			\
		(pol)->explain(pol, pl_explained, __VA_ARGS__);		\
	pl_explained;							\
})

/**
 * pl_alloc() - allocate an array
 * @n: its length
 * @size: bytes in an element
 *
 * Context: ``start`` only.
 *
 * Return: zeroed memory, or NULL.
 */
void *pl_alloc(size_t n, size_t size);

/**
 * pl_free() - free what pl_alloc() gave
 * @ptr: the memory, or NULL
 *
 * Context: ``start`` and ``stop`` only.
 */
void pl_free(void *ptr);

#include <pagelab/register.h>

#endif /* PAGELAB_POLICY_H */
