// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/parse.h"
#include "base/util.h"
#include "plot.h"

#define FEW_POINTS	40	/* the marks of more would run into each other */

struct point {
	double x, y;
};

struct plot_series {
	char *name;
	enum plot_style style;
	struct point *points;
	size_t nr_points;
};

/* Told apart by most colour-blind readers too. */
static const char *const colours[] = {
	"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555", "#8c6d31",
};

void plot_series(struct plot *plot, const char *name, enum plot_style style)
{
	grow_array(plot->series, plot->nr_series);
	plot->series[plot->nr_series++] = (struct plot_series){
		.name = xstrdup(name ?: ""),
		.style = style,
	};
}

static bool add_point(const struct plot *plot, struct plot_series *series, double x, double y)
{
	if (!isfinite(x) || !isfinite(y) || (plot->log_x && x <= 0) || (plot->log_y && y <= 0))
		return false;
	grow_array(series->points, series->nr_points);
	series->points[series->nr_points++] = (struct point){ x, y };
	return true;
}

void plot_point(struct plot *plot, double x, double y)
{
	add_point(plot, &plot->series[plot->nr_series - 1], x, y);
}

void plot_on_line(struct plot *plot, const char *name, double x, double y)
{
	struct plot_series *line;
	size_t i = 0;

	while (i < plot->nr_series && strcmp(plot->series[i].name, name))
		i++;
	if (i == plot->nr_series)
		plot_series(plot, name, PLOT_LINE);
	line = &plot->series[i];
	if (add_point(plot, line, x, y))
		for (i = line->nr_points - 1; i && line->points[i - 1].x > x; i--)
			swap(line->points[i - 1], line->points[i]);
}

void plot_free(struct plot *plot)
{
	while (plot->nr_series) {
		struct plot_series *series = &plot->series[--plot->nr_series];

		free(series->name);
		free(series->points);
	}
	free(plot->series);
	plot->series = NULL;
}

/* Every byte is an octal escape, so that gnuplot's scanner sees no quote or backquote. */
void gnuplot_string(FILE *script, const char *text)
{
	char *clean = printable(text ?: ""), *p;

	putc('"', script);
	for (p = clean; *p; p++)
		fprintf(script, "\\%03o", (u8)*p);
	putc('"', script);
	free(clean);
}

static void set_text(FILE *script, const char *what, const char *text)
{
	fprintf(script, "set %s ", what);
	gnuplot_string(script, text);
	putc('\n', script);
}

static void begin_panel(FILE *script, const struct plot *plot)
{
	fputs("set border 3 linecolor '#444444'\n"
	      "set tics nomirror out\n"
	      "set grid linetype 1 linecolor '#e4e4e4'\n"
	      "set key outside right top Left reverse samplen 2\n"
	      "set format '%.10g'\n", script);
	set_text(script, "title", plot->title);
	set_text(script, "xlabel", plot->x_label);
	set_text(script, "ylabel", plot->y_label);
	if (plot->log_x)
		fprintf(script, "set logscale x %d\n", plot->x_bytes ? 2 : 10);
	if (plot->x_bytes)
		fputs("set format x '%.0b%B'\n", script);
	if (plot->log_y)
		fputs("set logscale y\n", script);
}

FILE *gnuplot_begin(const struct plot *plot)
{
	FILE *script = fdopen(memfd_create("script", MFD_CLOEXEC), "w+");

	if (!script)
		die_errno("cannot pass a script to gnuplot");
	fprintf(script, "set encoding utf8\n"
		"set terminal svg size 860,%u dynamic noenhanced font 'sans-serif,13' background 'white'\n",
		plot->height ?: plot->below ? 800 : 480);
	if (plot->below)
		fputs("set multiplot layout 2,1 margins 0.1,0.77,0.09,0.93 spacing 0.11\n", script);
	begin_panel(script, plot);
	return script;
}

struct extent {
	double low, high;
	bool whole;		/* no value has a fraction */
};

static void extend(struct extent *extent, double value)
{
	extent->low = fmin(extent->low, value);
	extent->high = fmax(extent->high, value);
	extent->whole &= value == floor(value);
}

/* There is no such thing as 1.5 frames, and no need to count zeroes. */
static void set_tics(FILE *script, char axis, const struct extent *extent, bool log)
{
	fprintf(script, "set %ctics %s\n", axis,
		!log && extent->whole && extent->high - extent->low <= 10 ? "1" : "autofreq");
	if (log && extent->low >= 1 && extent->high >= 1e6)
		fprintf(script, "set format %c '%%.0s%%c'\n", axis);
}

static void set_size_tics(FILE *script, const struct extent *extent)
{
	char text[SIZE_TEXT_MAX];
	u64 size;

	fputs("set xtics ('1' 1", script);
	for (size = 2; size && size <= extent->high; size *= 2)
		fprintf(script, ", '%s' %llu", format_size(size, text), size);
	fputs(")\n", script);
}

