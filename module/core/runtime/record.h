/* SPDX-License-Identifier: GPL-2.0 */
/* The recorder queues an arena's references for a reader. */
#ifndef PAGELAB_RECORD_H
#define PAGELAB_RECORD_H

#include <linux/sched/task_stack.h>

#include "core/base/arena.h"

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

struct recorder *recorder_alloc(struct arena *arena);
void recorder_free(struct recorder *rec);
ssize_t recorder_take(struct recorder *rec, char __user *buf, size_t size);
void record_to(struct arena *arena, struct recorder *rec);
bool record_is_reader(struct arena *arena);
bool record_full(struct arena *arena);
void record(struct arena *arena, u64 page, pid_t pid, u32 kind);
void record_origin(struct arena *arena, struct pl_origin origin);
void record_end(struct arena *arena);

/* Of what the current thread is doing: a fault, or a system call. */
static inline u64 current_user_ip(void)
{
	return current->flags & (PF_KTHREAD | PF_IO_WORKER) ? 0 :
	       instruction_pointer(task_pt_regs(current));
}

#endif /* PAGELAB_RECORD_H */
