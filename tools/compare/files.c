// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <linux/magic.h>
#include <search.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "base/util.h"
#include "files.h"

/* A mapped file below this size is seldom the data under test, but a font or a dictionary. */
#define LARGE_BYTES	(1 << 20)

struct used_file {
	const char *path;
	enum file_use use;
	bool counted;		/* a disk counts the reads of it */
	bool cold;
};

static int by_path(const void *a, const void *b)
{
	return strcmp(((const struct used_file *)a)->path, ((const struct used_file *)b)->path);
}

/* "libc.so.6" or "_json.so", or the tables of the C library, which every process shares. */
static bool is_library(const char *path)
{
	const char *name = strrchr(path, '/'), *suffix = strrchr(name, '.');

	return strstr(name, ".so.") || (suffix && !strcmp(suffix, ".so")) ||
	       strstr(path, "/lib/locale/") || strstr(path, "/gconv/");
}

void files_add(struct files *files, const char *path, enum file_use use)
{
	struct used_file key = { .path = path }, *file;
	struct used_file **known = tfind(&key, &files->by_path, by_path);

	if (known) {
		(*known)->use |= use;
		return;
	}
	file = xcalloc(1, sizeof(*file));
	*file = (struct used_file) { .path = xstrdup(path), .use = use };
	if (is_library(path))
		file->use |= FILE_CODE;
	if (!tsearch(file, &files->by_path, by_path))
		die("out of memory");
	grow_array(files->list, files->count);
	files->list[files->count++] = file;
}

/* Returns -1 if it has gone, as a temporary file has. */
static int open_file(const struct used_file *file, struct stat *st)
{
	if (stat(file->path, st) || !S_ISREG(st->st_mode))
		return -1;
	return open(file->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
}

/* A temporary file has gone by now, but its folder is on the same disk. */
static void locate(struct file_disks *disks, const struct used_file *file)
{
	char *folder = xasprintf("%.*s/", (int)(strrchr(file->path, '/') - file->path), file->path);

	file_disks_add(disks, access(file->path, F_OK) ? folder : file->path);
	free(folder);
}

/*
 * Where no disk counts, a cold file would have its reads left out of the figures.  So it
 * stays cached, unless it is large and mapped: the faults then still say something.
 */
void files_locate(struct files *files)
{
	struct stat st;

	for (size_t i = 0; i < files->count; i++)
		locate(&files->disks, files->list[i]);
	for (size_t i = 0; i < files->count; i++) {
		struct used_file *file = files->list[i];

		if (file->use & FILE_CODE || stat(file->path, &st))
			continue;
		file->counted = file_disks_count(&files->disks, st.st_dev);
		file->cold = file->counted || (file->use & FILE_MAPPED && st.st_size >= LARGE_BYTES);
	}
}

/* What fails here shows in files_outside(). */
void files_make_cold(const struct files *files)
{
	struct stat st;

	/* What the last run left dirty must not be written during this one. */
	if (files->disks.nr_counters)
		sync();
	for (size_t i = 0; i < files->count; i++) {
		int fd = files->list[i]->cold ? open_file(files->list[i], &st) : -1;

		if (fd < 0)
			continue;
		if (!files->list[i]->counted)
			fdatasync(fd);
		posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
		close(fd);
	}
}

static u64 cached_pages(const struct used_file *file)
{
	unsigned char present[4096];
	size_t page = getpagesize(), step = sizeof(present) * page;
	struct stat st;
	int fd = open_file(file, &st);
	u64 pages = 0;

	if (fd < 0)
		return 0;
	for (off_t start = 0; start < st.st_size; start += step) {
		size_t length = min_t(u64, step, st.st_size - start);
		void *map = mmap(NULL, length, PROT_READ, MAP_SHARED, fd, start);

		/* What cannot be mapped does not use the page cache. */
		if (map == MAP_FAILED)
			break;
		if (!mincore(map, length, present))
			for (size_t i = 0; i * page < length; i++)
				pages += present[i] & 1;
		munmap(map, length);
	}
	close(fd);
	return pages;
}

static struct file_pages sum_cached(const struct files *files,
				    bool (*wanted)(const struct used_file *file))
{
	struct file_pages sum = { };
	u64 most = 0;

	for (size_t i = 0; i < files->count; i++) {
		u64 pages = wanted(files->list[i]) ? cached_pages(files->list[i]) : 0;

		sum.pages += pages;
		if (pages > most) {
			most = pages;
			sum.largest = files->list[i]->path;
		}
	}
	return sum;
}

/*
 * What an output holds from the last run is of no use to this one.  A file that was opened,
 * but seen neither read nor written, may have been mapped between two surveys.
 */
static bool is_input(const struct used_file *file)
{
	return !(file->use & FILE_CODE) && file->use != FILE_WRITTEN;
}

struct file_pages files_outside(const struct files *files)
{
	return sum_cached(files, is_input);
}

static bool is_uncounted(const struct used_file *file)
{
	struct statfs fs;

	/* The pages of tmpfs come back from swap. */
	return file->cold && !file->counted && !statfs(file->path, &fs) && fs.f_type != TMPFS_MAGIC;
}

struct file_pages files_uncounted(const struct files *files)
{
	return sum_cached(files, is_uncounted);
}
