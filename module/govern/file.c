// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>

#include "core/base/tables.h"
#include "govern/file.h"
#include "govern/walk.h"

/*
 * Gives 0, or -EBUSY if some process has locked a part of the page's folio or a stranger
 * maps one, or -EAGAIN if that cannot be seen just now.  The folio's own flags do not
 * tell: the kernel marks it as mlocked only if all of it is.  arena->lock is held.
 */
int file_page_may_go(struct spaces *spaces, struct vm_area_struct *vma, unsigned long addr)
{
	struct address_space *mapping = vma->vm_file->f_mapping;
	struct folio *folio = filemap_get_folio(mapping, linear_page_index(vma, addr));
	int err = -EAGAIN;

	if (IS_ERR_OR_NULL(folio))
		return 0;
	if (!folio_mapped(folio)) {
		err = 0;
	} else if (i_mmap_trylock_read(mapping)) {
		for_each_mapping_vma(vma, mapping, folio->index,
				     folio->index + folio_nr_pages(folio) - 1)
			if ((READ_ONCE(vma->vm_flags) & VM_LOCKED) ||
			    (!space_find(spaces, vma->vm_mm) && walk_maps(vma, folio)))
				break;
		i_mmap_unlock_read(mapping);
		err = vma ? -EBUSY : 0;
	}
	folio_put(folio);
	return err;
}

/* It can sleep for I/O. */
void file_page_act(struct vm_area_struct *vma, unsigned long addr, unsigned int acts)
{
	struct address_space *mapping = vma->vm_file->f_mapping;
	pgoff_t first = linear_page_index(vma, addr), nr = 1;
	struct folio *folio = filemap_get_folio(mapping, first);

	/* The page cache drops a large folio whole, or not at all. */
	if (!IS_ERR_OR_NULL(folio)) {
		first = acts & FILE_DROP ? folio->index : first;
		nr = acts & FILE_DROP ? folio_nr_pages(folio) : 1;
		folio_put(folio);
	}
	if (acts & FILE_UNMAP)
		unmap_mapping_pages(mapping, first, nr, false);
	if (acts & FILE_WRITE)
		filemap_fdatawrite_range(mapping, (loff_t)first << PAGE_SHIFT,
					 ((loff_t)(first + nr) << PAGE_SHIFT) - 1);
	if (acts & FILE_DROP)
		invalidate_mapping_pages(mapping, first, first + nr - 1);
}
