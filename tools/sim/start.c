// SPDX-License-Identifier: GPL-2.0
/*
 * A policy learns the table as it learns anything: the pages are inserted one by
 * one, with their bits, ages and counters.  Their order carries the rest, which
 * is the order of loading, the order of last use, or the ring from the hand.
 */
#include <stdlib.h>

#include <pagelab/engine.h>

#include "base/util.h"
#include "start.h"

enum order { BY_ROW, BY_LOADING, BY_USE, FROM_HAND };

static bool is(const struct policy_spec *policy, const char *name)
{
	return !strcmp(policy->ops->name, name);
}

static bool param_is_set(const struct policy_spec *policy, const char *name)
{
	int at = pl_param_find(policy->ops, name);

	return at >= 0 && policy->param[at];
}

bool start_is_timed(const struct policy_spec *policy)
{
	return pl_param_find(policy->ops, "tau") >= 0;
}

/* A tick advances the time before it does its work, but no page may be used in the future. */
u32 start_time(const struct exercise *exercise, bool tick_first)
{
	u32 nr;

	for (nr = 0; nr < exercise->nr_rows; nr++)
		if (exercise->rows[nr].used >= exercise->time)
			return exercise->time;
	return exercise->time - tick_first;
}

static enum order order_for(const struct exercise *exercise, const struct policy_spec *policy)
{
	bool is_queue = is(policy, "fifo") || is(policy, "second-chance");

	if (is(policy, "lru") || is(policy, "mru") || param_is_set(policy, "lru_ties"))
		return BY_USE;
	if (exercise->hand >= 0 && policy->ops->hand && !(is_queue && exercise->has[COLUMN_LOADED]))
		return FROM_HAND;
	return exercise->has[COLUMN_LOADED] ? BY_LOADING : BY_ROW;
}

static u64 key_of(const struct sim_model *model, const struct policy_spec *policy, u32 nr)
{
	const struct exercise *exercise = model->start;
	enum order order = order_for(exercise, policy);
	const struct exercise_row *row = &exercise->rows[nr];

	if (order == FROM_HAND)
		return (nr + exercise->nr_rows - exercise->hand) % exercise->nr_rows;
	/* MRU takes the last of the pages, where LRU takes the first. */
	if (order == BY_USE && model->conventions.lowest_frame)
		return (u64)row->used << 32 | (is(policy, "mru") ? ~nr : nr);
	return (order == BY_USE ? (u64)row->used << 32 : 0) | row->loaded;
}

/* An insertion sort, so that equal keys keep the order of the rows. */
void start_order(const struct sim_model *model, const struct policy_spec *policy, u32 *rows)
{
	u32 nr, at;

	for (nr = 0; nr < model->start->nr_rows; nr++) {
		u64 key = key_of(model, policy, nr);

		for (at = nr; at && key_of(model, policy, rows[at - 1]) > key; at--)
			rows[at] = rows[at - 1];
		rows[at] = nr;
	}
}

/* Aging's counter is a row of bits, and is written as one.  The others are numbers. */
u64 start_counter(const struct exercise_row *row, const struct policy_spec *policy)
{
	int width = pl_param_find(policy->ops, "width");
	size_t length = strlen(row->counter);

	if (!is(policy, "aging")) {
		if (length > 7 || (length > 1 && *row->counter == '0'))
			die_usage("--start: page %s has the counter %s; for %s it must be a decimal number of up to 7 digits",
				  row->page, row->counter, policy->ops->name);
		return strtoull(row->counter, NULL, 10);
	}
	if (strspn(row->counter, "01") < length)
		die_usage("--start: page %s has the counter %s; write aging's in binary", row->page,
			  row->counter);
	if (length != policy->param[width] && strcmp(row->counter, "0"))
		die_usage("--start: page %s has a counter of %zu bits, and aging's have %llu; see aging:width=",
			  row->page, length, policy->param[width]);
	return strtoull(row->counter, NULL, 2);
}

void start_check_policy(const struct exercise *exercise, const struct policy_spec *policy)
{
	bool timed = start_is_timed(policy);
	u32 nr;

	/* Times of 0 and 1 can put two pages in order, and no more. */
	if (exercise->used_may_be_r && !timed && !is(policy, "fifo") && !is(policy, "opt") &&
	    (order_for(exercise, policy) != BY_USE || exercise->nr_rows > 2))
		die_usage("--start: the column 'used' has only 0 and 1; head it 'R' if they are bits, or 'last used' if they are times");
	if ((timed || order_for(exercise, policy) == BY_USE) && !exercise->has[COLUMN_USED])
		die_usage("--start: %s needs each page's time of last use, in a column headed 'used'",
			  policy->label);
	if (timed && !exercise->has_time)
		die_usage("--start: %s needs the current virtual time, on a line such as time=100",
			  policy->label);
	for (nr = 0; nr < exercise->nr_rows && (policy->ops->flags & PL_POLICY_COUNTER); nr++)
		start_counter(&exercise->rows[nr], policy);
}

void start_check_pages(const struct exercise *exercise, struct source *source)
{
	char name[TRACE_NAME_MAX];
	struct chunk chunk;
	u32 nr;

	if (!source->whole)
		die_usage("--start: an exercise has fewer than %d references", SOURCE_CHUNK);
	source_next(source, &chunk);
	for (nr = 0; nr < exercise->nr_rows; nr++) {
		const struct event *event = &chunk.events[nr];
		const char *page = exercise->rows[nr].page;

		if (nr >= chunk.count || event->kind != TRACE_READ || event->id != nr ||
		    strcasecmp(trace_page_name(source->trace, event->page, name), page))
			die_usage("--start: '%s' is not read as a page of that name; use plain numbers, or letters such as A and B2",
				  page);
	}
	if (chunk.nr_processes > 1)
		die_usage("--start: an exercise has one process");
	source_rewind(source, 0);
}

void start_describe(const struct sim_model *model, const struct policy_spec *policy,
		    void (*say)(void *arg, const char *sentence), void *arg)
{
	static const char *const orders[] = {
		[BY_ROW] = "With no times of loading, the order of the rows stands for it:",
		[BY_LOADING] = "In order of loading, the pages are",
		[BY_USE] = "In order of last use, the pages are",
		[FROM_HAND] = "From the hand, the pages are",
	};
	char text[128 + EXERCISE_MAX_ROWS * (EXERCISE_WORD_MAX + 2)], *end = text;
	const struct exercise *exercise = model->start;
	u32 rows[EXERCISE_MAX_ROWS], nr;

	start_order(model, policy, rows);
	end += sprintf(end, "%s", orders[order_for(exercise, policy)]);
	for (nr = 0; nr < exercise->nr_rows; nr++)
		end += sprintf(end, " %s%c", exercise->rows[rows[nr]].page,
			       nr + 1 < exercise->nr_rows ? ',' : '.');
	say(arg, text);

	if (!exercise->has[COLUMN_R])
		say(arg, "The table has no R bits, so they start clear.");
	if (!exercise->has[COLUMN_M])
		say(arg, "The table has no M bits, so all pages start clean.");
	if (!(policy->ops->flags & PL_POLICY_COUNTER)) {
		if (exercise->has[COLUMN_COUNTER])
			say(arg, "This policy does not take the table's counters.");
		if (policy->ops->show)
			say(arg, "The table does not give this policy's lists, so every page enters as a new one.");
	} else if (!exercise->has[COLUMN_COUNTER]) {
		say(arg, "The table has no counters, so they start at 0.");
	}
}
