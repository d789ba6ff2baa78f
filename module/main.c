// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading. */
#include <linux/module.h>

#include "core/base/tlb.h"
#include "core/bpf/struct_ops.h"
#include "govern/device.h"
#include "mount/fs/fs.h"

#define CREATE_TRACE_POINTS
#include <trace/events/pagelab.h>

static int __init pagelab_init(void)
{
	int err;

	err = tlb_module_init() ?: plugins_module_init(mount_settings);
	if (err)
		return err;
	err = store_module_init();
	if (err)
		goto out_plugins;
	err = batch_module_init();
	if (err)
		goto out_store;
	err = inode_module_init();
	if (err)
		goto out_batch;
	pins_module_init();
	debugfs_module_init();
	err = device_module_init();
	if (err)
		goto out_debugfs;
	err = register_filesystem(&arena_fs_type);
	if (err)
		goto out_device;
	struct_ops_module_init();
	return 0;

out_device:
	device_module_exit();
out_debugfs:
	debugfs_module_exit();
	pins_module_exit();
	inode_module_exit();
out_batch:
	batch_module_exit();
out_store:
	store_module_exit();
out_plugins:
	plugins_module_exit();
	return err;
}

static void __exit pagelab_exit(void)
{
	struct_ops_module_exit();
	unregister_filesystem(&arena_fs_type);
	device_module_exit();
	kick_all_cpus_sync();	/* for a tlb_flush() that was not waited for */
	debugfs_module_exit();
	pins_module_exit();
	inode_module_exit();
	batch_module_exit();
	store_module_exit();
	plugins_module_exit();
}

module_init(pagelab_init);
module_exit(pagelab_exit);

MODULE_DESCRIPTION("Page replacement laboratory");
MODULE_LICENSE("GPL");
MODULE_ALIAS_FS("pagelab");
