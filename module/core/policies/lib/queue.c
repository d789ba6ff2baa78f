// SPDX-License-Identifier: GPL-2.0
#include "queue.h"

int pl_queue_start(struct pl_policy *pol)
{
	INIT_LIST_HEAD(pol->data);
	return 0;
}

void pl_queue_append(struct pl_policy *pol, struct pl_frame *frame)
{
	list_move_tail(&frame->link, pol->data);
}

void pl_queue_remove(struct pl_policy *pol, struct pl_frame *frame, bool evicted)
{
	list_del(&frame->link);
}

struct pl_frame *pl_queue_head(struct pl_policy *pol)
{
	struct list_head *queue = pol->data;

	return list_first_entry_or_null(queue, struct pl_frame, link);
}

struct pl_frame *pl_queue_victim(struct pl_policy *pol, u64 incoming)
{
	struct list_head *queue = pol->data;
	struct pl_frame *frame;

	list_for_each_entry(frame, queue, link)
		if (pl_evictable(pol, frame))
			return frame;
	return NULL;
}

void pl_queue_clear_referenced(struct pl_policy *pol)
{
	struct list_head *queue = pol->data;
	struct pl_frame *frame;

	list_for_each_entry(frame, queue, link)
		pl_test_and_clear_referenced(pol, frame);
}

void pl_show_age(struct pl_policy *pol, struct pl_frame *frame, char *buf, size_t size)
{
	snprintf(buf, size, "age=%u", pl_frame_age(pol, frame));
}
