/* SPDX-License-Identifier: GPL-2.0 */
/* A policy whose data begins with a list of all its frames, the next victim first. */
#ifndef PAGELAB_LIB_QUEUE_H
#define PAGELAB_LIB_QUEUE_H

#include <pagelab/policy.h>

int pl_queue_start(struct pl_policy *pol);
void pl_queue_append(struct pl_policy *pol, struct pl_frame *frame);
void pl_queue_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted);
struct pl_frame *pl_queue_head(struct pl_policy *pol);
struct pl_frame *pl_queue_victim(struct pl_policy *pol, u64 incoming);
void pl_queue_clear_referenced(struct pl_policy *pol);
void pl_show_age(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size);

/* Send the head to the back; seen as a ring, the hand moves on. */
static inline struct pl_frame *pl_queue_rotate(struct pl_policy *pol)
{
	struct list_head *queue = pol->data;
	struct pl_frame *frame = list_first_entry(queue, struct pl_frame, link);

	list_move_tail(&frame->link, queue);
	return frame;
}

#endif /* PAGELAB_LIB_QUEUE_H */
