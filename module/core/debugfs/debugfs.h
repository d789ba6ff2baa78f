/* SPDX-License-Identifier: GPL-2.0 */
/* The files under /sys/kernel/debug/pagelab/, which steer and show the arenas. */
#ifndef PAGELAB_DEBUGFS_H
#define PAGELAB_DEBUGFS_H

#include "core/control/control.h"

/**
 * struct folder - this part of an arena
 * @dir: its folder
 * @params_lock: covers @params
 * @params: the folder of the policy's parameters; NULL once the arena is ending
 */
struct folder {
	struct dentry *dir;
	struct mutex params_lock;	/* see above */
	struct dentry *params;
};

/* debugfs.c */
void debugfs_module_init(void);
void debugfs_module_exit(void);
void debugfs_add_arena(struct arena *arena, struct folder *folder);
void debugfs_remove_arena(struct arena *arena);
void debugfs_refresh_params(struct arena *arena);
int debugfs_set(struct arena *arena, const char *name, const char *value);

/* future.c, record.c */
extern const struct file_operations future_fops;
extern const struct file_operations record_fops;

/* stats.c */
void stats_put(struct seq_file *m, const char *name, u64 value);
int counters_show(struct seq_file *m, void *unused);
int stats_show(struct seq_file *m, void *unused);
int policy_state_show(struct seq_file *m, void *unused);

/* tables.c */
extern const struct seq_operations frame_table_sops;
int members_show(struct seq_file *m, void *unused);

#endif /* PAGELAB_DEBUGFS_H */
