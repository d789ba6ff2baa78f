// SPDX-License-Identifier: GPL-2.0
/* An arena's debugfs folder. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "arena.h"
#include "base/klog.h"

/* A change of policy notes that policy's parameters too. */
#define MAX_CHANGES		(2 * ARENA_MAX_SETTINGS)
#define SETTING_PATH_MAX	(sizeof("params/") + NAME_MAX)

int arena_check_module(void)
{
	if (!access(ARENA_DEBUGFS "/policies", R_OK))
		return 0;
	if (access("/sys/module/pagelab", F_OK))
		return arena_fail("the pagelab module is not loaded: insmod pagelab.ko, or work inside scripts/vm");
	if (!access(ARENA_DEBUGFS, F_OK) || errno != ENOENT)
		return arena_fail("cannot read %s: this needs root", ARENA_DEBUGFS);
	return arena_fail("debugfs is not mounted: mount -t debugfs none /sys/kernel/debug");
}

static int is_arena(const struct dirent *entry)
{
	return entry->d_type == DT_DIR && strlen(entry->d_name) < ARENA_NAME_MAX &&
	       strcmp(entry->d_name, ".") && strcmp(entry->d_name, "..");
}

int arena_list(struct arena **arenas)
{
	struct dirent **entries;
	int count;

	if (arena_check_module())
		return -1;
	count = scandir(ARENA_DEBUGFS, &entries, is_arena, alphasort);
	if (count < 0)
		return arena_fail("%s: %m", ARENA_DEBUGFS);
	*arenas = calloc(count + 1, sizeof(**arenas));
	for (int i = 0; i < count; i++) {
		if (*arenas)
			memcpy((*arenas)[i].name, entries[i]->d_name, strlen(entries[i]->d_name));
		free(entries[i]);
	}
	free(entries);
	return *arenas ? count : arena_fail("out of memory");
}

static bool has_file(const struct arena *arena, const char *file)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), ARENA_DEBUGFS "/%s/%s", arena->name, file);
	return !access(path, F_OK);
}

int arena_attach_name(struct arena *arena, const char *name)
{
	if (arena_check_module())
		return -1;
	memset(arena, 0, sizeof(*arena));
	snprintf(arena->name, sizeof(arena->name), "%s", name);
	if (strlen(name) >= sizeof(arena->name) || !has_file(arena, "stats"))
		return arena_fail("there is no arena called '%s'", name);
	return 0;
}

int arena_open_file(const struct arena *arena, const char *file, int flags)
{
	char path[PATH_MAX];
	int fd, error;

	snprintf(path, sizeof(path), ARENA_DEBUGFS "/%s/%s", arena->name, file);
	fd = open(path, flags | O_CLOEXEC);
	if (fd >= 0)
		return fd;
	error = errno;
	if (!arena_check_module())
		arena_fail("%s: %s", path, strerror(error));
	errno = error;
	return -1;
}

char *arena_read(const struct arena *arena, const char *file)
{
	int fd = arena_open_file(arena, file, O_RDONLY);
	char chunk[16384], *text = NULL;
	ssize_t length = -1;
	size_t size = 0;
	FILE *stream;

	if (fd < 0)
		return NULL;
	stream = open_memstream(&text, &size);
	if (stream) {
		while ((length = TEMP_FAILURE_RETRY(read(fd, chunk, sizeof(chunk)))) > 0)
			if (!fwrite(chunk, length, 1, stream))
				break;
		if (fclose(stream))
			length = -1;
	}
	if (length) {
		arena_fail("cannot read %s of arena %s: %m", file, arena->name);
		free(text);
		text = NULL;
	} else if (size && text[size - 1] == '\n') {
		text[size - 1] = '\0';
	}
	close(fd);
	return text;
}

int arena_write(const struct arena *arena, const char *file, const char *value)
{
	int fd = arena_open_file(arena, file, O_WRONLY);
	int log, ret = 0;

	if (fd < 0)
		return -1;
	/* Ticks come by the thousand, and there is no value in them to refuse. */
	log = strcmp(file, "tick") ? klog_watch() : -1;
	if (write(fd, value, strlen(value)) < 0)
		ret = arena_fail("cannot set %s to '%s': %s", file, value,
				 klog_reason(log, arena->name, errno));
	if (log >= 0)
		close(log);
	close(fd);
	return ret;
}

/* A setting's value in the form that a write takes: of "a [b] c", just "b". */
static char *read_setting(const struct arena *arena, const char *file)
{
	char *text = arena_read(arena, file);
	char *chosen = text ? strchr(text, '[') : NULL;

	if (chosen) {
		size_t length = strcspn(++chosen, "]");

		memmove(text, chosen, length);
		text[length] = '\0';
	}
	return text;
}

