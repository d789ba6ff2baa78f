// SPDX-License-Identifier: GPL-2.0
/* Mapping an arena's files. */
#include "mount/fs/fs.h"

static vm_fault_t fault_error(int err)
{
	switch (err) {
	case -EBUSY:
		return VM_FAULT_NOPAGE;
	case -ENOMEM:
		return VM_FAULT_OOM;
	default:
		return VM_FAULT_SIGBUS;
	}
}

static unsigned int access_flags(const struct vm_fault *vmf)
{
	unsigned long vm_flags = vmf->vma->vm_flags;
	unsigned int flags = ACCESS_FAULT;

	/* A store to a private mapping only reads the file's page. */
	if (vm_flags & VM_SHARED)
		flags |= ACCESS_SHARED | (vmf->flags & FAULT_FLAG_WRITE ? ACCESS_WRITE : 0);
	if (vmf->flags & FAULT_FLAG_USER)
		flags |= ACCESS_USER;
	/* Every fault that the CPU raises has this flag, from kernel mode too. */
	if (!(vmf->flags & FAULT_FLAG_INTERRUPTIBLE))
		flags |= ACCESS_PIN;
	/* A core dump leaves a hole where a fault fails, and should claim no room for it. */
	if (current->flags & PF_DUMPCORE)
		flags |= ACCESS_SKIP_ZEROES;
	if (vm_flags & VM_RAND_READ)
		flags |= ACCESS_RANDOM;
	if (vm_flags & VM_SEQ_READ)
		flags |= ACCESS_SEQUENTIAL;
	return flags;
}

static vm_fault_t arena_fault(struct vm_fault *vmf)
{
	struct access access = {
		.file = to_file(file_inode(vmf->vma->vm_file)),
		.pgoff = vmf->pgoff,
		.flags = access_flags(vmf),
		.origin.mapping = vmf->vma->vm_start,
	};
	struct frame *frame;
	struct page *page;

	if ((access.flags & ACCESS_USER) && load_holds_fault(file_arena(access.file)))
		return VM_FAULT_NOPAGE;
	frame = frame_get(&access);
	if (IS_ERR(frame))
		return fault_error(PTR_ERR(frame));

	page = frame_touch(frame, vmf->pgoff, access.flags & ACCESS_WRITE);
	get_page(page);
	if (page != frame->page) {
		lock_page(page);
		unlock_page(frame->page);
	}
	vmf->page = page;
	if (access.kind != ACCESS_PAGE_IN)
		return VM_FAULT_LOCKED;
	count_vm_event(PGMAJFAULT);
	return VM_FAULT_LOCKED | VM_FAULT_MAJOR;
}

/*
 * Nothing is mapped around a fault.  But only where this method exists does the
 * kernel call ->fault() under the VMA's lock, rather than retry under mmap_lock.
 */
static vm_fault_t arena_map_pages(struct vm_fault *vmf, pgoff_t first, pgoff_t last)
{
	return 0;
}

static const struct vm_operations_struct arena_vm_operations = {
	.fault = arena_fault,
	.map_pages = arena_map_pages,
};

int arena_mmap(struct file *filp, struct vm_area_struct *vma)
{
	struct inode *inode = file_inode(filp);

	xa_set_mark(&arena_frames(file_arena(to_file(inode)))->inodes, inode->i_ino, INODE_MAPPED);
	file_accessed(filp);
	vma->vm_ops = &arena_vm_operations;
	return 0;
}
