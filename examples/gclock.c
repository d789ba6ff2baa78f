// SPDX-License-Identifier: GPL-2.0
/* Generalised clock: each hit gives a page a life, and each pass of the hand takes one. */
#include <pagelab/policy.h>

static int gclock_start(struct pl_policy *pol)
{
	INIT_LIST_HEAD(pol->data);
	return 0;
}

static void gclock_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	list_add_tail(&frame->link, pol->data);
}

static void gclock_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	u64 *lives = pl_frame_priv(frame, u64);

	*lives = min(*lives + 1, pol->param[0]);
}

static struct pl_frame *gclock_victim(struct pl_policy *pol, u64 incoming)
{
	struct list_head *ring = pol->data;
	u64 left;

	/* After this many steps no lives are left, so every frame is locked. */
	for (left = (pol->param[0] + 1) * pol->nr_frames; left; left--) {
		struct pl_frame *frame = list_first_entry(ring, struct pl_frame, link);
		u64 *lives = pl_frame_priv(frame, u64);

		if (*lives)
			--*lives;
		else if (pl_evictable(pol, frame))
			return frame;
		list_move_tail(&frame->link, ring);
	}
	return NULL;
}

static void gclock_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	list_del(&frame->link);
}

PAGELAB_POLICY(gclock) = {
	.name = "gclock",
	.summary = "a clock that counts hits",
	.data_size = sizeof(struct list_head),
	.params = { { "lives", "most that a page can have", .def = 3, .min = 1, .max = 15 } },
	.start = gclock_start,
	.insert = gclock_insert,
	.hit = gclock_hit,
	.victim = gclock_victim,
	.remove = gclock_remove,
};
