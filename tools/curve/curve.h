/* SPDX-License-Identifier: GPL-2.0 */
/* The curves of pagelab curve.  Each prints its table and fills in the plot. */
#ifndef PAGELAB_CURVE_CURVE_H
#define PAGELAB_CURVE_CURVE_H

#include "output/plot.h"
#include "sim/options.h"

/* What the user did not give is NULL or 0. */
struct curve {
	struct sim_options options;
	const char *windows;
	const char *page_sizes;
	u64 memory;
	u64 entry_size;
	u64 process_size;

	struct source *source;	/* the curve opens it, and the caller closes it */
	struct plot plot;
	struct plot second_plot;
};

void curve_faults(struct curve *curve);
void curve_distances(struct curve *curve);
void curve_distance_string(struct curve *curve);
void curve_working_set(struct curve *curve);
void curve_working_set_over_time(struct curve *curve);
void curve_page_size(struct curve *curve);

#endif /* PAGELAB_CURVE_CURVE_H */
