// SPDX-License-Identifier: GPL-2.0
#include "counters.h"

void pl_counters_insert(struct pl_policy *pol, struct pl_frame *frame)
{
	struct list_head *queue = pol->data;
	struct pl_frame *other;

	if (!pol->counter) {
		list_add_tail(&frame->link, queue);
		return;
	}
	*pl_counter(frame) = (struct pl_counter){ .value = *pol->counter, .counted = true };
	list_for_each_entry(other, queue, link)
		if (!pl_counter(other)->counted || pl_counter(other)->value > *pol->counter)
			break;
	list_add_tail(&frame->link, &other->link);
}

struct pl_frame *pl_counters_victim(struct pl_policy *pol, u64 incoming)
{
	struct pl_frame *frame = pl_queue_victim(pol, incoming);

	return pl_explain(pol, frame, "%s", pl_counter(frame)->counted ?
			  "has the lowest counter of the pages that a tick has counted" :
			  "was loaded longest ago, and no tick has counted any of the pages yet");
}

/* The pages that were used stay in order, and so do the others: merge the two. */
void pl_counters_tick(struct pl_policy *pol, pl_count_fn count)
{
	struct list_head *queue = pol->data, *at, used, loaded;
	struct pl_frame *frame, *next;

	INIT_LIST_HEAD(&used);
	INIT_LIST_HEAD(&loaded);
	list_for_each_entry_safe(frame, next, queue, link) {
		struct pl_counter *counter = pl_counter(frame);
		bool referenced = pl_test_and_clear_referenced(pol, frame) || !counter->counted;

		counter->value = count(pol, counter->value, referenced);
		if (referenced)
			list_move_tail(&frame->link, counter->counted ? &used : &loaded);
		counter->counted = true;
	}
	list_splice_init(&loaded, &used);

	at = queue->next;
	list_for_each_entry_safe(frame, next, &used, link) {
		while (at != queue && pl_counter(list_entry(at, struct pl_frame, link))->value <=
				      pl_counter(frame)->value)
			at = at->next;
		list_move_tail(&frame->link, at);
	}
}
