// SPDX-License-Identifier: GPL-2.0
/* What can be set, as a mount option or through debugfs. */
#include <linux/ctype.h>

#include "core/control/control.h"

static const char *const scope_names[] = { "global", "local", "pff" };
static const char *const fit_names[] = { "first", "next", "best", "worst", "quick" };

/* A decimal number; *@bytes tells whether it ended in K, M, G or T. */
int parse_size(const char *text, u64 *value, bool *bytes)
{
	static const char units[] = "KMGT";
	size_t digits = strspn(text, "0123456789");
	const char *unit = text[digits] ? strchr(units, toupper(text[digits])) : NULL;
	char number[24];

	if (digits >= sizeof(number) || (text[digits] && (!unit || text[digits + 1])))
		return -EINVAL;
	strscpy(number, text, digits + 1);
	if (kstrtou64(number, 10, value))
		return -EINVAL;
	*bytes = unit;
	return unit && check_shl_overflow(*value, 10 * (unit - units + 1), value) ? -EINVAL : 0;
}

static int parse_number(struct arena *arena, const char *name, const char *text, u64 min,
			u64 max, u64 *value)
{
	if (kstrtou64(text, 10, value) || *value < min || *value > max)
		return refuse(arena->name, -EINVAL, "%s: '%*pE' is not a number from %llu to %llu",
			      name, ESCAPED(text), min, max);
	return 0;
}

static u32 *number_of(struct arena *arena, const struct setting *setting)
{
	return (void *)arena_control(arena) + setting->offset;
}

static void show_number(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	seq_printf(m, "%u\n", *number_of(arena, setting));
}

static int set_number(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 value;
	int err = parse_number(arena, setting->name, text, setting->min, setting->max, &value);

	if (!err)
		WRITE_ONCE(*number_of(arena, setting), value);
	return err;
}

static int set_frames(struct arena *arena, const struct setting *setting, const char *text)
{
	bool bytes;
	u64 value;

	if (parse_size(text, &value, &bytes))
		return refuse(arena->name, -EINVAL,
			      "frames: '%*pE' is not a count, or a size such as 64M",
			      ESCAPED(text));
	return arena_resize(arena, bytes ? value >> arena_shift(arena) : value);
}

static void show_policy(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	registry_show_choice(m, arena->engine.ops, false);
}

static int set_policy(struct arena *arena, const struct setting *setting, const char *text)
{
	return arena_set_policy(arena, text);
}

static int set_tick_ms(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 value;
	int err = parse_number(arena, setting->name, text, setting->min, setting->max, &value);

	if (!err)
		ticker_set_period(arena, value);
	return err;
}

static int set_watermark(struct arena *arena, const struct setting *setting, const char *text)
{
	struct daemon *daemon = &arena->paging->daemon;
	u32 *mark = number_of(arena, setting);
	u64 value;
	int err;

	err = parse_number(arena, setting->name, text, 0, arena->engine.limit - 1, &value);
	if (err)
		return err;
	if (mark == &daemon->free_low && value > daemon->free_high)
		return refuse(arena->name, -EINVAL, "free_low: %llu is above free_high, %u", value,
			      daemon->free_high);

	mutex_lock(&arena->lock);
	*mark = value;
	daemon->free_low = min(daemon->free_low, daemon->free_high);
	daemon->watermarks_set = true;
	daemon_wake(arena);
	mutex_unlock(&arena->lock);
	return 0;
}

static int set_readahead(struct arena *arena, const struct setting *setting, const char *text)
{
	int err;

	mutex_lock(&arena->lock);
	err = set_number(arena, setting, text);
	watermarks_update(arena);
	mutex_unlock(&arena->lock);
	return err;
}

static void show_prefetcher(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	registry_show_choice(m, arena->engine.prefetcher, true);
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
	const struct observers *observers = arena->observers;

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
	arena->observers->origin_fixed = fixed;
	arena->observers->origin = origin;
	mutex_unlock(&arena->lock);
	return 0;
}

