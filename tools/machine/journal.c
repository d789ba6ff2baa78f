// SPDX-License-Identifier: GPL-2.0
/*
 * A name's hash gives both its file and the byte of the lock file that stands for it.
 * The locks are fcntl()'s, not flock()'s: a child does not inherit them, and a process
 * that is killed loses them before its pipes close, which is what wakes the restorer.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "arena/error.h"
#include "base/sysfile.h"
#include "base/util.h"
#include "journal.h"

#define FOLDER		"/run/pagelab-journal"
#define LOCK_FILE	FOLDER "/.lock"
#define DRAFT		FOLDER "/.draft"
#define FILE_MAX	(sizeof(FOLDER "/") + NAME_MAX)

/* Of the lock file: the first byte is for having the journal open, and the rest for names. */
#define OPEN_BYTE	0
#define FIRST_NAME_BYTE	1

static const char *const kind_names[NR_CHANGE_KINDS] = {
	"cgroup", "setting", "swap", "controller"
};

/* Never closed, since that would drop every lock. */
static int locks = -1;

/* FNV-1a, cut down to an offset in a file. */
static int64_t byte_of(const char *name)
{
	uint64_t hash = 0xcbf29ce484222325;

	while (*name)
		hash = (hash ^ (unsigned char)*name++) * 0x100000001b3;
	return FIRST_NAME_BYTE + (hash >> 2);
}

static const char *file_of(const char *path, char file[FILE_MAX])
{
	snprintf(file, FILE_MAX, FOLDER "/%016" PRIx64, byte_of(path));
	return file;
}

/* A @length of 0 reaches to the end. */
static int lock(int command, short type, int64_t start, int64_t length)
{
	struct flock range = { .l_type = type, .l_start = start, .l_len = length };

	return TEMP_FAILURE_RETRY(fcntl(locks, command, &range));
}

int journal_open(void)
{
	if (locks < 0 && (!mkdir(FOLDER, 0700) || errno == EEXIST))
		locks = open(LOCK_FILE, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
	if (locks < 0 && errno == EACCES)
		return arena_fail("cannot write to " FOLDER ": this needs root");
	if (locks < 0 || lock(F_SETLKW, F_WRLCK, OPEN_BYTE, 1))
		return arena_fail(FOLDER ": %m");
	return 0;
}

void journal_close(void)
{
	lock(F_SETLK, F_UNLCK, OPEN_BYTE, 1);
}

/* A line for each field.  The path comes last, because it may have newlines of its own. */
static bool read_change(const char *file, struct change *change)
{
	char text[SYSFILE_MAX], *rest = text, *line[4];

	if (sysfile_read(file, text, sizeof(text)))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(line); i++)
		line[i] = strsep(&rest, "\n");
	if (!rest)
		return false;
	*change = (struct change){ .lasting = !strcmp(line[1], "lasting") };
	while (change->kind < NR_CHANGE_KINDS && strcmp(line[0], kind_names[change->kind]))
		change->kind++;
	snprintf(change->old, sizeof(change->old), "%s", line[2]);
	snprintf(change->ours, sizeof(change->ours), "%s", line[3]);
	snprintf(change->path, sizeof(change->path), "%s", rest);
	return change->kind < NR_CHANGE_KINDS;
}

bool journal_find(const char *path, struct change *change)
{
	char file[FILE_MAX];

	return read_change(file_of(path, file), change);
}

int journal_write(const struct change *change)
{
	FILE *draft = fopen(DRAFT, "we");
	char file[FILE_MAX];

	if (draft)
		fprintf(draft, "%s\n%s\n%s\n%s\n%s\n", kind_names[change->kind],
			change->lasting ? "lasting" : "brief", change->old, change->ours,
			change->path);
	if (!draft || fclose(draft) || rename(DRAFT, file_of(change->path, file)))
		return arena_fail("cannot write to " FOLDER ": %m");
	return 0;
}

void journal_erase(const struct change *change)
{
	char file[FILE_MAX];

	unlink(file_of(change->path, file));
}

struct change *journal_list(size_t *count)
{
	struct change *changes = xcalloc(1, sizeof(*changes));
	DIR *folder = opendir(FOLDER);
	const struct dirent *entry;
	char file[FILE_MAX];

	*count = 0;
	while (folder && (entry = readdir(folder))) {
		snprintf(file, sizeof(file), FOLDER "/%s", entry->d_name);
		if (entry->d_name[0] != '.' && read_change(file, &changes[*count]))
			changes = xreallocarray(changes, ++*count + 1, sizeof(*changes));
	}
	if (folder)
		closedir(folder);
	return changes;
}

bool journal_hold(const char *name, bool exclusive)
{
	return !lock(F_SETLK, exclusive ? F_WRLCK : F_RDLCK, byte_of(name), 1);
}

bool journal_held_by_another(const char *name)
{
	struct flock range = { .l_type = F_WRLCK, .l_start = byte_of(name), .l_len = 1 };

	return fcntl(locks, F_GETLK, &range) || range.l_type != F_UNLCK;
}

void journal_release(const char *name)
{
	lock(F_SETLK, F_UNLCK, byte_of(name), 1);
}

void journal_release_all(void)
{
	lock(F_SETLK, F_UNLCK, FIRST_NAME_BYTE, 0);
}
