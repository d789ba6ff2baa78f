/* SPDX-License-Identifier: GPL-2.0 */
/* The lines of an exercise's table.  They are decoded as a trace's are. */
#ifndef PAGELAB_SIM_EXERCISE_TEXT_H
#define PAGELAB_SIM_EXERCISE_TEXT_H

#include <pagelab/compiler.h>

#include "trace/span.h"

/* A line that says something: it is not empty, a rule or a comment. */
struct text_line {
	const char *name;	/* of the file, for messages */
	unsigned int number;
	struct span span;
};

struct text_lines {
	struct text_line *lines;
	size_t count;
};

/* The file at @path, or standard input for "-", in UTF-8.  The caller frees it. */
char *exercise_text_load(const char *path);

/* These two point into @text.  The caller frees &text_lines.lines. */
struct text_lines exercise_text_lines(const char *name, const char *text);

/* The same with a semicolon as one more way to end a line. */
struct text_lines exercise_text_parts(const char *name, const char *text);

/* Up to the # that begins a comment. */
struct span without_comment(struct span line);

/* For a message.  It lasts until the next call. */
const char *quoted(struct span text);

/* Exit with a message about @line. */
void bad_line(const struct text_line *line, const char *format, ...) __printf(2, 3) __noreturn;

#endif /* PAGELAB_SIM_EXERCISE_TEXT_H */
