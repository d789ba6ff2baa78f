// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's side of a comparison: a memory cgroup, with the disk as swap.
 * With --memory all, its limit is simply the frames.
 *
 * Otherwise the memory under test is on tmpfs.  The limit then also covers page
 * tables, stacks, kernel objects and file cache, none of which takes a frame of
 * an arena.  So at every sample it is set to the frames plus whatever those come
 * to at the time.  Until the frames are first full it leaves room for the most
 * that they will come to, because a program's start outruns the samples.
 */
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/sysfile.h"
#include "machine.h"
#include "pager.h"
#include "plan.h"

#define TMPFS_OPTIONS	"size=0"	/* no limit of its own */
#define SLACK_PAGES	16		/* the limit may be this much too high, never too low */
#define LEAST_FRAMES	(2 * CGROUP_BATCH)	/* a limit cannot be steered more finely */
#define SWAP_PERIOD	5		/* samples between looks at what else is in swap */

static void set_limit(struct pager *pager, uint64_t pages)
{
	if (cgroup_write_pages(pager->cgroup.folder, pager->limit.file, pages))
		die_errno("cannot set %s", pager->limit.file);
	pager->limit.pages = pages;
}

static void steer_limit(struct pager *pager, const struct memcg_stat *stat, uint64_t resident)
{
	uint64_t pages;

	if (resident + SLACK_PAGES >= pager->limit.frames || stat->swap_cache)
		pager->limit.reserve = 0;
	pages = pager->limit.frames + stat->file +
		max(stat->anon + stat->kernel, pager->limit.reserve);
	if (pages > pager->limit.pages || pages + SLACK_PAGES < pager->limit.pages)
		set_limit(pager, pages + SLACK_PAGES / 2);
}

/* VmSwap counts private anonymous memory, and so nothing on tmpfs. */
static uint64_t swapped_kb(pid_t pid, void *unused)
{
	char status[32], text[SYSFILE_MAX], *field;

	snprintf(status, sizeof(status), "/proc/%d/status", pid);
	field = sysfile_read(status, text, sizeof(text)) ? NULL : strstr(text, "\nVmSwap:");
	return field ? strtoull(field + strlen("\nVmSwap:"), NULL, 10) : 0;
}

static void sample_swap(struct pager *pager, const struct memcg_stat *stat, struct sample *sample)
{
	char text[SYSFILE_MAX];

	sample->faults = stat->major_faults;
	sample->zero_reads = stat->zero_reads;
	if (pager->disk->counts) {
		sample->traffic = disk_traffic(pager->disk);
	} else {
		sysfile_reread(pager->vmstat_fd, text, sizeof(text));
		sample->traffic.read = sysfile_field(text, "pswpin");
		sample->traffic.written = sysfile_field(text, "pswpout");
	}
}

/* A page on its way to or from the disk is in the swap cache, and neither shmem nor file. */
static void sample_tmpfs(struct pager *pager, struct sample *sample)
{
	struct memcg_stat stat = memcg_stat(&pager->cgroup);
	uint64_t kb = 0;

	sample->resident = stat.shmem + stat.swap_cache;
	steer_limit(pager, &stat, sample->resident);
	sample_swap(pager, &stat, sample);
	if (!(++pager->samples % SWAP_PERIOD))
		kb = memcg_sum_members(&pager->cgroup, swapped_kb, NULL);
	pager->outside.swapped = max(pager->outside.swapped, kb * 1024 / getpagesize());
}

static void sample_all(struct pager *pager, struct sample *sample)
{
	struct memcg_stat stat = memcg_stat(&pager->cgroup);

	sample->resident = cgroup_read_pages(pager->cgroup.folder, "memory.current");
	sample_swap(pager, &stat, sample);
	if (stat.file > stat.file_mapped + pager->outside.unmapped_cache)
		pager->outside.unmapped_cache = stat.file - stat.file_mapped;
}

/* Its own, and those of the children that it has waited for. */
static uint64_t bytes_read_by(pid_t pid, void *unused)
{
	char path[32], text[512];

	snprintf(path, sizeof(path), "/proc/%d/io", pid);
	return sysfile_read(path, text, sizeof(text)) ? 0 : sysfile_field(text, "read_bytes:");
}

