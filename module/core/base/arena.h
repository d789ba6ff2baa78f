/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An arena is some memory with a limit on its frames, and a policy that chooses
 * which page goes when the limit is reached.  This is what every part of the
 * module knows of one.
 *
 * There are two kinds of arena, and the core knows them only by their arena_ops:
 *
 *	govern/		governs ordinary memory in place
 *	mount/		is a filesystem, with frames and a store of its own
 *
 * Neither uses the other.  Documentation/architecture.rst has the layers inside each.
 *
 * Lock order:
 *
 * inode->i_rwsem, or recorder->read_lock
 *   mmap_lock, or the VMA lock
 *   folder->params_lock
 *     control->lock
 *       the mounts' limits_lock
 *         the list of arenas
 *       ticker->scan_lock
 *         frames->inodes_lock
 *           file->freeze_lock
 *             paging->layout_lock, or a
 *             frame lock (PG_locked of its first base page, then of the others)
 *               arena->lock
 *                 store->lock
 *                 mapping->i_mmap_rwsem
 *                   PTE lock
 */
#ifndef PAGELAB_BASE_ARENA_H
#define PAGELAB_BASE_ARENA_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/sched/clock.h>
#include <linux/seq_file.h>
#include <linux/wait.h>
#include <pagelab/engine.h>
#include <uapi/pagelab.h>

#include "core/base/compat.h"
#include "core/base/log.h"

#define ARENA_NAME_SIZE		64
#define ARENA_MIN_FRAMES	3
#define ARENA_MAX_ORDER		6

enum counter {
	COUNT_FAULTS,
	COUNT_MINOR_FAULTS,
	COUNT_ZERO_FILLS,
	COUNT_PAGE_INS,
	COUNT_PAGE_OUTS,
	COUNT_ZERO_INS,
	COUNT_ZERO_OUTS,
	COUNT_EVICTIONS,
	COUNT_DIRECT_EVICTIONS,
	COUNT_KERNEL_EVICTIONS,
	COUNT_DAEMON_RUNS,
	COUNT_TICKS,
	COUNT_IO_ERRORS,
	COUNT_CHECKSUM_ERRORS,
	COUNT_PREFETCHED,
	COUNT_PREFETCH_USED,
	COUNT_PREFETCH_WASTED,
	COUNT_QUOTA_CHANGES,
	COUNT_HOLDS,
	COUNT_RESUMES,
	COUNT_PREPAGED,
	COUNT_LOCKED_WAITS,
	COUNT_TOO_FEW_FRAMES,
	COUNT_POLICY_FAILURES,
	COUNT_POLICY_NS,
	COUNT_SCANNER_NS,
	COUNT_DAEMON_NS,
	COUNT_KERNEL_CACHE_EVICTIONS,
	COUNT_UNHEARD_FAULTS,
	COUNT_SHARED_VICTIMS,
	COUNT_STUCK_VICTIMS,
	COUNT_LINGERING_VICTIMS,
	NR_COUNTERS
};

/* In the order of the pagelab_fault tracepoint's "kind". */
enum access_kind { ACCESS_MINOR, ACCESS_ZERO_FILL, ACCESS_PAGE_IN, ACCESS_ERROR };

struct arena;
struct member;
struct setting;

/**
 * struct frame_facts - what "stats" and "frame_table" say of a frame
 * @referenced: it has been used, and the engine does not know yet
 * @dirty: M, as it is now
 * @pinned: it cannot be evicted
 * @code: it is mapped executable
 * @shared: more than one process maps it
 * @anonymous: it belongs to no file
 * @wasted_bytes: that hold nothing that was asked for
 */
struct frame_facts {
	bool referenced;
	bool dirty;
	bool pinned;
	bool code;
	bool shared;
	bool anonymous;
	u32 wasted_bytes;
};

/**
 * struct arena_ops - how one kind of arena reaches its pages
 * @host: the answers to the engine's questions
 * @size: bytes in the kind's own structure, which begins with its struct control
 * @frame_size: bytes in its frame, which begins with a struct pl_frame
 * @member_size: bytes in its process, which begins with a struct member
 * @settings: those that it has besides the core's
 * @resize: check a new number of frames, and pass it to arena_set_limit()
 * @check_policy: refuse @policy, which the user calls @name, if it cannot run here
 * @start_policy: pass @policy to arena_start_policy().  @recording says whether a recorder
 *	is open, or about to be
 * @harvest: at a tick, read and clear the accessed bits of every mapping;
 *	gives the number of PTEs
 * @after_tick: optional: carry out what the engine decided at it
 * @metadata_bytes: memory that describes the pages, besides the frame table
 * @show_stats: optional: add lines to "stats"
 * @before_collect: optional.  From here on, arena->lock is held
 * @collect: PL_R and PL_M of one frame, after @harvest; the former is consumed
 * @inspect: look at a frame, and change nothing that a policy could see
 * @reclaim: start to evict up to @nr pages for the daemon.  It may drop the lock.
 *	Gives how many, 0 if it is worth asking again, or an error
 * @default_watermarks: set the two, for the number of frames
 * @wake_daemon: optional: the user has changed the watermarks
 * @member_gone: optional: @member has exited, and is about to be freed
 * @update_counters: they are about to be shown
 * @flush_record: optional: the recorder's queue is empty; add what has been held back
 */
