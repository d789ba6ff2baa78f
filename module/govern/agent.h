/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A governing arena's daemon is run by the threads of a process, its agents.  Each
 * calls in for a round, and leaves with the pages that it is to page out.  That process
 * is needed because the kernel exports no way to swap a page out.
 *
 * The background agent is woken first, and works beside the members as kswapd does.  Only
 * if it falls behind is the agent of the faulting CPU woken, which stops that member as
 * direct reclaim would.
 */
#ifndef PAGELAB_GOVERN_AGENT_H
#define PAGELAB_GOVERN_AGENT_H

#include "govern/choose.h"

/**
 * struct agent - a thread that pages out
 * @lock: one call at a time; taken before arena->lock
 * @wait: where it sleeps
 * @present: there is such a thread
 * @woken: and has not started its next round yet
 * @unfinished: its last round could not choose all the victims that are needed
 * @victims: those that it has been given orders for
 * @orders: room for those, so that a round needs no memory that it could fail to get
 * @runtime_ns: its CPU time at the end of its last round
 */
struct agent {
	struct mutex lock;	/* see above */
	wait_queue_head_t wait;
	bool present;
	bool woken;
	bool unfinished;
	struct list_head victims;
	struct pagelab_order orders[PAGELAB_MAX_ORDERS];
	u64 runtime_ns;
};

/**
 * struct agents - all of them; no lock covers this
 * @chooser: and from there, the rest of the arena
 * @charges: of the cgroup, as they last said
 * @fault_pages: how many pages a fault is likely to bring
 * @due: wake @background once the members have taken this many pages
 * @urgent: and after this many, the agent of the CPU
 * @usage: the charge that those count from
 * @of_cpu: one for each CPU
 * @background: and one that runs anywhere
 * @ending: they have been told to stop
 */
struct agents {
	struct chooser *chooser;
	struct pagelab_charges charges;
	u32 fault_pages;
	long due;
	long urgent;
	long usage;
	struct agent __percpu *of_cpu;
	struct agent background;
	bool ending;
};

int agents_init(struct agents *agents, struct chooser *chooser);
void agents_destroy(struct agents *agents);
void agents_alert(struct agents *agents);
void agents_end(struct agents *agents);
int agent_round(struct agents *agents, struct pagelab_round *round);

#endif /* PAGELAB_GOVERN_AGENT_H */
