/* SPDX-License-Identifier: GPL-2.0 */
/* Finding out which pages an ordinary process has in memory. */
#ifndef PAGELAB_GOVERN_WALK_H
#define PAGELAB_GOVERN_WALK_H

#include <linux/mm_types.h>

/* Room for the results of a walk over one table of PTEs, if pages are 4K. */
#define WALK_BATCH	512

#define TRAIT_ANON	0x01
#define TRAIT_SWAPPABLE	0x02	/* anonymous, or of a tmpfs: it goes to swap */
#define TRAIT_SHARED	0x04	/* more than one PTE maps it */
#define TRAIT_UNMAPPED	0x08	/* only in the page cache, as far as this VMA goes */
#define TRAIT_LOCKED	0x10	/* mlocked or pinned */
#define TRAIT_LARGE	0x20	/* part of a large folio */
#define TRAIT_CODE	0x40
#define TRAIT_WRITEBACK	0x80

/**
 * struct found_page - a resident page
 * @addr: where the VMA has it
 * @pfn: the page
 * @bits: PL_R and PL_M
 * @traits: TRAIT_*
 * @order: its folio is 2^@order pages, and aligned to that
 */
struct found_page {
	unsigned long addr;
	unsigned long pfn;
	u8 bits;
	u8 traits;
	u8 order;
};

/**
 * struct walk - a look at one VMA, under its mmap_lock
 * @vma: the VMA
 * @memcg: a file's page counts if it is charged to this cgroup or one below it;
 *	without one, if only this VMA maps it
 * @stale: if not NULL, clear the accessed bits, and add the CPUs to flush
 * @found: results
 * @room: most results
 * @nr: result: how many
 * @swapped: result: some PTE stands for a page that is not present
 * @moving: result: and for one of them, that is only for a moment
 * @foreign: result: some page is there, but does not count
 * @cleared: private
 */
struct walk {
	struct vm_area_struct *vma;
	struct mem_cgroup *memcg;
	struct cpumask *stale;
	struct found_page *found;
	unsigned int room;
	unsigned int nr;
	bool swapped;
	bool moving;
	bool foreign;
	bool cleared;
};

enum place {
	PLACE_UNKNOWN,	/* the address space is busy, or the page is being moved */
	PLACE_NOWHERE,	/* the page was freed or unmapped, or has become someone else's */
	PLACE_MEMORY,
	PLACE_DISK,
};

typedef unsigned long walk_fn(struct walk *walk, unsigned long addr, unsigned long end);

static inline unsigned long found_first_pfn(const struct found_page *found)
{
	return ALIGN_DOWN(found->pfn, BIT(found->order));
}

bool folio_charged_to(struct folio *folio, struct mem_cgroup *memcg);
bool walk_wanted(struct vm_area_struct *vma);
unsigned long walk_ptes(struct walk *walk, unsigned long addr, unsigned long end);
unsigned long walk_cache(struct walk *walk, unsigned long addr, unsigned long end);
enum place walk_one(struct walk *walk, unsigned long addr);
bool walk_maps(struct vm_area_struct *vma, struct folio *folio);
pte_t walk_peek(unsigned long addr);

#endif /* PAGELAB_GOVERN_WALK_H */
