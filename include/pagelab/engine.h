/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The engine: the frame table, the free list, R and M, owners and quotas, and
 * the calls into the policy.  Its host is the module or the simulator, which
 * agree because both make the same calls for a reference:
 *
 *	resident:	pl_engine_touch()
 *	otherwise:	pl_engine_miss()
 *			while (!(frame = pl_engine_alloc()))
 *				victim = pl_engine_victim(), then finish the
 *				writes it scheduled, then pl_engine_free(victim)
 *			pl_engine_insert()
 *
 * The host serialises all calls.  Only those marked "allocates" may.  The engine
 * leaves pl_frame.host to it.
 */
#ifndef PAGELAB_ENGINE_H
#define PAGELAB_ENGINE_H

#include <pagelab/prefetch.h>

/* pl_frame.flags */
#define PL_RESIDENT	0x01	/* a policy holds it */
#define PL_R		0x02
#define PL_M		0x04
#define PL_FRESH	0x08	/* R has not been found set and cleared yet */
#define PL_USED		0x10	/* accessed since the last tick */
#define PL_WRITING	0x20	/* a write that the policy scheduled is pending */
#define PL_ASIDE	0x40	/* in place of PL_RESIDENT: see pl_engine_set_aside() */

enum pl_scope { PL_SCOPE_GLOBAL, PL_SCOPE_LOCAL, PL_SCOPE_PFF };

struct pl_engine;

/* A running policy, and the way back from it. */
struct pl_partition {
	struct pl_policy pol;
	const struct pl_policy_ops *ops;
	struct pl_engine *engine;
};

/* Every operation is optional. */
struct pl_host_ops {
	/*
	 * Accesses that the engine has not been told of: returns PL_R and PL_M,
	 * and forgets the former.  Not called during pl_engine_tick(), before
	 * which the host reports everything through pl_engine_touch().
	 */
	unsigned int (*sample)(struct pl_engine *engine, struct pl_frame *frame);
	bool (*locked)(struct pl_engine *engine, struct pl_frame *frame);
	/* The frame that the host has for the page @offset from @frame's, or NULL. */
	struct pl_frame *(*neighbour)(struct pl_engine *engine, struct pl_frame *frame, int offset);
	/* Queue a write, to be ended by pl_engine_cleaned(), or refuse. */
	bool (*schedule_write)(struct pl_engine *engine, struct pl_frame *frame);
	/* Take what a policy says through pl_explain(). */
	__printf(3, 4) void (*explain)(struct pl_policy *pol, struct pl_frame *frame,
				       const char *format, ...);
};

/**
 * struct pl_member - a process
 * @vtime: its virtual time, which the host advances
 * @size: pages that it could use, which the host keeps, for quotas
 * @faults: its misses
 * @read_ahead: pages that the host read ahead for it, which it keeps
 * @resident: frames that it owns
 * @working_set: how many of those it used lately, as of the last tick
 * @fault_rate: misses in 1000 units of virtual time, smoothed
 * @quota: frames it may own; 0 under global scope
 * @id: what pl_frame.owner holds
 * @fixed_quota: set by the host: its quota under local scope, or 0 for a share
 * @thrashing: it needs frames, and no member can spare any
 * @held: by load control: the host evicts its pages and keeps it from running
 * @partition: private from here on: its own policy, or NULL for the common one
 * @rated_vtime: @vtime when @fault_rate was last worked out
 * @rated_faults: @faults then
 * @rated: @fault_rate is new at this tick
 * @overdraft: its own frames are all locked, so it may go one over its quota
 * @period_vtime: @vtime when load control last looked
 * @period_faults: @faults and @read_ahead then
 * @streak: those since it last had a calm period
 * @period_resident: @resident then
 * @quiet: load control's periods since it last ran, up to the idle limit
 * @claim: frames that it will want, while it is held or on its way back
 * @place: orders the members by when they were last held or let in
 */
struct pl_member {
	u64 vtime;
	u64 size;
	u64 faults;
	u64 read_ahead;
	u32 resident;
	u32 working_set;
	u32 fault_rate;
	u32 quota;
	u16 id;
	u32 fixed_quota;
	bool thrashing;
	bool held;

	struct pl_partition *partition;
	u64 rated_vtime;
	u64 rated_faults;
	bool rated;
	bool overdraft;
	u64 period_vtime;
	u64 period_faults;
	u64 streak;
	u32 period_resident;
	u32 quiet;
	u32 claim;
	u64 place;
};