char *arena_policy(const struct arena *arena)
{
	return read_setting(arena, "policy");
}

char *arena_policy_failure(const struct arena *arena, const struct arena_stats *before,
			   const struct arena_stats *after)
{
	static const char label[] = "last_failure ";
	char *state, *line, *why;

	if (!arena_growth(before, after, "policy_failures"))
		return NULL;
	state = arena_read(arena, "policy_state");
	line = state ? strstr(state, label) : NULL;
	why = strdup(line ? line + strlen(label) : "see the kernel's log");
	free(state);
	return why;
}

struct changes {
	const struct arena *arena;
	unsigned int count;
	struct {
		char file[SETTING_PATH_MAX];
		char *before;
	} change[MAX_CHANGES];
};

/* Notes a setting's value, to be put back if this change or a later one is refused. */
static int remember(struct changes *changes, const char *file)
{
	char *before;

	if (changes->count == MAX_CHANGES)
		return arena_fail("more than %d settings", MAX_CHANGES);
	before = read_setting(changes->arena, file);
	if (!before)
		return -1;
	snprintf(changes->change[changes->count].file, SETTING_PATH_MAX, "%s", file);
	changes->change[changes->count++].before = before;
	return 0;
}

/* A policy that comes back starts from its defaults. */
static int remember_params(struct changes *changes)
{
	int fd = arena_open_file(changes->arena, "params", O_RDONLY | O_DIRECTORY);
	DIR *params = fd < 0 ? NULL : fdopendir(fd);
	char file[SETTING_PATH_MAX];
	const struct dirent *entry;
	int ret = 0;

	if (!params)
		return 0;
	while (!ret && (entry = readdir(params))) {
		snprintf(file, sizeof(file), "params/%s", entry->d_name);
		if (entry->d_name[0] != '.')
			ret = remember(changes, file);
	}
	closedir(params);
	return ret;
}

static int change_setting(const char *name, const char *value, void *arg)
{
	struct changes *changes = arg;
	const struct arena *arena = changes->arena;
	unsigned int count = changes->count;
	char file[SETTING_PATH_MAX];

	if (arena_check_module())
		return -1;
	snprintf(file, sizeof(file), "%s%s", has_file(arena, name) ? "" : "params/", name);
	if (!has_file(arena, file))
		return arena_fail("arena %s has no setting '%s' that can change while mounted",
				  arena->name, name);
	if ((strcmp(name, "policy") || !remember_params(changes)) &&
	    !remember(changes, file) && !arena_write(arena, file, value))
		return 0;
	/* Nothing changed, and writing the same value back could restart the policy. */
	while (changes->count > count)
		free(changes->change[--changes->count].before);
	return -1;
}

int arena_configure(const struct arena *arena, const struct arena_options *options)
{
	struct changes changes = { .arena = arena };
	int ret = arena_each_setting(options, change_setting, &changes);
	char cause[ARENA_ERROR_MAX];

	memcpy(cause, arena_error(), sizeof(cause));
	while (changes.count--) {
		char *before = changes.change[changes.count].before;

		if (ret)
			arena_write(arena, changes.change[changes.count].file, before);
		free(before);
	}
	return ret ? arena_fail("%s", cause) : 0;
}

int arena_set_policy(const struct arena *arena, const char *policy)
{
	const struct arena_options options = { .policy = policy };

	return arena_configure(arena, &options);
}

static int read_values(const struct arena *arena, const char *file, struct arena_stats *stats)
{
	char *text = arena_read(arena, file), *rest = text;

	if (!text)
		return -1;
	stats->count = 0;
	while (rest && stats->count < ARENA_MAX_STATS) {
		char *value = strsep(&rest, "\n");
		const char *name = strsep(&value, " ");

		if (!value)
			continue;
		snprintf(stats->entry[stats->count].name, sizeof(stats->entry[0].name), "%s", name);
		stats->entry[stats->count++].value = strtoull(value, NULL, 10);
	}
	free(text);
	return 0;
}

int arena_read_stats(const struct arena *arena, struct arena_stats *stats)
{
	return read_values(arena, "stats", stats);
}

int arena_read_counters(const struct arena *arena, struct arena_stats *stats)
{
	return read_values(arena, "counters", stats);
}

uint64_t arena_stat(const struct arena_stats *stats, const char *name)
{
	for (unsigned int i = 0; i < stats->count; i++)
		if (!strcmp(stats->entry[i].name, name))
			return stats->entry[i].value;
	return 0;
}
