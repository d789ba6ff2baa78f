// SPDX-License-Identifier: GPL-2.0
/* Memory for the engine and the policies. */
#include <pagelab/policy.h>

#ifdef __KERNEL__
#include <linux/sched/mm.h>
#include <linux/slab.h>

/* The arena is locked, and the kernel's reclaim may write to a loop device on it. */
void *pl_alloc(size_t n, size_t size)
{
	unsigned int flags = memalloc_noio_save();
	void *ptr = kvcalloc(n, size, GFP_KERNEL | __GFP_NOWARN);

	memalloc_noio_restore(flags);
	return ptr;
}
EXPORT_SYMBOL_GPL(pl_alloc);

void pl_free(void *ptr)
{
	kvfree(ptr);
}
EXPORT_SYMBOL_GPL(pl_free);
#else
#include <stdlib.h>

void *pl_alloc(size_t n, size_t size)
{
	return calloc(n, size);
}

void pl_free(void *ptr)
{
	free(ptr);
}
#endif