struct arena_ops {
	const struct pl_host_ops *host;
	size_t size;
	size_t frame_size;
	size_t member_size;
	const struct setting *settings;

	int (*resize)(struct arena *arena, u64 frames);
	int (*check_policy)(struct arena *arena, const struct pl_policy_ops *policy,
			    const char *name);
	int (*start_policy)(struct arena *arena, const struct pl_policy_ops *policy,
			    const u64 *param, bool recording);
	unsigned long (*harvest)(struct arena *arena);
	void (*after_tick)(struct arena *arena);
	u64 (*metadata_bytes)(struct arena *arena);
	void (*show_stats)(struct seq_file *m, struct arena *arena);

	void (*before_collect)(struct arena *arena);
	unsigned int (*collect)(struct arena *arena, struct pl_frame *frame);
	struct frame_facts (*inspect)(struct arena *arena, struct pl_frame *frame);
	int (*reclaim)(struct arena *arena, unsigned long nr);
	void (*default_watermarks)(struct arena *arena);
	void (*wake_daemon)(struct arena *arena);
	void (*member_gone)(struct arena *arena, struct member *member);
	void (*update_counters)(struct arena *arena);
	void (*flush_record)(struct arena *arena);
};

/**
 * struct arena - an arena
 * @name: also that of its debugfs folder
 * @ops: its kind
 * @order: a page, the unit of replacement, is 2^@order base pages
 * @ref: open debugfs files keep the structure after the arena has ended
 * @counters: see count()
 * @dying: it has ended
 * @lock: covers the fields down to @wait, and those of the parts that say so.
 *	It is never held across I/O
 * @engine: the frame table and the policy
 * @leaving: victims on their way out
 * @withheld: frames whose memory something else has
 * @peak_resident: most frames ever in use
 * @free_low: the paging daemon starts when fewer frames are free
 * @free_high: and stops when this many are
 * @watermarks_set: the user chose those two
 * @recorder: or NULL; see runtime/record.h
 * @future: or NULL; see runtime/future.h
 * @progress: changes when a waiter should look again
 * @wait: see arena_wait()
 * @members: see runtime/members.h
 * @ticker: see tick/tick.h
 * @folder: see debugfs/debugfs.h
 */
struct arena {
	char name[ARENA_NAME_SIZE];
	const struct arena_ops *ops;
	unsigned int order;
	struct kref ref;
	atomic_long_t counters[NR_COUNTERS];
	bool dying;

	struct mutex lock;	/* see above */
	struct pl_engine engine;
	u32 leaving;
	u32 withheld;
	u32 peak_resident;
	u32 free_low;
	u32 free_high;
	bool watermarks_set;
	struct recorder *recorder;
	struct future *future;
	unsigned long progress;
	wait_queue_head_t wait;

	struct members *members;
	struct ticker *ticker;
	struct folder *folder;
};

static inline struct arena *engine_arena(struct pl_engine *engine)
{
	return container_of(engine, struct arena, engine);
}

/* A page's identity is the number of what holds it, above its index in that. */
static inline u64 make_id(unsigned long holder, pgoff_t index)
{
	return (u64)holder << PAGELAB_INDEX_BITS | index;
}

static inline unsigned long id_holder(u64 id)
{
	return id >> PAGELAB_INDEX_BITS;
}

static inline pgoff_t id_index(u64 id)
{
	return id & (BIT_ULL(PAGELAB_INDEX_BITS) - 1);
}

/* Base pages in a frame. */
static inline unsigned int arena_unit(const struct arena *arena)
{
	return 1U << arena->order;
}

/* Log2 of the bytes in a frame. */
static inline unsigned int arena_shift(const struct arena *arena)
{
	return PAGE_SHIFT + arena->order;
}

/* Pages that @bytes take up. */
static inline pgoff_t arena_pages(const struct arena *arena, u64 bytes)
{
	return (bytes + BIT_ULL(arena_shift(arena)) - 1) >> arena_shift(arena);
}

static inline u32 arena_free(const struct arena *arena)
{
	u32 taken = READ_ONCE(arena->engine.used) + READ_ONCE(arena->withheld);
	u32 limit = READ_ONCE(arena->engine.limit);

	return limit > taken ? limit - taken : 0;
}

static inline void count(struct arena *arena, enum counter counter, long n)
{
	atomic_long_add(n, &arena->counters[counter]);
}

static inline long counted(struct arena *arena, enum counter counter)
{
	return atomic_long_read(&arena->counters[counter]);
}

/* In step @n of a long loop under arena->lock: now and then, let others have it. */
static inline void arena_yield(struct arena *arena, unsigned long n)
{
	if (n % 512)
		return;
	mutex_unlock(&arena->lock);
	cond_resched();
	mutex_lock(&arena->lock);
}

struct pl_frame *arena_next_frame(struct arena *arena, u32 *nr);
void arena_wake(struct arena *arena);
int arena_wait(struct arena *arena);

#endif /* PAGELAB_BASE_ARENA_H */
