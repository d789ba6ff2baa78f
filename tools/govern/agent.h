/* SPDX-License-Identifier: GPL-2.0 */
/* The threads that carry out a governing arena's orders. */
#ifndef PAGELAB_TOOLS_AGENT_H
#define PAGELAB_TOOLS_AGENT_H

/* The lowest of SCHED_FIFO: above every ordinary thread, and below any other real-time one. */
#define AGENT_PRIORITY	1

struct agents {
	int device;
	int cgroup;
	unsigned int count;
	struct agent *agent;
};

/* @cgroup is its open folder, or -1.  Returns 0, or -1 with errno set; stop them either way. */
int agents_start(struct agents *agents, int device, int cgroup);
void agents_stop(struct agents *agents);

#endif /* PAGELAB_TOOLS_AGENT_H */
