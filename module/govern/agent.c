// SPDX-License-Identifier: GPL-2.0
/*
 * A governing arena's daemon is run by the threads of a process, its agents.  Each
 * calls in for a round, and leaves with the pages that it is to page out.
 *
 * The rover is woken first, and works beside the members as kswapd does.  Only if it
 * falls behind is the agent of the faulting CPU woken, which stops that member as
 * direct reclaim would.
 */
#include <linux/delay.h>
#include <linux/list_sort.h>
#include <linux/sched/signal.h>
#include <linux/swap.h>

#include "core/base/tlb.h"
#include "govern/govern.h"

/* The rover does a round this often even if no one wakes it. */
#define ROVER_PERIOD	(HZ / 50)

/* Faults between rounds while there is nothing to evict. */
#define IDLE_FAULTS	16

/* How long an agent keeps a member off its CPU while writes end, before the kernel steps in. */
#define HOLD_NS		(50 * NSEC_PER_MSEC)
#define POLL_US		20

static void agent_init(struct agent *agent)
{
	mutex_init(&agent->lock);
	init_waitqueue_head(&agent->wait);
	INIT_LIST_HEAD(&agent->victims);
}

int agents_init(struct governor *gov)
{
	int cpu;

	gov->agents = alloc_percpu(struct agent);
	if (!gov->agents)
		return -ENOMEM;
	for_each_possible_cpu(cpu)
		agent_init(per_cpu_ptr(gov->agents, cpu));
	agent_init(&gov->rover);
	return 0;
}

/*
 * The cgroup's limit also covers kernel objects, and the charges that each CPU takes
 * in advance.  Those are withheld from the frames, and so are pages that have no frame
 * yet.  But the rest of the cache counts as free, because the kernel reclaims it at the
 * limit: so while there is some, only what can be accounted for is withheld.
 * After a fault that brought many pages at once, room is kept for the next such.
 */
static void count_withheld(struct governor *gov)
{
	struct arena *arena = governor_arena(gov);
	long limit = arena->engine.limit, usage = governor_usage(gov);
	long in_advance = min_t(long, MEMCG_CHARGE_BATCH * num_online_cpus(), limit / 8);
	long others = usage - arena->engine.used;

	if (READ_ONCE(gov->charges.cache) > gov->file_frames + MEMCG_CHARGE_BATCH)
		others = min_t(long, others, READ_ONCE(gov->charges.kernel) + in_advance +
					     kfifo_len(&gov->queue));
	others = max_t(long, others, gov->unplaced) + min_t(long, governor_burst(gov), limit / 8);
	WRITE_ONCE(gov->usage, usage);
	WRITE_ONCE(arena->withheld, min(others, limit * 3 / 4));
}

static int by_identity(void *unused, const struct list_head *a, const struct list_head *b)
{
	return list_entry(a, struct pl_frame, link)->page > list_entry(b, struct pl_frame, link)->page;
}

/* Say after how many more pages the next round is due.  True if it is urgent already. */
static bool set_alarms(struct governor *gov, bool evicting)
{
	struct arena *arena = governor_arena(gov);
	long low = arena->paging->daemon.free_low, spare = arena_free(arena);
	long step = max(low / 4, 1L), due = spare - low + 1, urgent = spare - step;

	if (evicting)
		due = step;
	else if (spare < low)
		due = urgent = IDLE_FAULTS;
	WRITE_ONCE(gov->fault_pages, max(governor_burst(gov) / 2, 1U));
	WRITE_ONCE(gov->due, clamp(due, 1L, FAULT_QUEUE / 2L));
	WRITE_ONCE(gov->urgent, clamp(urgent, 1L, FAULT_QUEUE * 3 / 4L));
	return urgent <= 0 && evicting;
}

static void work(struct governor *gov, struct agent *agent, struct pagelab_round *round,
		 struct pagelab_order *orders)
{
	struct arena *arena = governor_arena(gov);
	LIST_HEAD(ordered);

