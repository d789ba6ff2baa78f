/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Plots as SVG, through gnuplot.  Titles and labels may be any text: none of it
 * is taken for a command or for markup.  What fails says why on standard error.
 */
#ifndef PAGELAB_TOOLS_PLOT_H
#define PAGELAB_TOOLS_PLOT_H

#include <pagelab/port.h>

enum plot_style {
	PLOT_LINE,		/* with its points marked, if they are few */
	PLOT_DASHED,
	PLOT_BARS,
	PLOT_DOTS,
	PLOT_RINGS,		/* to single out points of another series */
};

struct plot_series;

/* Set what you need and zero the rest.  The strings are borrowed. */
struct plot {
	const char *title, *x_label, *y_label;
	bool log_x, log_y;
	bool x_bytes;		/* x is a size, with ticks such as 4K */
	unsigned int height;	/* in pixels; 0 for the usual */
	const char *setup;	/* further gnuplot commands; never a user's text */
	const struct plot *below;	/* a second panel, in the same document */

	struct plot_series *series;
	size_t nr_series;
};

/* Start a series, to which plot_point() adds.  A NULL @name stays out of the key. */
void plot_series(struct plot *plot, const char *name, enum plot_style style);
void plot_point(struct plot *plot, double x, double y);

/* Adds a point, in order of x, to the line @name.  With NAN it only starts that line. */
void plot_on_line(struct plot *plot, const char *name, double x, double y);

/* The document, for the caller to free, or NULL.  Also does plot_free(). */
char *plot_finish(struct plot *plot);

/* Returns 0 or -1. */
int plot_save(const struct plot *plot, const char *path);
void plot_free(struct plot *plot);

/* For other kinds of plot: begin a script, add to it, and run it, which closes it. */
FILE *gnuplot_begin(const struct plot *plot);
void gnuplot_string(FILE *script, const char *text);
char *gnuplot_run(FILE *script);

#endif /* PAGELAB_TOOLS_PLOT_H */
