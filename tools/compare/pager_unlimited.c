// SPDX-License-Identifier: GPL-2.0
/* The run without a limit: how much memory is under test, and how much is not. */
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
#include <unistd.h>

#include "mapped.h"
#include "opens.h"
#include "pager.h"

static uint64_t excess(uint64_t a, uint64_t b)
{
	return a > b ? a - b : 0;
}

/* How far the cgroup's counters may be behind. */
static uint64_t lag(void)
{
	return CGROUP_BATCH * get_nprocs();
}

/* A survey walks every page table, so they grow rarer as the run goes on. */
static uint64_t survey_if_due(struct pager *pager)
{
	if (!pager->survey.files || ++pager->samples < pager->survey.due)
		return 0;
	pager->survey.due = pager->samples + pager->samples / 8 + 2;
	return mapped_survey(pager->survey.files, &pager->cgroup, pager->mount.path);
}

static uint64_t folder_pages(const struct pager *pager)
{
	struct statvfs fs;

	if (statvfs(pager->mount.path, &fs))
		die_errno("%s", pager->mount.path);
	return (fs.f_blocks - fs.f_bfree) * fs.f_frsize / getpagesize();
}

static void sample_folder(struct pager *pager, struct sample *sample)
{
	struct outside *most = &pager->outside;
	struct memcg_stat stat;
	uint64_t mapped;

	sample->resident = folder_pages(pager);
	if (!pager->cgroup.path)
		return;
	stat = memcg_stat(&pager->cgroup);
	/* The folder may have grown or shrunk while that was read. */
	sample->resident = max(sample->resident, folder_pages(pager));
	mapped = survey_if_due(pager);
	most->anon = max(most->anon, stat.anon);
	most->mapped = max(most->mapped, mapped);
	most->tmpfs = max(most->tmpfs, excess(stat.shmem, sample->resident + lag()));
	most->charged = max(most->charged, stat.anon + stat.kernel);
}

static void sample_cgroup(struct pager *pager, struct sample *sample)
{
	uint64_t before = memcg_stat(&pager->cgroup).file_mapped, mapped = survey_if_due(pager);
	uint64_t charged = max(before, memcg_stat(&pager->cgroup).file_mapped);

	sample->resident = cgroup_read_pages(pager->cgroup.folder, "memory.peak");
	pager->outside.mapped = max(pager->outside.mapped, excess(mapped, charged));
	sample->file_reads = file_disks_traffic(&pager->survey.files->disks).read;
	if (pager->survey.opens >= 0)
		opens_collect(pager->survey.opens, pager->survey.files);
}

static void close_unlimited(struct pager *pager)
{
	if (pager->survey.opens >= 0)
		close(pager->survey.opens);
	memcg_close(&pager->cgroup);
	arena_close(&pager->mount);
}

void pager_open_unlimited(struct pager *pager, struct experiment *experiment, int opens)
{
	bool all = experiment->memory == MEMORY_ALL;

	*pager = (struct pager) {
		.sample = all ? sample_cgroup : sample_folder,
		.close = close_unlimited,
		/* The preload library reports on mapped files itself. */
		.survey.files = experiment->memory == MEMORY_HEAP ? NULL : &experiment->files,
		.survey.opens = opens,
	};
	if (memcg_available())
		memcg_open(&pager->cgroup, CGROUP_UNLIMITED);
	/* Without a size, tmpfs would not count its pages. */
	if (!all && arena_open_tmpfs(&pager->mount, "size=100%"))
		die("%s", arena_error());
}
