/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An arena is some memory with a limit on its frames, and a policy that chooses
 * which page goes when the limit is reached.  This is what every part of the
 * module knows of one.
 *
 * The parts are layers.  Each has a folder, and a header that declares its state.
 * A file includes the headers of its own layer and of those below, never above:
 *
 *	fs		an arena as a filesystem, which owns its frames, and beside it
 *	govern		an arena that governs ordinary memory in place
 *	bpf		beside those, policies that are BPF programs
 *	debugfs		the files that steer and show it
 *	control		making one, and changing its settings
 *	tick		the timer: scans, quotas and load control
 *	paging		faults and evictions
 *	observe		seeing and recording every reference
 *	frames		frames, the files and processes that use them, and PTEs
 *	store		where evicted pages go
 *	policies	the rules of replacement	} also built into
 *	engine		the frame table, R and M	} the simulator
 *	base		this, and what differs between kernels
 *
 * Lock order:
 *
 * inode->i_rwsem, or recorder->read_lock
 *   mmap_lock, or the VMA lock
 *   folder->params_lock
 *     control->lock
 *       the list of arenas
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
	NR_COUNTERS
};

/* In the order of the pagelab_fault tracepoint's "kind". */
enum access_kind { ACCESS_MINOR, ACCESS_ZERO_FILL, ACCESS_PAGE_IN, ACCESS_ERROR };

struct arena;
struct reclaim;

/**
 * struct frame_facts - what "stats" and "frame_table" say of a frame
 * @referenced: R, as it is now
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
 * @harvest: at a tick, read and clear the accessed bits of every mapping;
 *	gives the number of PTEs.  arena->lock is not held
 * @collect: after that, PL_R and PL_M of one frame; the former is consumed
 * @reclaim: evict for the daemon, as reclaim() does
 * @inspect: look at a frame, and change nothing that a policy could see
 * @metadata_bytes: memory that describes the pages, besides the frame table
 */
struct arena_ops {
	const struct pl_host_ops *host;
	size_t size;
	size_t frame_size;
	unsigned long (*harvest)(struct arena *arena);
	unsigned int (*collect)(struct arena *arena, struct pl_frame *frame);
	int (*reclaim)(struct arena *arena, struct reclaim *request);
	struct frame_facts (*inspect)(struct arena *arena, struct pl_frame *frame);
	u64 (*metadata_bytes)(struct arena *arena);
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
 * @withheld: frames whose memory something else has; only a governing arena has any
 * @peak_resident: most frames ever in use
 * @progress: changes when a waiter should look again
 * @wait: see arena_wait()
 * @store: see store/store.h; a governing arena has none
 * @frames: see frames/frames.h
 * @observers: see observe/observe.h
 * @paging: see paging/paging.h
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
	unsigned long progress;
	wait_queue_head_t wait;

	struct store *store;
	struct frames *frames;
	struct observers *observers;
	struct paging *paging;
	struct ticker *ticker;
	struct folder *folder;
};

static inline struct arena *engine_arena(struct pl_engine *engine)
{
	return container_of(engine, struct arena, engine);
}

/* Are its frames the kernel's ordinary pages, and not its own? */
static inline bool arena_governs(const struct arena *arena)
{
	return !arena->store;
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
