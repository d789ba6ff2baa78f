/* SPDX-License-Identifier: GPL-2.0 */
/* The calls on /dev/pagelab, by which a process makes a governing arena and pages out for it. */
#ifndef UAPI_PAGELAB_GOVERN_H
#define UAPI_PAGELAB_GOVERN_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define PAGELAB_MAX_ORDERS	256

/* The members are the process @pid and its descendants or, if that is 0, a cgroup's. */
struct pagelab_attach {
	char name[64];
	__s32 cgroup_fd;
	__s32 pid;
};

/* Apply MADV_PAGEOUT to one page. */
struct pagelab_order {
	__u64 addr;
	__u32 space;	/* unlike a PID, not used again soon */
	__s32 pid;
};

struct pagelab_round {
	__u64 orders;	/* in: address of room for PAGELAB_MAX_ORDERS */
	__s32 cpu;	/* in: that the caller is bound to, or -1 for the one that is not */
	__u32 count;	/* out: orders */
	__u32 refused;	/* out: victims that only the kernel's own reclaim can take */
	__u32 unused;
};

/* What the cgroup is charged for, in pages, from its memory.stat. */
struct pagelab_charges {
	__u32 kernel;
	__u32 cache;	/* the page cache, and the swap cache that no one maps */
};

#define PAGELAB_IOCTL		0xbc

/* Make the arena.  It has the usual debugfs folder, and ends when the file is closed. */
#define PAGELAB_ATTACH		_IOW(PAGELAB_IOCTL, 0x60, struct pagelab_attach)
/* Wait for orders.  It also tells the module that the last ones have been carried out. */
#define PAGELAB_ROUND		_IOWR(PAGELAB_IOCTL, 0x61, struct pagelab_round)
/* Succeeds if this space is still a member's, so a pidfd opened before is that member. */
#define PAGELAB_CONFIRM		_IO(PAGELAB_IOCTL, 0x62)
/* Tell the module what the kernel does not export to it. */
#define PAGELAB_CHARGES		_IOW(PAGELAB_IOCTL, 0x63, struct pagelab_charges)
/* Make every PAGELAB_ROUND fail with ESHUTDOWN. */
#define PAGELAB_END		_IO(PAGELAB_IOCTL, 0x64)
/* The argument is how much pgsteal in the cgroup's memory.stat has grown since PAGELAB_ATTACH. */
#define PAGELAB_RECLAIMED	_IO(PAGELAB_IOCTL, 0x65)

#endif /* UAPI_PAGELAB_GOVERN_H */
