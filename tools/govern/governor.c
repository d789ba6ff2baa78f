// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <uapi/pagelab_govern.h>

#include "arena/summary.h"
#include "base/klog.h"
#include "base/util.h"
#include "governor.h"
#include "monitor.h"

#define DEVICE			"/dev/pagelab"
/* Policies often differ by no more than this, so a larger share could decide between them. */
#define KERNEL_SHARE_MOST	0.05

static int cgroup_of(const struct governor *gov)
{
	return gov->members.cgroup ? gov->lineage.level[0].folder : -1;
}

static int attach(struct governor *gov)
{
	static unsigned int serial;
	struct pagelab_attach request = { .cgroup_fd = cgroup_of(gov), .pid = gov->members.pid };
	int log, ret = 0;

	if (arena_check_module())
		return -1;
	gov->device = open(DEVICE, O_RDWR | O_CLOEXEC);
	if (gov->device < 0 && errno == ENOENT)
		return arena_fail(DEVICE ": %m (it needs a kernel with CONFIG_MEMCG and CONFIG_PERF_EVENTS)");
	if (gov->device < 0)
		return arena_fail(DEVICE ": %m");
	snprintf(request.name, sizeof(request.name), "gov-%d-%u", getpid(), serial++);
	log = klog_watch();
	if (ioctl(gov->device, PAGELAB_ATTACH, &request))
		ret = arena_fail("cannot govern: %s", klog_reason(log, request.name, errno));
	if (log >= 0)
		close(log);
	return ret ?: arena_attach_name(&gov->arena, request.name);
}

/* Signals are for the caller's own thread. */
static int start_threads(struct governor *gov)
{
	sigset_t all, mask;
	int ret;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &mask);
	if (agents_start(&gov->agents, gov->device, cgroup_of(gov)))
		ret = arena_fail("cannot start a thread: %m");
	else
		ret = monitor_start(gov);
	pthread_sigmask(SIG_SETMASK, &mask, NULL);
	return ret;
}

int governor_start(struct governor *gov, const struct members *members,
		   const struct arena_options *options)
{
	*gov = (struct governor){
		.members = *members,
		.device = -1,
		.stop = -1,
		.kills.log = -1,
		.lock = PTHREAD_MUTEX_INITIALIZER,
	};
	if (lineage_open(&gov->lineage, members->cgroup, members->pid) || attach(gov) ||
	    arena_configure(&gov->arena, options) || monitor_prepare(gov) || start_threads(gov)) {
		governor_stop(gov);
		return -1;
	}
	return 0;
}

void governor_stop(struct governor *gov)
{
	monitor_stop(gov);
	agents_stop(&gov->agents);
	if (gov->device >= 0)
		close(gov->device);
	gov->device = -1;
	kills_close(&gov->kills);
	evidence_end(&gov->evidence);
	lineage_close(&gov->lineage);
}

struct share {
	uint64_t kernel, all;
	char *cause;		/* NULL if the kernel's is small */
};

static struct share judge_share(struct governor *gov, const struct arena_stats *now)
{
	const struct arena_stats *before = &gov->evidence.counters;
	struct share share = { 0 };

	pthread_mutex_lock(&gov->lock);
	share.kernel = arena_growth(before, now, "kernel_evictions");
	share.all = share.kernel + arena_growth(before, now, "evictions");
	if (share.kernel > KERNEL_SHARE_MOST * share.all)
		share.cause = cause_of_kernel_evictions(&gov->evidence, now);
	pthread_mutex_unlock(&gov->lock);
	return share;
}

char *governor_kernel_cause(struct governor *gov)
{
	struct arena_stats now;

	return arena_read_counters(&gov->arena, &now) ? NULL : judge_share(gov, &now).cause;
}

bool governor_report(struct governor *gov, bool quiet)
{
	struct arena_stats stats;
	struct share share;

	monitor_stop(gov);
	if (arena_read_counters(&gov->arena, &stats))
		return gov->kills.count;
	if (!quiet) {
		arena_summarize(&gov->arena, NULL, &stats);
		note("%" PRIu64 " kernel_evictions besides", arena_stat(&stats, "kernel_evictions"));
	}
	arena_warn(&gov->arena, NULL, &stats);
	share = judge_share(gov, &stats);
	if (share.cause)
		note("warning: the kernel, not the policy, chose %" PRIu64 " of the %" PRIu64
		     " evictions (%.0f%%): %s", share.kernel, share.all,
		     100.0 * share.kernel / share.all, share.cause);
	free(share.cause);
	return gov->kills.count;
}
