// SPDX-License-Identifier: GPL-2.0
#include "proposals.h"

#define FEW_PAGES	4	/* with more columns that may be the page, their other uses go unlisted */

struct proposer {
	struct readings *readings;
	const struct trace_options *options;
	const struct profile *column;
	const struct meaning *meanings;
	int width;
	bool pages_only;
};

static bool has_hex(const struct profile *column)
{
	return profile_has_addresses(column) || mostly(column, column->numbers.prefixed);
}

static bool is_free(const struct proposer *proposer, int column)
{
	enum role role = proposer->meanings[column].role;

	return proposer->column[column].filled && (role == ROLE_UNKNOWN || role == ROLE_PAGE);
}

/* So many rows, each with a number above the last, that no process would ever come again. */
static bool never_repeats(const struct profile *column)
{
	return column->filled >= MANY_ROWS && column->rises + 1 == column->filled;
}

/* The first column is 1, 2, 3 and so on, and the pages cannot be there because they are beside it. */
static bool numbers_the_rows(const struct proposer *proposer)
{
	const struct profile *first = proposer->column;

	if (!never_repeats(first) || first->steps != first->rises || first->least > 1)
		return false;
	for (const struct profile *c = first + 1; c < first + proposer->width; c++)
		if (c->varies && (c->words || (c->falls && c->most > 2 && !wholly(c, c->sizes))))
			return true;
	return false;
}

/* Counts and times are not written in hexadecimal, so such a column goes before the others. */
static bool may_be_page(const struct proposer *proposer, int column)
{
	if (!is_free(proposer, column))
		return false;
	for (int i = 0; i < proposer->width; i++)
		if (is_free(proposer, i) && has_hex(&proposer->column[i]))
			return has_hex(&proposer->column[column]);
	return column || !numbers_the_rows(proposer);
}

static bool may_be(const struct proposer *proposer, int column, enum role role, int page)
{
	const struct profile *profile = &proposer->column[column];

	if (column == page || !is_free(proposer, column) || proposer->pages_only ||
	    role_option(proposer->options, role) || !mostly(profile, profile->decimals) ||
	    has_hex(profile))
		return false;
	if (role == ROLE_SIZE)
		return column > page && !profile->zeroes &&
		       (has_hex(&proposer->column[page]) || wholly(profile, profile->sectors));
	for (int i = 0; i < proposer->width; i++)
		if (proposer->meanings[i].role == ROLE_PROCESS)
			return false;
	return profile->most <= TRACE_PID_MAX && !never_repeats(profile) &&
	       !(wholly(profile, profile->sectors) && profile->most && !has_hex(&proposer->column[page])) &&
	       !(column > page && (profile_has_bits(profile) || profile_has_sizes(profile)));
}

static void propose_sizes(const struct proposer *proposer, int page, int process,
			  enum likelihood likelihood)
{
	const struct profile *profile = &proposer->column[page];
	const struct trace_options *options = proposer->options;
	bool offsets = !has_hex(profile) && !options->unit && !options->block_size;
	char start[TRACE_READING_SIZE] = "";

	trace_append(start, sizeof(start), "--column %d", page + 1);
	if (!options->radix && profile_has_addresses(profile) &&
	    survey_radix(&profile->numbers) == 10)
		trace_append(start, sizeof(start), " --radix 16");
	if (process >= 0)
		trace_append(start, sizeof(start), " --process-column %d", process + 1);

	readings_add(proposer->readings, likelihood, "%s", start);
	for (int i = 0; i < proposer->width; i++)
		if (i != process && may_be(proposer, i, ROLE_SIZE, page))
			readings_add(proposer->readings,
				     profile_has_sizes(&proposer->column[i]) ? likelihood :
									       READING_POSSIBLE,
				     "%s --size-column %d%s", start, i + 1,
				     offsets ? " --unit address" : "");
}

void propose_readings(struct readings *readings, const struct trace_options *options,
		      const struct evidence *evidence, const struct meaning *meanings)
{
	const struct shape *shape = &evidence->shape;
	struct proposer proposer = { readings, options, evidence->profiles.column, meanings,
				     shape->width };
	bool any_format = !shape->sure && !options->format;
	int pages = 0;

	for (int i = 0; i < shape->width; i++)
		pages += may_be_page(&proposer, i);
	proposer.pages_only = shape->sure || pages > FEW_PAGES;
	if (any_format)
		readings_add(readings, READING_POSSIBLE, "--format text");

	/* Formats that the file may have, although too little shows it. */
	if (any_format && shape->width > 1 && shape->width <= 3 &&
	    wholly(proposer.column, proposer.column->labels) &&
	    proposer.column[1].numbers.largest >= TRACE_PAGE_SIZE &&
	    !proposer.column[shape->width - 1].operations)
		readings_add(readings, READING_POSSIBLE, "--format dinero");
	if (any_format && !has_hex(proposer.column)) {
		readings_add(readings, READING_POSSIBLE, "--format ramulator");
		readings_add(readings, READING_POSSIBLE, "--format fio");
	}

	for (int page = 0; page < shape->width; page++) {
		/* Under a header that calls it something else, a lone column of numbers may be anything. */
		bool alone = pages == 1 && (!shape->sure || shape->delimiter == SPLIT_VALUES ||
					    has_hex(&proposer.column[page]));
		enum likelihood likelihood = alone ? READING_LIKELY : READING_POSSIBLE;

		if (!may_be_page(&proposer, page))
			continue;
		for (int i = 0; i < shape->width; i++) {
			if (i == page)
				propose_sizes(&proposer, page, -1, likelihood);
			else if (may_be(&proposer, i, ROLE_PROCESS, page) && (i < page || pages == 1))
				propose_sizes(&proposer, page, i, likelihood);
		}
	}
}
