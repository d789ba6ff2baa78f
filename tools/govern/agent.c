// SPDX-License-Identifier: GPL-2.0
/*
 * The background agent runs on any CPU and does most of the work.  Each CPU also has a CPU
 * agent, which a member's fault wakes when the background agent has fallen behind.  They
 * have real-time priority, so that member can take no more memory meanwhile.
 */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#include <uapi/pagelab_govern.h>

#include "agent.h"
#include "base/util.h"
#include "machine/cgroup.h"

/* An agent needs little, and a large machine has hundreds of them. */
#define STACK_BYTES	(256 << 10)

struct agent {
	const struct agents *all;
	pthread_t thread;
	int cpu;		/* -1 for the background agent */
	uint32_t space;		/* of the last order */
	int pidfd;		/* of that one's process, or -1 */
};

/* A PID may have gone to a stranger since the order was given, so the module is asked again. */
static int pidfd_for(struct agent *agent, const struct pagelab_order *order)
{
	if (agent->pidfd >= 0 && agent->space == order->space)
		return agent->pidfd;
	if (agent->pidfd >= 0)
		close(agent->pidfd);
	agent->space = order->space;
	agent->pidfd = syscall(SYS_pidfd_open, order->pid, 0);
	if (agent->pidfd >= 0 &&
	    ioctl(agent->all->device, PAGELAB_CONFIRM, (unsigned long)order->space)) {
		close(agent->pidfd);
		agent->pidfd = -1;
	}
	return agent->pidfd;
}

/* The call stops at a range that has been unmapped meanwhile.  The module sees what is left. */
static void page_out(int pidfd, const struct iovec *ranges, size_t count)
{
	while (pidfd >= 0 && count) {
		ssize_t done = syscall(SYS_process_madvise, pidfd, ranges, count, MADV_PAGEOUT, 0);

		if (done < 0 && errno != ENOMEM && errno != EINVAL)
			return;
		for (; count && done >= (ssize_t)ranges->iov_len; ranges++, count--)
			done -= ranges->iov_len;
		if (count)
			ranges++, count--;
	}
}

static void carry_out(struct agent *agent, const struct pagelab_order *orders, size_t count)
{
	struct iovec ranges[PAGELAB_MAX_ORDERS];
	size_t page = getpagesize(), nr = 0;

	for (size_t i = 0; i < count; i++) {
		if (nr && orders[i].addr == orders[i - 1].addr + page)
			ranges[nr - 1].iov_len += page;
		else
			ranges[nr++] = (struct iovec){ (void *)(uintptr_t)orders[i].addr, page };
		if (i + 1 < count && orders[i + 1].space == orders[i].space)
			continue;
		page_out(pidfd_for(agent, &orders[i]), ranges, nr);
		nr = 0;
	}
}

static void *serve(void *arg)
{
	const struct sched_param lowest = { .sched_priority = AGENT_PRIORITY };
	struct pagelab_order orders[PAGELAB_MAX_ORDERS];
	struct agent *agent = arg;
	struct pagelab_round round = { .orders = (uintptr_t)orders, .cpu = agent->cpu };

	prctl(PR_SET_NAME, "pagelab-agent");
	if (sched_setscheduler(0, SCHED_FIFO, &lowest))
		setpriority(PRIO_PROCESS, 0, PRIO_MIN);
	while (!TEMP_FAILURE_RETRY(ioctl(agent->all->device, PAGELAB_ROUND, &round))) {
		carry_out(agent, orders, round.count);
		if (round.refused && agent->all->cgroup >= 0)
			cgroup_write_pages(agent->all->cgroup, "memory.reclaim", round.refused);
	}
	if (agent->pidfd >= 0)
		close(agent->pidfd);
	return NULL;
}

static int start_agent(struct agents *agents, int cpu)
{
	struct agent *agent = &agents->agent[agents->count];
	pthread_attr_t attr;
	cpu_set_t only;

	*agent = (struct agent){ .all = agents, .cpu = cpu, .pidfd = -1 };
	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, STACK_BYTES);
	if (cpu >= 0) {
		CPU_ZERO(&only);
		CPU_SET(cpu, &only);
		pthread_attr_setaffinity_np(&attr, sizeof(only), &only);
	}
	errno = pthread_create(&agent->thread, &attr, serve, agent);
	pthread_attr_destroy(&attr);
	agents->count += !errno;
	return errno ? -1 : 0;
}

/* A CPU that is offline, or not ours to use, is left to the background agent. */
int agents_start(struct agents *agents, int device, int cgroup)
{
	int cpus = min_t(long, sysconf(_SC_NPROCESSORS_CONF), CPU_SETSIZE);

	*agents = (struct agents){
		.device = device,
		.cgroup = cgroup,
		.agent = xcalloc(cpus + 1, sizeof(*agents->agent)),
	};
	for (int cpu = -1; cpu < cpus; cpu++)
		if (start_agent(agents, cpu) && (cpu < 0 || errno != EINVAL))
			return -1;
	return 0;
}

void agents_stop(struct agents *agents)
{
	if (!agents->agent)
		return;
	ioctl(agents->device, PAGELAB_END);
	while (agents->count)
		pthread_join(agents->agent[--agents->count].thread, NULL);
	free(agents->agent);
	agents->agent = NULL;
}
