// SPDX-License-Identifier: GPL-2.0
#include <linux/tracepoint.h>

#include "govern/cache.h"

static struct tracepoint *deletion;	/* NULL in a kernel without tracing */
static LIST_HEAD(watches);		/* RCU covers readers */
static DEFINE_MUTEX(watches_lock);

/* Reclaim has PF_MEMALLOC.  Truncation does not, and nor do the policy's evictions. */
static void folio_deleted(void *unused, struct folio *folio)
{
	struct cache_watch *watch;

	if (!(current->flags & PF_MEMALLOC) || folio_test_swapbacked(folio))
		return;
	rcu_read_lock();
	list_for_each_entry_rcu(watch, &watches, link) {
		struct tracker *tracker = watch->tracker;

		if (!folio_charged_to(folio, tracker->spaces->memcg))
			continue;
		atomic_long_add(folio_nr_pages(folio), &tracker->lost);
		if (!xa_load(&tracker->by_pfn, folio_pfn(folio)))
			count(tracker->arena, COUNT_KERNEL_CACHE_EVICTIONS, folio_nr_pages(folio));
	}
	rcu_read_unlock();
}

/* Without a cgroup, there is no telling whose a page of the cache is. */
void cache_watch(struct cache_watch *watch, struct tracker *tracker)
{
	if (!deletion || !tracker->spaces->memcg)
		return;
	watch->tracker = tracker;
	tracker->cache_watched = true;
	mutex_lock(&watches_lock);
	list_add_rcu(&watch->link, &watches);
	mutex_unlock(&watches_lock);
}

void cache_unwatch(struct cache_watch *watch)
{
	if (!watch->tracker)
		return;
	mutex_lock(&watches_lock);
	list_del_rcu(&watch->link);
	mutex_unlock(&watches_lock);
	synchronize_rcu();
}

static void __init find_deletion(struct tracepoint *tracepoint, void *unused)
{
	if (!strcmp(tracepoint->name, "mm_filemap_delete_from_page_cache"))
		deletion = tracepoint;
}

/* Now and not with the first arena, for the reason given at keep_spares(). */
int __init cache_module_init(void)
{
	if (!IS_ENABLED(CONFIG_TRACEPOINTS))
		return 0;
	for_each_kernel_tracepoint(find_deletion, NULL);
	return deletion ? tracepoint_probe_register(deletion, folio_deleted, NULL) : 0;
}

void cache_module_exit(void)
{
	if (!IS_ENABLED(CONFIG_TRACEPOINTS) || !deletion)
		return;
	tracepoint_probe_unregister(deletion, folio_deleted, NULL);
	tracepoint_synchronize_unregister();
}
