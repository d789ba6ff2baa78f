// SPDX-License-Identifier: GPL-2.0
/*
 * Stride, after Leap (Al Maruf and Chowdhury, USENIX ATC 2020): keep the last steps
 * from one fault to the next, and if more than half of them are the same, read ahead
 * by that step.  A majority outlasts a few strays, which would end a sequential stream.
 *
 * The newest 4 steps are tried first, then 8, 16 and 32.  With steps of 3, 3, 40 and 3,
 * a fault on page 100 asks for 103, 106 and so on.
 */
#include "../lib/depth.h"

#define STEPS		32
#define FEWEST_STEPS	4

/**
 * struct stride - the prefetcher's data
 * @depth: see lib/depth.h
 * @steps: a ring
 * @nr_steps: taken so far
 * @last: the page of the last fault
 * @trend: the step of the last readahead
 * @next: the first page along it that has not been asked for
 * @size: of the last readahead
 */
struct stride {
	struct pl_depth depth;
	s64 steps[STEPS];
	u32 nr_steps;
	u64 last;
	s64 trend;
	u64 next;
	u32 size;
};

static s64 step_ago(const struct stride *stride, u32 n)
{
	return stride->steps[(stride->nr_steps - 1 - n) % STEPS];
}

/* Boyer and Moore's vote finds the only step that can have a majority.  0 if it has none. */
static s64 majority(const struct stride *stride, u32 nr)
{
	u32 n, votes = 0;
	s64 leader = 0;

	for (n = 0; n < nr; n++) {
		if (!votes)
			leader = step_ago(stride, n);
		votes += step_ago(stride, n) == leader ? 1 : -1;
	}
	for (n = 0, votes = 0; n < nr; n++)
		votes += step_ago(stride, n) == leader;
	return votes > nr / 2 ? leader : 0;
}

static s64 find_trend(const struct stride *stride)
{
	s64 trend = 0;
	u32 nr;

	for (nr = FEWEST_STEPS; nr <= STEPS && !trend; nr *= 2)
		trend = majority(stride, nr);
	return trend;
}

/* How many steps the last readahead still reaches from @page, or 0 if that is not in it. */
static u32 lead(const struct stride *stride, u64 page)
{
	s64 left = stride->next - page, steps = stride->trend ? div64_s64(left, stride->trend) : 0;

	return steps > 0 && steps <= 2 * stride->size && steps * stride->trend == left ? steps : 0;
}

static void take_step(struct pl_policy *pol, u64 page, bool hit)
{
	struct stride *stride = pol->data;
	u32 ahead = lead(stride, page), n;
	s64 trend;

	stride->steps[stride->nr_steps++ % STEPS] = page - stride->last;
	stride->last = page;
	if (ahead > stride->size)
		return;
	trend = find_trend(stride);
	if (!trend || (!ahead && step_ago(stride, 0) != trend))
		return;

	if (!ahead || trend != stride->trend)
		stride->next = page + trend;
	stride->size = min(hit ? 2 * stride->size : max(stride->size / 2, 2U), pl_depth(pol));
	stride->trend = trend;
	for (n = 0; n < stride->size; n++)
		if (!pl_prefetch(pol, stride->next + n * trend, 1))
			stride->size = n + 1;
	stride->next += stride->size * trend;
}

static void stride_miss(struct pl_policy *pol, u64 page)
{
	take_step(pol, page, false);
}

static void stride_hit(struct pl_policy *pol, struct pl_frame *frame)
{
	pl_depth_used(pol);
	take_step(pol, frame->page, true);
}

PAGELAB_POLICY(stride) = {
	.name = "stride",
	.summary = "reads ahead by the step that most of the last faults took, as Leap does",
	.flags = PL_POLICY_PREFETCH,
	.data_size = sizeof(struct stride),
	.start = pl_depth_start,
	.miss = stride_miss,
	.hit = stride_hit,
	.remove = pl_depth_wasted,
	.show = pl_depth_show,
};
