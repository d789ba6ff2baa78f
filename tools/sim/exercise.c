// SPDX-License-Identifier: GPL-2.0
/* What an exercise asks to have simulated: its reference string, and its policies. */
#include <ctype.h>
#include <stdlib.h>

#include "base/util.h"
#include "exercise.h"
#include "trace/typed.h"

int exercise_find_row(const struct exercise *exercise, const char *page)
{
	for (u32 row = 0; row < exercise->nr_rows; row++)
		if (!strcasecmp(exercise->rows[row].page, page))
			return row;
	return -1;
}

void exercise_free(struct exercise *exercise)
{
	if (exercise)
		free(exercise->ticks);
	free(exercise);
}

/* The first free name after the last row's: a number, or a letter with a number if need be. */
static void name_new_page(const struct exercise *exercise, char name[EXERCISE_WORD_MAX])
{
	static const char letters[] = "ABCDEFGHIJKLMNOPQ";
	const char *last = exercise->rows[exercise->nr_rows - 1].page;
	unsigned long long n = isdigit((u8)*last) ? strtoull(last, NULL, 0) + 1 : 0;

	do {
		if (isdigit((u8)*last))
			sprintf(name, strncasecmp(last, "0x", 2) ? "%llu" : "0x%llx", n);
		else if (n < strlen(letters))
			sprintf(name, "%c", letters[n]);
		else
			sprintf(name, "A%llu", n);
		n++;
	} while (exercise_find_row(exercise, name) >= 0);
}

static bool has_only_ticks(const char *references)
{
	struct span text = span_of(references), word;

	do {
		word = typed_next_word(&text);
	} while (typed_is_tick(word));
	return !span_length(word) || span_is_comment(word);
}

/*
 * Whether a lone W belongs to the page before it or after it shows in how a string
 * begins.  So the references are read by themselves, and written out as "3 1w |".
 */
static void put_references(FILE *out, const char *references, struct trace_options options)
{
	char name[TRACE_NAME_MAX], *typed;
	struct trace_ref *refs;
	struct trace *trace;
	size_t count;

	if (options.unit == TRACE_UNIT_KEY || has_only_ticks(references)) {
		fputs(references, out);
		return;
	}
	options.unit = TRACE_UNIT_PAGE;
	options.page_size = 0;
	options.block_size = 0;
	/* With a space, even one word is a string and not the name of a file. */
	typed = xasprintf("%s ", references);
	trace = trace_open(typed, &options);
	refs = trace ? trace_read_all(trace, &count) : NULL;
	if (!refs)
		die("%s", trace_error());
	for (const struct trace_ref *ref = refs; ref < refs + count; ref++) {
		if (ref->kind == TRACE_TICK) {
			fputs("| ", out);
			continue;
		}
		if (ref->pid)
			die_usage("--start: an exercise has one process");
		trace_page_name(trace, ref->page, name);
		fprintf(out, "%s%s ", name, ref->kind == TRACE_WRITE ? "w" :
			ref->kind == TRACE_DISCARD ? "!" :
			span_is_among(span_of(name), "R,W") ? "r" : "");
	}
	free(refs);
	trace_close(trace);
	free(typed);
}

char *exercise_string(const struct exercise *exercise, const char *references,
		      const struct trace_options *options)
{
	char new_page[EXERCISE_WORD_MAX], *string;
	size_t size;
	FILE *out = open_memstream(&string, &size);

	if (!out)
		die_errno("--start");
	for (u32 row = 0; row < exercise->nr_rows; row++)
		fprintf(out, "%s ", exercise->rows[row].page);
	fputs(exercise->ticks ?: "", out);
	if (references) {
		put_references(out, references, *options);
	} else if (!exercise->ticks) {
		name_new_page(exercise, new_page);
		fputs(new_page, out);
	}
	fclose(out);
	return string;
}

char *exercise_policies(const struct exercise *exercise)
{
	const bool *has = exercise->has;
	char list[64] = "";

	if (exercise->ticks)
		return xstrdup("aging");
	if (has[COLUMN_COUNTER] || exercise->has_time)
		return NULL;
	if (has[COLUMN_R] && has[COLUMN_M])
		strcat(list, ",nru");
	if (has[COLUMN_LOADED])
		strcat(list, ",fifo");
	if (has[COLUMN_USED])
		strcat(list, ",lru");
	if (has[COLUMN_R])
		strcat(list, exercise->hand < 0 ? ",second-chance" : ",clock");
	return *list ? xstrdup(list + 1) : NULL;
}
