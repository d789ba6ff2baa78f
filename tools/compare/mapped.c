// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"
#include "launch/mappings.h"
#include "mapped.h"

struct survey {
	struct files *files;
	const char *folder;
	pid_t pid;
	uint64_t bytes;

	/* The file at hand, over its consecutive mappings. */
	struct mapping file;
	bool code;
};

/* Code is not the program's data, and a deleted file has no name that stat() finds. */
static void count_file(struct survey *survey)
{
	const struct mapping *file = &survey->file;
	size_t length = strlen(survey->folder);
	char link[80], path[PATH_MAX] = "";
	struct stat st;

	snprintf(link, sizeof(link), "/proc/%d/map_files/%" PRIxPTR "-%" PRIxPTR, survey->pid,
		 file->start, file->end);
	if (survey->code || !file->share || readlink(link, path, sizeof(path) - 1) < 0 ||
	    (length && !strncmp(path, survey->folder, length)) ||
	    stat(path, &st) || !S_ISREG(st.st_mode))
		return;
	files_add(survey->files, path, FILE_MAPPED);
	survey->bytes += file->share;
}

static void visit_mapping(const struct mapping *mapping, void *arg)
{
	struct survey *survey = arg;

	if (!mapping->is_file)
		return;
	if (mapping->device == survey->file.device && mapping->inode == survey->file.inode) {
		survey->file.share += mapping->share;
	} else {
		count_file(survey);
		survey->file = *mapping;
		survey->code = false;
	}
	survey->code |= !!(mapping->prot & PROT_EXEC);
}

static uint64_t survey_process(pid_t pid, void *arg)
{
	struct survey survey = *(struct survey *)arg;

	survey.pid = pid;
	mappings_visit(pid, visit_mapping, &survey);
	count_file(&survey);
	return survey.bytes;
}

uint64_t mapped_survey(struct files *files, const struct memcg *cgroup, const char *folder)
{
	struct survey survey = { files, folder };

	return memcg_sum_members(cgroup, survey_process, &survey) / getpagesize();
}