	/* What the last orders freed comes first, so that the faults since then find frames. */
	evict_advance(gov, &agent->victims, round, orders);
	track_faults(gov);
	count_withheld(gov);
	if (daemon_needed(arena)) {
		/* The members go on meanwhile, with less room than the alarms were set for. */
		set_alarms(gov, true);
		mutex_unlock(&arena->lock);
		daemon_run(arena);
		mutex_lock(&arena->lock);
	}
	tlb_flush(&gov->stale_tlbs, false);

	/* Those with orders have had their step.  Neighbours are paged out together. */
	list_splice_init(&agent->victims, &ordered);
	list_splice_init(&gov->victims, &agent->victims);
	list_sort(NULL, &agent->victims, by_identity);
	evict_advance(gov, &agent->victims, round, orders);
	list_splice(&ordered, &agent->victims);
	count_withheld(gov);
}

static int await_work(struct governor *gov, struct agent *agent)
{
	long left;

	WRITE_ONCE(agent->present, true);
	if (!list_empty(&agent->victims))
		return 0;
	left = wait_event_interruptible_timeout(agent->wait,
						READ_ONCE(agent->woken) || READ_ONCE(gov->ending),
						agent == &gov->rover ? ROVER_PERIOD :
								       MAX_SCHEDULE_TIMEOUT);
	return left < 0 ? -EINTR : 0;
}

/**
 * agent_round() - wait until there is work, and do the module's part of it
 * @gov: the arena
 * @round: says which agent this is, and gets the counts
 * @orders: room for PAGELAB_MAX_ORDERS
 *
 * A fault cannot be made to wait for a frame.  So when memory is about to run out and
 * the victims are still being written, the agent keeps the CPU, as polled I/O does.
 *
 * Return: 0, -EINTR, -EINVAL for no such CPU, or -ESHUTDOWN after agents_end().
 */
int agent_round(struct governor *gov, struct pagelab_round *round, struct pagelab_order *orders)
{
	struct arena *arena = governor_arena(gov);
	struct agent *agent = &gov->rover;
	bool urgent;
	u64 start;
	int err;

	if (round->cpu != -1) {
		if (round->cpu < 0 || round->cpu >= nr_cpu_ids || !cpu_possible(round->cpu))
			return -EINVAL;
		agent = per_cpu_ptr(gov->agents, round->cpu);
	}
	if (mutex_lock_interruptible(&agent->lock))
		return -EINTR;
	err = await_work(gov, agent) ?: READ_ONCE(gov->ending) ? -ESHUTDOWN : 0;
	if (err)
		goto out;

	round->count = 0;
	round->refused = 0;
	start = local_clock();
	for (;;) {
		drain_local_page_batches();
		mutex_lock(&arena->lock);
		smp_store_mb(agent->woken, false);	/* against a missed fault */
		work(gov, agent, round, orders);
		urgent = set_alarms(gov, arena->leaving);
		if (gov->left_to_kernel >= SWAP_CLUSTER_MAX)
			swap(gov->left_to_kernel, round->refused);
		mutex_unlock(&arena->lock);
		if (!urgent || round->count || round->refused || agent == &gov->rover ||
		    signal_pending(current) || local_clock() - start > HOLD_NS)
			break;
		udelay(POLL_US);
		cond_resched();
	}

	atomic64_add(current->se.sum_exec_runtime - agent->runtime_ns,
		     &arena->paging->daemon.lent_ns);
	agent->runtime_ns = current->se.sum_exec_runtime;
out:
	mutex_unlock(&agent->lock);
	return err;
}

/* Send the agents home: their calls fail from now on. */
void agents_end(struct governor *gov)
{
	int cpu;

	WRITE_ONCE(gov->ending, true);
	for_each_possible_cpu(cpu)
		wake_up(&per_cpu_ptr(gov->agents, cpu)->wait);
	wake_up(&gov->rover.wait);
}