static int set_window(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 value;

	return parse_number(arena, setting->name, text, setting->min, setting->max, &value) ?:
	       arena_set_window(arena, value);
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

static int set_pff_rate(struct arena *arena, const struct setting *setting, const char *text)
{
	struct pl_engine *engine = &arena->engine;
	u32 *rate = number_of(arena, setting);
	u64 value;
	int err;

	err = parse_number(arena, setting->name, text, setting->min, setting->max, &value);
	if (err)
		return err;
	if (rate == &engine->pff_low && value > engine->pff_high)
		return refuse(arena->name, -EINVAL, "pff_low: %llu is above pff_high, %u", value,
			      engine->pff_high);

	mutex_lock(&arena->lock);
	*rate = value;
	engine->pff_low = min(engine->pff_low, engine->pff_high);
	mutex_unlock(&arena->lock);
	return 0;
}

static void show_load_control(struct seq_file *m, struct arena *arena,
			      const struct setting *setting)
{
	seq_printf(m, "%d\n", arena->engine.load.control);
}

static int set_load_control(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 on;
	int err = parse_number(arena, setting->name, text, 0, 1, &on);

	if (!err)
		load_set_control(arena, on);
	return err;
}

static void show_fit(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	seq_printf(m, "%s\n", fit_names[arena->paging->extents.fit]);
}

static int set_fit(struct arena *arena, const struct setting *setting, const char *text)
{
	int fit = match_string(fit_names, ARRAY_SIZE(fit_names), text);

	if (fit < 0)
		return refuse(arena->name, -EINVAL,
			      "fit: '%*pE' is not first, next, best, worst or quick",
			      ESCAPED(text));
	mutex_lock(&arena->paging->layout_lock);
	arena->paging->extents.fit = fit;
	mutex_unlock(&arena->paging->layout_lock);
	return 0;
}

#define NUMBER(field, low, high) \
	.show = show_number, .offset = offsetof(struct control, field), .min = (low), .max = (high)

#define NEEDS_STORE	.not_governing = "the kernel's swap moves the pages of ordinary memory"
#define NEEDS_FAULTS	.not_governing = "a fault on ordinary memory cannot be made to wait"

/* In the order that a mount applies them. */
const struct setting settings[] = {
	{ "policy", "clock", set_policy, show_policy },
	{ "frames", "16M", set_frames, NUMBER(arena.engine.limit, 0, 0) },
	{ "tick_ms", "20", set_tick_ms, NUMBER(ticker.tick_ms, 0, 3600 * MSEC_PER_SEC) },
	{ "scan_budget", "5", set_number, NUMBER(ticker.scan_budget, 1, 100) },
	{ "free_high", NULL, set_watermark, NUMBER(paging.daemon.free_high, 0, 0) },
	{ "free_low", NULL, set_watermark, NUMBER(paging.daemon.free_low, 0, 0) },
	{ "readahead", "32", set_readahead, NUMBER(frames.readahead, 0, PL_READAHEAD_MAX),
	  NEEDS_STORE },
	{ "prefetcher", "sequential", set_prefetcher, show_prefetcher, NEEDS_STORE },
	{ "fixed_origin", NULL, set_origin, show_origin,
	  .not_governing = "only a mounted arena can replay a trace" },
	{ "window", NULL, set_window, NUMBER(window, 0, WINDOW_MAX), NEEDS_FAULTS },
	{ "scope", NULL, set_scope, show_scope, NEEDS_FAULTS },
	{ "quota", NULL, set_quota, show_quota, NEEDS_FAULTS },
	{ "ws_window", NULL, set_number, NUMBER(arena.engine.ws_window, 0, S32_MAX) },
	{ "pff_high", NULL, set_pff_rate, NUMBER(arena.engine.pff_high, 0, U32_MAX) },
	{ "pff_low", NULL, set_pff_rate, NUMBER(arena.engine.pff_low, 0, U32_MAX) },
	{ "thrash_rate", NULL, set_number, NUMBER(arena.engine.load.thrash_rate, 0, U32_MAX) },
	{ "load_control", NULL, set_load_control, show_load_control, NEEDS_FAULTS },
	{ "turn", NULL, set_number, NUMBER(arena.engine.load.turn, 1, 3600 * MSEC_PER_SEC) },
	{ "prepage", "1", set_number, NUMBER(ticker.prepage, 0, 1), NEEDS_STORE },
	{ "fit", NULL, set_fit, show_fit, NEEDS_STORE },
	{}
};

const struct setting *setting_find(const char *name)
{
	const struct setting *setting;

	for (setting = settings; setting->name; setting++)
		if (!strcmp(setting->name, name))
			return setting;
	return NULL;
}

static int set_param(struct arena *arena, const char *name, const char *text)
{
	const struct pl_policy_ops *ops = arena->engine.ops;
	int i = pl_param_find(ops, name);
	u64 param[PL_MAX_PARAMS];

	if (i < 0)
		return refuse(arena->name, -EINVAL,
			      "'%*pE' is neither an option nor a parameter of %s", ESCAPED(name),
			      ops->name);
	memcpy(param, arena->engine.param, sizeof(param));
	return parse_number(arena, name, text, ops->params[i].min, ops->params[i].max, &param[i]) ?:
	       arena_set_params(arena, param);
}

/* @name is a setting, or a parameter of the current policy. */
int setting_set(struct arena *arena, const char *name, const char *value)
{
	const struct setting *setting = setting_find(name);
	int err;

	if (setting && setting->not_governing && arena_governs(arena))
		return refuse(arena->name, -EINVAL, "%s: not for a governing arena, since %s", name,
			      setting->not_governing);
	if (mutex_lock_killable(&arena_control(arena)->lock))
		return -EINTR;
	err = setting ? setting->set(arena, setting, value) : set_param(arena, name, value);
	mutex_unlock(&arena_control(arena)->lock);
	return err;
}

int setting_show(struct seq_file *m, struct arena *arena, const char *name)
{
	const struct setting *setting = setting_find(name);
	int i = 0;

	if (mutex_lock_killable(&arena_control(arena)->lock))
		return -EINTR;
	if (setting) {
		setting->show(m, arena, setting);
	} else {
		i = pl_param_find(arena->engine.ops, name);
		if (i >= 0)
			seq_printf(m, "%llu\n", arena->engine.param[i]);
	}
	mutex_unlock(&arena_control(arena)->lock);
	return min(i, 0);
}
