// SPDX-License-Identifier: GPL-2.0
#include <linux/delay.h>
#include <linux/list_sort.h>
#include <linux/sched/signal.h>
#include <linux/swap.h>
#include <linux/uaccess.h>

#include "core/base/tlb.h"
#include "core/runtime/daemon.h"
#include "govern/agent.h"

/* The background agent does a round this often, for pages that come without a fault. */
#define ROUND_PERIOD	(HZ / 50)

/* Faults between rounds while there is nothing to evict. */
#define IDLE_FAULTS	16

/* How long an agent keeps a member off its CPU while writes end, before the kernel steps in. */
#define HOLD_NS		(50 * NSEC_PER_MSEC)
#define POLL_US		20

static struct evictor *evictor_of(const struct agents *agents)
{
	return agents->chooser->evictor;
}

static void agent_init(struct agent *agent)
{
	mutex_init(&agent->lock);
	init_waitqueue_head(&agent->wait);
	INIT_LIST_HEAD(&agent->victims);
}

int agents_init(struct agents *agents, struct chooser *chooser)
{
	int cpu;

	agents->chooser = chooser;
	agents->of_cpu = alloc_percpu(struct agent);
	if (!agents->of_cpu)
		return -ENOMEM;
	for_each_possible_cpu(cpu)
		agent_init(per_cpu_ptr(agents->of_cpu, cpu));
	agent_init(&agents->background);
	return 0;
}

void agents_destroy(struct agents *agents)
{
	free_percpu(agents->of_cpu);
}

static void wake_agent(struct agent *agent)
{
	if (READ_ONCE(agent->woken) || !READ_ONCE(agent->present))
		return;
	WRITE_ONCE(agent->woken, true);
	/* A page in one of this CPU's batches cannot be paged out from another. */
	drain_local_page_batches();
	wake_up(&agent->wait);
}

/* After a member's fault, in its thread: wake the agents whose alarms have been reached. */
void agents_alert(struct agents *agents)
{
	struct tracker *tracker = evictor_of(agents)->tracker;
	long taken = kfifo_len(&tracker->faults->queue) * READ_ONCE(agents->fault_pages);

	/* The charge alone will not do: at the limit, the kernel's reclaim holds it still. */
	taken = max(taken, spaces_usage(tracker->spaces) - READ_ONCE(agents->usage));
	if (taken >= READ_ONCE(agents->due))
		wake_agent(&agents->background);
	if (taken >= READ_ONCE(agents->urgent))
		wake_agent(this_cpu_ptr(agents->of_cpu));
}

/*
 * The cgroup's limit also covers kernel objects, and the charges that each CPU takes in
 * advance.  Those are withheld from the frames, and so are pages that have no frame yet.
 *
 * What else it is charged for counts as free, because the kernel reclaims that at the
 * limit: the rest of the cache, and the unused parts of huge pages.  But while there is no
 * such cache, up to a sixteenth of the frames is taken to be pages that came without a fault.
 *
 * After a fault that brought many pages at once, room is kept for the next such.
 */
static void count_withheld(struct agents *agents)
{
	struct tracker *tracker = evictor_of(agents)->tracker;
	struct arena *arena = tracker->arena;
	long limit = arena->engine.limit, usage = spaces_usage(tracker->spaces);
	long in_advance = min_t(long, MEMCG_CHARGE_BATCH * num_online_cpus(), limit / 8);
	long most = READ_ONCE(agents->charges.kernel) + in_advance +
		    kfifo_len(&tracker->faults->queue);
	long others;

	if (READ_ONCE(agents->charges.cache) <= tracker->file_frames + MEMCG_CHARGE_BATCH)
		most += max_t(long, limit / 16, 2 * MEMCG_CHARGE_BATCH);
	others = min(usage - arena->engine.used, most);
	others = max_t(long, others, tracker->unplaced) +
		 min_t(long, track_burst(tracker), limit / 8);
	WRITE_ONCE(agents->usage, usage);
	WRITE_ONCE(arena->withheld, min(others, limit * 3 / 4));
}

static int by_identity(void *unused, const struct list_head *a, const struct list_head *b)
{
	return list_entry(a, struct pl_frame, link)->page > list_entry(b, struct pl_frame, link)->page;
}

/* Say after how many more pages the next round is due.  True if it is urgent already. */
static bool set_alarms(struct agents *agents, bool evicting)
{
	struct arena *arena = evictor_of(agents)->arena;
	long low = arena->free_low, spare = arena_free(arena);
	long step = max(low / 4, 1L), due = spare - low + 1, urgent = spare - step;

	if (evicting)
		due = step;
	else if (spare < low)
		due = urgent = IDLE_FAULTS;
	WRITE_ONCE(agents->fault_pages, max(track_burst(evictor_of(agents)->tracker) / 2, 1U));
	WRITE_ONCE(agents->due, clamp(due, 1L, FAULT_QUEUE / 2L));
	WRITE_ONCE(agents->urgent, clamp(urgent, 1L, FAULT_QUEUE * 3 / 4L));
	return urgent <= 0 && evicting;
}

