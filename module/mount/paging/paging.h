/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Moving pages in and out of frames.  A fault reads from top to bottom in
 * frame_get(), in fault.c.  An eviction starts in reclaim(), which chooses, and
 * ends in batch_run(), which carries the choice out.
 */
#ifndef PAGELAB_PAGING_H
#define PAGELAB_PAGING_H

#include "core/runtime/daemon.h"
#include "mount/observe/observe.h"

/**
 * struct daemon_helper - a thread that does a part of the daemon's run, on another CPU
 * @arena: whose it is
 * @task: the thread, or NULL until it is needed
 * @sent: it has work to do
 */
struct daemon_helper {
	struct arena *arena;
	struct task_struct *task;
	bool sent;
};

/**
 * struct daemon - the paging daemon
 * @task: its thread
 * @wait: where that sleeps
 * @woken: and has not finished its run yet
 * @threaded: CPUs on which a process with several threads has faulted since the last run
 * @helpers: one for each CPU
 * @batch: victims to take at a time in this run
 */
struct daemon {
	struct task_struct *task;
	wait_queue_head_t wait;
	bool woken;
	struct cpumask threaded;
	struct daemon_helper *helpers;
	unsigned int batch;
};

/**
 * struct shortage - a time during which every frame is mlocked or pinned
 * @faults: the arena's count of them, which stands still meanwhile
 * @began: in jiffies
 * @seen: when a fault last found it so
 * @reported: the user has been told
 */
struct shortage {
	long faults;
	unsigned long began;
	unsigned long seen;
	bool reported;
};

/**
 * struct paging - this part of an arena; arena->lock covers it down to @shortage
 * @reclaim: who is asking for a victim
 * @stale_tlbs: CPUs to flush after the policy's looks at R
 * @write_failed: when a write last did, in jiffies, or 0
 * @shortage: the last one
 * @daemon: see there
 * @layout_lock: covers what follows, and the extents of files that are not moving
 * @extents: in the static layout, the store as it is cut up
 * @moves_begun: times that a file has begun to move
 * @moves_ended: and has finished
 * @move_wait: for the latter to change
 */
struct paging {
	struct reclaim *reclaim;
	struct cpumask stale_tlbs;
	unsigned long write_failed;
	struct shortage shortage;
	struct daemon daemon;
	struct mutex layout_lock;	/* see above */
	struct extent_map extents;
	unsigned long moves_begun;
	unsigned long moves_ended;
	wait_queue_head_t move_wait;
};

#define ACCESS_WRITE		0x01
#define ACCESS_FAULT		0x02	/* through a mapping */
#define ACCESS_USER		0x04	/* by a user-mode instruction */
#define ACCESS_SKIP_ZEROES	0x08	/* -ENODATA rather than a zero fill */
#define ACCESS_RANDOM		0x10
#define ACCESS_SEQUENTIAL	0x20
#define ACCESS_SHARED		0x40	/* through a mapping that can ever be written */
#define ACCESS_PIN		0x80	/* by get_user_pages() */

/**
 * struct access - one reference to a page
 * @file: the file
 * @pgoff: the base page
 * @flags: ACCESS_*
 * @origin: for a fault, its mapping; frame_get() adds the rest
 * @kind: result: what it took
 * @member: from here on private to frame_get(): who is asking
 * @span: what its instruction needs besides
 * @frame: the page's frame, once found
 * @missed: the policy has been told of the miss
 * @clean_only: a write has failed, so only clean pages can be victims
 * @predicted: this is the first use of a page that the prefetcher asked for
 * @waited: jiffies that it has spent with every frame mlocked or pinned
 * @stalled: inside a PSI memory stall
 * @psi_flags: for the above
 */
struct access {
	struct arena_file *file;
	pgoff_t pgoff;
	unsigned int flags;
	struct pl_origin origin;
	enum access_kind kind;

	struct pl_member *member;
	struct span span;
	struct frame *frame;
	bool missed;
	bool clean_only;
	bool predicted;
	unsigned long waited;
	bool stalled;
	unsigned long psi_flags;
};

/**
 * struct reclaim - a request for victims
 * @member: whom the frames are for; NULL for the arena as a whole
 * @incoming: the page that needs a frame, or PL_NO_PAGE
 * @nr: how many at most
 * @async: do not wait for their writes
 * @clean_only: pass over dirty pages
 * @span: frames to pass over, or NULL
 * @cleaning: private, the writes that the policy scheduled
 */
struct reclaim {
	struct pl_member *member;
	u64 incoming;
	unsigned int nr;
	bool async;
	bool clean_only;
	const struct span *span;
	struct batch *cleaning;
};

/* batch.c */
int batch_module_init(void);
void batch_module_exit(void);
void batch_drain(void);
struct batch *batch_alloc(struct arena *arena, unsigned int size, bool evict, gfp_t gfp);
bool batch_full(const struct batch *batch);
bool batch_add(struct batch *batch, struct frame *frame);
int batch_run(struct batch *batch, bool async);

/* daemon.c */
void daemon_init(struct daemon *daemon);
int daemon_start(struct arena *arena);
void daemon_stop(struct arena *arena);
int daemon_reclaim(struct arena *arena, unsigned long nr);
u64 daemon_runtime_ns(struct arena *arena);
void daemon_wake(struct arena *arena);
void daemon_poke(struct arena *arena);
void daemon_default_watermarks(struct arena *arena);

/* discard.c */
void frame_discard(struct arena *arena, struct frame *frame);
void file_remove_range(struct arena_file *file, pgoff_t first, pgoff_t end);

/* fault.c */
struct frame *frame_get(struct access *access);

/* layout.c */
void layout_init(struct paging *paging);
int layout_grow(struct arena_file *file, loff_t bytes, bool appending);
void layout_shrink(struct arena_file *file, loff_t bytes);
int layout_compact(struct arena *arena);
int layout_resize(struct arena *arena, u64 bytes);
void layout_usage(struct arena *arena, struct store_usage *usage);
int layout_show(struct seq_file *m, void *unused);

/* readahead.c */
void readahead_after(struct access *access);
unsigned long prefetch_pages(struct arena_file *file, pgoff_t first, unsigned long nr);

/* reclaim.c */
extern const struct pl_host_ops reclaim_host_ops;
int reclaim(struct arena *arena, struct reclaim *request);
int reclaim_range(struct arena_file *file, pgoff_t first, pgoff_t end, bool evict);

/* shortage.c */
int shortage_wait(struct arena *arena, struct access *access);

#endif /* PAGELAB_PAGING_H */
