// SPDX-License-Identifier: GPL-2.0
/* What can be set, as a mount option or through debugfs. */
#include <linux/ctype.h>

#include "core/control/control.h"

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

int setting_parse_number(struct arena *arena, const struct setting *setting, const char *text,
			 u64 *value)
{
	return parse_number(arena, setting->name, text, setting->min, setting->max, value);
}

void setting_show_number(struct seq_file *m, struct arena *arena, const struct setting *setting)
{
	seq_printf(m, "%u\n", *number_of(arena, setting));
}

int setting_set_number(struct arena *arena, const struct setting *setting, const char *text)
{
	u64 value;
	int err = setting_parse_number(arena, setting, text, &value);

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
	return arena->ops->resize(arena, bytes ? value >> arena_shift(arena) : value);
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
	int err = setting_parse_number(arena, setting, text, &value);

	if (!err)
		ticker_set_period(arena, value);
	return err;
}

static int set_watermark(struct arena *arena, const struct setting *setting, const char *text)
{
	u32 *mark = number_of(arena, setting);
	u64 value;
	int err;

	err = parse_number(arena, setting->name, text, 0, arena->engine.limit - 1, &value);
	if (err)
		return err;
	if (mark == &arena->free_low && value > arena->free_high)
		return refuse(arena->name, -EINVAL, "free_low: %llu is above free_high, %u", value,
			      arena->free_high);

	mutex_lock(&arena->lock);
	*mark = value;
	arena->free_low = min(arena->free_low, arena->free_high);
	arena->watermarks_set = true;
	if (arena->ops->wake_daemon)
		arena->ops->wake_daemon(arena);
	mutex_unlock(&arena->lock);
	return 0;
}

void setting_show_prefetcher(struct seq_file *m, struct arena *arena,
			     const struct setting *setting)
{
	registry_show_choice(m, arena->engine.prefetcher, true);
}

static int set_pff_rate(struct arena *arena, const struct setting *setting, const char *text)
{
	struct pl_engine *engine = &arena->engine;
	u32 *rate = number_of(arena, setting);
	u64 value;
	int err;

	err = setting_parse_number(arena, setting, text, &value);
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

#define NUMBER(field, low, high)	SETTING_NUMBER(struct control, field, low, high)
#define HOUR_MS				(3600 * MSEC_PER_SEC)

/* Those of every arena.  They are applied in this order, and then the kind's own. */
const struct setting core_settings[] = {
	{ "policy", "clock", set_policy, show_policy },
	{ "frames", "16M", set_frames, NUMBER(arena.engine.limit, 0, 0) },
	{ "tick_ms", "20", set_tick_ms, NUMBER(ticker.tick_ms, 0, HOUR_MS) },
	{ "scan_budget", "5", setting_set_number, NUMBER(ticker.scan_budget, 1, 100) },
	{ "free_high", NULL, set_watermark, NUMBER(arena.free_high, 0, 0) },
	{ "free_low", NULL, set_watermark, NUMBER(arena.free_low, 0, 0) },
	{ "ws_window", NULL, setting_set_number, NUMBER(arena.engine.ws_window, 0, S32_MAX) },
	{ "pff_high", NULL, set_pff_rate, NUMBER(arena.engine.pff_high, 0, U32_MAX) },
	{ "pff_low", NULL, set_pff_rate, NUMBER(arena.engine.pff_low, 0, U32_MAX) },
	{ "thrash_rate", NULL, setting_set_number,
	  NUMBER(arena.engine.load.thrash_rate, 0, U32_MAX) },
	{ "turn", NULL, setting_set_number, NUMBER(arena.engine.load.turn, 1, HOUR_MS) },
	{}
};

/* NULL after the last. */
const struct setting *setting_next(struct arena *arena, const struct setting *setting)
{
	if (++setting == &core_settings[ARRAY_SIZE(core_settings) - 1])
		setting = arena->ops->settings;
	return setting->name ? setting : NULL;
}

static const struct setting *find_in(const struct setting *setting, const char *name)
{
	for (; setting->name; setting++)
		if (!strcmp(setting->name, name))
			return setting;
	return NULL;
}

/* Among the core's settings, and the table @more. */
const struct setting *setting_find(const struct setting *more, const char *name)
{
	return find_in(core_settings, name) ?: find_in(more, name);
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
	const struct setting *setting = setting_find(arena->ops->settings, name);
	int err;

	if (mutex_lock_killable(&arena_control(arena)->lock))
		return -EINTR;
	err = setting ? setting->set(arena, setting, value) : set_param(arena, name, value);
	mutex_unlock(&arena_control(arena)->lock);
	return err;
}

int setting_show(struct seq_file *m, struct arena *arena, const char *name)
{
	const struct setting *setting = setting_find(arena->ops->settings, name);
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