static void work(struct agents *agents, struct agent *agent, struct pagelab_round *round)
{
	struct evictor *evictor = evictor_of(agents);
	struct arena *arena = evictor->arena;
	LIST_HEAD(ordered);
	bool full;

	/* What the last orders freed comes first, so that the faults since then find frames. */
	evict_advance(evictor, &agent->victims, round, agent->orders);
	track_faults(evictor->tracker);
	count_withheld(agents);
	if (daemon_needed(arena) && choose_has_room(agents->chooser)) {
		/* The members go on meanwhile, with less room than the alarms were set for. */
		set_alarms(agents, true);
		mutex_unlock(&arena->lock);
		daemon_run(arena);
		mutex_lock(&arena->lock);
	}
	full = !choose_has_room(agents->chooser);
	tlb_flush(&evictor->tracker->stale_tlbs, false);

	/* Those with orders have had their step.  Neighbours are paged out together. */
	list_splice_init(&agent->victims, &ordered);
	list_splice_init(&evictor->victims, &agent->victims);
	list_sort(NULL, &agent->victims, by_identity);
	evict_advance(evictor, &agent->victims, round, agent->orders);
	list_splice(&ordered, &agent->victims);
	count_withheld(agents);
	agent->unfinished = full && choose_has_room(agents->chooser);
}

static int await_work(struct agents *agents, struct agent *agent)
{
	long left, most = agent == &agents->background ? ROUND_PERIOD : MAX_SCHEDULE_TIMEOUT;

	WRITE_ONCE(agent->present, true);
	if (!list_empty(&agent->victims) || agent->unfinished)
		return 0;
	left = wait_event_interruptible_timeout(agent->wait, READ_ONCE(agent->woken) ||
						READ_ONCE(agents->ending), most);
	return left < 0 ? -EINTR : 0;
}

/**
 * agent_round() - wait until there is work, and do the module's part of it
 * @agents: the arena's
 * @round: says which agent this is, and gets the orders
 *
 * A fault cannot be made to wait for a frame.  So when memory is about to run out and
 * the victims are still being written, the agent keeps the CPU, as polled I/O does.
 *
 * Return: 0, -EINTR, -EFAULT, -EINVAL for no such CPU, or -ESHUTDOWN after agents_end().
 */
int agent_round(struct agents *agents, struct pagelab_round *round)
{
	struct evictor *evictor = evictor_of(agents);
	struct arena *arena = evictor->arena;
	struct agent *agent = &agents->background;
	bool urgent;
	u64 start;
	int err;

	if (round->cpu != -1) {
		if (round->cpu < 0 || round->cpu >= nr_cpu_ids || !cpu_possible(round->cpu))
			return -EINVAL;
		agent = per_cpu_ptr(agents->of_cpu, round->cpu);
	}
	if (mutex_lock_interruptible(&agent->lock))
		return -EINTR;
	err = await_work(agents, agent) ?: READ_ONCE(agents->ending) ? -ESHUTDOWN : 0;
	if (err)
		goto out;

	round->count = 0;
	round->refused = 0;
	start = local_clock();
	for (;;) {
		drain_local_page_batches();
		mutex_lock(&arena->lock);
		smp_store_mb(agent->woken, false);	/* against a missed fault */
		work(agents, agent, round);
		urgent = set_alarms(agents, arena->leaving);
		if (evictor->left_to_kernel >= SWAP_CLUSTER_MAX)
			swap(evictor->left_to_kernel, round->refused);
		mutex_unlock(&arena->lock);
		if (!urgent || round->count || round->refused || agent == &agents->background ||
		    signal_pending(current) || local_clock() - start > HOLD_NS)
			break;
		udelay(POLL_US);
		cond_resched();
	}

	count(arena, COUNT_DAEMON_NS, current->se.sum_exec_runtime - agent->runtime_ns);
	agent->runtime_ns = current->se.sum_exec_runtime;
	if (copy_to_user(u64_to_user_ptr(round->orders), agent->orders,
			 round->count * sizeof(*agent->orders)))
		err = -EFAULT;
out:
	mutex_unlock(&agent->lock);
	return err;
}

/* Send the agents home: their calls fail from now on. */
void agents_end(struct agents *agents)
{
	int cpu;

	WRITE_ONCE(agents->ending, true);
	for_each_possible_cpu(cpu)
		wake_up(&per_cpu_ptr(agents->of_cpu, cpu)->wait);
	wake_up(&agents->background.wait);
}
