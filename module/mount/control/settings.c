// SPDX-License-Identifier: GPL-2.0
/* The settings that only a mount has. */
#include "mount/control/control.h"

static const char *const scope_names[] = { "global", "local", "pff" };
static const char *const fit_names[] = { "first", "next", "best", "worst", "quick" };

static int set_readahead(struct arena *arena, const struct setting *setting, const char *text)
{
	int err;

	mutex_lock(&arena->lock);
	err = setting_set_number(arena, setting, text);
	watermarks_update(arena);
	mutex_unlock(&arena->lock);
	return err;
}

static int set_prefetcher(struct arena *arena, const struct setting *setting, const char *text)
{
	return arena_set_prefetcher(arena, text);
}

/* Two numbers with a colon between. */
static bool parse_pair(const char *text, unsigned int base, u64 *first, u64 *second)
{
	char copy[40], *rest = copy;

	return strscpy(copy, text, sizeof(copy)) > 0 && !kstrtou64(strsep(&rest, ":"), base, first) &&
	       rest && !kstrtou64(rest, base, second);
}

static void show_origin(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	const struct observers *observers = arena_observers(arena);

	if (observers->origin_fixed)
		seq_printf(m, "%llx:%llx\n", observers->origin.ip, observers->origin.mapping);
	else
		seq_puts(m, "none\n");
}

static int set_origin(struct arena *arena, const struct setting *setting, const char *text)
{
	bool fixed = strcmp(text, "none");
	struct pl_origin origin = {};

	if (fixed && !parse_pair(text, 16, &origin.ip, &origin.mapping))
		return refuse(arena->name, -EINVAL,
			      "fixed_origin: '%*pE' is not none, or IP:MAPPING in hexadecimal",
			      ESCAPED(text));
	mutex_lock(&arena->lock);
	arena_observers(arena)->origin_fixed = fixed;
	arena_observers(arena)->origin = origin;
	mutex_unlock(&arena->lock);
	return 0;
}

static int set_window(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 value;

	return setting_parse_number(arena, setting, text, &value) ?:
	       mount_set_window(arena, value);
}

static void show_scope(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	seq_printf(m, "%s\n", scope_names[arena->engine.scope]);
}

static int set_scope(struct arena *arena, const struct setting *setting, const char *text)
{
	int ret = match_string(scope_names, ARRAY_SIZE(scope_names), text);

	if (ret < 0)
		return refuse(arena->name, -EINVAL, "scope: '%*pE' is not global, local or pff",
			      ESCAPED(text));
	mutex_lock(&arena->lock);
	ret = pl_engine_set_scope(&arena->engine, ret);
	mutex_unlock(&arena->lock);
	return ret;
}

static int set_quota(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 pid, frames;

	if (!strcmp(text, "equal") || !strcmp(text, "proportional")) {
		quota_set_sharing(arena, strcmp(text, "equal"));
		return 0;
	}
	if (!parse_pair(text, 10, &pid, &frames) || (pid | frames) > U32_MAX)
		return refuse(arena->name, -EINVAL,
			      "quota: '%*pE' is not equal, proportional or PID:FRAMES",
			      ESCAPED(text));
	if (frames && (frames < ARENA_MIN_FRAMES || frames > arena->engine.limit))
		return refuse(arena->name, -EINVAL, "quota: %llu frames is not 0, or from %d to %u",
			      frames, ARENA_MIN_FRAMES, arena->engine.limit);
	return quota_set_fixed(arena, pid, frames);
}

static void show_quota(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	struct member *member;
	unsigned int bucket;

	seq_puts(m, arena->engine.proportional ? "proportional\n" : "equal\n");
	mutex_lock(&arena->lock);
	for_each_arena_member(member, bucket, arena)
		if (member->core.fixed_quota)
			seq_printf(m, "%d:%u\n", pid_vnr(member->pid), member->core.fixed_quota);
	mutex_unlock(&arena->lock);
}

static void show_load_control(struct seq_file *m, struct arena *arena,
			      const struct setting *setting)
{
	seq_printf(m, "%d\n", arena->engine.load.control);
}

static int set_load_control(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 on;
	int err = setting_parse_number(arena, setting, text, &on);

	if (!err)
		load_set_control(arena, on);
	return err;
}

static void show_fit(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	seq_printf(m, "%s\n", fit_names[arena_paging(arena)->extents.fit]);
}

static int set_fit(struct arena *arena, const struct setting *setting, const char *text)
{
	int fit = match_string(fit_names, ARRAY_SIZE(fit_names), text);

	if (fit < 0)
		return refuse(arena->name, -EINVAL,
			      "fit: '%*pE' is not first, next, best, worst or quick",
			      ESCAPED(text));
	mutex_lock(&arena_paging(arena)->layout_lock);
	arena_paging(arena)->extents.fit = fit;
	mutex_unlock(&arena_paging(arena)->layout_lock);
	return 0;
}

#define NUMBER(field, low, high)	SETTING_NUMBER(struct arena_mount, field, low, high)

/* In the order that a mount applies them. */
const struct setting mount_settings[] = {
	{ "readahead", "32", set_readahead, NUMBER(frames.readahead, 0, PL_READAHEAD_MAX) },
	{ "prefetcher", "sequential", set_prefetcher, setting_show_prefetcher },
	{ "fixed_origin", NULL, set_origin, show_origin },
	{ "window", NULL, set_window, NUMBER(observers.window_size, 0, WINDOW_MAX) },
	{ "scope", NULL, set_scope, show_scope },
	{ "quota", NULL, set_quota, show_quota },
	{ "load_control", NULL, set_load_control, show_load_control, .max = 1 },
	{ "prepage", "1", setting_set_number, NUMBER(load.prepage, 0, 1) },
	{ "fit", NULL, set_fit, show_fit },
	{}
};
