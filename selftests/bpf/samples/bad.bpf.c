// SPDX-License-Identifier: GPL-2.0
/* FIFO, until it has named 20 victims.  Then it goes wrong in the way that "fault" says. */
#include <pagelab/bpf.h>

enum { NONE, FAR_FRAME, LOST_FRAME, NO_VICTIM, WAITS, ENDLESS, NO_LIST, NO_GHOSTS, IN_TICK, AT_START };
enum { VICTIMS, LAST };

int PL_OP(bad_start, struct pl_bpf *pol)
{
	return pol->param[0] == AT_START ? 1 : 0;
}

static __u32 search(struct pl_bpf *pol)
{
	__u32 i, j, k;

	pl_for(pol, i, -1U)
		pl_for(pol, j, -1U)
			pl_for(pol, k, -1U)
				pol->data[LAST] = k;
	return bpf_pl_oldest_evictable(pol, 0);
}

__u32 PL_OP(bad_victim, struct pl_bpf *pol, __u64 incoming)
{
	switch (pol->data[VICTIMS]++ < 20 ? NONE : pol->param[0]) {
	case FAR_FRAME:
		return 1000000;
	case NO_VICTIM:
		return PL_BPF_NONE;
	case WAITS:
		return PL_BPF_WAIT;
	case ENDLESS:
		return search(pol);
	case NO_LIST:
		return bpf_pl_oldest(pol, PL_BPF_LISTS);
	case NO_GHOSTS:
		bpf_pl_ghost_add(pol, incoming, 0, 1);
	}
	return bpf_pl_oldest_evictable(pol, 0);
}

void PL_OP(bad_remove, struct pl_bpf *pol, __u32 frame, bool evicted)
{
	pol->data[LAST] = frame;
}

/* The frame that was removed last is free, until this fault or the next takes it. */
void PL_OP(bad_miss, struct pl_bpf *pol, __u64 page)
{
	if (pol->param[0] == LOST_FRAME && pol->data[VICTIMS] > 20 && pol->nr_frames < pol->capacity)
		bpf_pl_make_newest(pol, 1, pol->data[LAST]);
}

void PL_OP(bad_tick, struct pl_bpf *pol)
{
	if (pol->param[0] == IN_TICK && pol->data[VICTIMS] > 20)
		bpf_pl_referenced(pol, PL_BPF_NONE);
}

PAGELAB_POLICY(bad) = {
	.name = "bpf-bad",
	.summary = "goes wrong on purpose",
	.params = { { "fault", "how", NONE, NONE, AT_START } },
	.start = (void *)bad_start,
	.miss = (void *)bad_miss,
	.victim = (void *)bad_victim,
	.remove = (void *)bad_remove,
	.tick = (void *)bad_tick,
};
