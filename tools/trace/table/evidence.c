// SPDX-License-Identifier: GPL-2.0
#include "evidence.h"
#include "guess.h"
#include "names.h"

static void look(struct evidence *evidence, const struct trace *trace, bool loosely)
{
	shape_find(&evidence->shape, trace, trace_sample(trace), loosely);
	profiles_take(&evidence->profiles, trace, &evidence->shape);
}

static bool is_given(const struct trace_options *options, enum role role)
{
	return role_option(options, role) && !trace_is_none(role_option(options, role));
}

/* Whether an option gives @role to a column that @layout lacks, or has another use for. */
static bool contradicts(const struct trace_options *options, enum role role,
			const struct layout *layout)
{
	struct row names;
	uint64_t column;
	enum role known;

	if (!is_given(options, role) ||
	    !span_number(span_of(role_option(options, role)), 10, &column))
		return false;
	row_split(&names, span_of(layout->header), ',');
	if (!column || column > (uint64_t)names.count)
		return true;
	known = name_meaning(names.field[column - 1]).role;
	return known != role && (role == ROLE_PAGE || known > ROLE_OTHER);
}

static bool find_layout(struct evidence *evidence, const struct trace *trace)
{
	const struct layout *layout = layout_match(trace, &evidence->shape, &evidence->profiles);

	for (enum role role = ROLE_PAGE; layout && role <= ROLE_DEVICE; role++)
		if (!trace->options.format && contradicts(&trace->options, role, layout))
			return false;
	evidence->layout = layout;
	return layout;
}

/* Tencent's own header does not say that its offsets and sizes count sectors. */
static void find_published_header(struct evidence *evidence, const struct trace *trace)
{
	const struct layout *layout = layout_match(trace, &evidence->shape, &evidence->profiles);

	if (layout && layout->published && !trace_names_columns(&trace->options) &&
	    same_name(evidence->shape.header_line, span_of(layout->published))) {
		evidence->layout = layout;
		evidence->shape.named = false;
	}
}

/* One column under "page" is a typed string, which may have ticks and processes. */
static bool is_table_of_one(const struct evidence *evidence)
{
	const struct profile *profile = &evidence->profiles.column[0];

	return (name_meaning(evidence->shape.header.field[0]).flags & (NAME_BYTES | NAME_KEY) &&
		evidence->profiles.regular == evidence->profiles.rows) ||
	       mostly(profile, profile->words);
}

/* A title of two words, such as "Address trace", may stand over any two columns. */
static void doubt_header(struct evidence *evidence)
{
	struct shape *shape = &evidence->shape;

	for (int i = 0; i < shape->header.count && shape->named; i++) {
		const struct profile *profile = &evidence->profiles.column[i];

		if (name_meaning(shape->header.field[i]).role == ROLE_PAGE &&
		    wholly(profile, profile->operations)) {
			shape->named = false;
			shape->top = shape->rows.pos;
		}
	}
}

bool evidence_gather(struct evidence *evidence, const struct trace *trace)
{
	const struct trace_options *options = &trace->options;
	const struct layout *wanted = options->format ? layout_find(options->format) : NULL;
	const struct shape *shape = &evidence->shape;
	bool insisted = options->format || trace_names_columns(options);
	int width;

	look(evidence, trace, false);
	width = shape->width;
	if (width == 1 && shape->named && evidence->profiles.regular < evidence->profiles.rows &&
	    evidence->profiles.column[0].words &&
	    (name_meaning(shape->header.field[0]).flags & NAME_KEY)) {
		evidence->shape.delimiter = SPLIT_NEVER;	/* some keys have spaces */
		profiles_take(&evidence->profiles, trace, shape);
	}
	if (shape->named && (shape->sure || (width == 1 && is_table_of_one(evidence)))) {
		evidence->layout = wanted;
		find_published_header(evidence, trace);
		return true;
	}
	if (width <= 1 && !wanted)
		return insisted || guess_is_table(trace, shape, &evidence->profiles);
	if (shape->delimiter != SPLIT_BLANKS && !shape->named && find_layout(evidence, trace))
		return true;

	/* The numbers of the user's columns are those of the strict split. */
	look(evidence, trace, true);
	if ((wanted || !insisted || shape->width == width) && find_layout(evidence, trace))
		return true;
	evidence->layout = wanted;
	if (wanted)
		return true;

	look(evidence, trace, false);
	doubt_header(evidence);
	if (shape->sure || guess_is_table(trace, shape, &evidence->profiles))
		return true;
	look(evidence, trace, true);
	if (guess_is_table(trace, shape, &evidence->profiles))
		return true;
	look(evidence, trace, false);
	doubt_header(evidence);
	return insisted;
}