/* The pages that the program's processes, alive or ended, have asked of any disk. */
static uint64_t read_by_processes(const struct pager *pager)
{
	uint64_t bytes = memcg_sum_members(&pager->cgroup, bytes_read_by, NULL);
	struct rusage ended;

	getrusage(RUSAGE_CHILDREN, &ended);
	bytes += 512ULL * ended.ru_inblock;
	return bytes / getpagesize();
}

/*
 * Files are counted at their disks, as swap is.  The kernel's count of refaults would not
 * do: it misses the pages that a policy evicts, and on some kernels the old ones.
 */
static void tally_files(struct pager *pager, struct sample *sample)
{
	struct traffic files = file_disks_traffic(pager->file_disks);

	sample->file_reads = files.read;
	sample->traffic.read += files.read;
	sample->traffic.written += files.written;
	sample->check_reads += read_by_processes(pager);
}

/* The kernel counts swap's pages for the whole machine only. */
void stock_tally(struct pager *pager, struct sample *sample)
{
	char text[SYSFILE_MAX];

	sysfile_reread(pager->vmstat_fd, text, sizeof(text));
	sample->prefetched = sysfile_field(text, "swap_ra");
	sample->prefetch_used = sysfile_field(text, "swap_ra_hit");
	if (!pager->file_disks || pager->disk->unaccounted)
		sample->check_reads = sysfile_field(text, "pswpin");
	if (pager->file_disks)
		tally_files(pager, sample);
}

void stock_close(struct pager *pager)
{
	close(pager->vmstat_fd);
	memcg_close(&pager->cgroup);
	arena_close(&pager->mount);
	if (machine_put_back(pager->disk->path))
		die("%s", arena_error());
}

static void set_knob(const char *path, const char *value)
{
	if (machine_set(path, value))
		die("%s", arena_error());
}

/* Behind a governing arena is MGLRU, if the kernel has it. */
static void choose_reclaim(const struct experiment *experiment, const struct entry *entry)
{
	int cluster = plan_page_cluster(experiment, entry);
	static char machines_own[16];
	char text[16];

	if (!machines_own[0] && sysfile_read(KNOB_PAGE_CLUSTER, machines_own, sizeof(text)))
		die_errno(KNOB_PAGE_CLUSTER);
	snprintf(text, sizeof(text), "%d", cluster);
	set_knob(KNOB_PAGE_CLUSTER, cluster < 0 ? machines_own : text);
	if (!access(KNOB_MGLRU, F_OK))
		set_knob(KNOB_MGLRU, entry->contender->kind == CONTENDER_LRU ? "n" : "y");
	if (!access(KNOB_ZSWAP, F_OK))
		set_knob(KNOB_ZSWAP, "N");
}

void pager_open_stock(struct pager *pager, const struct experiment *experiment,
		      const struct entry *entry)
{
	bool all = experiment->memory == MEMORY_ALL;

	*pager = (struct pager) {
		.disk = &experiment->disk,
		.file_disks = all ? &experiment->files.disks : NULL,
		.checked = all || experiment->disk.counts,
		.sample = all ? sample_all : sample_tmpfs,
		.tally = stock_tally,
		.close = stock_close,
		.vmstat_fd = sysfile_open("/proc/vmstat"),
		.limit.file = entry->soft_limit ? "memory.high" : "memory.max",
		.limit.frames = max_t(uint64_t, entry->row.frames, LEAST_FRAMES),
		.limit.reserve = experiment->overhead,
	};
	choose_reclaim(experiment, entry);
	disk_wait_idle(pager->disk);
	if (machine_swap_on(pager->disk->path))
		die("%s", arena_error());

	memcg_open(&pager->cgroup, CGROUP_LIMITED);
	if (all)
		set_limit(pager, entry->row.frames);
	else if (arena_open_tmpfs(&pager->mount, TMPFS_OPTIONS))
		die("%s", arena_error());
}

void stock_check(const struct contender *contender)
{
	if (!memcg_available())
		die("%s needs cgroup v2 with the memory controller on " CGROUP_MOUNT,
		    contender->name);
	if (contender->kind == CONTENDER_MGLRU && access(KNOB_MGLRU, F_OK))
		die("%s needs a kernel with CONFIG_LRU_GEN", contender->name);
}
