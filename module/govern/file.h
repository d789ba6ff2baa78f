/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The steps by which a page of a file, or of a tmpfs, leaves the page cache.  They act
 * on every process that maps it.  The caller has the mmap_lock of the VMA.
 */
#ifndef PAGELAB_GOVERN_FILE_H
#define PAGELAB_GOVERN_FILE_H

#include "govern/spaces.h"

#define FILE_UNMAP	0x1
#define FILE_WRITE	0x2	/* start to */
#define FILE_DROP	0x4	/* with the rest of its folio, if that is clean and unmapped */

int file_page_may_go(struct spaces *spaces, struct vm_area_struct *vma, unsigned long addr);
void file_page_act(struct vm_area_struct *vma, unsigned long addr, unsigned int acts);

#endif /* PAGELAB_GOVERN_FILE_H */
