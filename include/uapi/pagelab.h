/* SPDX-License-Identifier: GPL-2.0 */
/* Binary formats that pass between the module and user space. */
#ifndef UAPI_PAGELAB_H
#define UAPI_PAGELAB_H

#include <linux/types.h>

#define PAGELAB_SUPER_MAGIC	0x70676c62	/* statfs f_type, "pglb" */

/* A page's identity is its file's inode number above its index in the file. */
#define PAGELAB_INDEX_BITS	36

#define PAGELAB_REF_READ	0
#define PAGELAB_REF_WRITE	1
#define PAGELAB_REF_TICK	2	/* a scan; no page, no process */
#define PAGELAB_REF_DISCARD	3	/* the page was truncated or punched */
/* Only in "record_origins": "page" is this part of the origin of the references that follow. */
#define PAGELAB_REF_IP		4
#define PAGELAB_REF_MAPPING	5

/* Read from an arena's "record" and "record_origins" files. */
struct pagelab_ref {
	__u64 page;
	__u32 pid;
	__u32 kind;
};

/*
 * Written to an arena's "future" file, one for each coming reference that
 * the arena will see; a repeat of the previous page usually is not one.
 */
struct pagelab_future {
	__u64 index;	/* of the page in its file */
	__u64 next;	/* position of the page's next reference, or all ones */
};

#endif /* UAPI_PAGELAB_H */
