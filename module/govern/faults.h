/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Hearing of the members' page faults, through perf's software events.  These count
 * on every CPU, so threads, children and newcomers to the cgroup need no set-up.
 */
#ifndef PAGELAB_GOVERN_FAULTS_H
#define PAGELAB_GOVERN_FAULTS_H

#include <linux/kfifo.h>

#include "govern/spaces.h"

/* Faults that can wait for an agent.  The pages of any more are left to the next scan. */
#define FAULT_QUEUE	1024

/**
 * struct fault - a member's page fault
 * @mm: where; only ever compared
 * @addr: see @mm
 * @ip: of the instruction
 * @tgid: whose, in the first PID namespace
 * @time: in jiffies
 * @major: it waited for a disk
 */
struct fault {
	const struct mm_struct *mm;
	unsigned long addr;
	unsigned long ip;
	pid_t tgid;
	u32 time;
	bool major;
};

/**
 * struct faults - this part of a governing arena
 * @spaces: its members
 * @queued: called after each fault, in its thread, and with preemption off
 * @listeners: private
 * @lock: covers additions to @queue; arena->lock covers taking from it
 * @queue: faults that have not been looked at yet
 */
struct faults {
	struct spaces *spaces;
	void (*queued)(struct faults *faults);
	struct listeners *listeners;
	raw_spinlock_t lock;
	DECLARE_KFIFO(queue, struct fault, FAULT_QUEUE);
};

int faults_module_init(void);
void faults_module_exit(void);
int faults_listen(struct faults *faults, struct spaces *spaces, void (*queued)(struct faults *));
void faults_ignore(struct faults *faults);

#endif /* PAGELAB_GOVERN_FAULTS_H */
