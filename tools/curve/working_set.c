// SPDX-License-Identifier: GPL-2.0
/*
 * The working set w(k,t): the distinct pages among the k references that end at t.
 *
 * A ring has a bit for each of the last references, set if it is its page's
 * latest.  w(k,t) is the number of set bits among the last k, and each reference
 * changes it by what enters and what leaves.
 */
#include <stdlib.h>

#include "base/parse.h"
#include "base/util.h"
#include "curve.h"

#define MOST_WINDOWS	256
#define MOST_SAMPLES	512	/* even */

struct window {
	u32 length;
	u32 size, peak;
	u64 sum;
	u64 faults;		/* references to a page outside the working set */
	u32 samples[MOST_SAMPLES];
};

struct tracker {
	struct window *windows;	/* by length */
	size_t nr_windows;
	u64 now;
	u64 *last_use;		/* of each page, or 0 */
	size_t nr_pages;
	u64 *ring, ring_mask;
	u64 stride;		/* between samples; it doubles when they are full */
	size_t nr_samples;
};

static u64 *ring_word(struct tracker *tracker, u64 time)
{
	return &tracker->ring[(time & tracker->ring_mask) / 64];
}

static void sample(struct tracker *tracker)
{
	struct window *window, *end = tracker->windows + tracker->nr_windows;
	size_t i;

	for (window = tracker->windows; window < end; window++)
		window->samples[tracker->nr_samples] = window->size;
	if (++tracker->nr_samples < MOST_SAMPLES)
		return;
	tracker->nr_samples /= 2;
	tracker->stride *= 2;
	for (window = tracker->windows; window < end; window++)
		for (i = 0; i < tracker->nr_samples; i++)
			window->samples[i] = window->samples[2 * i + 1];
}

/* Take a page out of the working sets, for a discard or to put it back as the latest. */
static void retire(struct tracker *tracker, u32 id, bool used)
{
	struct window *window, *end = tracker->windows + tracker->nr_windows;
	u64 last = tracker->last_use[id], age = last ? tracker->now - last : U64_MAX;

	for (window = tracker->windows; window < end; window++) {
		window->size -= age < window->length;
		window->faults += used && age >= window->length;
	}
	if (age <= tracker->ring_mask)
		*ring_word(tracker, last) &= ~BIT_ULL(last % 64);
	tracker->last_use[id] = 0;
}

static void advance(struct tracker *tracker, u32 id)
{
	struct window *window, *end = tracker->windows + tracker->nr_windows;
	u64 now = ++tracker->now;

	for (window = tracker->windows; window < end; window++) {
		u64 leaving = now - window->length;

		window->size++;
		if (now > window->length)
			window->size -= *ring_word(tracker, leaving) >> leaving % 64 & 1;
		window->sum += window->size;
		window->peak = max(window->peak, window->size);
	}
	*ring_word(tracker, now) |= BIT_ULL(now % 64);
	tracker->last_use[id] = now;
	if (!(now & (tracker->stride - 1)))
		sample(tracker);
}

static void make_windows(struct tracker *tracker, const char *text)
{
	size_t count, i;
	u32 *lengths = parse_frames_list("--window", text, 1, &count);

	count = sort_unique(lengths, count);
	if (count > MOST_WINDOWS)
		die_usage("--window: more than %d values", MOST_WINDOWS);
	*tracker = (struct tracker){
		.windows = xcalloc(count, sizeof(*tracker->windows)),
		.nr_windows = count,
		.ring_mask = roundup_pow_of_two(lengths[count - 1] + 64) - 1,
		.stride = 1,
	};
	tracker->ring = xcalloc(tracker->ring_mask / 64 + 1, sizeof(*tracker->ring));
	for (i = 0; i < count; i++)
		tracker->windows[i].length = lengths[i];
	free(lengths);
}

/* The caller frees the windows. */
static void track(struct curve *curve, struct tracker *tracker, const char *default_windows)
{
	const struct event *event;
	struct chunk chunk;

	make_windows(tracker, curve->windows ?: default_windows);
	curve->source = source_open(curve->options.path, &curve->options.trace, false);
	while (source_next(curve->source, &chunk)) {
		extend_array(tracker->last_use, &tracker->nr_pages, chunk.nr_pages);
		for (event = chunk.events; event < chunk.events + chunk.count; event++) {
			if (event->kind != TRACE_TICK)
				retire(tracker, event->id, is_reference(event));
			if (is_reference(event))
				advance(tracker, event->id);
		}
	}
	free(tracker->last_use);
	free(tracker->ring);

	/* All windows that hold the whole trace say the same. */
	while (!curve->windows && tracker->nr_windows > 1 &&
	       tracker->windows[tracker->nr_windows - 2].length >= tracker->now)
		tracker->nr_windows--;
}

void curve_working_set(struct curve *curve)
{
	struct table *table = table_new("window,mean,peak,faults,fault_rate");
	struct plot *plot = &curve->plot;
	struct window *window, *end;
	struct tracker tracker;

	track(curve, &tracker, "1-16M*2");
	end = tracker.windows + tracker.nr_windows;
	plot->x_label = "window k (references)";
	plot->y_label = "working set w(k,t) (pages)";
	plot->log_x = end[-1].length / tracker.windows->length > 100;

	plot_series(plot, "mean over t", PLOT_LINE);
	for (window = tracker.windows; window < end; window++) {
		table_count(table, window->length);
		table_real(table, (double)window->sum / tracker.now, 2);
		table_count(table, window->peak);
		table_count(table, window->faults);
		table_real(table, (double)window->faults / tracker.now, 6);
		plot_point(plot, window->length, (double)window->sum / tracker.now);
	}
	plot_series(plot, "peak", PLOT_DASHED);
	for (window = tracker.windows; window < end; window++)
		plot_point(plot, window->length, window->peak);

	table_print(table, curve->options.format, stdout);
	table_free(table);
	free(tracker.windows);
}

void curve_working_set_over_time(struct curve *curve)
{
	struct table *table = table_new("reference");
	struct plot *plot = &curve->plot;
	struct tracker tracker;
	char name[32];
	size_t i, j;

	track(curve, &tracker, "10-100000*10");
	plot->x_label = "time t (references)";
	plot->y_label = "working set w(k,t) (pages)";
	for (j = 0; j < tracker.nr_windows; j++) {
		snprintf(name, sizeof(name), "k=%u", tracker.windows[j].length);
		table_column(table, name);
		plot_series(plot, name, PLOT_LINE);
		for (i = 0; i < tracker.nr_samples; i++)
			plot_point(plot, (i + 1) * tracker.stride, tracker.windows[j].samples[i]);
	}
	for (i = 0; i < tracker.nr_samples; i++) {
		table_count(table, (i + 1) * tracker.stride);
		for (j = 0; j < tracker.nr_windows; j++)
			table_count(table, tracker.windows[j].samples[i]);
	}
	table_print(table, curve->options.format, stdout);
	table_free(table);
	free(tracker.windows);
}
