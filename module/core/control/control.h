/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Making and ending an arena, and changing its settings: the same table serves
 * the mount options and the debugfs files.
 */
#ifndef PAGELAB_CONTROL_H
#define PAGELAB_CONTROL_H

#include <pagelab/names.h>

#include "core/runtime/daemon.h"
#include "core/runtime/members.h"
#include "core/tick/tick.h"

/**
 * struct control - this part of an arena, and the home of the parts below it
 * @arena: the arena
 * @members: see runtime/members.h
 * @ticker: see tick/tick.h
 * @link: in the list of arenas
 * @serial: orders that list
 * @failed_policy: one that has asked to be replaced; arena->lock covers it and the next
 * @failure: why the last such did
 * @lock: serialises changes of settings, and covers what follows
 * @policy_owner: the plug-in that the policy is in
 * @prefetcher_owner: the same for the prefetcher
 */
struct control {
	struct arena arena;
	struct members members;
	struct ticker ticker;

	struct list_head link;
	u64 serial;
	const struct pl_policy_ops *failed_policy;
	char failure[160];

	struct mutex lock;	/* see above */
	struct module *policy_owner;
	struct module *prefetcher_owner;
};

/**
 * struct setting - something that the user can set
 * @name: of the mount option, and of the file
 * @def: applied to a new arena, unless NULL
 * @set: parses a value and applies it, or logs why not; control->lock is held
 * @show: prints the value
 * @offset: for a plain number, where it is in the kind's own structure
 * @min: its least value
 * @max: its greatest
 * @data: for @set and @show
 */
struct setting {
	const char *name;
	const char *def;
	int (*set)(struct arena *arena, const struct setting *setting, const char *value);
	void (*show)(struct seq_file *m, struct arena *arena, const struct setting *setting);
	size_t offset;
	u32 min;
	u32 max;
	const void *data;
};

/* For a table of settings, which ends with one that has no name. */
#define SETTING_NUMBER(type, field, low, high) \
	.show = setting_show_number, .offset = offsetof(type, field), .min = (low), .max = (high)

#define for_each_setting(setting, arena) \
	for (setting = core_settings; setting; setting = setting_next(arena, setting))

static inline struct control *arena_control(struct arena *arena)
{
	return container_of(arena, struct control, arena);
}

/* arena.c */
bool arena_name_valid(const char *name);
struct arena *arena_create(const char *name, const struct arena_ops *ops);
int arena_set_limit(struct arena *arena, u64 frames, u64 spare);
void arena_stop(struct arena *arena);
void arena_destroy(struct arena *arena);
struct arena *arena_get_next(u64 *serial);
void arena_put(struct arena *arena);

/* plugin.c */
int plugins_module_init(const struct setting *more_settings);
void plugins_module_exit(void);

/* registry.c */
int registry_add(const struct pl_policy_ops *ops, struct module *owner);
void registry_remove(const struct pl_policy_ops *ops);
const struct pl_policy_ops *registry_get(const char *name, bool prefetcher, struct module **owner);
void registry_show_choice(struct seq_file *m, const struct pl_policy_ops *chosen, bool prefetcher);
int registry_show(struct seq_file *m, void *unused);

/* settings.c */
extern const struct setting core_settings[];
const struct setting *setting_next(struct arena *arena, const struct setting *setting);
const struct setting *setting_find(const struct setting *more, const char *name);
int setting_parse_number(struct arena *arena, const struct setting *setting, const char *text,
			 u64 *value);
int setting_set_number(struct arena *arena, const struct setting *setting, const char *text);
void setting_show_number(struct seq_file *m, struct arena *arena, const struct setting *setting);
void setting_show_prefetcher(struct seq_file *m, struct arena *arena,
			     const struct setting *setting);
int setting_set(struct arena *arena, const char *name, const char *value);
int setting_show(struct seq_file *m, struct arena *arena, const char *name);
int parse_size(const char *text, u64 *value, bool *bytes);

/* switch.c */
int arena_start_policy(struct arena *arena, const struct pl_policy_ops *ops, const u64 *param,
		       bool exact);
int arena_set_policy(struct arena *arena, const char *name);
int arena_set_prefetcher(struct arena *arena, const char *name);
int arena_set_params(struct arena *arena, const u64 *param);
int arena_set_recording(struct arena *arena, bool recording);

#endif /* PAGELAB_CONTROL_H */