/**
 * struct pl_load - the watch for thrashing, and load control
 * @control: hold members to end thrashing; see pl_engine_set_load_control()
 * @turn: time, on nobody's clock, after which the next held member is let in
 * @thrash_rate: a member above this fault rate needs frames
 * @thrashing: some member is
 * @thrashing_ticks: ticks at which that was so
 * @ticks: private from here on: in this period
 * @evictions: in this period
 * @clock: nobody's time when the period began
 * @used: frames in use then
 * @spare: frames that could be spared then
 * @shortage: the last period was short of frames
 * @served: how much of the turn has gone, in parts of a unit of time
 * @places: given out so far
 */
struct pl_load {
	bool control;
	u32 turn;
	u32 thrash_rate;
	bool thrashing;
	u64 thrashing_ticks;

	u32 ticks;
	u64 evictions;
	u64 clock;
	u32 used;
	u32 spare;
	bool shortage;
	u64 served;
	u64 places;
};

/**
 * struct pl_prefetch - a question to the prefetcher, and its answer
 * @page: that is being read, or that has had its first use
 * @frame: in the latter case, its frame
 * @origin: of the reference
 * @member: who made it
 * @readahead: the setting: most pages to ask for
 * @sequential: see pl_policy.sequential
 * @nr_runs: from here on, the answer
 * @runs: pages to read, of which the host skips those that are not in its store
 */
struct pl_prefetch {
	u64 page;
	struct pl_frame *frame;
	struct pl_origin origin;
	struct pl_member *member;
	u32 readahead;
	bool sequential;

	u32 nr_runs;
	struct pl_run {
		u64 first;
		u32 nr;
	} runs[PL_PREFETCH_RUNS];
};

/**
 * struct pl_engine - one memory
 * @ops: the policy
 * @param: its parameters
 * @limit: frames that may be in use
 * @used: frames allocated; above @limit after a shrink, until the host evicts
 * @nr_frames: frames in the table, numbered from 0
 * @next_use: set by the host before each reference, for PL_POLICY_FUTURE
 * @origin: set by the host before pl_engine_miss() and pl_engine_insert(), which clear it
 * @prefetcher: or NULL
 * @fallbacks: times that the policy named no usable victim though one existed
 * @nobody: owns the pages of no process; the host advances its time too
 * @proportional: local scope shares out by size, not equally
 * @ws_window: virtual time for which a used page is in the working set
 * @pff_low: below this fault rate a member gives up frames
 * @pff_high: above this one it gets more
 * @load: thrashing and load control
 * @members: indexed by id, with gaps; @nobody is 0
 * @nr_ids: length of @members, a power of two
 * @host: private from here on
 * @common: the policy of all members that have none of their own
 * @prefetching: @prefetcher as it runs
 * @question: that it is answering
 * @allowance: pages that it may still ask for
 * @exact: see pl_policy.exact
 * @ticking: inside pl_engine_tick()
 * @restarting: a new policy is being given the resident frames
 * @writes_pending: frames with PL_WRITING
 * @nr_partitions: members that have their own policy
 * @lowest_gap: no id below this is free
 * @donors: the members in order of who gives up a frame first; see donor.c
 * @donors_ranked: @donors is up to date
 * @free: free frames, the last freed first
 * @frame_size: bytes in the host's frame
 * @chunks: the frame table
 *
 * The host may set the four from @proportional on, then pl_engine_rebalance().
 */
struct pl_engine {
	const struct pl_policy_ops *ops;
	u64 param[PL_MAX_PARAMS];
	enum pl_scope scope;
	u32 limit;
	u32 used;
	u32 nr_frames;
	u64 next_use;
	struct pl_origin origin;
	const struct pl_policy_ops *prefetcher;
	u64 fallbacks;
	struct pl_member nobody;
	bool proportional;
	u32 ws_window;
	u32 pff_low, pff_high;
	struct pl_load load;
	struct pl_member **members;
	u32 nr_ids;

	const struct pl_host_ops *host;
	struct pl_partition *common;
	struct pl_partition *prefetching;
	struct pl_prefetch *question;
	u32 allowance;
	bool exact;
	bool ticking;
	bool restarting;
	u32 writes_pending;
	u32 nr_partitions;
	u32 lowest_gap;
	struct pl_donor *donors;
	bool donors_ranked;
	struct list_head free;
	size_t frame_size;
	void **chunks;
};

/*
 * These allocate, and change nothing if they fail.  A frame is the first
 * member of a zeroed host structure of @frame_size bytes, and never moves.
 * @param may be NULL for the defaults.  @exact is pl_policy.exact.
 */
int pl_engine_init(struct pl_engine *engine, const struct pl_host_ops *host,
		   size_t frame_size, u32 limit);
int pl_engine_set_policy(struct pl_engine *engine, const struct pl_policy_ops *ops,
			 const u64 *param, bool exact);
