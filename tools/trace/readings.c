// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdarg.h>

#include "readings.h"

#define EVENTS_TRIED	(16 * 1024)	/* a line with a size can stand for millions */
#define LINES_SHOWN	3
#define LINE_SHOWN	72		/* bytes of each */
#define EVENTS_SHOWN	8
#define READINGS_SHOWN	12

/**
 * struct outcome - of trying a reading
 * @works: the whole sample could be read
 * @digest: the same for readings that differ only in what they call pages and processes
 * @start: the events of the first lines, as they would be typed
 */
struct outcome {
	bool works;
	uint64_t digest;
	char start[EVENTS_SHOWN * (TRACE_NAME_MAX + 2) + sizeof(" ...")];
};

void readings_add(struct readings *readings, enum likelihood likelihood, const char *fmt, ...)
{
	struct reading *reading = &readings->list[readings->count];
	va_list args;

	if (readings->count == READINGS_MAX)
		return;
	readings->count++;
	reading->likelihood = likelihood;
	va_start(args, fmt);
	vsnprintf(reading->options, sizeof(reading->options), fmt, args);
	va_end(args);
}

/* Take @reading as the command line would.  @options comes to point into @words. */
static void apply(struct trace_options *options, const struct reading *reading,
		  char words[TRACE_READING_SIZE])
{
	static const struct option known[] = { TRACE_LONG_OPTIONS };

	memcpy(words, reading->options, TRACE_READING_SIZE);
	while (words) {
		const char *name = strsep(&words, " ") + strlen("--"), *value = strsep(&words, " ");

		for (size_t i = 0; i < ARRAY_LENGTH(known); i++)
			if (!strcmp(known[i].name, name))
				trace_option(options, known[i].val, value);
	}
}

static uint64_t order_of(struct dictionary *seen, uint64_t number)
{
	return dictionary_number(seen, (struct span){ (char *)&number, (char *)(&number + 1) });
}

static void read_sample(struct trace *trial, struct outcome *outcome)
{
	static const char *const marks[] = { "", "w", "", "!" };
	struct dictionary pages = {}, processes = {};
	char name[TRACE_NAME_MAX];
	uint64_t line = 0, lines = 0;
	struct trace_ref ref;
	ssize_t got = 0;

	for (int n = 0; n < EVENTS_TRIED && (got = trace_read(trial, &ref, 1)) > 0; n++) {
		outcome->digest = (outcome->digest * 31 + order_of(&pages, ref.page)) * 31 +
				  order_of(&processes, ref.pid) * 4 + ref.kind + 1;
		lines += trace_line(trial) != line;
		line = trace_line(trial);
		if (lines <= LINES_SHOWN && n <= EVENTS_SHOWN)
			trace_append(outcome->start, sizeof(outcome->start), " %s%s",
				     n == EVENTS_SHOWN ? "..." : ref.kind == TRACE_TICK ? "|" :
				     trace_page_name(trial, ref.page, name),
				     n == EVENTS_SHOWN ? "" : marks[ref.kind]);
	}
	outcome->works = got >= 0;
	dictionary_free(&pages);
	dictionary_free(&processes);
}

static void try_reading(const struct trace *trace, const struct reading *reading,
			struct outcome *outcome)
{
	struct span sample = trace_whole_lines(trace, trace_sample(trace));
	struct trace_options options = trace->options;
	char words[TRACE_READING_SIZE];
	struct trace *trial;

	options.quiet = true;
	apply(&options, reading, words);
	*outcome = (struct outcome){};
	trial = trace_open_memory(trace->name, sample.pos, span_length(sample), &options);
	if (trial)
		read_sample(trial, outcome);
	trace_close(trial);
}

static void append_line(char *text, size_t size, struct span line)
{
	trace_append(text, size, "\n    ");
	for (size_t i = 0; i < span_length(line) && i < LINE_SHOWN; i++)
		trace_append(text, size, "%c", is_blank(line.pos[i]) ? ' ' :
			     line.pos[i] > ' ' && line.pos[i] <= '~' ? line.pos[i] : '?');
}

static int ask(const struct trace *trace, const struct readings *readings,
	       const struct outcome *outcomes, struct span rows, const char *opening)
{
	char lines[LINES_SHOWN * (LINE_SHOWN + sizeof("\n    "))] = "";
	char choices[TRACE_MESSAGE_MAX / 2] = "";
	int shown = 0, width = 0;
	struct span line;

	for (int i = 0; i < LINES_SHOWN && trace_sample_line(trace, &rows, &line); i++)
		append_line(lines, sizeof(lines), line);
	for (int i = 0; i < readings->count; i++)
		if (outcomes[i].works && (int)strlen(readings->list[i].options) > width)
			width = strlen(readings->list[i].options);
	for (int i = 0; i < readings->count; i++)
		if (outcomes[i].works && shown++ < READINGS_SHOWN)
			trace_append(choices, sizeof(choices), "\n    %-*s  %s", width,
				     readings->list[i].options, outcomes[i].start);
	if (!shown)
		return trace_fail("%s", opening);
	return trace_fail("%s\n  The first lines:%s\n  The options to choose from, and the pages that each finds there:%s",
			  opening, lines, choices);
}

int readings_settle(struct trace *trace, const struct readings *readings, struct span rows,
		    const char *question)
{
	struct outcome outcomes[READINGS_MAX];
	char opening[PATH_MAX + 512];
	int first = -1, others = 0, failures = 0;

	snprintf(opening, sizeof(opening), "%s: %s", trace->name, question);
	for (int i = 0; i < readings->count; i++) {
		try_reading(trace, &readings->list[i], &outcomes[i]);
		if (readings->list[i].likelihood != READING_LIKELY)
			continue;
		/* A damaged line must not decide between two readings. */
		if (!outcomes[i].works && !failures++)
			snprintf(opening, sizeof(opening), "%s", trace_error());
		if (first < 0)
			first = i;
		others += outcomes[i].digest != outcomes[first].digest;
	}
	if (first < 0 || others || failures)
		return ask(trace, readings, outcomes, rows, opening);
	apply(&trace->options, &readings->list[first], trace->reading);
	return 0;
}
