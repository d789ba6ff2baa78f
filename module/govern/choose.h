/* SPDX-License-Identifier: GPL-2.0 */
/* Asking the policy for victims, and answering its questions about their pages. */
#ifndef PAGELAB_GOVERN_CHOOSE_H
#define PAGELAB_GOVERN_CHOOSE_H

#include "govern/evict.h"

/**
 * struct chooser - this part of a governing arena; arena->lock covers it
 * @evictor: takes the victims
 * @batch: counts the batches of victims; never 0
 * @choosing: the policy is being asked for one
 * @deferred: frames that the policy has just asked to have written
 * @nr_deferred: how many
 * @evictions: the arena's count of them, when victims last could not go
 * @pause: the jiffies for which none was chosen then
 * @paused_at: from when
 * @found: room for a walk's results; the tracker's own may be in use
 */
struct chooser {
	struct evictor *evictor;
	u16 batch;
	bool choosing;
	struct tracked *deferred[128];
	unsigned int nr_deferred;
	long evictions;
	unsigned long pause;
	unsigned long paused_at;
	struct found_page found[WALK_BATCH];
};

static inline bool choose_paused(const struct chooser *chooser)
{
	return jiffies - READ_ONCE(chooser->paused_at) < READ_ONCE(chooser->pause);
}

bool choose_has_room(const struct chooser *chooser);
int choose_victims(struct chooser *chooser, unsigned long nr);
unsigned int choose_sample(struct chooser *chooser, struct tracked *frame);
bool choose_defer_write(struct chooser *chooser, struct tracked *frame);

#endif /* PAGELAB_GOVERN_CHOOSE_H */
