/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeping a frame for each resident page of the members.
 *
 * A fault tells of most pages as they arrive.  Each scan finds the rest, such as
 * those that a system call pinned, and frees the frames whose pages have gone.
 * A page that several members share has one frame, under the first address at
 * which it was seen; a use through any of them sets its R.
 *
 * A frame holds no reference to its page.  The kernel can take the page at any
 * time, so a frame is only a belief, which is checked before it is acted on.  A
 * wrong belief costs a poor choice of victim, and never a page's contents.
 */
#ifndef PAGELAB_GOVERN_TRACK_H
#define PAGELAB_GOVERN_TRACK_H

#include "govern/faults.h"
#include "govern/walk.h"

enum found_by { BY_SCAN, BY_NEIGHBOUR, BY_MINOR_FAULT, BY_MAJOR_FAULT };

enum stage {
	STAGE_HELD,	/* by the policy, or set aside while it is locked */
	STAGE_CHOSEN,	/* as a victim, and not touched yet */
	STAGE_ORDERED,	/* the agent has been told to page it out */
	STAGE_RELEASED,	/* and then again, after its write */
};

/**
 * struct tracked - a frame
 * @core: the engine's part; its host word is when the page came in, in jiffies
 * @pfn: the page
 * @sampled: the last batch of victims for which the policy looked at its PTE
 * @scan: the last scan that saw it
 * @bits: PL_R and PL_M that the engine has not been told of
 * @traits: TRAIT_*, as last seen
 * @stage: enum stage; a victim is on a list by @core.link
 * @tries: of a file's page, to drop it from the page cache
 * @of_file: it counts in tracker.file_frames
 * @deferred: the policy takes it for clean; see host_schedule_write()
 * @written: the victim was dirty
 * @wanted: a member has faulted on the victim
 * @stuck: it could not be paged out, and is passed over until the next scan
 */
struct tracked {
	struct pl_frame core;
	unsigned long pfn;
	u16 sampled;
	u8 scan;
	u8 bits;
	u8 traits;
	u8 stage;
	u8 tries;
	bool of_file:1;
	bool deferred:1;
	bool written:1;
	bool wanted:1;
	bool stuck:1;
};

/**
 * struct tracker - the frames of a governing arena; arena->lock covers them
 * @arena: the arena
 * @spaces: its members
 * @faults: theirs
 * @by_id: every frame, by its page's identity
 * @by_pfn: the frames that the policy holds, so that a shared page has only one
 * @origin: of the fault that is being taken in
 * @scan: counts the scans
 * @file_frames: frames whose pages were not anonymous when they came
 * @unplaced: pages that found no free frame, since the last scan began
 * @burst: most pages that one fault has brought lately, by readahead or as a huge page
 * @burst_at: when, in jiffies
 * @lost: pages that the kernel's reclaim was seen to take; no lock covers this
 * @cache_watched: those of files are counted as they go, and not when they are missed
 * @stale_tlbs: CPUs to flush, because accessed bits were cleared
 * @found: room for a walk's results
 */
struct tracker {
	struct arena *arena;
	struct spaces *spaces;
	struct faults *faults;
	struct xarray by_id;
	struct xarray by_pfn;
	struct pl_origin origin;
	u8 scan;
	u32 file_frames;
	u32 unplaced;
	u32 burst;
	unsigned long burst_at;
	atomic_long_t lost;
	bool cache_watched;
	struct cpumask stale_tlbs;
	struct found_page found[WALK_BATCH];
};

static inline struct tracked *to_tracked(struct pl_frame *core)
{
	return container_of(core, struct tracked, core);
}

static inline unsigned long tracked_addr(const struct tracked *frame)
{
	return id_index(frame->core.page) << PAGE_SHIFT;
}

/* R and M for the engine, which is to hear of each use once. */
static inline unsigned int tracked_take_bits(struct tracked *frame)
{
	unsigned int bits = frame->bits;

	frame->bits = 0;
	frame->deferred &= !(bits & PL_R);
	return frame->deferred ? 0 : bits;
}

/* Those that the policy holds, of the folio that the page @found is in. */
#define for_each_frame_of_folio(frame, pfn, tracker, found)			\
	xa_for_each_range(&(tracker)->by_pfn, pfn, frame, found_first_pfn(found),	\
			  found_first_pfn(found) + BIT((found)->order) - 1)

/* A burst that has not been repeated for half a second is taken to be over. */
static inline u32 track_burst(const struct tracker *tracker)
{
	return time_in_range(jiffies, tracker->burst_at, tracker->burst_at + HZ / 2) ?
	       tracker->burst : 0;
}

/* A walk over @vma that consumes the accessed bits.  @found has room for WALK_BATCH. */
static inline struct walk track_walk(struct tracker *tracker, struct vm_area_struct *vma,
				     struct found_page *found)
{
	return (struct walk){
		vma, tracker->spaces->memcg, &tracker->stale_tlbs, found, WALK_BATCH
	};
}

void track_init(struct tracker *tracker, struct spaces *spaces, struct faults *faults);
void track_destroy(struct tracker *tracker);
u64 track_metadata_bytes(struct tracker *tracker);
enum place track_look(struct tracker *tracker, struct vm_area_struct *vma, unsigned long addr,
		      bool clear, struct found_page *found);
enum place track_probe(struct tracker *tracker, struct tracked *frame, struct found_page *found);
bool track_confirm(struct tracker *tracker, struct tracked *frame);
void track_count_lost(struct tracker *tracker, const struct tracked *frame);
void track_free(struct tracker *tracker, struct tracked *frame);
bool track_note(struct tracker *tracker, struct space *space, const struct found_page *found,
		enum found_by by);
void track_share_use(struct tracker *tracker, const struct walk *walk);
int track_fault(struct tracker *tracker, struct space *space, const struct fault *fault);
void track_faults(struct tracker *tracker);

#endif /* PAGELAB_GOVERN_TRACK_H */
