// SPDX-License-Identifier: GPL-2.0
/*
 * Working set: a page belongs to it if its owner used it in the last tau of
 * virtual time.  Each tick clears R.  A fault scans every frame, in order of
 * loading, and the first page outside the working set goes.  If there is none,
 * the oldest with R clear goes; if all have R set, a clean one, or else any.
 */
#include "lib/queue.h"

enum { TAU };

static struct pl_frame *ws_victim(struct pl_policy *pol, u64 incoming)
{
	struct pl_frame *frame, *oldest = NULL, *clean = NULL;
	struct list_head *queue = pol->data;

	list_for_each_entry(frame, queue, link) {
		if (pl_referenced(pol, frame)) {
			if (!clean && !oldest && !pl_modified(pol, frame) &&
			    pl_evictable(pol, frame))
				clean = frame;
			continue;
		}
		if (oldest && pl_frame_age(pol, frame) <= pl_frame_age(pol, oldest))
			continue;
		if (!pl_evictable(pol, frame))
			continue;
		oldest = frame;
		if (pl_frame_age(pol, frame) > pol->param[TAU])
			break;
	}
	return oldest ?: clean ?: pl_queue_victim(pol, incoming);
}

PAGELAB_POLICY(ws) = {
	.name = "ws",
	.summary = "a page outside the working set, by a scan of every frame",
	.data_size = sizeof(struct list_head),
	.params = {
		[TAU] = { "tau", "virtual time that a page stays in the working set", 50, 0, U32_MAX },
	},
	.start = pl_queue_start,
	.insert = pl_queue_append,
	.victim = ws_victim,
	.remove = pl_queue_remove,
	.tick = pl_queue_clear_referenced,
	.show_frame = pl_show_age,
};