static void set_axes(FILE *script, const struct plot *plot)
{
	struct extent x = { INFINITY, -INFINITY, true }, y = x;
	double margin;
	size_t i, j;

	for (i = 0; i < plot->nr_series; i++) {
		for (j = 0; j < plot->series[i].nr_points; j++) {
			extend(&x, plot->series[i].points[j].x);
			extend(&y, plot->series[i].points[j].y);
		}
	}

	if (plot->log_x) {
		margin = x.high > x.low ? pow(x.high / x.low, 0.02) : 2;
		fprintf(script, "set xrange [%.12g:%.12g]\n", x.low / margin, x.high * margin);
	} else {
		margin = (x.high - x.low) * 0.02 ?: 1;
		fprintf(script, "set xrange [%.12g:%.12g]\n", x.low - margin, x.high + margin);
	}
	if (plot->log_y) {
		fprintf(script, "set yrange [%g:%g]\n", y.low / 1.5, y.high * 1.5);
	} else {
		extend(&y, 0);
		fprintf(script, "set yrange [%g:%g]\n", y.low, y.high * 1.08 ?: 1);
	}

	set_tics(script, 'y', &y, plot->log_y);
	if (plot->x_bytes && plot->log_x)
		set_size_tics(script, &x);
	else
		set_tics(script, 'x', &x, plot->log_x);
}

static void put_style(FILE *script, const struct plot_series *series, size_t index)
{
	static const int shapes[] = { 7, 5, 9, 13, 11 };
	const char *colour = colours[index % ARRAY_SIZE(colours)];

	switch (series->style) {
	case PLOT_LINE:
		if (series->nr_points <= FEW_POINTS)
			fprintf(script, "linespoints pointtype %d pointsize 0.6",
				shapes[index % ARRAY_SIZE(shapes)]);
		else
			fputs("lines", script);
		fprintf(script, " linewidth 2 dashtype %zu", 1 + index / ARRAY_SIZE(colours));
		break;
	case PLOT_DASHED:
		fputs("lines linewidth 1.5 dashtype 2", script);
		break;
	case PLOT_BARS:
		fprintf(script, "impulses linewidth %d", series->nr_points <= FEW_POINTS ? 10 : 2);
		break;
	case PLOT_DOTS:
		fputs("points pointtype 7 pointsize 0.3", script);
		break;
	case PLOT_RINGS:
		fputs("points pointtype 6 pointsize 2 linewidth 2", script);
		colour = "#d00000";
		break;
	}
	fprintf(script, " linecolor '%s'", colour);
}

/* Returns the number of series that have points. */
static size_t put_panel(FILE *script, const struct plot *plot)
{
	const struct plot_series *series, *end = plot->series + plot->nr_series;
	size_t drawn = 0, i;

	set_axes(script, plot);
	fprintf(script, "%s\n", plot->setup ?: "");
	for (series = plot->series; series < end; series++) {
		if (!series->nr_points)
			continue;
		fputs(drawn++ ? ", '-' title " : "plot '-' title ", script);
		gnuplot_string(script, series->name);
		fputs(" with ", script);
		put_style(script, series, series - plot->series);
	}
	putc('\n', script);
	for (series = plot->series; series < end; series++)
		for (i = 0; i < series->nr_points; i++)
			fprintf(script, "%.12g %.12g\n%s", series->points[i].x, series->points[i].y,
				i + 1 == series->nr_points ? "e\n" : "");
	return drawn;
}

static bool spawn_gnuplot(int in, int out)
{
	static char *const argv[] = { "gnuplot", "--default-settings", NULL };
	/* The script is UTF-8, of which gnuplot complains in an ASCII locale. */
	static char *const envp[] = { "LC_ALL=C.UTF-8", NULL };
	posix_spawn_file_actions_t actions;
	int err, status;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, in, STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
	err = posix_spawnp(&pid, argv[0], &actions, NULL, argv, envp);
	posix_spawn_file_actions_destroy(&actions);
	if (err) {
		note("cannot run gnuplot (Debian's gnuplot-nox): %s", strerror(err));
		return false;
	}
	if (TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) < 0 || status) {
		note("gnuplot could not draw the plot");
		return false;
	}
	return true;
}

char *gnuplot_run(FILE *script)
{
	int out = memfd_create("svg", MFD_CLOEXEC);
	char *svg = NULL;
	ssize_t size;

	if (out < 0 || fflush(script) || lseek(fileno(script), 0, SEEK_SET))
		die_errno("cannot pass a script to gnuplot");
	if (spawn_gnuplot(fileno(script), out)) {
		size = lseek(out, 0, SEEK_END);
		svg = xcalloc(size + 1, 1);
		if (pread(out, svg, size, 0) != size)
			die_errno("cannot read gnuplot's output");
	}
	fclose(script);
	close(out);
	return svg;
}

static char *plot_svg(const struct plot *plot)
{
	FILE *script = gnuplot_begin(plot);

	if (!put_panel(script, plot)) {
		note("there is nothing to plot");
		fclose(script);
		return NULL;
	}
	if (plot->below) {
		fputs("unset logscale\nset autoscale\n", script);
		begin_panel(script, plot->below);
		put_panel(script, plot->below);
		fputs("unset multiplot\n", script);
	}
	return gnuplot_run(script);
}

char *plot_finish(struct plot *plot)
{
	char *svg = plot_svg(plot);

	plot_free(plot);
	return svg;
}

int plot_save(const struct plot *plot, const char *path)
{
	char *svg = plot_svg(plot);
	bool saved = false;
	FILE *file;

	if (!svg)
		return -1;
	file = fopen(path, "w");
	if (file) {
		saved = fputs(svg, file) >= 0;
		saved &= !fclose(file);
	}
	if (!saved)
		note("cannot write %s: %s", path, strerror(errno));
	free(svg);
	return saved ? 0 : -1;
}