int pl_engine_set_prefetcher(struct pl_engine *engine, const struct pl_policy_ops *ops);
int pl_engine_resize(struct pl_engine *engine, u32 limit);
int pl_engine_set_scope(struct pl_engine *engine, enum pl_scope scope);
int pl_engine_join(struct pl_engine *engine, struct pl_member *member);
void pl_engine_destroy(struct pl_engine *engine);

/* Frames that @member still owns go to nobody. */
void pl_engine_leave(struct pl_engine *engine, struct pl_member *member);
void pl_engine_chown(struct pl_engine *engine, struct pl_frame *frame,
		     struct pl_member *owner);

/* Work the quotas out again. */
void pl_engine_rebalance(struct pl_engine *engine);

/* While it is on, a tick can change pl_member.held; turning it off clears them all. */
void pl_engine_set_load_control(struct pl_engine *engine, bool on);

void pl_engine_miss(struct pl_engine *engine, struct pl_member *member, u64 page);

/* A free frame, the last freed first; NULL if none, or @member is at quota. */
struct pl_frame *pl_engine_alloc(struct pl_engine *engine, struct pl_member *member);
void pl_engine_free(struct pl_engine *engine, struct pl_frame *frame);

/* @bits: PL_R unless prefetched, and PL_M for a store. */
void pl_engine_insert(struct pl_engine *engine, struct pl_frame *frame,
		      struct pl_member *owner, u64 page, unsigned int bits);

/* An access (PL_R), a store (PL_R | PL_M), or word of an old store (PL_M). */
void pl_engine_touch(struct pl_engine *engine, struct pl_frame *frame, unsigned int bits);

/*
 * Take a frame from its policy, to make room for @member's @incoming page
 * (NULL and PL_NO_PAGE for the daemon).  It stays allocated, with its page,
 * owner and M, until the host frees it or inserts it again.  Returns NULL if
 * every frame is locked, and PL_WAIT only while a write is pending.
 */
struct pl_frame *pl_engine_victim(struct pl_engine *engine, struct pl_member *member,
				  u64 incoming);

/* Take the host's choice of frame from its policy; it stays allocated. */
void pl_engine_remove(struct pl_engine *engine, struct pl_frame *frame, bool evicted);

/*
 * Hide a locked frame from its policy, which would pass over it for every victim, or give
 * it back as a new one.  It keeps its owner.  No write that the policy scheduled is pending.
 */
void pl_engine_set_aside(struct pl_engine *engine, struct pl_frame *frame, bool aside);

/* A write-back has ended; M is cleared if @clean. */
void pl_engine_cleaned(struct pl_engine *engine, struct pl_frame *frame, bool clean);

void pl_engine_tick(struct pl_engine *engine);

/* These two need a prefetcher.  The second is for a page that it asked for in vain. */
void pl_engine_prefetch(struct pl_engine *engine, struct pl_prefetch *question);
void pl_engine_wasted(struct pl_engine *engine, struct pl_frame *frame);

#define PL_CHUNK_FRAMES	512

static inline struct pl_frame *pl_engine_frame(struct pl_engine *engine, u32 nr)
{
	return engine->chunks[nr / PL_CHUNK_FRAMES] + nr % PL_CHUNK_FRAMES * engine->frame_size;
}

/* The first frame from *@nr on that a policy holds or that is set aside; moves *@nr to it. */
static inline struct pl_frame *pl_engine_next_frame(struct pl_engine *engine, u32 *nr)
{
	for (; *nr < engine->nr_frames; ++*nr) {
		struct pl_frame *frame = pl_engine_frame(engine, *nr);

		if (frame->flags & (PL_RESIDENT | PL_ASIDE))
			return frame;
	}
	return NULL;
}

static inline struct pl_member *pl_engine_owner(struct pl_engine *engine, struct pl_frame *frame)
{
	return engine->members[frame->owner] ?: &engine->nobody;
}

/* The policy that replaces @member's pages, for the display operations. */
static inline struct pl_policy *pl_engine_policy(struct pl_engine *engine,
						 struct pl_member *member)
{
	return &(member->partition ?: engine->common)->pol;
}

/* Has it the operations that its kind of policy must have? */
static inline bool pl_ops_complete(const struct pl_policy_ops *ops)
{
	if (ops->flags & PL_POLICY_PREFETCH)
		return ops->miss && !ops->params[0].name;
	return ops->insert && ops->victim && ops->remove;
}

/* Index of a parameter, or -ENOENT. */
int pl_param_find(const struct pl_policy_ops *ops, const char *name);
void pl_param_defaults(const struct pl_policy_ops *ops, u64 *param);

#endif /* PAGELAB_ENGINE_H */
