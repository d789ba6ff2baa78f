/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Seeing every reference, where a scan only samples them.  The window makes each
 * one a fault.  The recorder queues them for a reader, and the future tells a
 * policy such as opt when each page will be used again.
 */
#ifndef PAGELAB_OBSERVE_H
#define PAGELAB_OBSERVE_H

#include <linux/sched/task_stack.h>

#include "mount/frames/frames.h"

#define WINDOW_MAX	1024

/**
 * struct observers - this part of an arena; arena->lock covers it
 * @window: or NULL, while references are only sampled
 * @recorder: or NULL
 * @future: or NULL
 * @origin_fixed: every reference is said to come from @origin, as in a replay
 * @origin: see there
 */
struct observers {
	struct window *window;
	struct recorder *recorder;
	struct future *future;
	bool origin_fixed;
	struct pl_origin origin;
};

/**
 * struct recorder - a queue of references; arena->lock covers it
 * @arena: whose they are
 * @chunks: the queue
 * @nr_chunks: its length
 * @origins: the reader wants to know where references come from
 * @origin: what it was last told
 * @wait: for it to fill, or the arena to end
 * @reader: the thread that last read it, or else opened it; only ever compared
 * @read_lock: one read at a time; taken before mmap_lock
 */
struct recorder {
	struct arena *arena;
	struct list_head chunks;
	unsigned int nr_chunks;
	bool origins;
	struct pl_origin origin;
	wait_queue_head_t wait;
	const struct task_struct *reader;
	struct mutex read_lock;		/* see above */
};

/**
 * struct future - a reference string
 * @arena: that it is being written for
 * @refs: the string
 * @bytes: written so far
 * @room: bytes allocated
 * @pos: references that have happened
 * @failed: a write failed, so the string is not used
 */
struct future {
	struct arena *arena;
	struct pagelab_future *refs;
	size_t bytes;
	size_t room;
	size_t pos;
	bool failed;
};

/* future.c */
void future_advance(struct arena *arena, pgoff_t index);
int future_grow(struct future *future, size_t needed);
void future_free(struct future *future);

/* record.c */
struct recorder *recorder_alloc(struct arena *arena);
void recorder_free(struct recorder *rec);
ssize_t recorder_take(struct recorder *rec, char __user *buf, size_t size);
void record_to(struct arena *arena, struct recorder *rec);
bool record_is_reader(struct arena *arena);
bool record_full(struct arena *arena);
void record(struct arena *arena, u64 page, pid_t pid, u32 kind);
void record_origin(struct arena *arena, struct pl_origin origin);
void record_end(struct arena *arena);

/* window.c */
struct window *window_alloc(void);
void window_replace(struct arena *arena, struct window *window, u32 size);
bool window_missed(struct arena *arena, struct frame *frame);
void window_unmap_all(struct arena *arena);
bool window_make_room(struct arena *arena, struct frame *wanted, const struct span *span);
void window_reference(struct arena *arena, struct frame *frame, bool write);
void window_forget(struct arena *arena, struct frame *frame);
void window_empty(struct arena *arena);
void window_report_stores(struct arena *arena);

/* Of what the current thread is doing: a fault, or a system call. */
static inline u64 current_user_ip(void)
{
	return current->flags & (PF_KTHREAD | PF_IO_WORKER) ? 0 :
	       instruction_pointer(task_pt_regs(current));
}

/* Of a frame's bits, those that are news: a window has reported each reference already. */
static inline unsigned int window_unreported(struct arena *arena, unsigned int bits)
{
	return arena->observers->window ? bits & ~PL_R : bits;
}

#endif /* PAGELAB_OBSERVE_H */
