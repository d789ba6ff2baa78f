/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An arena that governs ordinary memory in place.
 *
 * The pages stay the kernel's.  The governor keeps a frame for each one that its
 * members have resident, so that a policy can choose among them, and it has the
 * policy's victims paged out a little before the kernel would choose its own.
 *
 *	faults.c  hears of each page fault, and queues it
 *	tracer.c  tells the tracepoint of it
 *	track.c   keeps the frames in step with the faults and the page tables
 *	evict.c   takes a victim out of memory, step by step
 *	agent.c   lends the daemon's work to the threads of a process
 *
 * That process is needed because the kernel exports no way to swap a page out:
 * it takes orders from /dev/pagelab, and carries them out with process_madvise().
 *
 * A frame holds no reference to its page.  The kernel can take the page at any
 * time, so a frame is only a belief, which is checked before it is acted on.  A
 * wrong belief costs a poor choice of victim, and never a page's contents.
 *
 * Under arena->lock, a member's mmap_lock is only ever tried.
 */
#ifndef PAGELAB_GOVERN_H
#define PAGELAB_GOVERN_H

#include <linux/kfifo.h>
#include <linux/memcontrol.h>
#include <uapi/pagelab_govern.h>

#include "core/debugfs/debugfs.h"
#include "govern/walk.h"

#define FAULT_QUEUE	1024
#define SCAN_BATCH	512

/**
 * struct space - the address space of a member
 * @nr: in governor->spaces; a page's identity is this and its virtual page number
 * @mm: grabbed, so that the pointer stays its own
 * @pid: the process
 * @gone: it has exited, called exec or left, and is to be left alone
 * @node: in governor->by_mm
 * @rcu: for the fault handler's look-up
 */
struct space {
	u32 nr;
	struct mm_struct *mm;
	struct pid *pid;
	bool gone;
	struct hlist_node node;
	struct rcu_head rcu;
};

enum stage {
	STAGE_HELD,	/* by the policy, or set aside while it is locked */
	STAGE_CHOSEN,	/* as a victim, and not touched yet */
	STAGE_ORDERED,	/* the agent has been told to page it out */
	STAGE_RELEASED,	/* and then again, after its write */
};

/**
 * struct tracked - a frame
 * @core: the engine's part; its host word is when the page came in, in jiffies
 * @pfn: the page
 * @sampled: the last batch of victims for which the policy looked at its PTE
 * @scan: the last scan that saw it
 * @bits: PL_R and PL_M that the engine has not been told of
 * @traits: TRAIT_*, as last seen
 * @stage: enum stage; a victim is on a list by @core.link
 * @tries: of a file's page, to drop it from the page cache
 * @of_file: it counts in governor.file_frames
 * @deferred: the policy takes it for clean; see host_schedule_write()
 * @written: the victim was dirty
 * @wanted: a member has faulted on the victim
 * @stuck: it could not be paged out, and is passed over until the next scan
 */
struct tracked {
	struct pl_frame core;
	unsigned long pfn;
	u16 sampled;
	u8 scan;
	u8 bits;
	u8 traits;
	u8 stage;
	u8 tries;
	bool of_file:1;
	bool deferred:1;
	bool written:1;
	bool wanted:1;
	bool stuck:1;
};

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
 * struct agent - a thread that pages out
 * @lock: one call at a time; taken before arena->lock
 * @wait: where it sleeps
 * @present: there is such a thread
 * @woken: and has not started its next round yet
 * @victims: those that it has been given orders for
 * @runtime_ns: its CPU time at the end of its last round
 */
struct agent {
	struct mutex lock;	/* see above */
	wait_queue_head_t wait;
	bool present;
	bool woken;
	struct list_head victims;
	u64 runtime_ns;
};

/**
 * struct governor - a governing arena; arena->lock covers what says nothing else
 * @control: the arena
 * @folder: in debugfs
 * @memcg: the members are the processes in it or below it; or NULL, and then
 * @root: they are this process and its descendants, but for
 * @maker: the process that made the arena, and its own descendants
 * @spaces: by number
 * @next_nr: where the search for a number starts
 * @by_mm: the same spaces; RCU covers readers too
 * @census_due: some member may have no space yet
 * @by_id: every frame, by its page's identity
 * @by_pfn: the frames that the policy holds, so that a shared page has only one
 * @origin: of the fault that is being taken in
 * @scan: counts the scans
 * @file_frames: frames whose pages were not anonymous when they came
 * @unplaced: pages that found no free frame, since the last scan began
 * @burst: most pages that one fault has brought lately, by readahead or as a huge page
 * @burst_at: when, in jiffies
 * @scanner_first: the scanner has real-time priority; its own to use
 * @stale_tlbs: CPUs to flush, because accessed bits were cleared
 * @seen: room for a walk's results
 * @batch: counts the batches of victims; never 0
 * @deferred: frames that the policy has just asked to have written
 * @nr_deferred: how many
 * @victims: those that are in no agent's hands
 * @left_to_kernel: victims that processes share, which the agent has yet to report
 * @slow_writes: victims so far whose write outlasted the call that began it
 * @slots_lost: victims in a row that lost their swap slot when mapped again
 * @swap_crowded: when that last showed that swap is over half full, in jiffies
 * @charges: of @memcg, as the agent last said; no lock covers them
 * @listeners: see faults.c
 * @queue_lock: covers additions to @queue
 * @queue: faults that track.c has not seen yet
 * @fault_pages: how many pages a fault is likely to bring
 * @due: wake the rover once the members have taken this many pages
 * @urgent: and after this many, the agent of the CPU
 * @usage: the charge that those count from
 * @agents: one for each CPU
 * @rover: and one that runs anywhere
 * @ending: they have been told to stop
 */
struct governor {
	struct control control;
	struct folder folder;
	struct mem_cgroup *memcg;
	struct pid *root;
	struct pid *maker;

	struct xarray spaces;
	u32 next_nr;
	DECLARE_HASHTABLE(by_mm, 6);
	bool census_due;

	struct xarray by_id;
	struct xarray by_pfn;
	struct pl_origin origin;
	u8 scan;
	u32 file_frames;
	u32 unplaced;
	u32 burst;
	unsigned long burst_at;
	bool scanner_first;
	struct cpumask stale_tlbs;
	struct sighting seen[SCAN_BATCH];

	u16 batch;
	struct tracked *deferred[128];
	unsigned int nr_deferred;
	struct list_head victims;
	u32 left_to_kernel;
	unsigned int slow_writes;
	unsigned int slots_lost;
	unsigned long swap_crowded;
	struct pagelab_charges charges;

	struct listeners *listeners;
	raw_spinlock_t queue_lock;
	DECLARE_KFIFO(queue, struct fault, FAULT_QUEUE);
	u32 fault_pages;
	long due;
	long urgent;
	long usage;
	struct agent __percpu *agents;
	struct agent rover;
	bool ending;
};

static inline struct arena *governor_arena(struct governor *gov)
{
	return &gov->control.arena;
}

static inline struct governor *to_governor(struct arena *arena)
{
	return container_of(arena_control(arena), struct governor, control);
}

static inline struct tracked *to_tracked(struct pl_frame *core)
{
	return container_of(core, struct tracked, core);
}

static inline unsigned long tracked_addr(const struct tracked *frame)
{
	return id_index(frame->core.page) << PAGE_SHIFT;
}

/* R and M for the engine, which is to hear of each use once. */
static inline unsigned int tracked_take_bits(struct tracked *frame)
{
	unsigned int bits = frame->bits;

	frame->bits = 0;
	frame->deferred &= !(bits & PL_R);
	return frame->deferred ? 0 : bits;
}

static inline u32 governor_burst(const struct governor *gov)
{
	return time_in_range(jiffies, gov->burst_at, gov->burst_at + HZ / 2) ? gov->burst : 0;
}

/* Pages that the members' cgroup is charged for. */
static inline long governor_usage(const struct governor *gov)
{
	return gov->memcg ? page_counter_read(&gov->memcg->memory) : 0;
}

/* agent.c */
int agents_init(struct governor *gov);
void agents_end(struct governor *gov);
int agent_round(struct governor *gov, struct pagelab_round *round, struct pagelab_order *orders);

/* evict.c */
extern const struct pl_host_ops evict_host_ops;
int evict_choose(struct arena *arena, struct reclaim *request);
void evict_advance(struct governor *gov, struct list_head *victims, struct pagelab_round *round,
		   struct pagelab_order *orders);

/* tracer.c */
struct tracer *tracer_create(void);
void tracer_destroy(struct tracer *tracer);
void tracer_fault_began(struct tracer *tracer, unsigned long addr);
void tracer_fault_ended(struct tracer *tracer, struct governor *gov, const struct fault *fault);

/* faults.c */
int faults_module_init(void);
void faults_module_exit(void);
int faults_listen(struct governor *gov);
void faults_ignore(struct governor *gov);

/* governor.c */
struct governor *governor_create(const struct pagelab_attach *request);
void governor_destroy(struct governor *gov);

/* spaces.c */
bool governor_has(const struct governor *gov, struct task_struct *task);
struct space *space_find(struct governor *gov, const struct mm_struct *mm);
struct space *space_of_fault(struct governor *gov, const struct fault *fault);
bool space_check(struct governor *gov, struct space *space);
void spaces_update(struct governor *gov);
void spaces_destroy(struct governor *gov);
struct vm_area_struct *vma_acquire(struct governor *gov, unsigned long nr, unsigned long addr,
				   bool *busy);
void vma_release(struct mm_struct *mm);

/* track.c */
enum place track_probe(struct governor *gov, struct tracked *frame, bool clear,
		       struct sighting *seen);
int track_fault(struct governor *gov, struct space *space, const struct fault *fault);
void track_faults(struct governor *gov);
unsigned long track_scan(struct governor *gov);
void track_free(struct governor *gov, struct tracked *frame);

#endif /* PAGELAB_GOVERN_H */
